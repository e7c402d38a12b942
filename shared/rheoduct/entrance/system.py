"""The boundary-layer equations, transformed into ordinary differential equations."""

import numpy as np

from rheoduct.arrays import Array
from rheoduct.entrance.basis import basis
from rheoduct.entrance.developed import developed_slope, developed_velocity

SMOOTHING = 1e-3
"""The shear rate below which a shear-thinning fluid is taken as Newtonian, to keep the flat core's viscosity finite."""


class TransformedSystem:
    """∫ [ψ_i (U U_X + V U_R) + ψ_i′ τ] R dR = 0 for U = U_fd + Σ a_i ψ_i.

    Nascimento, Macêdo and Quaresma, "Hybrid solutions through the generalized integral transform
    technique for hydrodynamically developing non-Newtonian flows in circular tubes", equation 20,
    in the basis of `rheoduct.entrance.basis`. R = r/r_w and X = 2^(n+1) x⁺. The stress is
    τ = U_R (U_R² + ε²)^((n−1)/2), with ε = `smoothing`. Arguments named `rates` are da/dX.
    """

    def __init__(self, flow_index: float, terms: int) -> None:
        self.flow_index = flow_index
        self.smoothing = SMOOTHING if flow_index < 1 else 1e-8
        self.basis = basis(terms)
        self._velocity = developed_velocity(flow_index, self.basis.radius)
        self._slope = developed_slope(flow_index, self.basis.radius)
        # The exact developed stress transforms to zero. Taking off its smoothed form keeps a = 0 an exact solution.
        self._stress = self.stress(self._slope)

    def inlet(self) -> Array:
        """The coefficients of a flat profile."""
        return (self.basis.weight * (1 - self._velocity)) @ self.basis.value

    def velocity(self, coefficients: Array) -> Array:
        return self._velocity + self.basis.value @ coefficients

    def slope(self, coefficients: Array) -> Array:
        return self._slope + self.basis.slope @ coefficients

    def stress(self, slope: Array) -> Array:
        return slope * (slope**2 + self.smoothing**2) ** ((self.flow_index - 1) / 2)

    def residual(self, coefficients: Array, rates: Array) -> Array:
        """Products of matrices with vectors only: the mass matrix is never formed."""
        b, slope = self.basis, self.slope(coefficients)
        inertia = self.velocity(coefficients) * (b.value @ rates) + slope * (b.radial_velocity @ rates)
        return (b.weight * inertia) @ b.value + (b.weight * (self.stress(slope) - self._stress)) @ b.slope

    def jacobian(self, coefficients: Array, rates: Array, gain: float) -> Array:
        """∂residual/∂coefficients + gain · ∂residual/∂rates."""
        b, n, slope = self.basis, self.flow_index, self.slope(coefficients)
        inertia = (b.weight * (gain * self.velocity(coefficients) + b.value @ rates))[:, None] * b.value
        inertia += (b.weight * gain * slope)[:, None] * b.radial_velocity
        inertia += (b.weight * (b.radial_velocity @ rates))[:, None] * b.slope
        viscosity = (n * slope**2 + self.smoothing**2) * (slope**2 + self.smoothing**2) ** ((n - 3) / 2)
        viscous = np.sqrt(b.weight * viscosity)[:, None] * b.slope
        matrix: Array = b.value.T @ inertia + viscous.T @ viscous
        return matrix

    def keeps_viscosity(self, coefficients: Array, change: Array) -> bool:
        """Whether `change` is small beside the local shear rate: a slight ripple transforms a thinning core."""
        if self.flow_index >= 1:
            return True
        scale = np.abs(self.slope(coefficients)) + self.smoothing
        return bool(np.all(np.abs(self.basis.slope @ change) < 0.03 * scale))

    def balances(self, coefficients: Array, rates: Array) -> tuple[float, float, float]:
        """The kinetic-energy flux 2∫U³R dR, and the dissipation and wall stress less their developed values.

        The wall stress is the one for which the momentum and energy balances give the same pressure
        gradient: |τw| = ∫τ U_R R dR + ∫(3U²/2 − 2U) U_X R dR.
        """
        b, n = self.basis, self.flow_index
        velocity, slope = self.velocity(coefficients), self.slope(coefficients)
        # The term linear in the coefficients integrates to zero; without it the rest dies away as their square.
        linear = -(n + 1) * np.abs(self._slope) ** n * (slope - self._slope)
        dissipation = b.weight @ (np.abs(slope) ** (n + 1) - np.abs(self._slope) ** (n + 1) - linear)
        inertia = b.weight @ ((1.5 * velocity - 2) * velocity * (b.value @ rates))
        return float(2 * b.weight @ velocity**3), float(dissipation), float(dissipation + inertia)
