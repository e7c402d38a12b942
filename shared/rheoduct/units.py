"""Numbers with units, as people type them.

Pint knows the units. The text itself is read by a small grammar here, because Pint's own parser evaluates arithmetic.
"""

import contextlib
import functools
import math
import re
import unicodedata
from typing import Any, NamedTuple


class UnitError(ValueError):
    """Text that is not one number with a unit of the right dimension."""


class Unit(NamedTuple):
    factor: float
    dimensions: frozenset[tuple[str, float]]
    zero: float | None = None
    """Where a scale of temperature starts, in K. A difference or a compound unit has no such place."""


class Rescaling(NamedTuple):
    """Call it with a value in one unit, to have the value in another."""

    factor: float
    offset: float = 0.0

    def __call__(self, value: float) -> float:
        # Rounding lets a value that cancels the offset, as 32 °F does, come to exactly zero.
        return round(value * self.factor + self.offset, 9) + 0.0 if self.offset else value * self.factor


STANDARD_ATMOSPHERE = 101_325.0
GRAVITY = 9.80665

# Trade spellings, and names that mean something else to Pint: its `cp` is a cup and its `bbl` is 31.5 gallons.
_SPELLINGS = {
    **dict.fromkeys(["cp", "cps", "CP", "cPs"], "cP"),
    **dict.fromkeys(["gpm", "GPM", "usgpm"], "gal/min"),
    **dict.fromkeys(["bbl", "bbls", "barrel", "barrels"], "oil_barrel"),
    "kbbl": "kilooil_barrel",
    "gph": "gal/h",
    "cfs": "ft3/s",
    "mgd": "Mgal/day",
    **dict.fromkeys(["lpm", "LPM"], "l/min"),
    **dict.fromkeys(["mil", "mils"], "thou"),
    **dict.fromkeys(["pa", "PA"], "Pa"),
    **dict.fromkeys(["kpa", "KPa"], "kPa"),
    "Pas": "Pa.s",
    "mPas": "mPa.s",
    "bpd": "oil_barrel/day",
    "bpm": "oil_barrel/min",
    "cfm": "ft3/min",
    "ppg": "lb/gal",
    "PSI": "psi",
    "Bar": "bar",
    "lbm": "lb",
    "water_column": "kgf/l",
    '"': "inch",
    "'": "foot",
    **dict.fromkeys(["SG", "sg"], "kg/l"),
    **dict.fromkeys(["rpm", "RPM", "Rpm"], "turn/min"),
    "rps": "turn/s",
    **dict.fromkeys(["rev", "revs", "r"], "turn"),
}
_NUMBER = re.compile(r"([+-]?(?:[0-9][0-9.,]*|[.,][0-9]+))([eE][+-]?[0-9]{1,4})?")
_FRACTION = re.compile(r"([+-]?)(?:([0-9]{1,6})(?: +| ?- ?))?([0-9]{1,2})/(2|4|8|16|32|64)(?![0-9.,/])")
"""As inches are written. Any other denominator might be a date or a ratio."""
_INCHES = re.compile(r"""(?:'|ft\.?|feet|foot) ?-? ?([0-9]{1,2}(?![0-9])[0-9./ -]*?) ?(?:"|in\.?|inch|inches)""")
_IN_PARTS = re.compile(r""" *[+-]?(?:[0-9 -]*[0-9]/[0-9]|[0-9]+ ?(?:'|ft) ?-? ?[0-9][0-9./ -]*(?:"|''|in))""")
_TWO_MEANINGS = {
    **dict.fromkeys(["mt", "MT", "dt", "te", "tph", "TPH"], "Write t for tonnes of the whole fluid, or short_ton."),
    **dict.fromkeys(["Mlb", "Mlbs"], "Write klb for a thousand pounds."),
}
"""To Pint, mt is a thousandth of a tonne and Mlb a million pounds."""
_MARKS = str.maketrans(
    {"−": "-", "′": "'", "’": "'", "″": '"', "”": '"'}
    | {sign: " " + unicodedata.normalize("NFKC", sign).replace("⁄", "/") for sign in "½¼¾⅛⅜⅝⅞"}
)
_FACTOR = re.compile(
    r"""(?P<scale>10+(?=\ ?[^\W\d]))?\ ?(?P<name>[^\W\d]+|["'])
        (?:(?:\^|\*\*)(?P<power>n|-?[0-9](?:\.[0-9]+)?)|(?P<suffix>-?[1-4](?![0-9])))?""",
    re.VERBOSE,
)
_DATUM = re.compile(r"(.+?)[ _]?[(\[]?(g|gauge|gage|a|abs|absolute)[)\]]?", re.IGNORECASE)
_FLOW_INDEX, _TURN = "[n]", "[turn]"
_TEMPERATURE = frozenset({("[temperature]", 1)})
_BASE_UNITS = {
    "[mass]": "kg",
    "[length]": "m",
    "[time]": "s",
    "[current]": "A",
    "[temperature]": "K",
    "[substance]": "mol",
    _TURN: "rad",
}


