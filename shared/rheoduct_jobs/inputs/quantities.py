"""Quantities that several kinds take, each with its limits and its usual range stated once."""

from collections.abc import Iterator
from typing import Any

from rheoduct.duct.friction import NEW_STEEL
from rheoduct.outcomes import Notice
from rheoduct_jobs.inputs.fields import Quantity

NOT_NEGATIVE = (0.0, 1e12)
SIGNED = (-1e12, 1e12)
_FASTEST = 30


def bore(label: str = "Diameter", **options: Any) -> Quantity:
    """Any size across a duct."""
    return Quantity(label, "m", (1e-7, 1e4), plausible=(1e-5, 5), **options)


def length(label: str = "Length", within: tuple[float, float] = (1e-9, 1e8), **options: Any) -> Quantity:
    return Quantity(label, "m", within, plausible=(1e-4, 2e6), **options)


def roughness() -> Quantity:
    return Quantity(
        "Wall roughness", "m", (0, 1), plausible=(0, 0.01), default=NEW_STEEL, hint="By default, new steel."
    )


def density(label: str = "Density", **options: Any) -> Quantity:
    return Quantity(label, "kg/m3", (1e-3, 1e6), plausible=(100, 23_000), **options)


def flow_rate(within: tuple[float, float] = (1e-18, 1e6), **options: Any) -> Quantity:
    return Quantity("Flow rate", "m3/s", within, plausible=(0, 10), **options)


def velocity(label: str = "Mean velocity", within: tuple[float, float] = (1e-12, 1e4), **options: Any) -> Quantity:
    return Quantity(label, "m/s", within, plausible=(0, _FASTEST), **options)


def speed_doubts(speed: float, derived: bool = True) -> Iterator[Notice]:
    """A slip in a flow rate or a bore often shows only in the velocity that follows from them."""
    if derived and abs(speed) > _FASTEST:
        message = (
            f"The mean velocity comes to {abs(speed):.4g} m/s. Check the units of the inputs: a bare number is SI."
        )
        yield Notice("implausible", message)
