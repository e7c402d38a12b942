"""Quantities that several kinds take, each with its limits and its usual range stated once."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from marshmallow import ValidationError

from rheoduct.arrays import Values
from rheoduct.duct.friction import NEW_STEEL
from rheoduct.findings import Finding
from rheoduct.outcomes import Notice
from rheoduct.rheology.temperature import TEMPERATURES
from rheoduct.units import STANDARD_ATMOSPHERE, UnitError, rescaling, split_datum, split_quantity, to_si
from rheoduct.wording import quantity, say
from rheoduct_jobs import limits
from rheoduct_jobs.inputs.fields import Quantity, QuantityOrSeries, bare_number, written_unit
from rheoduct_jobs.inputs.mass_flows import FlowRate
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import quoted
from rheoduct_jobs.warning_json import UNIT_SLIP

NOT_NEGATIVE = (0.0, 1e12)
SIGNED = (-1e12, 1e12)
_USUAL_FLOWS = (0, 10)
_FASTEST = 30
_LIGHTEST_LIQUID = 400


def bore(label: str = "Diameter", **options: Any) -> Quantity:
    """Any size across a duct."""
    return Quantity(label, "m", (1e-7, 1e4), plausible=(1e-5, 5), **options)


def length(label: str = "Length", within: tuple[float, float] = (1e-9, 1e8), **options: Any) -> Quantity:
    return Quantity(label, "m", within, plausible=(1e-4, 2e6), **options)


def roughness() -> Quantity:
    return Quantity(
        "Wall roughness",
        "m",
        (0, 1),
        plausible=(0, 0.01),
        default=NEW_STEEL,
        hint="By default, new steel. Plastic is about 0.0015 mm, or 0.00006 in.",
    )


class _Density(Quantity):
    def doubts(self, value: Any, path: str) -> Iterator[Notice]:
        """A mud's pounds a gallon, taken as pounds a cubic foot, would pass for a foam."""
        yield from (slips := list(super().doubts(value, path)))
        if not slips and value < _LIGHTEST_LIQUID:
            template = "{} is {}, which is right only for a foam. If it is in pounds a gallon, write ppg after it."
            yield Notice(
                "approximate", *say(template, path, quantity("density", value, self.unit)), field=path, origin=UNIT_SLIP
            )


def density(label: str = "Density", **options: Any) -> Quantity:
    return _Density(label, "kg/m3", (1e-3, 1e6), plausible=(100, 23_000), **options)


def flow_rate(within: tuple[float, float] = (1e-18, 1e6), label: str = "Flow rate", **options: Any) -> Quantity:
    """Of the job's fluid, by volume or by mass."""
    return FlowRate(label, "m3/s", within, plausible=_USUAL_FLOWS, **options)


def volume_flow(label: str, within: tuple[float, float] = (0, 1e6)) -> Quantity:
    """Of a fluid whose density is not the job's, as that of a pump's test is not."""
    return Quantity(label, "m3/s", within, plausible=_USUAL_FLOWS)


class FlowRates(QuantityOrSeries, FlowRate):
    """One flow rate, or a list of them."""

    def __init__(self, label: str, length: tuple[int, int], **options: Any) -> None:
        super().__init__(label, "m3/s", (0, 1e6), plausible=_USUAL_FLOWS, length=length, **options)
        self.series.item = flow_rate(self.within, label)


def velocity(label: str = "Mean velocity", within: tuple[float, float] = (1e-12, 1e4), **options: Any) -> Quantity:
    return Quantity(label, "m/s", within, plausible=(0, _FASTEST), **options)


class _Temperature(Quantity):
    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> float:
        is_low = type(value) in (int, float) and value < TEMPERATURES[0]
        return super()._deserialize(repr(value) if is_low else value, attr, data)

    def in_si(self, text: str, siblings: Mapping[str, Any] | None = None) -> float:
        if (number := bare_number(text)) is not None and number < TEMPERATURES[0]:
            raise UnitError(f'A bare number is in kelvin. If it is in °C, write "{number:g} degC".')
        return super().in_si(text)


def temperature(label: str = "Temperature", **options: Any) -> Quantity:
    return _Temperature(label, "K", TEMPERATURES, plausible=(220, 800), **options)


