"""The dimensionless problem: its admissible inputs, and the lengths and times on which it varies."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rheoduct.arrays import Array
from rheoduct.outcomes import InputError, require_within

RANGES: dict[str, tuple[float, float]] = {
    "hartmann": (0.0, 1e4),
    "hall": (0.0, 1e3),
    "yield_ratio": (0.0, 1e6),
    "viscosity_ratio": (0.0, 1e4),
    "inverse_stokes": (1e-6, 1e8),
    "particle_loading": (0.0, 1e3),
    "tolerance": (1e-6, 0.05),
    "times": (0.0, 1e12),
}
MAX_TIMES = 1000

FIRST_EIGENVALUE = 5.783  # Of the Laplacian on the unit disc, rounded down.


def checked_times(times: Sequence[float] | Array) -> Array:
    """A copy of `times` as an array, or a refusal."""
    try:
        values = np.array(times, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError("times", "Must be a list of numbers.") from None
    if values.ndim != 1 or values.size > MAX_TIMES:
        raise InputError("times", f"Must be a flat list of at most {MAX_TIMES} numbers.")
    for time in values:
        require_within(*RANGES["times"], times=time)
    return values


@dataclass(frozen=True)
class Problem:
    """Attia, "Hall Effect on the Flow of a Dusty Bingham Fluid in a Circular Pipe", eqs 6 to 8, with the plug kept:

        V_t  = 1 − (r T)_r / r + kα (Vp − V) − Ha² V / (1 + m²),    −V_r = max(T − τ, 0)
        Vp_t = B (r Vp_r)_r / r + α (V − Vp)

    Lengths are in radii a, velocities in G a²/μ, times in ρ a²/μ and the shear stress T in G a.
    """

    hartmann: float
    hall: float
    yield_ratio: float
    viscosity_ratio: float
    inverse_stokes: float
    particle_loading: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            require_within(*RANGES[name], **{name: value})

    @property
    def drive(self) -> float:
        """The share of the pressure gradient that the yield stress leaves over. Nothing moves unless it is positive."""
        return 1 - 2 * self.yield_ratio

    @property
    def damping(self) -> float:
        """The Lorentz force per unit velocity."""
        return self.hartmann**2 / (1 + self.hall**2)

    @property
    def drag(self) -> float:
        """The force on the fluid per unit slip velocity."""
        return self.particle_loading * self.inverse_stokes

    @property
    def roundoff(self) -> float:
        """The relative error left by rounding, which grows as the drag terms of the two phases cancel."""
        return 1e-9 + 2e-15 * self.drag

    @property
    def slowest_time(self) -> float:
        """An upper bound on the time constant of the approach to steady flow. A yield stress only shortens it."""
        return self._decay_time(FIRST_EIGENVALUE)

    def _decay_time(self, viscous_rate: float) -> float:
        """The sum of the two time constants of the first radial mode."""
        fluid = viscous_rate + self.damping
        particles = self.viscosity_ratio * FIRST_EIGENVALUE
        trace = fluid + self.drag + particles + self.inverse_stokes
        return trace / (fluid * (particles + self.inverse_stokes) + self.drag * particles)

    def similarity_time(self, error: float) -> float:
        """The time before which the flow is self-similar to within a relative `error`.

        Curvature enters as the thickness of a wall layer, so as √t; drag and damping enter as t.
        """
        curvature = (error / 4) ** 2 / max(1 / self.drive, self.viscosity_ratio)
        return min(curvature, error / 4 / (self.damping + self.drag + self.inverse_stokes))

    def wall_layer(self, time: float, tolerance: float) -> float:
        """The thinnest layer that matters from `time` on.

        The particles' own layer changes their wall gradient by about its thickness over the fluid layer's,
        so one too thin to matter at `tolerance` is left unresolved.
        """
        fluid = min(self.drive / 2, math.sqrt(self.drive / (1 + self.damping + self.drag + 1 / time)))
        if self.viscosity_ratio == 0:
            return fluid
        particles = math.sqrt(self.viscosity_ratio / (self.inverse_stokes + 1 / time))
        return min(fluid, max(particles, tolerance * fluid))

    def default_times(self) -> Array:
        """Zero, then about forty round times from the fluid's first response to steady flow."""
        viscous_rate = max(FIRST_EIGENVALUE, 2 / self.drive if self.drive > 0 else 0)
        first, last = 0.05 / (viscous_rate + self.damping), 8 * self._decay_time(viscous_rate)
        return np.unique([0.0, *(float(f"{time:.2g}") for time in np.geomspace(first, last, 40))])
