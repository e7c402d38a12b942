"""The Herschel–Bulkley fluid."""

from dataclasses import dataclass

from rheoduct.rheology.power_family import PowerFamily


@dataclass(frozen=True, kw_only=True)
class HerschelBulkley(PowerFamily):
    """τ = τy + Kγⁿ, with τy in Pa and K in Pa·sⁿ."""

    model = "herschel-bulkley"
    yield_stress: float
    consistency: float
    flow_index: float

    @property
    def power_term(self) -> tuple[float, float]:
        return self.consistency, self.flow_index
