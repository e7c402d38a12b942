"""The loss of a Bingham slurry in a tight 90° bend.

Niezgoda-Żelasko and Żelasko, "Generalized non-Newtonian flow of ice slurry through bends". d is the bore and D the
diameter of the bend's centreline circle. Re is 8ρU²/τw with the laminar wall stress, in turbulent flow too.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rheoduct.blending import smoothstep
from rheoduct.duct.friction import Friction
from rheoduct.duct.laminar import Laminar
from rheoduct.duct.notices import range_notices
from rheoduct.outcomes import OUT_OF_RANGE, InputError, Notice, SolveError, require_positive, require_within
from rheoduct.rheology import Bingham, Fluid
from rheoduct.sections import Circle

CRITICAL_DEAN = 2500.0
_BLEND = (2000.0, 3125.0)
_CURVATURES = (1.0, 2.0)
_MEASURED = {"the bore": (0.01, 0.02, " m"), "the velocity": (0.1, 4.5, " m/s"), "Re′": (200.0, 13_700.0, "")}
_LEAST_REYNOLDS = _MEASURED["Re′"][0]
_CONSTANT, _AS_PRINTED = 1.52, 15.2


@dataclass(frozen=True)
class BendLoss:
    """`dean` is Re √(d/D), and `uncertainty` the relative scatter that the paper states inside its range."""

    mean_velocity: float
    reynolds: float
    dean: float
    loss_coefficient: float
    pressure_drop: float
    uncertainty: float
    regime: str
    warnings: tuple[Notice, ...]


def curvature(diameter: float, bend_radius: float) -> float:
    """D/d. Past 2 the turbulent formula collapses, and it turns negative at 3.07."""
    require_positive(diameter=diameter, bend_radius=bend_radius)
    low, high = _CURVATURES
    if not low - 1e-9 <= 2 * bend_radius / diameter <= high + 1e-9:
        raise InputError(
            "bend_radius",
            f"The correlation needs a centreline radius from {low * diameter / 2:.4g} to {high * diameter / 2:.4g} "
            "m in this bore. For a wider bend use a pipeline's named fitting, such as elbow-90-long-radius.",
        )
    return 2 * bend_radius / diameter


def _laminar(reynolds: float, ratio: float) -> float:
    """ξ = 4.6 (d/D)^0.33 / (0.87 + 0.1 log₁₀ De)^8.1. It has a pole, so below the data it goes on as 1/Re."""
    measured = max(reynolds, _LEAST_REYNOLDS)
    return float(4.6 * ratio**-0.33 / (0.87 + 0.1 * math.log10(measured / ratio**0.5)) ** 8.1 * measured / reynolds)


def _turbulent(reynolds: float, ratio: float, constant: float = _CONSTANT) -> float:
    """ξ = (d/D)^−0.306 (10.6 − 3.45 D/d) / (1.52 (Re (d/D)²)^0.204)."""
    return float(ratio**0.306 * (10.6 - 3.45 * ratio) / (constant * (reynolds / ratio**2) ** 0.204))


def blended_coefficient(reynolds: float, ratio: float) -> float:
    """The two branches joined in ln ξ, for a line whose pressure drop must not jump."""
    weight = smoothstep(reynolds / ratio**0.5, _BLEND)
    return float(_laminar(reynolds, ratio) ** (1 - weight) * _turbulent(reynolds, ratio) ** weight)


def bend_notices(fluid: Fluid, diameter: float, speed: float, reynolds: float, *, corrected: bool) -> Iterator[Notice]:
    yield Notice("correlation", "The bend's loss comes from a correlation for ice slurry, with a scatter of about 15%.")
    outside = [
        f"{name} is {value:.4g}{unit}, measured from {low:g} to {high:g}"
        for value, (name, (low, high, unit)) in zip((diameter, speed, reynolds), _MEASURED.items(), strict=True)
        if not low * (1 - 1e-9) <= value <= high * (1 + 1e-9)
    ]
    if not isinstance(fluid, Bingham):
        outside.append("it was measured on a Bingham slurry")
    if outside:
        yield Notice("out-of-range", f"The bend correlation is outside its range: {'; '.join(outside)}.")
    if corrected:
        yield Notice(
            "corrected-formula",
            f"The turbulent bend formula uses {_CONSTANT} where the paper prints {_AS_PRINTED}. As printed, the loss "
            "would drop tenfold at the transition. The correction is inferred, and not confirmed by the authors.",
        )


def uses_correction(reynolds: float, ratio: float) -> bool:
    """Whether the blended coefficient draws on the turbulent branch."""
    return bool(reynolds / ratio**0.5 > _BLEND[0])


def bend_loss(
    fluid: Fluid, *, diameter: float, bend_radius: float, mean_velocity: float, as_printed: bool = False
) -> BendLoss:
    """Δp = ξρU²/2, switching branch at the critical Dean number as published. At rest Δp is its limit from above."""
    ratio = curvature(diameter, bend_radius)
    require_within(-1e6, 1e6, mean_velocity=mean_velocity)
    speed = abs(mean_velocity)
    if speed == 0:
        limit = _laminar(1.0, ratio) * fluid.stress_at_rest / 16
        notices = (*bend_notices(fluid, diameter, 0, 0, corrected=False), *range_notices(fluid, 0.0))
        return BendLoss(0.0, 0.0, 0.0, math.nan, limit, 0.14, "at-rest", notices)
    with np.errstate(all="ignore"):
        state = Friction(Laminar.kozicki(fluid, Circle(diameter)), None).at_velocity(speed)
    reynolds = float(state.reynolds)
    if not 1e-250 < reynolds < math.inf:
        raise SolveError(OUT_OF_RANGE)
    dean = reynolds / math.sqrt(ratio)
    turbulent = dean > CRITICAL_DEAN
    warnings = [
        *bend_notices(fluid, diameter, speed, reynolds, corrected=turbulent and not as_printed),
        *range_notices(fluid, state.laminar_rate),
    ]
    if turbulent and as_printed:
        message = f"With the printed constant {_AS_PRINTED} the loss is far below water's. Do not design on it."
        warnings.append(Notice("implausible", message))
    coefficient = (
        _turbulent(reynolds, ratio, _AS_PRINTED if as_printed else _CONSTANT)
        if turbulent
        else _laminar(reynolds, ratio)
    )
    drop = coefficient * fluid.density * mean_velocity * speed / 2
    uncertainty, regime = (0.15, "turbulent") if turbulent else (0.14, "laminar")
    return BendLoss(mean_velocity, reynolds, dean, coefficient, drop, uncertainty, regime, tuple(warnings))


def reduce_test(
    *, total_pressure_drop: float, straight_gradient: float, inlet_length: float, outlet_length: float
) -> float:
    """The bend's own pressure drop: what was measured between the taps, less the straight pipe between them."""
    straight = straight_gradient * (inlet_length + outlet_length)
    if total_pressure_drop <= straight:
        raise InputError(
            "total_pressure_drop", f"Must exceed the {straight:.5g} Pa that the straight lengths alone lose."
        )
    return total_pressure_drop - straight