def to_si(text: str, unit: str, *, flow_index: float | None = None) -> float:
    """Read a number with its unit, so that `to_si("36 m3/h", "m3/s")` is 0.01.

    A temperature keeps its offset, so "60 degC" is 333.15 K. Write a difference as "60 delta_degC". Trade forms such as
    "1.5 SG", "1-1/2 in" and "800'" are read too. A specific gravity is that to water of 1000 kg/m3.

    Args:
        text: A number and its unit. A number with no unit is taken to be in `unit`.
        unit: The unit that is wanted. For a consistency it is "Pa.s^n", and for a speed of rotation "rev/s".
        flow_index: The n of a consistency. The text may spell n out if it equals this.

    Returns:
        The number in `unit`. Text that cannot be read so raises `UnitError`.
    """
    number, written = split_quantity(text)
    if written:
        return rescaling(written, unit, flow_index)(number)
    if unit not in ("1", "") and is_in_parts(text):
        raise UnitError("A fraction needs its unit, as in 1-1/2 in.")
    return number


def is_in_parts(text: str) -> bool:
    """Whether it starts with a fraction, or with feet and inches, which no plain number can stand for."""
    return bool(_IN_PARTS.match(text.translate(_MARKS)))


def split_quantity(text: str) -> tuple[float, str]:
    """The number, and the unit as it is written, which is empty for a bare number."""
    if not text.isascii():
        text = text.translate(_MARKS)
    number, unit = _leading_number(text.strip().replace("''", '"'))
    if unit[:1] in ("'", "f") and number.is_integer() and (feet_and := _INCHES.fullmatch(unit)):
        inches, rest = _leading_number(feet_and[1])
        if inches < 12 and not rest:
            return number + math.copysign(inches / 12, number), "ft"
    return number, unit


def _leading_number(text: str) -> tuple[float, str]:
    if "/" in text and (match := _FRACTION.match(text)) and int(match[3]) < int(match[4]):
        size = int(match[2] or 0) + int(match[3]) / int(match[4])
        return -size if match[1] == "-" else size, text[match.end() :].strip()
    if not (match := _NUMBER.match(text)):
        raise UnitError("It does not start with a number.")
    return float(plain_decimal(match[1]) + (match[2] or "")), text[match.end() :].strip()


def plain_decimal(digits: str) -> str:
    """Digits with a decimal comma or thousands marks, in Python's spelling. Ambiguous digits are refused."""
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", digits):
        whole, fraction = digits.replace(",", ""), digits.replace(",", ".")
        raise UnitError(f"{digits} is ambiguous: write {whole} or {fraction}.")
    if digits.count(",") + digits.count(".") <= 1:
        return digits.replace(",", ".")
    for group, point in (",.", ".,"):
        if re.fullmatch(rf"[+-]?[1-9][0-9]{{0,2}}([{group}][0-9]{{3}})+([{point}][0-9]+)?", digits):
            return digits.replace(group, "").replace(point, ".")
    raise UnitError(f"{digits} is not a number.")


def conversion(source: str, target: str, *, flow_index: float | None = None) -> float:
    """What to multiply a value in `source` by, to have it in `target`."""
    factor, offset = rescaling(source, target, flow_index)
    if offset:
        raise UnitError(f"{source} and {target} start from different zeros, so no factor turns one into the other.")
    return factor


