"""The gap between two pipes, centred or not."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import digamma, polygamma

from rheoduct.notebook import plots
from rheoduct.outcomes import InputError, require_positive, require_within
from rheoduct.quantities import takes_quantities
from rheoduct.sections.section import Section, ShapeNumbers

ECCENTRICITY_RANGE = (0.0, 1.0)
DIAMETER_RATIO_RANGE = (1e-4, 0.999)
_NEARLY_TOUCHING = 1 - 1e-6
"""The series lengthens without bound as the pipes meet. From here to 1 the velocities are linear to about 1e-12."""


@takes_quantities
@dataclass(frozen=True)
class Annulus(Section):
    """The gap between two round pipes, one inside the other.

    Args:
        outer_diameter (m): The bore of the outer pipe.
        inner_diameter (m): The outside diameter of the inner pipe, from 0.0001 to 0.999 of the outer.
        eccentricity: The offset of the centres over the mean gap. At 0 the pipes are centred, and at 1 they touch.

    Source:
        Off centre, the shape numbers come from the series of Piercy, Hooper and Winny (1933) for Newtonian flow.
    """

    shape = "annulus"
    outer_diameter: float
    inner_diameter: float
    eccentricity: float = 0.0

    plot = plots.of_section

    def __post_init__(self) -> None:
        outer, inner = self.outer_diameter, self.inner_diameter
        require_positive(outer_diameter=outer, inner_diameter=inner)
        require_within(*ECCENTRICITY_RANGE, eccentricity=self.eccentricity)
        low, high = DIAMETER_RATIO_RANGE
        if inner >= outer:
            raise InputError("inner_diameter", f"The inner pipe must be smaller than the outer, which is {outer:g} m.")
        if not low <= inner / outer * (1 + 1e-12) <= high * (1 + 1e-9):
            advice = "Use a slit for a narrower gap." if inner > outer / 2 else "Use a circle."
            raise InputError("inner_diameter", f"Must be from {low:g} to {high:g} of the outer diameter. {advice}")
        self._measure(math.pi * (outer**2 - inner**2) / 4, math.pi * (outer + inner))

    @functools.cached_property
    def shape_numbers(self) -> ShapeNumbers:
        r = self.inner_diameter / self.outer_diameter
        centred = self.eccentricity < 1e-9
        mean, peak = _concentric(r) if centred else _eccentric(r, self.eccentricity)
        # In a narrow gap the flow is a difference of terms that are 1/(1 − r)³ times its size.
        error = 4e-15 / (1 - r) ** 3 + 3 * self.eccentricity * centred
        scale = self.outer_diameter**2 / 4
        return self._from_newtonian(mean * scale, peak * scale, error)


def _concentric(r: float) -> tuple[float, float]:
    """Mean and peak velocity between the radii r and 1."""
    crest = (1 - r * r) / (2 * math.log(1 / r))  # The square of the radius of the peak.
    return (1 + r * r - 2 * crest) / 8, (1 - crest + crest * math.log(crest)) / 4


@functools.lru_cache(maxsize=256)
def _eccentric(r: float, eccentricity: float) -> tuple[float, float]:
    """The series in bipolar coordinates, in which the outer wall is η = α and the inner is η = β.

    The flow is that of Piercy, Hooper and Winny, with offset c and focal distance M:

        Q = π/8 · (1 − r⁴ − 4c²M²/(β − α) − 8c²M² Σ k e^(−k(β+α))/sinh k(β − α))

    The peak lies on the line through the wide gap, where w is Poiseuille's profile plus a harmonic series.
    """
    if eccentricity > _NEARLY_TOUCHING:
        apart = (1 - eccentricity) / (1 - _NEARLY_TOUCHING)
        (mean, peak), near = _touching(r), _eccentric(r, _NEARLY_TOUCHING)
        return mean + apart * (near[0] - mean), peak + apart * (near[1] - peak)
    c = eccentricity * (1 - r)
    focus = (1 - r) * math.sqrt((1 - eccentricity**2) * ((1 + r) ** 2 - c * c)) / (2 * c)
    alpha = math.asinh(focus)
    gap = math.asinh(c * focus / r)  # β − α
    beta = alpha + gap
    k = np.arange(1, 2 + 45 / beta)
    series = np.sum(2 * k * np.exp(-2 * k * beta) / -np.expm1(-2 * k * gap))
    flow = math.pi / 8 * (1 - r**4 - 4 * (c * focus) ** 2 * (1 / gap + 2 * series))

    def velocity(share: float) -> float:
        radius = 2 * focus * (1 / math.expm1(alpha + share * gap) - 1 / math.expm1(2 * alpha))
        level = c * r * math.exp(-beta) / 2 - (1 - r * r - c * c) / 4
        waves = np.exp(-k * (beta + (1 - share) * gap)) * np.expm1(-2 * k * share * gap) / np.expm1(-2 * k * gap)
        return float((1 - radius**2) / 4 + level * share - c * focus * waves.sum())

    return _mean_and_peak(r, flow, velocity)


def _touching(r: float) -> tuple[float, float]:
    """The limit of those series as M falls to zero: Q = π/8 · (1 − r⁴ − 4r² ψ′(1/(1 − r))), with ψ the digamma."""
    c = 1 - r
    flow = math.pi / 8 * (1 - r**4 - 4 * r * r * float(polygamma(1, 1 / c)))

    def velocity(share: float) -> float:
        radius, middle = 2 / (1 + share * c / r) - 1, (1 / c + 1) / 2
        return float((1 - radius**2) / 4 - r / 2 * (digamma(middle + share / 2) - digamma(middle - share / 2)))

    return _mean_and_peak(r, flow, velocity)


def _mean_and_peak(r: float, flow: float, velocity: Callable[[float], float]) -> tuple[float, float]:
    """`velocity` runs across the wide gap, from the outer wall at 0 to the inner at 1."""
    peak = minimize_scalar(lambda share: -velocity(share), bounds=(0, 1), options={"xatol": 1e-9})
    return float(flow / (math.pi * (1 - r * r))), float(-peak.fun)
