"""Which of the fitted models to design with.

The lowest residual is not enough. A model with a plateau can bend to follow a mud more closely than one with a yield
stress, by putting its plateau below the lowest rate measured, and then it says that a line restarts at no pressure.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np

from rheoduct.arrays import Array
from rheoduct.fitting.forms import PLATEAU_MODELS
from rheoduct.fitting.model_fit import ModelFit

_LEVELLING = 0.85
"""A plateau shows if the viscosity changes at the lowest rates by at most this share of its steepest change."""
_LEAST_SLOPE = 0.35
_LEAST_SLOPE_AGAINST_YIELD = 0.5
"""The stress at the lowest rates must also go as this power of the rate, or more. On a plateau the power is 1."""


def log_slopes(fit: ModelFit) -> tuple[Array, Array]:
    """Rates across the measured range, and d ln τ/d ln γ of the fitted curve over the doubling that starts at each."""
    low, fluid = fit.shear_rate.min(), fit.fluid(1.0)
    rate = np.geomspace(low, max(low, fit.shear_rate.max() / 2), 40)
    return rate, np.log2(fluid.stress(2 * rate) / fluid.stress(rate))


def _objection(fit: ModelFit, yield_stress: float) -> str:
    if fit.model in PLATEAU_MODELS:
        slopes = log_slopes(fit)[1]
        thinning = np.abs(1 - slopes)
        least = _LEAST_SLOPE_AGAINST_YIELD if yield_stress else _LEAST_SLOPE
        if thinning[0] > _LEVELLING * thinning.max() or slopes[0] < least:
            return f"No plateau in the data: at the lowest rates the stress goes as rate^{slopes[0]:.2f}."
    elif yield_stress and "yield_stress" not in fit.constants:
        return "It has no yield stress, and the data determine one."
    return ""


def _late_yield(fit: ModelFit) -> float:
    """By how much its yield stress exceeds the lowest stress at which the sample was seen to flow."""
    fluid = fit.fluid(1.0)
    return max(0.0, float(fluid.stress_at_rest - np.min(fluid.stress(fit.shear_rate) * np.exp(fit.residuals))))


def _yielding(fits: Sequence[ModelFit]) -> ModelFit | None:
    return next((fit for fit in fits if fit.model == "herschel-bulkley" and fit.firm_yield_stress), None)


def _objections(fits: Sequence[ModelFit]) -> dict[str, str]:
    yield_stress = yielding.firm_yield_stress if (yielding := _yielding(fits)) else 0.0
    return {fit.model: _objection(fit, yield_stress) for fit in fits}


def ranked_for_design(fits: list[ModelFit], alone: Sequence[Sequence[ModelFit]] = ()) -> list[ModelFit]:
    """The best by AICc to which there is no objection, then the rest by AICc. Those that it overtook say why.

    For fits of several curves together, `alone` has each curve's own. What half of them object to is passed over too.
    """
    ranking = sorted(fits, key=lambda fit: fit.aicc)
    yielding, raised = _yielding(fits), _objections(fits)
    of_curves = [_objections(curve) for curve in alone]
    for model in raised:
        if (own := [found[model] for found in of_curves if found[model]]) and 2 * len(own) >= len(alone):
            raised[model] = raised[model] or f"In {len(own)} of the {len(alone)} curves alone, as in this: {own[0]}"
    objections = [raised[fit.model] for fit in ranking]
    allowed = [fit for fit, objection in zip(ranking, objections, strict=True) if not objection]
    best = (allowed or ranking)[0]
    # AICc takes the misses for scatter, and charges for a constant that might follow them. A far closer curve shows
    # that they are not scatter, and then the closest of the rest is the best, unless it yields too late.
    if yielding and ranking[0].rms_log_error < best.rms_log_error / 2:
        best = min(allowed, key=lambda fit: (_late_yield(fit), fit.rms_log_error))
    place = [fit.model for fit in ranking].index(best.model)
    overtaken = [
        dataclasses.replace(
            fit, passed_over=objection or f"Its misses are not scatter, and {best.model} keeps closer to the data."
        )
        for fit, objection in zip(ranking[:place], objections, strict=False)
    ]
    return [best, *overtaken, *ranking[place + 1 :]]
