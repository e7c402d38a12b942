"""Numbers in cells, with either decimal mark."""

import re
from collections.abc import Iterable
from typing import Literal

from rheoduct.units import UnitError, plain_decimal
from rheoduct_jobs.sheets.sheet import Cell

DecimalMark = Literal[".", ",", "unknown", "mixed"]

_GAP = "[ \u00a0\u202f\u2009'’]"
_LEADING = re.compile(
    rf"([+\-−–]?)([1-9][0-9]{{0,2}}(?:{_GAP}[0-9]{{3}}(?![0-9]))+(?:[.,][0-9]+)?"
    r"|[0-9]+(?:[.,][0-9]+)+|[0-9]+\.?|[.,][0-9]+)([eEdD][+\-−]?[0-9]{1,4})?"
)
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_LONGEST = 200


def _leading(cell: Cell) -> re.Match[str] | None:
    """The number that starts a cell, if nothing or something like a unit follows it."""
    if not isinstance(cell, str) or len(cell) > _LONGEST or not (match := _LEADING.match(cell)):
        return None
    rest = cell[match.end() :]
    return match if not rest or rest[0].isalpha() or rest[0] in ' \u00a0%°"' else None


def is_number(cell: Cell) -> bool:
    """Whether the cell is a bare number under one decimal mark or the other."""
    if isinstance(cell, str):
        return len(cell) <= _LONGEST and _LEADING.fullmatch(cell) is not None and _is_grouped_well(cell)
    return cell is not None


def _is_grouped_well(digits: str) -> bool:
    if digits.count(".") + digits.count(",") < 2:
        return True
    try:
        plain_decimal(digits.lstrip("+-−–"))
    except UnitError:
        return False
    return True


def reads_both_ways(cell: Cell) -> bool:
    """Whether the cell's one mark could be a decimal mark or a thousands mark."""
    match = _leading(cell)
    return bool(match and not match[3] and _EITHER.fullmatch(match[2]))


def decimal_mark(cells: Iterable[Cell]) -> DecimalMark:
    """The mark shown by those cells that can be read only one way, such as 0,5 or 1,200.5 or 2.5 mm."""
    point = comma = False
    for cell in cells:
        if not (match := _leading(cell)) or (not match[3] and _EITHER.fullmatch(match[2])):
            continue
        digits = match[2]
        last = max(digits.rfind("."), digits.rfind(","))
        if last >= 0 and digits[-1] != "." and _is_grouped_well(digits):
            is_point = (digits[last] == ".") == (digits.count(digits[last]) == 1)
            point, comma = point or is_point, comma or not is_point
    return "mixed" if point and comma else "." if point else "," if comma else "unknown"


def split_cell(cell: str, mark: DecimalMark) -> tuple[str, str] | None:
    """The number that starts a cell, in Python's spelling, and the rest. Raises UnitError if it is ambiguous."""
    match = _leading(cell)
    if not match or not _is_grouped_well(match[2]):
        return None
    sign, digits, exponent = match.groups("")
    if not exponent and _EITHER.fullmatch(digits):
        own = digits[-4]
        whole, fraction = digits.replace(own, ""), digits.replace(",", ".")
        if mark == "mixed" or (mark == "unknown" and own == ","):
            raise UnitError(f"{digits} is ambiguous: it may be {whole} or {float(fraction):g}.")
        digits = fraction if mark in (own, "unknown") else whole
    elif digits.count(".") + digits.count(",") > 1:
        digits = plain_decimal(digits)
    elif not digits.replace(".", "").isdigit():
        digits = re.sub(_GAP, "", digits).replace(",", ".")
    power = "e" + exponent[1:].replace("−", "-") if exponent else ""
    return ("" if sign in "+" else "-") + digits + power, cell[match.end() :].strip()


def cell_number(cell: Cell, mark: DecimalMark) -> float | None:
    """The cell's bare number, or None. Raises UnitError for 1,200 if `mark` does not settle it."""
    if not isinstance(cell, str):
        return cell
    parts = split_cell(cell, mark)
    return float(parts[0]) if parts and not parts[1] else None


def plain_cell(cell: Cell, mark: DecimalMark) -> Cell:
    """The cell with a decimal point and no thousands marks: "1.200,5 mm" gives "1200.5 mm". Other text is kept."""
    parts = split_cell(cell, mark) if isinstance(cell, str) else None
    return " ".join(parts).strip() if parts else cell
