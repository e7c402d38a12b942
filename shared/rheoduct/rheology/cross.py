"""Cross's fluid."""

from dataclasses import dataclass

from rheoduct.arrays import Values
from rheoduct.checks import refuse_where
from rheoduct.quantities import takes_quantities
from rheoduct.rheology.plateaus import TwoPlateaus


@takes_quantities
@dataclass(frozen=True, kw_only=True)
class Cross(TwoPlateaus):
    """A viscosity that falls from one level at low shear to another at high shear.

        η = η∞ + (η₀ − η∞)/(1 + (λγ)^m)

    It takes the arguments of `Fluid` too.

    Args:
        zero_shear_viscosity (Pa·s): η₀, the viscosity at rest.
        infinite_shear_viscosity (Pa·s): η∞, the viscosity at high shear. At most η₀.
        time_constant (s): λ. The viscosity is halfway between the two at a shear rate of 1/λ.
        rate_exponent: m. From 1 up, the stress keeps rising only if η∞/η₀ > ((m − 1)/(m + 1))², and anything else is
            refused.

    Source:
        Cross (1965).
    """

    model = "cross"
    rate_exponent: Values

    def __post_init__(self) -> None:
        super().__post_init__()
        m = self.rate_exponent
        least = self.zero_shear_viscosity * ((m - 1) / (m + 1)) ** 2
        refuse_where(
            (m >= 1) & (self.time_constant > 0) & (self.infinite_shear_viscosity <= least),
            "rate_exponent",
            "With {:g} the stress stops rising with shear rate, so a pressure has no single flow. "
            "Give a value below 1, or an infinite_shear_viscosity above {:.4g} Pa.s.",
            m,
            least,
        )

    @property
    def exponents(self) -> tuple[Values, Values]:
        return self.rate_exponent, -1.0
