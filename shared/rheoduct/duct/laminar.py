"""Laminar flow by Kozicki's two shape numbers."""

import math
from dataclasses import dataclass

import numpy as np

from rheoduct.arrays import Values
from rheoduct.ellipse import friction_table
from rheoduct.outcomes import InputError
from rheoduct.rheology import Fluid
from rheoduct.rheology.power_family import PowerFamily
from rheoduct.roots import invert
from rheoduct.sections import Circle, Ellipse, Section


@dataclass(frozen=True)
class Laminar:
    """Kozicki, Chou and Tiu's relations, as Mahfoud, Benhadid and Lebouché give them:

        8U/Dh = τw^(−b/a)/a · ∫₀^τw τ^(b/a−1) γ(τ) dτ        8Umax/Dh = 1/(a τw) · ∫₀^τw γ(τ) dτ

    They are exact for a circle, a slit or a Newtonian fluid. Everything is explicit in the wall shear rate γw, which
    unlike τw still tells flows apart when the plug nearly fills the duct. Rates and velocities here are above zero.
    """

    fluid: Fluid
    diameter: float
    a: float
    b: float

    @classmethod
    def kozicki(cls, fluid: Fluid, section: Section) -> "Laminar":
        numbers = section.shape_numbers
        return cls(fluid, section.hydraulic_diameter, numbers.a, numbers.b)

    @classmethod
    def similar_ellipses(cls, fluid: Fluid, section: Section) -> "Laminar":
        """For a power law, that model is Kozicki's with b = 3a and a = (fRe/16)^(1/n)/4."""
        if not isinstance(fluid, PowerFamily) or fluid.stress_at_rest or not isinstance(section, Ellipse | Circle):
            raise InputError("method", "similar-ellipses needs a power-law fluid in an ellipse. Use kozicki or fem.")
        ratio, flow_index = getattr(section, "aspect_ratio", 1.0), fluid.power_term[1]
        if ratio < 1e-6:
            raise InputError("method", "similar-ellipses needs an ellipse no flatter than 1e-6. Use kozicki.")
        a = float(friction_table(ratio, flow_index).fre[0, 0] / 16) ** (1 / flow_index) / 4
        return cls(fluid, section.hydraulic_diameter, a, 3 * a)

    def mean_velocity(self, rate: Values) -> Values:
        return self.diameter / (8 * self.a) * rate * self.fluid.rate_moment(self.b / self.a, rate)

    def max_velocity(self, rate: Values) -> Values:
        return self.diameter / (8 * self.a) * rate * self.fluid.rate_moment(1, rate)

    def stress(self, rate: Values) -> Values:
        return self.fluid.stress_at_rest + self.fluid.excess_stress(rate)

    def n_prime(self, rate: Values, velocity: Values) -> Values:
        """d ln τw / d ln(8U/Dh), from the derivative of the first relation."""
        return self.a / (rate * (self.diameter / 8) / velocity - self.b)

    def wall_rate(self, velocity: Values) -> Values:
        """The inverse of `mean_velocity`."""
        power, fluid = self.b / self.a, self.fluid

        def curve(x: Values) -> tuple[Values, Values]:
            rate = np.exp(x)
            moment = fluid.rate_moment(power, rate)
            return x + np.log(moment), (1 / moment - power) * fluid.log_slope(rate) / self.stress(rate)

        target = np.log(velocity * (8 * self.a / self.diameter))
        return np.exp(invert(curve, target, target + math.log(power + 1)))


def numerical_error(fluid: Fluid, section: Section) -> float:
    """A relative bound: 1e-7 for the fluids' integrals and the root finder, and what the shape numbers add."""
    return 1e-7 + section.shape_numbers.error * max(1, fluid.high_shear_index)
