"""Dodge and Metzner's law for smooth pipes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rheoduct.arrays import Values
from rheoduct.outcomes import InputError
from rheoduct.turbulence.law import VelocityLaw

_N_PRIME_RANGE = (0.3, 1.0)


@dataclass(frozen=True)
class DodgeMetzner(VelocityLaw):
    """1/√f = (4/n′^0.75) log₁₀(Re′ f^(1−n′/2)) − 0.4/n′^1.2, with n′ and K′ taken at the turbulent wall stress.

    The velocity cancels from Re′ f^(1−n′/2), which is 16 (U_lam/(√2 u*))^n′ for the laminar velocity at that stress.
    Near a yield stress n′ tends to zero and the law would give one flow several gradients, so there n′ is held at 0.3.
    """

    name = "dodge-metzner"

    def __post_init__(self) -> None:
        if self.fluid.stress_at_rest and self.fluid.high_shear_index > 1:
            raise InputError("turbulence", "dodge-metzner fails for a yield stress with n above 1. Use wilson-thomas.")

    def _laminar(self, rate: Values) -> tuple[Values, Values]:
        """The laminar velocity and n′."""
        moment = self.fluid.rate_moment(3, rate)
        return self.diameter / 2 * rate * moment, moment / (1 - 3 * moment)

    def velocity_ratio(self, rate: Values, stress: Values, friction_velocity: Values) -> Values:
        velocity, n = self._laminar(rate)
        if self.fluid.stress_at_rest:
            n = np.maximum(n, _N_PRIME_RANGE[0])
        group = math.log10(16) + n * np.log10(velocity / (math.sqrt(2) * friction_velocity))
        return math.sqrt(2) * (4 / n**0.75 * group - 0.4 / n**1.2)

    def objections(self, wall_stress: Values) -> Iterator[str]:
        n = self._laminar(self.fluid.rate(wall_stress))[1]
        low, high = _N_PRIME_RANGE
        if not low - 1e-6 <= np.min(n) <= np.max(n) <= high + 1e-6:
            yield f"n′ at the wall reaches {np.min(n) if np.min(n) < low else np.max(n):.3g}, outside {low} to {high:g}"
