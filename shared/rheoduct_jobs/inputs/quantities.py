"""Quantities that several kinds take, each with its limits and its usual range stated once."""

from typing import Any

from rheoduct_jobs.inputs.fields import Quantity

NOT_NEGATIVE = (0.0, 1e12)
SIGNED = (-1e12, 1e12)


def bore(label: str = "Diameter", **options: Any) -> Quantity:
    """Any size across a duct."""
    return Quantity(label, "m", (1e-7, 1e4), plausible=(1e-5, 5), **options)


def length(label: str = "Length", within: tuple[float, float] = (1e-9, 1e8), **options: Any) -> Quantity:
    return Quantity(label, "m", within, plausible=(1e-4, 2e6), **options)


def density(label: str = "Density", **options: Any) -> Quantity:
    return Quantity(label, "kg/m3", (1e-3, 1e6), plausible=(100, 23_000), **options)


def viscosity(label: str = "Viscosity", within: tuple[float, float] = (1e-9, 1e12), **options: Any) -> Quantity:
    return Quantity(label, "Pa.s", within, plausible=(1e-5, 1e8), **options)


def yield_stress(**options: Any) -> Quantity:
    return Quantity("Yield stress", "Pa", (0, 1e9), plausible=(0, 1e6), **options)


def flow_rate(within: tuple[float, float] = (1e-18, 1e6), **options: Any) -> Quantity:
    return Quantity("Flow rate", "m3/s", within, plausible=(0, 10), **options)
