"""The Carreau–Yasuda fluid."""

from dataclasses import dataclass

from rheoduct.rheology.plateaus import TwoPlateaus


@dataclass(frozen=True, kw_only=True)
class CarreauYasuda(TwoPlateaus):
    """η = η∞ + (η₀ − η∞)(1 + (λγ)^a)^((n−1)/a). With the default a = 2 it is Carreau's model."""

    model = "carreau-yasuda"
    flow_index: float
    yasuda_exponent: float = 2.0

    @property
    def exponents(self) -> tuple[float, float]:
        return self.yasuda_exponent, (self.flow_index - 1) / self.yasuda_exponent
