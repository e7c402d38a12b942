"""The Carreau–Yasuda fluid."""

from dataclasses import dataclass

from rheoduct.arrays import Values
from rheoduct.quantities import takes_quantities
from rheoduct.rheology.plateaus import TwoPlateaus


@takes_quantities
@dataclass(frozen=True, kw_only=True)
class CarreauYasuda(TwoPlateaus):
    """A viscosity that is level at low shear and then follows a power law, as in polymer solutions.

        η = η∞ + (η₀ − η∞)(1 + (λγ)^a)^((n−1)/a)

    It takes the arguments of `Fluid` too.

    Args:
        zero_shear_viscosity (Pa·s): η₀, the viscosity at rest.
        infinite_shear_viscosity (Pa·s): η∞, which a thinning fluid tends to at high shear. At most η₀.
        time_constant (s): λ. The power law sets in near a shear rate of 1/λ.
        flow_index: n of that power law.
        yasuda_exponent: a, which sets how sharp the bend is. With the default of 2 it is Carreau's model.

    Source:
        Yasuda, Armstrong and Cohen (1981).
    """

    model = "carreau-yasuda"
    flow_index: Values
    yasuda_exponent: Values = 2.0

    @property
    def exponents(self) -> tuple[Values, Values]:
        return self.yasuda_exponent, (self.flow_index - 1) / self.yasuda_exponent
