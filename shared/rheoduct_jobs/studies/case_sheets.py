"""A study's cases from a sheet: a header of dotted paths, such as `section.diameter [mm]`, and a row for each case."""

import math
import re
from typing import Any

from rheoduct.units import UnitError, conversion
from rheoduct_jobs.inputs.fields import Choice, Count, Flag, Input, Quantity, Text, bare_number
from rheoduct_jobs.inputs.names import NAMED, leading_name, names_in
from rheoduct_jobs.inputs.paths import WrongPath, field_at
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from rheoduct_jobs.refusals import Fault, Refused, quoted, suggestion
from rheoduct_jobs.sheets import DELIMITERS, Cell, DecimalMark, Row, Sheet, decimal_mark, plain_cell, read_sheets
from rheoduct_jobs.store.grid import LABEL

_HEADING = re.compile(r"([^\[(]*?)\s*(?:[\[(]\s*(.*?)\s*[\])])?", re.DOTALL)
_NO_UNIT = re.compile(r"[-‐‑–—−_/.]*|1|n/?\.?a\.?|none|dimensionless", re.IGNORECASE)
_LABELS = (LABEL, "case", "name")
_TITLE_ROWS = 20

Column = tuple[str, Input | None, str]
"""A path, the input that it names, and the unit of bare numbers."""


class SheetOptions(Schema):
    sheet = Text("Sheet", 200, optional=True, hint="Needed if the workbook has several.")
    encoding = Text("Encoding", 40, optional=True)
    delimiter = Choice("Delimiter", DELIMITERS, optional=True)
    decimal = Choice("Decimal mark", ("point", "comma"), optional=True)


def with_sheet(body: Any, content: bytes, options: Json) -> Json:
    """The study's request, with the sheet's rows as its `cases`. An empty cell keeps the fixed input."""
    if (
        not isinstance(body, dict)
        or str(body.get("kind")) not in all_kinds()
        or not isinstance(body.get("inputs"), dict)
    ):
        raise Refused.at("study", f"Must be an object with `inputs` and a `kind`: one of {', '.join(all_kinds())}.")
    if body.get("cases") is not None:
        raise Refused.at("cases", "Give a list of cases or a sheet, not both.")
    settled = SheetOptions().read(options)
    sheet = _chosen(read_sheets(content, encoding=settled.get("encoding"), delimiter=settled.get("delimiter")), settled)
    start, columns = _header(all_kinds()[body["kind"]].schema, body["inputs"], sheet.rows)
    rows = [(number, row) for number, row in enumerate(sheet.rows[start:], start + 1) if row]
    numeric = [index for index, (_, field, _) in columns.items() if isinstance(field, Quantity | Count)]
    unit_row = rows[0][1] if rows and _is_unit_row(rows[0][1], columns, numeric) else None
    if unit_row:
        columns |= {index: _with_unit(columns[index], unit_row, index, rows[0][0]) for index in numeric}
    mark: DecimalMark = decimal_mark(row[index] for _, row in rows for index in numeric if index < len(row))
    if "decimal" in settled:
        mark = "." if settled["decimal"] == "point" else ","
    cases = []
    for number, row in rows:
        if row in (sheet.rows[start - 1], unit_row):
            continue  # A header that is repeated, as on each page of a print-out.
        case = {}
        for index, cell in enumerate(row):
            if cell is None:
                continue
            if index not in columns:
                raise Refused.at("file", f"Row {number} has a value in column {index + 1}, which has no heading.")
            path, field, unit = columns[index]
            try:
                case[path] = _value(cell, field, unit, mark)
            except UnitError as error:
                raise Refused.at("decimal", f"Row {number}, {path}: {error} Set decimal to point or comma.") from None
        if case.get(LABEL, "").lower().rstrip(":s") in ("total", "sum", "average", "mean"):
            raise Refused.at("file", f"Row {number} looks like a row of totals. Delete it, or give it another label.")
        cases.append(case)
    return {**body, "cases": cases}


def _unit_in(row: Row, index: int) -> str:
    cell = row[index] if index < len(row) else None
    text = "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else cell
    return text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text


