"""The Bingham plastic."""

from dataclasses import dataclass

from rheoduct.rheology.power_family import PowerFamily


@dataclass(frozen=True, kw_only=True)
class Bingham(PowerFamily):
    """τ = τy + μp γ, with τy in Pa and μp in Pa·s."""

    model = "bingham"
    yield_stress: float
    plastic_viscosity: float

    @property
    def power_term(self) -> tuple[float, float]:
        return self.plastic_viscosity, 1.0
