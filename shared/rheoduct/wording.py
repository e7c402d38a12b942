"""Sentences that keep their figures as data, so that they can be said again in other units.

A template is that of `str.format`, in which a field may name its quantity after its format. "{:.3g velocity}" gives
"1.25 m/s", and "{:.4g diameter in mm}" gives "52.5 mm". The value is in SI either way. A user's text is never part of a
template: it goes in as a value, and is then not looked into.
"""

import dataclasses
import functools
import math
import string
from typing import Any, NamedTuple

from rheoduct.outcomes import Figure, Notice, WarningCode

UNITS = {
    "activation_energy": "J/mol",
    "diameter": "m",
    "flow_rate": "m3/s",
    "gauge_pressure": "Pa",
    "head": "m",
    "heat_transfer_coefficient": "W/m2/K",
    "kinematic_viscosity": "m2/s",
    "length": "m",
    "pressure_difference": "Pa",
    "roughness": "m",
    "shear_rate": "1/s",
    "shear_stress": "Pa",
    "speed": "rev/s",
    "temperature": "K",
    "temperature_change": "K",
    "thermal_conductivity": "W/m/K",
    "velocity": "m/s",
    "viscosity": "Pa.s",
}
"""The quantities that a template may name."""
_FROM_SI = {
    "°C": (1.0, -273.15),
    "cSt": (1e6, 0.0),
    "kJ/mol": (1e-3, 0.0),
    "m3/h": (3600.0, 0.0),
    "mm": (1e3, 0.0),
    "mPa·s": (1e3, 0.0),
    "rpm": (60.0, 0.0),
}
"""The other units in which it may give one, each with its factor and offset."""
_SHARING = (" to ", " ± ")
"""Two figures of one quantity that these join have their unit once, after the second."""
_KEPT_DIGITS = 5
"""Of a figure's value. That is enough to convert it, and keeps a solver's last bits out of a warning."""


class Words(NamedTuple):
    """A sentence, or a part of one."""

    message: str
    figures: tuple[Figure, ...] = ()


class _Field(NamedTuple):
    """What follows a template's `literal` text. Its `name` is empty unless it is a figure."""

    literal: str
    position: int
    spec: str
    name: str = ""
    unit: str = ""
    digits: int = 0
    suffix: str = ""
    from_si: tuple[float, float] = (1.0, 0.0)


@functools.lru_cache(maxsize=1024)
def _parsed(template: str) -> tuple[list[_Field], str]:
    """Its fields, and the text after the last."""
    fields: list[_Field] = []
    literal = ""
    for text, place, wanted, _ in string.Formatter().parse(template):
        literal += text
        if place is None:
            continue
        spec, _, named = (wanted or "").partition(" ")
        field = _Field(literal, int(place) if place else len(fields), spec)
        if named:
            name, _, spoken = named.partition(" in ")
            unit, digits = UNITS[name], int(spec[1:-1] or 6)
            field = _Field(*field[:3], name, unit, digits, f" {spoken or unit}", _FROM_SI[spoken] if spoken else (1, 0))
            if literal in _SHARING and fields and fields[-1].name == name:
                fields[-1] = fields[-1]._replace(suffix="")
        fields.append(field)
        literal = ""
    return fields, literal


def say(template: str, *values: Any) -> Words:
    """A value that is `Words` or a `Notice` brings its figures with it."""
    fields, end = _parsed(template)
    message, figures = "", list[Figure]()
    for literal, position, spec, name, unit, digits, suffix, (factor, offset) in fields:
        message += literal
        value, start = values[position], len(message)
        if name:
            message += format(value * factor + offset, spec) + suffix
            figures += _figure(name, value, unit, digits, start, len(message))
        elif isinstance(value, (Words, Notice)):
            message += value.message
            figures += [Figure(*own[:4], start + own.start, start + own.end) for own in value.figures]
        else:
            message += format(value, spec)
    return Words(message + end, tuple(figures))


def _figure(name: str, value: float, unit: str, digits: int, start: int, end: int) -> tuple[Figure, ...]:
    """It is left out if its value is one that JSON cannot hold."""
    kept = float(f"{value:.{max(digits, _KEPT_DIGITS)}g}") + 0.0
    return (Figure(name, kept, unit, digits, start, end),) if math.isfinite(kept) else ()


def quantity(name: str, value: float, unit: str, *, bare: bool = False) -> Words:
    """One figure of a quantity that no template can name beforehand. If it is `bare`, its unit goes unsaid."""
    if unit == "1":
        return Words(f"{value:g}")
    text = f"{value:g}" if bare else f"{value:g} {unit}"
    return Words(text, _figure(name, value, unit, 6, 0, len(text)))


def worded(code: WarningCode, template: str, *values: Any) -> Notice:
    return Notice(code, *say(template, *values))


def led_by(lead: str | Words, notice: Notice) -> Notice:
    """The same warning with some text before it."""
    message, figures = say("{}{}", lead, notice)
    return dataclasses.replace(notice, message=message, figures=figures)