@functools.lru_cache(maxsize=1024)
def rescaling(
    source: str, target: str, flow_index: float | None = None, atmosphere: float = STANDARD_ATMOSPHERE
) -> Rescaling:
    """From `source` to `target`. Gauge and absolute pressures lie `atmosphere` Pa apart.

    A pressure may say which it is only if the target does, as "Pag" and "Paa" do. One that does not say is taken to be
    like the target.
    """
    if target in ("1", "") and source not in ("%", "1", "-"):
        raise UnitError("It takes no unit. Write one decimal number, such as 1.5.")
    (plain, datum), (plain_target, target_datum) = split_datum(source), split_datum(target)
    have, want = _parse(plain), _parse(plain_target)
    if (
        have.dimensions != want.dimensions
        and not _spells_out(have, want, flow_index)
        and not _implies_turns(have, want)
    ):
        raise UnitError(f"{source!r} does not convert to {plain_target}. {_advice(source, want)}".strip())
    if datum and not target_datum:
        raise UnitError(f"This is a difference of pressures or a stress, so it is not {datum}: write {plain}.")
    offset = 0.0
    if datum and datum != target_datum:
        offset = atmosphere if datum == "gauge" else -atmosphere
    elif have.zero is not None and want.zero is not None:
        offset = have.zero - want.zero
    return Rescaling(have.factor / want.factor, offset / want.factor)


@functools.lru_cache(maxsize=1024)
def split_datum(unit: str) -> tuple[str, str]:
    """("bar", "gauge") for "barg" or "bar(g)", and ("psi", "absolute") for "psia". Other units have an empty datum."""
    if (match := _DATUM.fullmatch(unit)) and _is_pressure(match[1]) and not _is_pressure(unit):
        return match[1], "gauge" if match[2][0] in "gG" else "absolute"
    return unit, ""


def base_units(unit: str) -> dict[str, float] | None:
    """The power of each SI base unit and of "rad" in `unit`, and a "factor" to them if it is not 1.

    None if a power is not a whole number, as in a consistency.
    """
    factor, dimensions, _ = _parse(unit)
    if any(name not in _BASE_UNITS or order % 1 for name, order in dimensions):
        return None
    powers = dict(dimensions)
    factor *= math.tau ** powers.get(_TURN, 0)
    named = {symbol: powers[name] for name, symbol in _BASE_UNITS.items() if name in powers}
    return named if math.isclose(factor, 1) else {**named, "factor": factor}


def _is_pressure(unit: str) -> bool:
    try:
        return _parse(unit).dimensions == _parse("Pa").dimensions
    except UnitError:
        return False


def _implies_turns(have: Unit, want: Unit) -> bool:
    """Where turns are wanted they may go unsaid, so 24 Hz is 24 turns a second. The reverse would hide a 2π."""
    return have.dimensions == {(name, order) for name, order in want.dimensions if name != _TURN}


def _advice(source: str, want: Unit) -> str:
    """What was probably meant."""
    if want.dimensions == _TEMPERATURE:
        return "Write K, degC, °C, degF or °F."
    by_volume = "a kinematic viscosity" if want.dimensions == _parse("Pa.s").dimensions else "by volume"
    for spelling, advice in (
        (source.lower(), f"Letter case matters: write {source.lower()}."),
        (f"{source}/s2/m^-1", "Write a force, such as kgf or lbf, in place of the mass."),
        (f"{source}/kg/m^-3", "Divide by the density first."),
        (f"{source}/m^3/kg^-1", f"That is {by_volume}: multiply by the density first."),
        (f"{source}/water_column", "Give the head in metres or feet of the pumped fluid."),
    ):
        with contextlib.suppress(UnitError):
            if _parse(spelling).dimensions == want.dimensions:
                return advice
    return ""


def _spells_out(have: Unit, want: Unit, flow_index: float | None) -> bool:
    wanted = dict(want.dimensions)
    if flow_index is None or not wanted.pop(_FLOW_INDEX, 0):
        return False
    wanted["[time]"] = round(wanted["[time]"] + flow_index, 6)
    return have.dimensions == frozenset(wanted.items())


