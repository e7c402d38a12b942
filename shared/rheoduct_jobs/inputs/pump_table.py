"""A centrifugal pump's curve, from a table whose header names each column and its unit."""

import contextlib
import functools
import itertools
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from rheoduct.units import GRAVITY, UnitError, conversion
from rheoduct_jobs.columns import vocabulary
from rheoduct_jobs.columns.column_units import SI, factor
from rheoduct_jobs.columns.pump_headings import NAMES, PumpHeading, pump_heading
from rheoduct_jobs.refusals import Refused, quoted, suggestion
from rheoduct_jobs.sheets import DecimalMark, Row, decimal_mark, read_sheets
from rheoduct_jobs.sheets.numbers import is_number, reads_both_ways, split_cell

LONGEST = 50_000
"""The most characters in a table."""
WATER = 998.2
"""The density, in kg/m³, of the water at 20 °C on which a maker measures a curve."""
_WIDEST = 250
_EXAMPLES = {"flow_rate": "m3/h", "head": "m", "npsh_required": "m", "efficiency": "%"}
_ONE_CURVE = "A pump has one curve here: keep that of one impeller at one speed, and delete the rest."

Grid = list[list[str]]
Column = list[float | None]


class PumpTable(NamedTuple):
    lists: dict[str, list[float]]
    """In SI, by the names of a pump's inputs."""
    notes: list[str]
    """What was assumed, converted or left out."""


def _refusal(message: str) -> Refused:
    return Refused.at("curve", message)


def table_text(content: bytes, sheet: str | None = None) -> str:
    """A text file or a workbook's sheet, as if it had been pasted from a spreadsheet."""
    grids = {found.name: found.rows for found in read_sheets(content) if any(found.rows)}
    texts = {name: "\n".join("\t".join(map(_pasted, row)) for row in rows) for name, rows in grids.items()}
    if sheet is None:
        curves = [name for name, text in texts.items() if len(texts) == 1 or _holds_a_curve(text)]
        if len(curves) > 1:
            raise _refusal(f"The sheets {quoted(curves[0])} and {quoted(curves[1])} both hold a curve. {_ONE_CURVE}")
        sheet = (curves or list(texts))[0]
    if sheet not in texts:
        raise _refusal(f"There is no sheet {quoted(sheet)}. {suggestion(sheet, texts)}")
    if len(text := texts[sheet].rstrip()) > LONGEST:
        raise _refusal(f"A pump's table may have at most {LONGEST} characters. Save only the cells of the curve.")
    return text


