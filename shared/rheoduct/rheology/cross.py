"""Cross's fluid."""

from dataclasses import dataclass

from rheoduct.outcomes import InputError
from rheoduct.rheology.plateaus import TwoPlateaus


@dataclass(frozen=True, kw_only=True)
class Cross(TwoPlateaus):
    """η = η∞ + (η₀ − η∞)/(1 + (λγ)^m). For m ≥ 1 the stress keeps rising only if η∞/η₀ > ((m − 1)/(m + 1))²."""

    model = "cross"
    rate_exponent: float

    def __post_init__(self) -> None:
        super().__post_init__()
        m = self.rate_exponent
        least = self.zero_shear_viscosity * ((m - 1) / (m + 1)) ** 2
        if m >= 1 and self.time_constant > 0 and self.infinite_shear_viscosity <= least:
            raise InputError(
                "rate_exponent",
                f"With {m:g} the stress stops rising with shear rate, so a pressure has no single flow. "
                f"Give a value below 1, or an infinite_shear_viscosity above {least:.4g} Pa.s.",
            )

    @property
    def exponents(self) -> tuple[float, float]:
        return self.rate_exponent, -1.0
