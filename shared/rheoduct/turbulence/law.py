"""What every turbulent law provides."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rheoduct.arrays import Values
from rheoduct.rheology import Fluid
from rheoduct.roots import invert, with_slope


@dataclass(frozen=True)
class Law(ABC):
    """A law for one fluid in a round pipe. Lengths are in m."""

    name: ClassVar[str]
    for_smooth_pipes: ClassVar[bool] = True
    fluid: Fluid
    diameter: float
    roughness: float

    @abstractmethod
    def wall_stress(self, velocity: Values, laminar_rate: Values) -> Values:
        """The law's wall stress at a mean velocity, given the wall shear rate that laminar flow would have."""

    def lead(self, velocity: Values, laminar_rate: Values) -> Values:
        """Above zero where the law's wall stress exceeds the laminar one."""
        return self.wall_stress(velocity, laminar_rate) - self.fluid.stress(laminar_rate)

    def objections(self, wall_stress: Values) -> Iterator[str]:
        """Each way in which this fluid, at these wall stresses, lies outside the law's ground."""
        return iter(())


class VelocityLaw(Law):
    """A law that gives U/u* outright from the wall's state, where u* = √(τw/ρ)."""

    @abstractmethod
    def velocity_ratio(self, rate: Values, stress: Values, friction_velocity: Values) -> Values: ...

    def _velocity(self, rate: Values) -> Values:
        stress = self.fluid.stress_at_rest + self.fluid.excess_stress(rate)
        friction_velocity = (stress / self.fluid.density) ** 0.5
        # Far below transition these laws turn negative. The floor keeps a search defined there.
        return friction_velocity * np.fmax(self.velocity_ratio(rate, stress, friction_velocity), 1.0)

    def wall_stress(self, velocity: Values, laminar_rate: Values) -> Values:
        curve = with_slope(lambda x: np.log(self._velocity(np.exp(x))))
        rate = np.exp(invert(curve, np.log(velocity), np.log(laminar_rate) + 1))
        return self.fluid.stress_at_rest + self.fluid.excess_stress(rate)

    def lead(self, velocity: Values, laminar_rate: Values) -> Values:
        return velocity - self._velocity(laminar_rate)