def _pasted(cell: str | float | None) -> str:
    if isinstance(cell, float):  # A fourth decimal shows that the point is no thousands mark.
        return (text := f"{cell:.15g}") + "0" * reads_both_ways(text)
    text = " ".join(re.sub("[\x00-\x1f\x7f-\x9f\ufffe\uffff]", " ", cell or "").split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def _holds_a_curve(text: str) -> bool:
    try:
        return len(text) <= LONGEST and bool(_Table.found_in(text))
    except Refused:
        return False


@functools.lru_cache(maxsize=32)
def read_table(text: str) -> PumpTable:
    """Raises Refused. The result is shared, so it must not be changed."""
    return _Table.found_in(text).read()


def read_rows(rows: list[Row], top: int) -> PumpTable:
    """The curve whose header is `rows[top]`. Raises Refused."""
    width = max(map(len, rows))
    return _Table([[_pasted(cell) for cell in row] + [""] * (width - len(row)) for row in rows], top, "row").read()


def _is_figure(cell: str) -> bool:
    """A number, with or without a unit after it."""
    return bool(re.match(r"[-+−–]?[.,]?[0-9]", cell)) and not re.match(r"1 ?/ ?\D", cell)


def _is_blank(cell: str) -> bool:
    return not cell or bool(vocabulary.MISSING.fullmatch(cell))


def _is_header(row: list[str]) -> bool:
    named = {pump_heading(cell).quantity for cell in row if not _is_figure(cell)}
    return {"flow_rate", "head"} <= named and not any(map(is_number, row))


class _Table:
    """`line` is what the user calls a row of `grid`, which is turned if the quantities were listed down the side."""

    def __init__(self, grid: Grid, top: int, line: str) -> None:
        self.grid, self.top, self.line = grid, top, line
        self.notes: list[str] = []
        first = next((row for row in range(top + 1, len(grid)) if any(map(_is_figure, grid[row]))), len(grid))
        self.header = grid[top:first]
        self.headings = [pump_heading(*cells) for cells in zip(*self.header, strict=True)]
        self.taken = [column for column, heading in enumerate(self.headings) if heading.quantity in NAMES]
        self.rows = list(self._points(first))
        self.mark: DecimalMark = decimal_mark(grid[row][column] for row in self.rows for column in self.taken)

    @classmethod
    def found_in(cls, text: str) -> "_Table":
        has_tabs = 2 * sum("\t" in line.strip() for line in text.splitlines()) > text.strip().count("\n") + 1
        rows = read_sheets(text.encode(), encoding="utf-8", delimiter="tab" if has_tabs else None)[0].rows
        if (width := max(map(len, rows))) > _WIDEST or len(rows) > 4 * _WIDEST:
            raise _refusal(f"The table is past {4 * _WIDEST} rows or {_WIDEST} columns. Keep only the curve.")
        grid = [[str(cell or "") for cell in row] + [""] * (width - len(row)) for row in rows]
        for cells, line in ((grid, "row"), ([list(column) for column in zip(*grid, strict=True)], "column")):
            if (top := next((index for index, row in enumerate(cells) if _is_header(row)), None)) is not None:
                return cls(cells, top, line)
        raise _refusal(
            "No row names both a flow and a head or a pressure. Start the table with a header such as "
            "`Flow [m3/h]; Head [m]; Efficiency [%]; NPSH [m]`."
        )

    def _points(self, first: int) -> Iterator[int]:
        """The rows of figures. Remarks may follow them, but not lie between them."""
        remark = None
        for row, cells in enumerate(self.grid[first:], first):
            own = [cells[column] for column in self.taken]
            if not any(cells) or cells in self.header:  # A header is repeated on each page of a print-out.
                continue
            if _is_header(cells):
                raise _refusal(f"A second table starts in {self.line} {row + 1}. {_ONE_CURVE}")
            if any(map(vocabulary.SUMMARY.fullmatch, cells)) or not any(map(_is_figure, own)):
                remark = remark or (row, next(filter(None, cells)))
            elif remark:
                raise _refusal(
                    f"In {self.line} {remark[0] + 1}, {quoted(remark[1])} stands between the points. {_ONE_CURVE}"
                )
            else:
                yield row
        if remark:
            self.notes.append(f"The curve ends before {self.line} {remark[0] + 1}, {quoted(remark[1])}.")

    def read(self) -> PumpTable:
        if len(self.rows) < 2:
            raise _refusal(f"A curve needs two or more points below its header, and this has {len(self.rows)}.")
        columns: dict[str, tuple[PumpHeading, Column]] = {}
        left = []
        # Of a head and a pressure that say the same, the head is taken.
        for index, heading in sorted(enumerate(self.headings), key=lambda pair: pair[1].is_pressure):
            cells = [self.grid[row][index] for row in self.rows]
            if all(map(_is_blank, cells)):
                left += [f"{quoted(heading.text)}, which is empty"] * (heading.quantity in NAMES)
                continue
            if heading.quantity == "machine":
                self._require_one_machine(heading, cells)
            if heading.quantity in columns:
                self._require_agreement(*columns[heading.quantity], heading, self._column(heading, cells)[0])
            elif heading.quantity in NAMES:
                values, notes = self._column(heading, cells)
                columns[heading.quantity], self.notes = (heading, values), [*self.notes, *notes]
                continue
            left.append(quoted(heading.text) if heading.text else f"number {index + 1}, which has no heading")
        if not {"flow_rate", "head"} <= columns.keys():
            raise _refusal("The table has no figures under its flow, or none under its head.")
        flows = self._filled(*columns["flow_rate"], [])
        self._require_one_sweep(flows)
        if left:
            self.notes.append(f"These columns are not used: {', '.join(left[:12])}{', …' * (len(left) > 12)}.")
        lists = {name: self._filled(*columns[name], flows) for name in _EXAMPLES if name in columns}
        return PumpTable(lists, self.notes)

    def _column(self, heading: PumpHeading, cells: list[str]) -> tuple[Column, list[str]]:
        """In SI, with the notes on how it was read."""
        about, notes = f"The column {quoted(heading.text)}", []
        example = f"Write one in its header, such as [{_EXAMPLES[heading.quantity]}]."
        parts = [self._split(cell, row, heading) for row, cell in zip(self.rows, cells, strict=True)]
        if vocabulary.SCALED.search(heading.text):
            raise _refusal(f"{about} has a power of ten, which can be read both ways. Give plain numbers.")
        if both := next((cell for cell in cells if reads_both_ways(cell) and cell[-4] != self.mark), None):
            reading = "decimal point" if self.mark == "unknown" else "thousands mark"
            notes.append(f"In {quoted(both)}, the mark before three digits is read as a {reading}.")
        units = heading.units
        if heading.quantity == "efficiency" and any(number and not own for number, own in parts):
            is_percentage = any(number > 1 for number, own in parts if number and not own)
            if not units or ("%" in units and not is_percentage):  # A spreadsheet keeps 70 % as 0.7.
                units = ("%" if is_percentage else "1",)
                notes.append(f"{about} is read as {'percentages' if is_percentage else 'fractions of 1'}, by its size.")
        if not units and any(number and not own for number, own in parts):
            raise _refusal(f"{about} has no unit. {example}")
        try:
            scales = {unit: _scale(unit, heading.quantity) for unit in (*units, *(own for _, own in parts if own))}
        except UnitError as error:
            raise _refusal(f"{about} has a unit that is not clear. {error} {example}") from None
        if units and not all(math.isclose(scales[unit][0], scales[units[0]][0]) for unit in units):
            raise _refusal(f"{about} has two units, {quoted(units[0])} and {quoted(units[-1])}.")
        if any(is_pressure for _, is_pressure in scales.values()):
            notes.append(
                f"{about} is a pressure. It is turned into head with the density of the water on which curves are "
                f"measured, {WATER} kg/m3, and not with that of this fluid."
            )
        return [number and float(f"{number * scales[own or units[0]][0]:.14g}") for number, own in parts], notes

    def _split(self, cell: str, row: int, heading: PumpHeading) -> tuple[float | None, str]:
        """A cell's number, and the unit after it."""
        where = f"In {self.line} {row + 1}, under {quoted(heading.text)},"
        if _is_blank(cell):
            return None, ""
        try:
            parts = split_cell(cell, self.mark)
        except UnitError as error:
            raise _refusal(f"{where} {error} Write it with a decimal point, and no thousands mark.") from None
        if not parts or not 0 <= float(parts[0]) < 1e12:
            raise _refusal(f"{where} {quoted(cell)} is not a number from 0 to 1e12.")
        return float(parts[0]), parts[1]

    def _filled(self, heading: PumpHeading, values: Column, flows: list[float]) -> list[float]:
        """Makers leave out the efficiency at no flow, and the NPSH at low flows."""
        known = [(flow, value) for flow, value in zip(flows, values, strict=False) if value is not None]
        filled = []
        for index, value in enumerate(values):
            if value is None and heading.quantity == "efficiency" and flows[index] == 0:
                value = 0.0
            elif value is None and heading.quantity == "npsh_required" and flows[index] < min(known)[0]:
                _, value = min(known)
                note = (
                    "No NPSH is listed at the lowest flows. It is taken to stay at the first one listed, but may rise."
                )
                self.notes += [note] * (note not in self.notes)
            elif value is None:
                where = f"In {self.line} {self.rows[index] + 1}"
                raise _refusal(f"{where}, {quoted(heading.text)} has no figure. Give one, or delete the {self.line}.")
            filled.append(value)
        return filled

    def _require_one_sweep(self, flows: list[float]) -> None:
        for row, (before, flow) in zip(self.rows[1:], itertools.pairwise(flows), strict=True):
            if (flow - before) * (flows[1] - flows[0]) <= 0:
                raise _refusal(
                    f"The flow turns back or repeats in {self.line} {row + 1}, as where a second curve starts. "
                    f"{_ONE_CURVE} If it is one curve, sort it by flow."
                )

    def _require_one_machine(self, heading: PumpHeading, cells: list[str]) -> None:
        """A speed that was measured at each point varies a little."""
        names = list(dict.fromkeys(cell for cell in cells if not _is_blank(cell)))
        with contextlib.suppress(UnitError):
            numbers = [float(parts[0]) for name in names if (parts := split_cell(name, self.mark))]
            if len(numbers) == len(names) and max(numbers) <= 1.05 * min(numbers):
                return
        if len(names) > 1:
            raise _refusal(f"{quoted(heading.text)} is both {quoted(names[0])} and {quoted(names[-1])}. {_ONE_CURVE}")

    def _require_agreement(self, first: PumpHeading, taken: Column, second: PumpHeading, values: Column) -> None:
        """One quantity may stand twice in two units, which differ by their rounding."""
        room = 0.01 * max(value or 0.0 for value in taken)
        if any(abs((one or 0.0) - (other or 0.0)) > room for one, other in zip(taken, values, strict=True)):
            raise _refusal(f"The columns {quoted(first.text)} and {quoted(second.text)} differ. {_ONE_CURVE}")


def _scale(unit: str, quantity: str) -> tuple[float, bool]:
    """What turns the unit into SI, and whether it is a pressure that stands for a head."""
    if quantity == "efficiency":
        return conversion("%" if unit.lower() in ("percent", "pct") else unit, "1"), False
    if quantity == "flow_rate":
        return _factor(re.sub(r"(?i)^u\.?s\.? ?(?=g)", "", unit), "flow_rate"), False
    with contextlib.suppress(UnitError):
        return _factor(re.sub(r"(?i)^(m|ft) ?[lf]c$", r"\1", unit), "length"), False
    pascals = _factor(unit, "pressure_drop")
    for length in ("m", "ft"):  # A column of water is a head already.
        if math.isclose(pascals, conversion(f"{length}H2O", "Pa")):
            return conversion(length, "m"), False
    return pascals / (WATER * GRAVITY), True


def _factor(unit: str, quantity: str) -> float:
    """Letter case counts where it can: ML/d is megalitres."""
    with contextlib.suppress(UnitError):
        return conversion(unit, SI[quantity])
    return factor(unit, quantity)
