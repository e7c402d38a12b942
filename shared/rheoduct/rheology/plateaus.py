"""What models with a viscosity plateau at each end share."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from rheoduct.arrays import Values
from rheoduct.outcomes import InputError
from rheoduct.rheology.fluid import Fluid


@dataclass(frozen=True, kw_only=True)
class TwoPlateaus(Fluid):
    """η = η∞ + (η₀ − η∞)(1 + (λγ)^a)^c, with viscosities in Pa·s and λ in s."""

    zero_shear_viscosity: float
    infinite_shear_viscosity: float
    time_constant: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.infinite_shear_viscosity > self.zero_shear_viscosity:
            message = f"Must be at most the zero-shear viscosity, {self.zero_shear_viscosity:g} Pa.s."
            raise InputError("infinite_shear_viscosity", message)

    @property
    @abstractmethod
    def exponents(self) -> tuple[float, float]:
        """(a, c)."""

    @property
    def is_newtonian(self) -> bool:
        return 0 in (self.time_constant, self.zero_shear_viscosity - self.infinite_shear_viscosity, self.exponents[1])

    def _thinning(self, rate: Values) -> tuple[Values, Values]:
        """The part of the viscosity that varies, and ln(1 + (λγ)^a), which is taken so that it cannot overflow."""
        a, c = self.exponents
        knee = np.logaddexp(0, a * np.log(self.time_constant * rate + 1e-300))
        return (self.zero_shear_viscosity - self.infinite_shear_viscosity) * np.exp(c * knee), knee

    def excess_stress(self, rate: Values) -> Values:
        return rate * (self.infinite_shear_viscosity + self._thinning(rate)[0])

    def log_slope(self, rate: Values) -> Values:
        a, c = self.exponents
        varying, knee = self._thinning(rate)
        return rate * (self.infinite_shear_viscosity + varying * (1 + a * c - a * c * np.exp(-knee)))
