"""The loss of a Bingham slurry in a tight 90° bend.

Niezgoda-Żelasko and Żelasko, "Generalized non-Newtonian flow of ice slurry through bends". d is the bore and D the
diameter of the bend's centreline circle. Re is 8ρU²/τw with the laminar wall stress, in turbulent flow too.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rheoduct.arrays import Flags, Values, choose, spread
from rheoduct.blending import smoothstep
from rheoduct.checks import points_of, refuse_where, within
from rheoduct.duct.friction import Friction
from rheoduct.duct.laminar import Laminar
from rheoduct.duct.notices import failure_finding, range_findings
from rheoduct.duct.result import REGIMES, Regimes
from rheoduct.findings import Finding, summarise
from rheoduct.notebook import plots
from rheoduct.notebook.shown import PointsResult, to_frame
from rheoduct.outcomes import OUT_OF_RANGE, Notice, SolveError
from rheoduct.quantities import takes_quantities
from rheoduct.rheology import Bingham, Fluid
from rheoduct.sections import Circle

CRITICAL_DEAN = 2500.0
_BLEND = (2000.0, 3125.0)
_CURVATURES = (1.0, 2.0)
_MEASURED = {"the bore": (0.01, 0.02, "diameter"), "the velocity": (0.1, 4.5, "velocity"), "Re′": (200.0, 13_700.0, "")}
_LEAST_REYNOLDS = _MEASURED["Re′"][0]
_CONSTANT, _AS_PRINTED = 1.52, 15.2


@dataclass(frozen=True)
class BendLoss(PointsResult):
    """What `bend_loss` gives: numbers for one point, or arrays for many. Its table is "points".

    Attributes:
        mean_velocity (m/s): As it was given.
        reynolds: 8ρU²/τw, with the wall stress of laminar flow in a straight pipe.
        dean: The Dean number Re √(d/D), for a bore d and a centreline circle of diameter D.
        loss_coefficient: ξ in Δp = ξρU²/2. NaN at rest.
        pressure_drop (Pa): The bend's own loss.
        pressure_drop_slope (Pa·s/m³): Its derivative with the flow rate.
        uncertainty: The relative scatter that the paper states inside its range.
        regime: "at-rest", "laminar" or "turbulent", or "failed" for a point beyond the range of floating point.
        warnings: A tuple of `Notice`. Read them before you rely on the figures.
    """

    mean_velocity: Values
    reynolds: Values
    dean: Values
    loss_coefficient: Values
    pressure_drop: Values
    uncertainty: Values
    regime: Regimes
    warnings: tuple[Notice, ...]
    pressure_drop_slope: Values
    findings: tuple[Finding, ...] = field(default=(), repr=False, compare=False)
    """Internal: the points at which each warning holds."""

    _headline = ("pressure_drop", "loss_coefficient", "regime")
    plot = plots.of_bend
    to_frame = to_frame


def curvature(diameter: Values, bend_radius: Values) -> Values:
    """D/d. Past 2 the turbulent formula collapses, and it turns negative at 3.07."""
    ratio, (low, high) = 2 * within(0, math.inf, bend_radius=bend_radius) / diameter, _CURVATURES
    refuse_where(
        (ratio < low - 1e-9) | (ratio > high + 1e-9),
        "bend_radius",
        "The correlation needs a centreline radius from {:.4g} to {:.4g} m in this bore. For a wider bend use a "
        "pipeline's named fitting, such as elbow-90-long-radius.",
        low * diameter / 2,
        high * diameter / 2,
    )
    return ratio


def _laminar(reynolds: Values, ratio: Values) -> tuple[Values, Values]:
    """ξ = 4.6 (d/D)^0.33 / (0.87 + 0.1 log₁₀ De)^8.1, and d ln ξ/d ln Re.

    The formula has a pole, so below the data it goes on as 1/Re.
    """
    measured = np.maximum(reynolds, _LEAST_REYNOLDS)
    base = 0.87 + 0.1 * np.log10(measured / ratio**0.5)
    slope = choose(reynolds > _LEAST_REYNOLDS, -8.1 * 0.1 / math.log(10) / base, -1.0)
    return 4.6 * ratio**-0.33 / base**8.1 * measured / reynolds, slope


def _turbulent(reynolds: Values, ratio: Values, constant: float = _CONSTANT) -> tuple[Values, Values]:
    """ξ = (d/D)^−0.306 (10.6 − 3.45 D/d) / (1.52 (Re (d/D)²)^0.204), and d ln ξ/d ln Re."""
    power = -0.204
    return ratio**0.306 * (10.6 - 3.45 * ratio) / constant * (reynolds / ratio**2) ** power, power


def blended_coefficient(reynolds: Values, ratio: Values) -> tuple[Values, Values]:
    """The two branches joined in ln ξ, for a line whose pressure drop must not jump; and d ln ξ/d ln Re."""
    weight, rise = smoothstep(reynolds / ratio**0.5, _BLEND)
    (laminar, laminar_slope), (turbulent, slope) = _laminar(reynolds, ratio), _turbulent(reynolds, ratio)
    gain = np.log(turbulent / laminar)
    return laminar * np.exp(weight * gain), laminar_slope + weight * (slope - laminar_slope) + rise * gain


def creeping_factor(ratio: Values) -> Values:
    """The loss over the laminar wall stress in creeping flow, since ρU²/2 is Re τw/16."""
    return _laminar(1.0, ratio)[0] / 16


def uses_correction(reynolds: Values, ratio: Values) -> Flags:
    """Whether the blended coefficient draws on the turbulent branch."""
    return reynolds / ratio**0.5 > _BLEND[0]


def bend_findings(
    fluid: Fluid, diameter: Values, speed: Values, reynolds: Values, corrected: Flags
) -> Iterator[Finding]:
    message = "The bend's loss comes from a correlation for ice slurry, with a scatter of about 15%."
    yield Finding("correlation", True, message)
    outside = "The bend correlation is outside its range"
    for value, (name, (low, high, quantity)) in zip((diameter, speed, reynolds), _MEASURED.items(), strict=True):
        limit = f"{{:g {quantity}}}"
        template = f"{outside}: {name} is {{:.4g {quantity}}}, and was measured from {limit} to {limit}."
        beyond = (value < low * (1 - 1e-9)) | (value > high * (1 + 1e-9))
        yield Finding("out-of-range", beyond, template, (value, low, high))
    yield Finding("out-of-range", not isinstance(fluid, Bingham), f"{outside}: it was measured on a Bingham slurry.")
    yield Finding(
        "corrected-formula",
        corrected,
        f"The turbulent bend formula uses {_CONSTANT} where the paper prints {_AS_PRINTED}. As printed, the loss "
        "would drop tenfold at the transition. The correction is inferred, and not confirmed by the authors.",
    )


@takes_quantities
def bend_loss(
    fluid: Fluid, *, diameter: Values, bend_radius: Values, mean_velocity: Values, as_printed: bool = False
) -> BendLoss:
    """The loss in one tight 90° bend, Δp = ξρU²/2, by a correlation for ice slurry.

    It jumps from the laminar to the turbulent formula at a Dean number of 2500, as published. At rest Δp is its limit
    from above. Each number may be an array.

    Args:
        fluid: Any `Fluid`. One that is not `Bingham` is warned of.
        diameter (m): The bore. Bores from 0.01 to 0.02 m were measured.
        bend_radius (m): That of the centreline, from half the bore to the whole bore.
        mean_velocity (m/s): Velocities from 0.1 to 4.5 m/s were measured.
        as_printed: Use the paper's turbulent constant of 15.2, which looks like a misprint, in place of 1.52. Do not
            design on it.

    Returns:
        A `BendLoss`.

    Source:
        Niezgoda-Żelasko and Żelasko (2010).
    """
    tube, velocity = Circle(diameter), within(-1e6, 1e6, mean_velocity=mean_velocity)
    laminar, ratio = Laminar.kozicki(fluid, tube), curvature(tube.diameter, bend_radius)
    shape = points_of(laminar, ratio, velocity)
    velocity = spread(velocity, shape)
    with np.errstate(all="ignore"):
        resting = velocity == 0
        state = Friction(laminar, None).at_velocity(spread(choose(resting, 1.0, abs(velocity)), shape))
        failed = np.logical_not((state.reynolds > 1e-250) & (state.reynolds < np.inf))
        if np.all(failed):
            raise SolveError(OUT_OF_RANGE)
        state = state.with_rest(resting, fluid.stress_at_rest)
        reynolds = choose(failed, np.nan, state.reynolds)
        dean = reynolds / ratio**0.5
        turbulent = dean > CRITICAL_DEAN
        branches = (
            _turbulent(spread(reynolds, shape), ratio, _AS_PRINTED if as_printed else _CONSTANT),
            _laminar(reynolds, ratio),
        )
        coefficient, steepness = (choose(turbulent, *pair) for pair in zip(*branches, strict=True))
        drop, creeping = coefficient * fluid.density * velocity * abs(velocity) / 2, creeping_factor(ratio)
        stiffness = (2 + steepness * (2 - state.n_prime)) * drop / velocity
    findings = (
        *bend_findings(fluid, tube.diameter, state.velocity, reynolds, turbulent & (not as_printed)),
        *range_findings(fluid, state.laminar_rate),
        Finding(
            "implausible",
            turbulent & as_printed,
            f"With the printed constant {_AS_PRINTED} the loss is far below water's. Do not design on it.",
        ),
        failure_finding(failed),
    )
    figures: dict[str, Any] = {
        "mean_velocity": velocity,
        "reynolds": reynolds,
        "dean": dean,
        "loss_coefficient": choose(resting, np.nan, coefficient),
        "pressure_drop": choose(resting, creeping * fluid.stress_at_rest, drop),
        "uncertainty": choose(turbulent, 0.15, 0.14),
        "pressure_drop_slope": choose(resting, creeping * laminar.stiffness_at_rest(), stiffness) / tube.area,
    }
    figures = {name: spread(value, shape) if shape else float(value) for name, value in figures.items()}
    regime = REGIMES[np.select([failed, resting, turbulent], [4, 0, 3], 1)[()]]
    return BendLoss(**figures, regime=regime, warnings=summarise(findings), findings=findings)


def reduce_test(
    *, total_pressure_drop: Values, straight_gradient: Values, inlet_length: Values, outlet_length: Values
) -> Values:
    """The bend's own pressure drop: what was measured between the taps, less the straight pipe between them."""
    straight = straight_gradient * (inlet_length + outlet_length)
    template = "Must exceed the {:.5g} Pa that the straight lengths alone lose."
    refuse_where(total_pressure_drop <= straight, "total_pressure_drop", template, straight)
    return total_pressure_drop - straight