@functools.lru_cache(maxsize=1024)
def _parse(text: str) -> Unit:
    if text in ("%", "1", "-"):
        return Unit(0.01 if text == "%" else 1.0, frozenset())
    raised = text.replace("ⁿ", "^n").replace("⁻", "-").replace("−", "-")
    raised = re.sub(r"(?:[°º˚]|deg ) ?([CFRK])\b", r"deg\1", raised.replace("℃", "°C").replace("℉", "°F"))
    plain = re.sub(r"\^\((-?[0-9.n]+)\)", r"^\1", " ".join(unicodedata.normalize("NFKC", raised).split()))
    # The oilfield's pound per 100 square feet is a pound of force.
    plain = re.sub(r"^lbs?(?=([ .*·]+s\^n)? ?/ ?\(?100 ?ft)", "lbf", plain)
    plain = re.sub(r"^(mm|cm|m|in|ft) ?H2O", r"\1.water_column", plain)
    if re.fullmatch(r"[^\W\d]+", plain):
        return _named(plain)
    factor = 1.0
    dimensions: dict[str, float] = {}
    for position, group in enumerate(plain.split("/")):
        group = group.strip()
        if group.startswith("(") and group.endswith(")"):
            group = group[1:-1].strip()
        if position == 0 and group in ("", "1") and "/" in plain:
            continue
        for scale, name, power in _factors(group, text):
            sign = -1 if position else 1
            if scale != 1 and not position:
                raise UnitError("It holds two numbers. Write the digits of one number without spaces.")
            if power == "n" and name not in ("s", "sec"):
                raise UnitError("Only seconds may be raised to the power n.")
            unit = Unit(1.0, frozenset({(_FLOW_INDEX, 1.0)})) if power == "n" else _named(name)
            exponent = sign * (1.0 if power == "n" else float(power))
            try:
                factor *= scale**sign * unit.factor**exponent
            except OverflowError:
                factor = math.inf
            for dimension, order in unit.dimensions:
                dimensions[dimension] = round(dimensions.get(dimension, 0) + order * exponent, 6)
    if not 0 < factor < math.inf:
        raise UnitError(f"{text!r} is not a usable unit.")
    return Unit(factor, frozenset((name, order) for name, order in dimensions.items() if order))


def _factors(group: str, text: str) -> list[tuple[float, str, str]]:
    """(scale, name, power) for each factor of a product such as "lbf s^n" or "100ft2"."""
    found = []
    while True:
        match = _FACTOR.match(group)
        if not match:
            raise UnitError(f"{text!r} is not a unit. Write one number, then a unit such as mm, m3/h or Pa.s.")
        found.append((float(match["scale"] or 1), match["name"], match["power"] or match["suffix"] or "1"))
        group = re.sub(r"^ ?[*.·⋅•×-]? ?", "", group[match.end() :])
        if not group:
            return found


def _named(name: str) -> Unit:
    if name in _TWO_MEANINGS:
        raise UnitError(f"{name!r} has more than one meaning. {_TWO_MEANINGS[name]}")
    spelling = _SPELLINGS.get(name, name)
    if not spelling.isidentifier():
        return _parse(spelling)
    registry = _registry()
    try:
        full_name = registry.get_name(spelling)
        factor, root = registry.get_root_units(registry.Unit(full_name))
    except (AttributeError, TypeError, ValueError):
        raise UnitError(f"The unit {name!r} is not known. Check its spelling and its letter case.") from None
    if re.fullmatch(r"([a-z]+[ao])?ton|.*(?<!oil_)barrel", full_name) and not full_name.endswith("newton"):
        raise UnitError(f"{name!r} has more than one meaning. Write t, short_ton, bbl or kbbl.")
    if str(root) == "radian":  # To Pint an angle has no dimension, so "rpm" would pass for 1/s with a hidden 2π.
        return Unit(float(factor) / math.tau, frozenset({(_TURN, 1.0)}))
    dimensions = frozenset(root.dimensionality.items())
    zero = float(registry.Quantity(0.0, full_name).to_root_units().magnitude)
    # Counts have no dimension either, and a logarithmic unit has no factor.
    if not dimensions or "radian" in str(root) or (zero and dimensions != _TEMPERATURE):
        raise UnitError(f"{name!r} cannot be used here.")
    is_scale = dimensions == _TEMPERATURE and "delta_" not in full_name
    # Pint's root unit of mass is the gram.
    return Unit(float(factor) * 1e-3 ** root.dimensionality["[mass]"], dimensions, zero if is_scale else None)


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
