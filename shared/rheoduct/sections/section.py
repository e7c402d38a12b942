"""What every section provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from rheoduct.arrays import Values
from rheoduct.checks import keep_positive
from rheoduct.notebook.shown import Shown
from rheoduct.rounding import with_rounding


@dataclass(frozen=True)
class ShapeNumbers:
    """Kozicki's a and b, from Newtonian flow: a = τw/(2μ·8Umax/Dh) and a + b = τw/(μ·8U/Dh).

    `error` is the relative numerical error of a and of a + b.
    """

    a: float
    b: float
    error: float = 0.0


class Section(Shown, ABC):
    """The cross-section of a straight duct. Make one of the shapes, such as `Circle`.

    Attributes:
        area (m²): The area that is open to the flow.
        hydraulic_diameter (m): Four times the area over the wetted perimeter.

    Source:
        Kozicki, Chou and Tiu (1966).
    """

    shape: ClassVar[str]
    area: Values
    hydraulic_diameter: Values

    @property
    @abstractmethod
    def shape_numbers(self) -> ShapeNumbers:
        """Kozicki's numbers `a` and `b`, which carry Newtonian flow over to other fluids, and their `error`."""

    @property
    def is_one_dimensional(self) -> bool:
        """Whether the wall stress is uniform, so that the shape numbers are exact for every fluid."""
        return False

    def _measure(self, area: Values, perimeter: Values) -> None:
        object.__setattr__(self, "area", area)
        keep_positive(self, "area")
        object.__setattr__(self, "hydraulic_diameter", 4 * area / perimeter)

    def _from_newtonian(self, mean: float, peak: float, error: float = 0.0) -> ShapeNumbers:
        """From the mean and the peak of w, where ∇²w = −1 and w = 0 on the walls."""
        a = self.hydraulic_diameter**2 / (64 * peak)
        return ShapeNumbers(float(a), float(self.hydraulic_diameter**2 / (32 * mean) - a), with_rounding(error))