def _is_unit_row(row: Row, columns: dict[int, Column], numeric: list[int]) -> bool:
    """Whether the row has no number where numbers belong. A 1 may be the unit of a ratio."""
    cells = [cell for index in numeric if (cell := _unit_in(row, index))]
    units = [cell for cell in cells if not _NO_UNIT.fullmatch(cell)]
    if any(re.match(r"[-+−.,]*[0-9]", cell) and not re.fullmatch(r"1 ?/ ?\D+", cell) for cell in units):
        return False
    others = [_unit_in(row, index) for index in columns if index not in numeric]
    unnamed = all(_NO_UNIT.fullmatch(cell) or cell.lower() in ("unit", "units") for cell in others)
    return bool(units) or (bool(cells) and "1" not in cells and unnamed)


def _with_unit(column: Column, row: Row, index: int, number: int) -> Column:
    """The column with its unit from the row of units. A dash or a blank there keeps the header's."""
    path, field, above = column
    if _NO_UNIT.fullmatch(unit := _unit_in(row, index)):
        return column
    where = f"Row {number}, column {index + 1}"
    try:
        agree = math.isclose(_one(unit, field), _one(above or unit, field))
    except UnitError as error:
        raise Refused.at(f"cases.{path}", f"{where}, in the row of units: {error}") from None
    if not agree:
        raise Refused.at(f"cases.{path}", f"{where}: {quoted(unit)} contradicts the header's {quoted(above)}.")
    return path, field, unit


def _one(unit: str, field: Input | None) -> float:
    """1 of a unit in SI, if it suits the input. A consistency's may spell out n, so each case checks its own."""
    if not isinstance(field, Quantity):
        return conversion(unit, "1") if unit else 1.0
    one = f"1 {unit}"
    return field.spanned_by([one]).in_si(one) if unit and ("^n" not in field.unit or "^n" in unit) else 1.0


def _chosen(sheets: list[Sheet], options: Json) -> Sheet:
    filled = {sheet.name: sheet for sheet in sheets if any(sheet.rows)}
    name = options.get("sheet", next(iter(filled)) if len(filled) == 1 else None)
    if name not in filled:
        raise Refused.at("sheet", f"Name the sheet that holds the cases. {suggestion(name or '', filled)}")
    return filled[name]


def _header(schema: Schema, inputs: Json, rows: list[Row]) -> tuple[int, dict[int, Column]]:
    """The number of the header row, and its columns. It is the first row that names an input: titles may precede it."""
    widest: list[Fault] = []
    for number, row in [(number, row) for number, row in enumerate(rows, 1) if row][:_TITLE_ROWS]:
        headings = {index: _heading(str(cell), inputs) for index, cell in enumerate(row) if cell is not None}
        paths = [path for path, _ in headings.values()]
        columns: dict[int, Column] = {}
        faults = []
        for index, (path, unit) in headings.items():
            try:
                field = None if path == LABEL else field_at(schema, inputs, path, frozenset(paths))
                columns[index] = (path, field, unit)
                if paths.count(path) > 1:
                    raise WrongPath("Two columns have this name.")
                _one(unit, field)
            except (WrongPath, UnitError) as error:
                remedy = "" if index in columns else " A column that sets no input must be headed `label`, or deleted."
                faults.append(Fault(f"cases.{path[:200]}", f"Row {number}, column {index + 1}: {error}{remedy}"))
        if any(field for _, field, _ in columns.values()):
            if faults:
                raise Refused(faults)
            return number, columns
        widest = max(widest, faults, key=len)
    raise Refused([Fault("file", "No row has headings that name inputs, such as `section.diameter [mm]`."), *widest])


def _heading(text: str, inputs: Json) -> tuple[str, str]:
    """A path and its unit. Letter case and spaces count only in the name of a node or link, which may hold brackets."""
    part, _, rest = text.partition(".")
    if (part := part.strip().lower()) in NAMED and "." in rest:
        item = leading_name(names_in(inputs, part), rest) or rest.partition(".")[0]
        path, unit = _heading(rest[len(item) :], inputs)
        return f"{part}.{item}{path}", unit
    match = _HEADING.fullmatch(text[:300])
    name, unit = (match[1], match[2] or "") if match else (text, "")
    path = "_".join(name.lower().split())
    return LABEL if path in _LABELS else path, "" if _NO_UNIT.fullmatch(unit) else unit


def _value(cell: Cell, field: Input | None, unit: str, mark: DecimalMark) -> Any:
    if isinstance(field, Quantity | Count):
        cell = plain_cell(cell, mark)
        return f"{cell} {unit}" if unit and bare_number(cell) is not None else cell
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
    return Flag.from_text(text) if isinstance(field, Flag) else text
