"""Inputs and results in other units, for people. A result that is stored or sent as JSON is always SI."""

import functools
import re
from typing import Any, NamedTuple

from rheoduct.units import STANDARD_ATMOSPHERE, Rescaling, UnitError, rescaling, split_datum
from rheoduct_jobs import display
from rheoduct_jobs.inputs.fields import Quantity
from rheoduct_jobs.json_object import Json

SYSTEMS = {"si": "SI", "metric": "Metric engineering", "us": "US customary"}
# SI unit: (metric engineering, US). One SI unit can serve quantities of very different size, so some go by name.
_BY_UNIT = {
    "m": ("m", "ft"),
    "m2": ("cm2", "in2"),
    "m/s": ("m/s", "ft/s"),
    "m2/s": ("cSt", "cSt"),
    "m3/s": ("m3/h", "gpm"),
    "Pa": ("bar", "psi"),
    "Pa/m": ("kPa/m", "psi/ft"),
    "Pa.s": ("mPa.s", "cP"),
    "Pa.s^n": ("Pa.s^n", "lbf.s^n/100ft2"),
    "Pa.s/m3": ("bar.h/m3", "psi/gpm"),
    "Pa.s/m4": ("kPa.h/m4", "psi/ft/gpm"),
    "W": ("kW", "hp"),
    "W/m2": ("W/m2", "Btu/h/ft2"),
    "W/m2/K": ("W/m2/K", "Btu/h/ft2/°F"),
    "W/m/K": ("W/m/K", "Btu/h/ft/°F"),
    "J/kg/K": ("kJ/kg/K", "Btu/lb/°F"),
    "K": ("°C", "°F"),
    "rev/s": ("rpm", "rpm"),
    "m3/rev": ("l/rev", "gal/rev"),
    "m3/s/Pa": ("m3/h/bar", "gpm/psi"),
    "kg/m3": ("kg/m3", "lb/ft3"),
    "J/mol": ("kJ/mol", "kJ/mol"),
}
_ACROSS = """bend_radius diameter gap height holes hydraulic_diameter inner_diameter outer_diameter points roughness
    size solids_size suction_bore_needed thickness width x y"""
_STRESSES = """fitted_stress holding_yield_stress shear_stress static_yield_stress wall_stress yield_stress
    yield_stress_stderr"""
_BY_NAME = {
    ("heat_duty", "W"): ("kW", "Btu/h"),
    **{(name, "m"): ("mm", "in") for name in _ACROSS.split()},
    **{(name, "Pa"): ("Pa", "lbf/100ft2") for name in _STRESSES.split()},
}
_BAND = r"(_likely)?(_low|_high)?"
_TEMPERATURE = re.compile(rf"(\w+_)?temperature{_BAND}")
_GAUGE = re.compile(rf"((inlet|outlet|lowest|highest|min|max|priming|gauge|suction|discharge)_)?pressure{_BAND}")
"""The results that are read at a point. Any other in K or Pa is a difference, and has no offset."""
_MOST_DIGITS = 4
"""Of a figure in a warning, whose value has at least one more."""


class Shown(NamedTuple):
    """The unit in which a figure is shown. Call it with a value in SI, or a list of them; text and None pass."""

    unit: str
    from_si: Rescaling

    def __call__(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self(item) for item in value]
        return self.from_si(value) if type(value) in (int, float) and self.from_si != _SAME else value


_SAME = Rescaling(1.0)


def _unit_of(name: str, si_unit: str, system: str) -> str:
    choices = _BY_NAME.get((name.rpartition(".")[2], si_unit)) or _BY_UNIT.get(si_unit, (si_unit, si_unit))
    return (si_unit, *choices)[list(SYSTEMS).index(system)]


@functools.lru_cache(maxsize=1024)
def of_result(name: str, si_unit: str, system: str) -> Shown:
    """For a value, a column or a cell of a result."""
    unit = _unit_of(name, si_unit, system)
    return Shown(unit, _SAME if unit == si_unit else rescaling_of(name, si_unit, unit))


def of_input(field: Quantity, path: str, system: str) -> Shown:
    """For the input at a dotted `path`. A pressure at a point says whether it is gauge or absolute."""
    name = next((key for key in reversed(path.split(".")) if not key.isdecimal()), "")
    if (unit := _unit_of(name, field.unit, system)) == field.unit:
        return Shown(unit, _SAME)
    return Shown(unit + getattr(field, "datum", "")[:1], rescaling(field.unit, unit))


def rescaling_of(name: str, si_unit: str, unit: str, atmosphere: float = STANDARD_ATMOSPHERE) -> Rescaling:
    """What turns the result `name` into `unit`. Raises UnitError."""
    plain, datum = split_datum(unit)
    name = name.rpartition(".")[2]  # A cell is converted as its column is.
    if datum and si_unit == "Pa":
        if not _GAUGE.fullmatch(name):
            raise UnitError(f"It is a difference of pressures or a stress, so it is not {datum}: write {plain}.")
        return rescaling("Pa gauge", unit, None, atmosphere)
    found = rescaling(si_unit, unit)
    return found if _TEMPERATURE.fullmatch(name) else Rescaling(found.factor)


def in_units(warning: Json, system: str) -> Json:
    """The warning with its message and its figures in a system of units. One that has no figures stays as it is."""
    if system == "si" or not warning.get("figures"):
        return warning
    said, message, figures, done = warning["message"], "", [], 0
    for figure in warning["figures"]:
        shown = of_result(figure["name"], figure["unit"], system)
        value, digits = shown.from_si(figure["value"]), min(figure["digits"], _MOST_DIGITS)
        text = display.figure(round(value, 1) + 0.0 if shown.from_si.offset else value, digits)
        message += said[done : figure["start"]]
        start, done = len(message), figure["end"]
        has_unit = " " in said[figure["start"] : done]  # The first of a range has none.
        message += f"{text} {display.pretty_unit(shown.unit)}" if has_unit else text
        figures.append(
            {**figure, "value": value, "unit": shown.unit, "digits": digits, "start": start, "end": len(message)}
        )
    return {**warning, "message": message + said[done:], "figures": figures}


def converted(result: Json, system: str) -> Json:
    if system == "si":
        return result
    shown = {name: of_result(name, unit, system) for name, unit in result["units"].items()}
    warned = {"warnings": [in_units(each, system) for each in result["warnings"]]} if "warnings" in result else {}
    return {
        **result,
        **warned,
        "units": {name: each.unit for name, each in shown.items()},
        "values": {name: shown[name](value) for name, value in result["values"].items()},
        "tables": {
            table: {name: shown[name](cells) for name, cells in columns.items()}
            for table, columns in result["tables"].items()
        },
    }
