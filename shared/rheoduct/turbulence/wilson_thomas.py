"""The default law: any rheology, any roughness."""

import math
from collections.abc import Iterator

import numpy as np

from rheoduct.arrays import Values
from rheoduct.turbulence.law import VelocityLaw

_ROUGHEST = 0.05
"""Relative roughness at the edge of Colebrook's data."""


class WilsonThomas(VelocityLaw):
    """Wilson and Thomas's thickened sublayer, with ξ = τy/τw:

        U = U_N + u* [11.6 (α − 1) − 2.5 ln α − Ω]      α = 2 ∫₀^γw τ dγ / (τw γw)
        Ω = −2.5 ln(1 − ξ) − 2.5 ξ (1 + ξ/2)

    U_N is Colebrook's velocity at the same τw for the viscosity τw/γw. At a known τw his equation is explicit.
    """

    name = "wilson-thomas"
    for_smooth_pipes = False

    def velocity_ratio(self, rate: Values, stress: Values, friction_velocity: Values) -> Values:
        viscous = 2.51 / math.sqrt(8) / self.diameter * friction_velocity / rate
        newtonian = -2 * math.sqrt(8) * np.log10(self.roughness / (3.7 * self.diameter) + viscous)
        alpha = 2 - 2 * self.fluid.rate_moment(1, rate)
        plug = self.fluid.stress_at_rest / stress
        sheared = self.fluid.excess_stress(rate) / stress
        return newtonian + 11.6 * (alpha - 1) + 2.5 * (np.log(sheared / alpha) + plug * (1 + plug / 2))

    def objections(self, wall_stress: Values) -> Iterator[str]:
        if (relative := self.roughness / self.diameter) > _ROUGHEST:
            yield f"the relative roughness is {relative:.3g}, and Colebrook's equation holds to {_ROUGHEST}"
