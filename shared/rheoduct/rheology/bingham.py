"""The Bingham plastic."""

from dataclasses import dataclass

from rheoduct.arrays import Values
from rheoduct.quantities import takes_quantities
from rheoduct.rheology.power_family import PowerFamily


@takes_quantities
@dataclass(frozen=True, kw_only=True)
class Bingham(PowerFamily):
    """A fluid that flows only above a yield stress, as many slurries do: τ = τy + μp γ.

    It takes the arguments of `Fluid` too.

    Args:
        yield_stress (Pa): τy, the stress below which it does not flow.
        plastic_viscosity (Pa·s): μp, the slope of stress against shear rate.

    Source:
        Bingham (1922).
    """

    model = "bingham"
    yield_stress: Values
    plastic_viscosity: Values

    @property
    def power_term(self) -> tuple[Values, Values]:
        return self.plastic_viscosity, 1.0
