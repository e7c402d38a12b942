"""The Herschel–Bulkley fluid."""

from dataclasses import dataclass

from rheoduct.arrays import Values
from rheoduct.quantities import takes_quantities
from rheoduct.rheology.power_family import PowerFamily


@takes_quantities
@dataclass(frozen=True, kw_only=True)
class HerschelBulkley(PowerFamily):
    """A power law above a yield stress, as for muds and pastes: τ = τy + Kγⁿ. It takes the arguments of `Fluid` too.

    Args:
        yield_stress (Pa): τy, the stress below which it does not flow.
        consistency (Pa·sⁿ): K, the stress above τy at a shear rate of 1/s.
        flow_index: n. At 1 the fluid is a Bingham plastic.

    Source:
        Herschel and Bulkley (1926).
    """

    model = "herschel-bulkley"
    yield_stress: Values
    consistency: Values
    flow_index: Values

    @property
    def power_term(self) -> tuple[Values, Values]:
        return self.consistency, self.flow_index
