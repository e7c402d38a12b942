"""The closed forms shared by every model of the form τ = τy + K γⁿ."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from rheoduct.arrays import Values
from rheoduct.rheology.fluid import Fluid


@dataclass(frozen=True, kw_only=True)
class PowerFamily(Fluid):
    @property
    @abstractmethod
    def power_term(self) -> tuple[float, float]:
        """(K, n)."""

    @property
    def is_newtonian(self) -> bool:
        return self.stress_at_rest == 0 and self.power_term[1] == 1

    def excess_stress(self, rate: Values) -> Values:
        consistency, flow_index = self.power_term
        return consistency * rate**flow_index

    def log_slope(self, rate: Values) -> Values:
        return self.power_term[1] * self.excess_stress(rate)

    def _rate_of_excess(self, excess: Values) -> Values:
        consistency, flow_index = self.power_term
        return np.power(excess / consistency, 1 / flow_index)

    def rate_moment(self, power: float, rate: Values) -> Values:
        """φ ∫₀¹ (ξ + φt)^(p−1) t^(1/n) dt, with ξ = τy/τw and φ = 1 − ξ.

        For p = 3 and n = 1 this is Buckingham–Reiner, factored so that nothing cancels as the plug fills the pipe.
        """
        m, yield_stress = 1 / self.power_term[1], self.stress_at_rest
        if yield_stress == 0:
            return 1 / (m + power) + 0 * rate
        if power not in (1, 2, 3):
            return super().rate_moment(power, rate)
        excess = self.excess_stress(rate)
        sheared = excess / (yield_stress + excess)
        if power == 1:
            return sheared / (m + 1)
        plug = 1 - sheared
        if power == 2:
            return sheared * (plug / (m + 1) + sheared / (m + 2))
        return sheared * (plug * (plug / (m + 1) + sheared * (2 / (m + 2))) + sheared * sheared / (m + 3))