class Temperatures(QuantityOrSeries, _Temperature):
    """One temperature, or a list of them."""

    def __init__(self, label: str, most: int, **options: Any) -> None:
        super().__init__(label, "K", TEMPERATURES, length=(1, most), **options)
        self.series.item = temperature(label)


class _Pressure(Quantity):
    """A pressure at a point, stored on one `datum`. Text on the other is moved by the atmosphere's pressure."""

    sibling = "atmospheric_pressure"

    def __init__(self, label: str, datum: str, within: tuple[float, float], **options: Any) -> None:
        self.datum = datum
        super().__init__(label, "Pa", within, **options)

    def wanted(self) -> str:
        return f"{super().wanted()} {self.datum}"

    def in_si(self, text: str, siblings: Mapping[str, Any] | None = None) -> float:
        number, unit = split_quantity(text)
        return (
            rescaling(unit, f"Pa {self.datum}", None, self._atmosphere(siblings))(number) if unit else to_si(text, "Pa")
        )

    def needs_unit(self, unit: str) -> bool:
        return split_datum(unit)[1] not in ("", self.datum)

    def _atmosphere(self, siblings: Mapping[str, Any] | None) -> float:
        """In Pa. A sibling that is itself at fault is refused under its own name."""
        if siblings and self.name != self.sibling and self.sibling in siblings:
            with contextlib.suppress(UnitError):
                return _ABSOLUTE.in_si(str(siblings[self.sibling])[: limits.QUANTITY_CHARACTERS])
        return STANDARD_ATMOSPHERE

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> float:
        pressure = super()._deserialize(value, attr, data)
        if self.datum == "gauge" and pressure < (vacuum := -self._atmosphere(data)) - 1e-6 and vacuum < 0:
            raise ValidationError(f"{quoted(value)} is below a full vacuum, which is {vacuum:g} Pa gauge.")
        return pressure


def gauge_pressure(label: str, within: tuple[float, float] = SIGNED, **options: Any) -> Quantity:
    """Takes barg, bara and the like. `atmospheric_pressure` in the same object, if it is given, is the datum."""
    return _Pressure(label, "gauge", within, **options)


def absolute_pressure(label: str, within: tuple[float, float] = (0, 1e9), **options: Any) -> Quantity:
    """Takes the same units as `gauge_pressure`. A number or a unit that does not say which it is, is absolute."""
    return _Pressure(label, "absolute", within, **options)


_ABSOLUTE = absolute_pressure("Atmospheric pressure")


def outlet_pressure() -> Quantity:
    hint = "Gauge: 0 for an open outlet. Without it the line is taken to run full, whatever its hills."
    return gauge_pressure("Outlet pressure", optional=True, hint=hint)


def atmospheric_pressure() -> Quantity:
    hint = f"Absolute. By default 1 atm, which is {STANDARD_ATMOSPHERE:g} Pa."
    return absolute_pressure("Atmospheric pressure", (1, 1e9), plausible=(5e4, 2e5), optional=True, hint=hint)


class _Rotation(Quantity):
    """Its unit must be written, since nobody who types 1450 means turns a second."""

    def wanted(self) -> str:
        return f'a speed with its unit, such as "1450 rpm", from {self.within[0]:g} to {self.within[1]:g} {self.unit}'

    def constraints(self) -> Json:
        return {"anyOf": [{"type": "string", "maxLength": limits.QUANTITY_CHARACTERS}], "x-unit": self.unit}

    def in_si(self, text: str, siblings: Mapping[str, Any] | None = None) -> float:
        speed = super().in_si(text)
        if not written_unit(text):
            raise UnitError(f'Write "{speed:g} rpm", or give it in rev/s, Hz or rad/s.')
        return speed

    def needs_unit(self, unit: str) -> bool:
        return True

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> float:
        return super()._deserialize(repr(value) if type(value) in (int, float) else value, attr, data)


def rotation(label: str, within: tuple[float, float] = (1e-6, 1e5), **options: Any) -> Quantity:
    """A speed of rotation. It is stored in turns a second, as are `within`, `plausible` and `default`."""
    return _Rotation(label, "rev/s", within, **options)


def speed_doubt(speed: Values) -> Finding:
    """A slip in a flow rate or a bore often shows only in the velocity that follows from them."""
    template = "The mean velocity comes to {:.4g velocity}. Check the units: outside a form, a bare number is SI."
    return Finding("implausible", np.abs(speed) > _FASTEST, template, (np.abs(speed),))
