"""Casson's fluid."""

from dataclasses import dataclass

import numpy as np

from rheoduct.arrays import Flags, Values, choose
from rheoduct.quantities import takes_quantities
from rheoduct.rheology.fluid import Fluid


@takes_quantities
@dataclass(frozen=True, kw_only=True)
class Casson(Fluid):
    """A fluid with a yield stress and a curved flow curve: √τ = √τy + √(μp γ). It takes the arguments of `Fluid` too.

    Args:
        yield_stress (Pa): τy, the stress below which it does not flow.
        plastic_viscosity (Pa·s): μp, the viscosity that it tends to at high shear.

    Source:
        Casson (1959).
    """

    model = "casson"
    yield_stress: Values
    plastic_viscosity: Values

    @property
    def is_newtonian(self) -> Flags:
        return self.yield_stress == 0

    @property
    def viscosity_at_rest(self) -> Values:
        return choose(self.is_newtonian, self.plastic_viscosity, np.inf)

    def excess_stress(self, rate: Values) -> Values:
        viscous = self.plastic_viscosity * rate
        mixed: Values = np.sqrt(self.yield_stress * viscous)
        return viscous + 2 * mixed

    def log_slope(self, rate: Values) -> Values:
        viscous = self.plastic_viscosity * rate
        return viscous + np.sqrt(self.yield_stress * viscous)

    def _rate_of_excess(self, excess: Values) -> Values:
        roots: Values = np.maximum(np.sqrt(self.yield_stress + excess) + np.sqrt(self.yield_stress), 1e-300)
        return (excess / roots) ** 2 / self.plastic_viscosity
