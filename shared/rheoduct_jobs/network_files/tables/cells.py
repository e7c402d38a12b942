"""The rows of a table, as values that a job's inputs take."""

import contextlib
import functools
import re
from collections.abc import Iterator
from typing import Any

from rheoduct.units import UnitError, is_in_parts, split_quantity
from rheoduct_jobs.columns.column_units import factor
from rheoduct_jobs.inputs import quantities
from rheoduct_jobs.inputs.fields import Quantity
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.network_files.draft import listed
from rheoduct_jobs.network_files.tables.finding import Table, as_text
from rheoduct_jobs.network_files.tables.headings import Heading
from rheoduct_jobs.refusals import Refused, quoted
from rheoduct_jobs.sheets import Cell, DecimalMark, decimal_mark
from rheoduct_jobs.sheets.numbers import reads_both_ways, split_cell

_DIMENSIONS = {
    **dict.fromkeys(("elevation", "level", "diameter", "length", "rise", "roughness"), "length"),
    **dict.fromkeys(("demand", "max_flow_rate"), "flow_rate"),
    **dict.fromkeys(("pressure", "max_outlet_pressure"), "pressure_drop"),
    **dict.fromkeys(("running_speed", "speed"), "speed"),
}
_FIELDS: dict[str, tuple[Quantity, str]] = {
    "length": (quantities.length(), "m"),
    "flow_rate": (quantities.flow_rate(), "m3/h"),
    "pressure_drop": (quantities.gauge_pressure("Pressure"), "barg"),
    "speed": (quantities.rotation("Speed"), "rpm"),
}
"""With a unit to give as an example."""
_BARE = {"x": ".*", "y": ".*", "k": "1?", "nps": 'in|inch(es)?|"|', "kv": "(m[3³]/hr?)?", "cv": "((us ?)?gpm)?"}
"""Numbers without a unit, and what may stand as one all the same."""
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "✓", "ja", "oui", "wahr", "vrai"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "non", "falsch", "faux"), False),
}
_WORDS: dict[str, dict[str, Any]] = {
    "check_valve": _FLAGS,
    "closed": _FLAGS | {"closed": True, "shut": True, "open": False},
    "status": {"open": "", "closed": "closed", "shut": "closed", "cv": "check_valve", "check valve": "check_valve"},
}
_BLANK = re.compile(r"[-–—]*|n/a", re.IGNORECASE)


class Cells:
    """`notes` say what was assumed or left out."""

    def __init__(self, table: Table, mark: DecimalMark) -> None:
        self.table = table
        self.columns: dict[str, tuple[int, Heading]] = {}
        for index, own in enumerate(table.headings):
            if own.key in self.columns:
                other = self.columns[own.key][1].text
                raise table.refusal(table.top, f"{quoted(other)} and {quoted(own.text)} mean the same. Keep one.")
            if own.key:
                self.columns[own.key] = index, own
        own_mark = decimal_mark(figures(table))
        self.mark = mark if own_mark == "unknown" else own_mark
        self.notes: list[str] = []
        if both := next(
            (cell for cell in figures(table) if reads_both_ways(cell) and self.mark not in str(cell)), None
        ):
            reading = "decimal point" if self.mark == "unknown" else "thousands mark"
            self.notes.append(f"In {table.place}, the mark in {quoted(both)} and the like is read as a {reading}.")

    def unread_columns(self) -> Iterator[str]:
        known, headings = {index for index, _ in self.columns.values()}, self.table.headings
        filled = {index for _, row in self.table.rows for index, cell in enumerate(row) if cell is not None}
        names = [
            (index < len(headings) and headings[index].text) or f"no. {index + 1}" for index in sorted(filled - known)
        ]
        if names:
            yield f"In {self.table.place}, these columns are not known, and not read: {listed(names, 40)}."

    def records(self) -> Iterator[tuple[str, Json]]:
        """The place of each row, and its filled cells by their keys."""
        name = ""
        for number, row in self.table.rows:
            cells = {key: row[index] for key, (index, _) in self.columns.items() if index < len(row)}
            cells = {key: cell for key, cell in cells.items() if not _BLANK.fullmatch(as_text(cell))}
            name = as_text(cells.get("name")) or name * (self.table.sort != "nodes" and "from" not in cells)
            place = f"{self.table.place}, row {number}" + f", {self.table.sort[:-1]} {quoted(name)}" * bool(name)
            if name.lower().rstrip(":s") == "total":
                raise Refused.at("file", f"{place}: This looks like a row of totals. Delete it, or give another name.")
            if len(row) > len(self.table.header) and self.table.is_text:
                raise Refused.at(
                    "file", f"{place}: The row has more cells than the header. Is a decimal comma unquoted?"
                )
            record = {}
            for key, cell in cells.items():
                try:
                    record[key] = self._value(self.columns[key][1], cell)
                except UnitError as error:
                    raise Refused.at("file", f"{place}, under {quoted(self.columns[key][1].text)}: {error}") from None
            yield place, record

    def _value(self, column: Heading, cell: Cell) -> Any:
        key, text = column.key, as_text(cell)
        if key in _WORDS:
            if text.lower() not in _WORDS[key]:
                raise UnitError(
                    f"Write {'open, closed or CV' if key == 'status' else 'yes or no'}, not {quoted(text)}."
                )
            return _WORDS[key][text.lower()]
        if key not in _DIMENSIONS and key not in _BARE:
            return text
        if not (parts := (text, "") if isinstance(cell, float) else self._split(text)):
            raise UnitError(f"{quoted(text)} is not a number.")
        number, unit = float(parts[0]), parts[1] or column.unit
        if abs(number) > 1e15:
            raise UnitError(f"{quoted(text)} is too large.")
        if key == "cv" and number == 1 and column.text.strip() == "CV":
            raise UnitError("This may mean a check valve or a flow coefficient. Head it 'check valve' or 'valve Cv'.")
        if key in _BARE:
            if not re.fullmatch(_BARE[key], unit, re.IGNORECASE):
                raise UnitError(f"This is a bare number, and cannot be in {quoted(unit)}.")
            return number
        if not unit and number:
            raise UnitError(
                f"{quoted(text)} has no unit. Put one in the heading, such as [{_FIELDS[_DIMENSIONS[key]][1]}]."
            )
        scale, unit = _spelling(unit, _DIMENSIONS[key]) if unit else (1.0, "")
        return f"{number * scale:.15g} {unit}".strip()

    def _split(self, text: str) -> tuple[float | str, str] | None:
        return (
            split_quantity(text) if is_in_parts(text) or re.fullmatch(r"[0-9]+'", text) else split_cell(text, self.mark)
        )


def figures(table: Table) -> Iterator[Cell]:
    """The cells where numbers belong."""
    numeric = [index for index, own in enumerate(table.headings) if own.key in _DIMENSIONS or own.key in _BARE]
    return (row[index] for _, row in table.rows for index in numeric if index < len(row))


@functools.lru_cache(maxsize=256)
def _spelling(unit: str, dimension: str) -> tuple[float, str]:
    """The unit as the inputs know it, and the factor that leads there."""
    field = _FIELDS[dimension][0]
    try:
        field.spanned_by([f"1 {unit}"]).in_si(f"1 {unit}")
    except UnitError:
        with contextlib.suppress(UnitError):
            return factor(unit, dimension), "rpm" if dimension == "speed" else field.unit
        if unit.lower() in ("barg", "bara", "psig", "psia"):
            return 1.0, unit.lower()
        raise
    return 1.0, unit
