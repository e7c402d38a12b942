"""The Newtonian fluid."""

from dataclasses import dataclass

from rheoduct.rheology.power_family import PowerFamily


@dataclass(frozen=True, kw_only=True)
class Newtonian(PowerFamily):
    """τ = μγ, with μ in Pa·s."""

    model = "newtonian"
    viscosity: float

    @property
    def power_term(self) -> tuple[float, float]:
        return self.viscosity, 1.0
