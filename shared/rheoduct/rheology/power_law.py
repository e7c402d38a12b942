"""The power law of Ostwald and de Waele."""

from dataclasses import dataclass

from rheoduct.rheology.power_family import PowerFamily


@dataclass(frozen=True, kw_only=True)
class PowerLaw(PowerFamily):
    """τ = Kγⁿ, with K in Pa·sⁿ."""

    model = "power-law"
    consistency: float
    flow_index: float

    @property
    def power_term(self) -> tuple[float, float]:
        return self.consistency, self.flow_index
