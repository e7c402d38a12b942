"""The result of fitting a flow curve, and what it warns of."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rheoduct.arrays import Array
from rheoduct.fitting.choice import log_slopes
from rheoduct.fitting.forms import PLATEAU_MODELS
from rheoduct.fitting.model_fit import ModelFit
from rheoduct.fitting.sweeps import Gap
from rheoduct.fitting.temperatures import law_notices, spoken
from rheoduct.notebook import plots
from rheoduct.notebook.markup import Columns
from rheoduct.notebook.shown import Result, rows, to_frame
from rheoduct.outcomes import Notice
from rheoduct.rheology import Fluid
from rheoduct.wording import led_by, say, worded

_POOR_FIT = 0.1
_COSTLY_CHOICE = 0.03
"""A miss this large is worth a warning if a model that was passed over halves it."""
_LEVEL = 0.1


@dataclass(frozen=True)
class CurveFit(Result):
    """What `fit_flow_curve` gives. Its tables are "ranking" and "points".

    Attributes:
        ranking: The fit of each model, as `best` describes one. It starts with the model chosen, and goes on by AICc.
        shear_rate (1/s): The rates of the points that were fitted.
        shear_stress (Pa): Their stresses.
        points_dropped, start_up_points: How many points were dropped, and how many of those as a start-up transient.
        sweep: The sweep that was fitted: "up", "down" or "both".
        sweep_gap: None unless the up and down sweeps differ. It has the `mean` and the `largest` relative gap, and the
            `rate` of the largest.
        curves: If several temperatures were fitted together, the `CurveFit` of each alone, by its temperature in K.
    """

    ranking: tuple[ModelFit, ...]
    shear_rate: Array
    shear_stress: Array
    points_dropped: int
    start_up_points: int = 0
    sweep: str = "both"
    sweep_gap: Gap | None = None
    curves: dict[float, "CurveFit"] = field(default_factory=dict)

    plot = plots.of_curve_fit
    to_frame = to_frame

    @property
    def best(self) -> ModelFit:
        """The chosen fit. It has the `model`'s name, its `constants` in SI, and its `aicc`, of which lower is better.

        Its `residuals` are ln(measured/fitted) at each point, and `rms_log_error` is their root mean square.
        """
        return self.ranking[0]

    @property
    def static_yield_stress(self) -> float | None:
        """The gel strength in Pa, if an overshoot or an up sweep shows one."""
        return self.best.static_yield_stress

    def fluid(self, density: float) -> Fluid:
        """The chosen model as a `Fluid` of this `density`, in kg/m³. It knows the range that was measured."""
        return self.best.fluid(density)

    @functools.cached_property
    def warnings(self) -> tuple[Notice, ...]:
        """A tuple of `Notice`: what to know of the points and of the model before you rely on the fit."""
        if not self.curves:
            return (*_of_the_points(self), *_of_the_model(self))
        of_points = (
            led_by(say("At {}: ", spoken(temperature)), notice)
            for temperature, curve in self.curves.items()
            for notice in _of_the_points(curve)
        )
        return (*of_points, *_of_the_model(self), *law_notices(self.best, fits_alone(self.curves, self.best.model)))

    def _contents(self) -> dict[str, Any]:
        return self.best._contents() | {"points_fitted": self.shear_rate.size, "points_dropped": self.points_dropped}

    def _tables(self) -> dict[str, Columns]:
        best, stress = self.best, self.shear_stress
        measured = {} if best.temperature is None else {"temperature": best.temperature}
        measured |= {"shear_rate": self.shear_rate, "shear_stress": stress}
        scores = ("model", "rms_log_error", "aicc", "passed_over")
        return {
            "ranking": rows([{name: getattr(fit, name) for name in scores} | fit.fitted for fit in self.ranking]),
            "points": measured | {"fitted_stress": stress / np.exp(best.residuals), "residual": best.residuals},
        }


def fits_alone(curves: dict[float, CurveFit], model: str) -> dict[float, ModelFit]:
    """This model's fit to each curve that it can fit."""
    return {temperature: fit for temperature, curve in curves.items() for fit in curve.ranking if fit.model == model}


def _of_the_points(fit: CurveFit) -> Iterator[Notice]:
    total = fit.points_dropped + fit.shear_rate.size
    if bad := fit.points_dropped - fit.start_up_points:
        message = f"{bad} of {total} points were dropped: their rate or stress is not positive and finite."
        yield Notice("points-dropped", message)
    if fit.start_up_points:
        yield Notice(
            "points-dropped",
            f"{fit.start_up_points} of {total} points, at the lowest rates, were dropped: they look like a start-up "
            "transient, measured before the flow was steady. keep_start_up puts them back.",
        )
    static = say(" Its static yield stress is {:.3g shear_stress}.", gel) if (gel := fit.static_yield_stress) else ""
    if gap := fit.sweep_gap:
        fitted = (
            "lies between the two: set sweep to up or down" if fit.sweep == "both" else f"is of the {fit.sweep} sweep"
        )
        yield worded(
            "time-dependent",
            f"The up sweep's stress is {abs(gap.largest):.1%} {'above' if gap.largest > 0 else 'below'} the down "
            "sweep's at {:.3g shear_rate}, and {:+.1%} on average, so the fluid depends on how it has been sheared.{} "
            "This fit {}.",
            gap.rate,
            gap.mean,
            static,
            fitted,
        )
    elif static:
        yield worded(
            "time-dependent", "The stress overshoots at the lowest rates, so the fluid gels at rest.{}", static
        )
    x, y = np.log(fit.shear_rate), np.log(fit.shear_stress)
    if (x - x.mean()) @ (y - y.mean()) <= 1e-12:
        yield Notice("implausible", "The stress does not rise with shear rate. Was viscosity given in place of stress?")


def _of_the_model(fit: CurveFit) -> Iterator[Notice]:
    best = fit.best
    if loose := best.undetermined:
        firm = next((other for other in fit.ranking if not other.passed_over and not other.undetermined), None)
        advice = f"use {firm.model}, which misses by {firm.rms_log_error:.1%}" if firm else "try a simpler model"
        yield Notice(
            "not-converged",
            f"The data do not determine {', '.join(loose)}: very different values fit about as well. Do not rely on "
            f"the curve outside the measured range. Measure a wider range, or {advice}.",
        )
    if best.rms_log_error > _POOR_FIT:
        yield Notice(
            "approximate",
            f"The {best.model} curve misses the points by {best.rms_log_error:.0%} on average. Look at the residuals, "
            "and leave noisy ends out with shear_rate_range.",
        )
    closer = next((other for other in fit.ranking if other.passed_over), best)
    if best.rms_log_error > max(_COSTLY_CHOICE, 2 * closer.rms_log_error):
        yield Notice(
            "approximate",
            f"{best.model} misses the points by {best.rms_log_error:.1%}. {closer.model} misses by "
            f"{closer.rms_log_error:.1%}, and was passed over. {closer.passed_over} Name it only for steady flow "
            "inside the measured range.",
        )
    if best.model in PLATEAU_MODELS and not fit.static_yield_stress:
        rate, slopes = log_slopes(best)
        if slopes.min() < _LEVEL:
            yield worded(
                "approximate",
                "The stress is nearly level at {:.3g shear_stress}, as if that were a yield stress. {} has none, so a "
                "line may need far more than its restart pressure to flow at any useful rate.",
                best.fluid(1.0).stress(rate[np.argmin(slopes)]),
                best.model,
            )
