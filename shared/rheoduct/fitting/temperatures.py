"""Curves at several temperatures: which points make each, and how well one law of temperature serves them all."""

import contextlib
import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtrc

from rheoduct.arrays import Array, Mask
from rheoduct.fitting.model_fit import FINEST_SCATTER, ModelFit
from rheoduct.outcomes import InputError, Notice
from rheoduct.rheology.temperature import kelvin
from rheoduct.wording import Words, say, worded

SAME_CURVE = 1.0
"""In K. Readings that are no further apart are of one temperature."""
_WIDEST_CURVE = 3.0
_MOST_CURVES = 50
_CHANCE = 0.01
_WORSE, _FELT = 1.5, 0.02
"""One law is clearly worse if it misses by so many times what the curves do alone, and adds this much to the miss."""
_LOOSE_ENERGY = 3e3
"""J/mol, or 0.4% a kelvin. An energy that is known more closely than this is determined, even if it is zero."""


def spoken(temperature: float) -> Words:
    return say("{:.4g temperature in °C}", temperature)


def curves_by_temperature(temperature: ArrayLike, count: int) -> dict[float, Mask]:
    """The points at each temperature, the coldest first, among `count` points."""
    given = np.atleast_1d(kelvin(temperature=temperature))
    if given.shape not in ((1,), (count,)):
        raise InputError("temperature", f"Needs one for all points, or one for each: {count}, not {given.size}.")
    readings, levels = np.broadcast_to(given, count), np.unique(given)
    curves = {}
    for run in np.split(levels, np.flatnonzero(np.diff(levels) > SAME_CURVE) + 1):
        if run[-1] - run[0] > _WIDEST_CURVE:
            drift = say("from {} to {}", spoken(run[0]), spoken(run[-1])).message
            raise InputError("temperature", f"It drifts {drift} without a step. Each curve must be at one temperature.")
        own = (readings >= run[0]) & (readings <= run[-1])
        curves[round(float(readings[own].mean()), 6)] = own
    if len(curves) > _MOST_CURVES:
        raise InputError("temperature", f"At most {_MOST_CURVES} temperatures are fitted together, not {len(curves)}.")
    return curves


@contextlib.contextmanager
def naming(temperature: float) -> Iterator[None]:
    """Say which curve a refusal is about."""
    try:
        yield
    except InputError as error:
        raise InputError(error.field, f"At {spoken(temperature).message}: {error.message}") from None


def rms_alone(alone: Sequence[ModelFit]) -> float:
    return math.sqrt(np.mean(np.concatenate([fit.residuals for fit in alone]) ** 2))


def lack_of_fit(joint: ModelFit, alone: Sequence[ModelFit]) -> float:
    """The factor on the joint fit's standard errors. It is 1 unless the curves miss the law beyond their scatter.

    If they do (an F test), a curve's points err together, and more of them do not pin the law down any better. The
    errors then come from the mean square of that departure, in place of the points' own.
    """
    points, apart = joint.residuals.size, sum(len(fit.constants) for fit in alone)
    extra, within = apart - len(joint.fitted), points * max(rms_alone(alone), FINEST_SCATTER) ** 2
    total = points * joint.rms_log_error**2
    if extra < 1 or total <= within:
        return 1.0
    between = (total - within) / extra
    if fdtrc(extra, points - apart, between * (points - apart) / within) > _CHANCE:
        return 1.0
    return max(1.0, math.sqrt(between * (points - len(joint.fitted)) / total))


def misses(joint: ModelFit, temperature: float) -> Array:
    """The joint fit's residuals at one temperature."""
    return np.extract(joint.temperature == temperature, joint.residuals)


def law_notices(joint: ModelFit, alone: dict[float, ModelFit]) -> Iterator[Notice]:
    together, apart = joint.rms_log_error, rms_alone(list(alone.values()))
    if together > max(_WORSE * apart, math.hypot(apart, _FELT)):
        worst = max(alone, key=lambda temperature: np.mean(misses(joint, temperature) ** 2))
        yield worded(
            "approximate",
            f"One law of temperature misses the points by {together:.1%}, and a fit of each curve by {apart:.1%}. "
            f"It is worst at {{}}, by up to {np.abs(np.expm1(misses(joint, worst))).max():.0%}. Check that "
            "the curves are of one sample, and fit only those near the temperature of your design.",
            spoken(worst),
        )
    errors = dict(zip(joint.fitted, joint.uncertainty.standard_errors, strict=True))
    for name, energy in joint.energies.items():
        size = say("{:.3g activation_energy in kJ/mol} ± {:.2g activation_energy in kJ/mol}", energy, errors[name])
        if errors[name] > max(abs(energy) / 2, _LOOSE_ENERGY):
            advice = "Measure over a wider range of temperature, and do not rely on it outside this one."
            yield worded("not-converged", "The data do not determine {}: it is {}. {}", name, size, advice)
        elif energy < -2 * errors[name]:
            subject = "yield stress" if name.startswith("yield") else "viscosity"
            yield worded(
                "approximate",
                "{} is negative, {}: the {} rises with temperature. Some clays and starches do so, "
                "and so does a sample that dries. Check the curves' temperatures.",
                name,
                size,
                subject,
            )
