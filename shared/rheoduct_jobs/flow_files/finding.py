"""The tables of a sheet, found by their headers and units."""

import dataclasses
import re

from rheoduct_jobs.flow_files import vocabulary as words
from rheoduct_jobs.flow_files.column_units import fits, is_unit
from rheoduct_jobs.flow_files.fann import speed_columns
from rheoduct_jobs.flow_files.headings import Heading, heading, unbracketed
from rheoduct_jobs.flow_files.series import Series, find_series, refuse_rivals, with_options
from rheoduct_jobs.flow_files.table import Table, at, place, words_of
from rheoduct_jobs.flow_files.titles import Titles
from rheoduct_jobs.inputs.schema import Json
from rheoduct_jobs.refusals import Refused
from rheoduct_jobs.sheets import MAX_CELLS, Cell, Row, Sheet
from rheoduct_jobs.sheets.limits import too_large
from rheoduct_jobs.sheets.numbers import is_number

MAX_COLUMNS = 2000
_HEADER_DEPTH = 4
_WITH_UNIT = re.compile(r"[-+]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)? ?([^\W\d].*|°|1/s)")


def is_value(cell: Cell) -> bool:
    """A number, bare or with a unit."""
    if is_number(cell):
        return True
    match = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) and len(cell) < 60 else None
    return bool(match and is_unit(match[1]))


def find_tables(sheet: Sheet, options: Json) -> tuple[list[Table], dict[int, bool]]:
    """The tables, and the rows of numbers that belong to none, each with whether it could be a lost point."""
    tables: list[Table] = []
    strays: dict[int, bool] = {}
    oscillating = False
    spanned = 0
    above: list[Row] = []
    titles = Titles()
    table: Table | None = None
    filled = [index for index, row in enumerate(sheet.rows) if row]
    for position, index in enumerate(filled):
        row = sheet.rows[index]
        ahead = [sheet.rows[later] for later in filled[position + 1 : position + 1 + _HEADER_DEPTH]]
        spanned += len(table.headings) if table else 0
        if spanned > MAX_CELLS:
            raise too_large(f"{MAX_CELLS} cells")
        if table and _is_point(table, row, ahead, interrupted=bool(above)):
            if above and table.rows:
                note = f"The rows from {place(sheet, index)} have no header and are read like those above them."
                title = titles.next(above)
                table = dataclasses.replace(table, rows=[], above=table.above, title=title, assumptions=[note])
                tables.append(table)
            elif above and not table.title:
                table.title = titles.next(above)
            _check_width(table, index)
            table.rows.append(index)
            above = []
        elif table and not table.rows and _is_units(row) and index - table.top <= 2 * _HEADER_DEPTH:
            continue
        elif found := _table_at(sheet, index, ahead, options):
            if table and not table.rows:
                above = table.above + above
            found.above, found.title = above[-60:], titles.next(above)
            table, above, oscillating = found, [], False
            tables.append(table)
        elif table and _is_aside(sheet, index):
            continue
        elif sum(map(is_number, row)) > 1 and not words_of(row[0]).endswith(":"):
            strays[index] = not (oscillating or words.SUMMARY.fullmatch(words_of(row[0])))
        else:
            if _ends_table(row) and not _is_units(row):
                oscillating = any(heading(words_of(cell)).quantity == "oscillation" for cell in row)
            above.append(row)
            if table and (table.rows or len(above) > _HEADER_DEPTH) and _ends_table(row):
                table = None
    tables = [table for table in tables if table.rows]
    for table in tables:
        refuse_rivals(table.headings, table.series, table.place)
    return tables, strays


def _is_aside(sheet: Sheet, index: int) -> bool:
    """A comment that directly follows the row before it."""
    row = sheet.rows[index]
    return words_of(row[0]).startswith("#") and bool(sheet.rows[index - 1]) and len(row) == 1


def _ends_table(row: Row) -> bool:
    """Whether the row may head columns of something else, and is not just a title."""
    texts = [cell for cell in row if isinstance(cell, str) and not is_number(cell)]
    return len(texts) > 1 and not texts[0].endswith(":")


def _is_point(table: Table, row: Row, ahead: list[Row], *, interrupted: bool) -> bool:
    if isinstance(row[0], str) and not is_value(row[0]) and _is_remark(table, row[0], ahead):
        return False
    cells = [at(row, column) for series in table.series for column in series.values()]
    values = sum(map(is_value, cells))
    if "wide" in table.series[0]:
        return values > 1 and not speed_columns(row) and _holds_dials(row[0])
    if values == len(cells):
        return True
    if interrupted:
        return values > 1
    texts = [cell for cell in cells if isinstance(cell, str) and not is_value(cell)]
    if all(map(words.MISSING.fullmatch, texts)):
        return bool(values or (texts and table.rows))
    if is_value(cells[0]):
        return True
    # Words are a failed reading if points follow them, and otherwise a footer or the next header.
    failed = values or (len(texts) > 1 and len(set(texts)) == 1 and not _is_units(row))
    return bool(failed and ahead and _is_point(table, ahead[0], [], interrupted=True))


def _is_remark(table: Table, first: str, ahead: list[Row]) -> bool:
    """Whether the words that start a row mark it as a setting or a result, and not a point."""
    if first.endswith(":"):
        return True
    if words.MISSING.fullmatch(first):
        return False
    if table.headings[0].quantity == "sample":
        neighbours = [*(table.sheet.rows[index] for index in table.rows[-1:]), *ahead[:1]]
        return bool(words.SUMMARY.fullmatch(first)) and all(row[0] != first for row in neighbours)
    numbered = bool(table.rows) and is_number(table.sheet.rows[table.rows[-1]][0])
    return bool(words.SUMMARY.fullmatch(first)) or (numbered and not any(0 in one.values() for one in table.series))


def _holds_dials(label: Cell) -> bool:
    """Whether a row under Fann speeds is of readings, and not of something worked out from them."""
    head = heading(words_of(label))
    converted = fits(head.unit, "shear_stress") and not fits(head.unit, "dial")
    return head.quantity not in ("shear_rate", "shear_stress", "viscosity") and not converted


def _check_width(table: Table, index: int) -> None:
    row = table.sheet.rows[index]
    if not table.sheet.name and len(row) > len(table.headings) and is_number(row[len(table.headings)]):
        raise Refused.at(
            "file",
            f"There are more numbers in {place(table.sheet, index)} than names in its header, so the columns cannot "
            "be matched. Name every column. If commas are both delimiter and decimal mark, export with semicolons.",
        )


def _is_units(row: Row) -> bool:
    texts = [words_of(cell) for cell in row if cell is not None]
    known = sum(is_unit(unbracketed(text)) or unbracketed(text) != text for text in texts)
    return 2 * known >= min(len(texts), 4) and not any(map(is_number, row))


def _table_at(sheet: Sheet, index: int, ahead: list[Row], options: Json) -> Table | None:
    row = sheet.rows[index]
    if len(row) < 2:
        return None
    if len(row) > MAX_COLUMNS and not any(map(is_number, row)):
        raise too_large(f"{MAX_COLUMNS} columns")
    names = [words_of(cell) for cell in row]
    if speeds := speed_columns(row):
        units = ahead[0] if ahead and _is_units(ahead[0]) else []
        headings = [
            Heading(n, "dial", unbracketed(words_of(at(units, i)))) if i in speeds else heading(n)
            for i, n in enumerate(names)
        ]
        return Table(sheet, index, headings, [{"wide": column} for column in speeds])
    if sum(map(is_value, row)) * 2 > len(row) or sum(map(bool, names)) < 2:
        return None
    below: list[Row] = []
    for later in ahead:
        if any(map(is_value, later)):
            break
        below.append(later)
    if len(below) == len(ahead):
        return None
    units = next(filter(_is_units, below), [])
    ways = [names]
    if below and not _is_units(below[0]):
        lower = [words_of(cell) for cell in below[0]]
        if _is_named(_headings(lower, units, options)):
            return None
        ways.append([f"{name} {words_of(at(below[0], column))}".strip() for column, name in enumerate(names)])
    for way in ways:
        headings = _headings(way, units, options)
        if (series := find_series(headings)) and not _is_under_decoys(sheet, index, headings, series):
            return Table(sheet, index, headings, series)
    return None


def _is_named(headings: list[Heading]) -> bool:
    """Whether the headings give a curve by their names, and not by units alone."""
    return any(not headings[column].assumed for series in find_series(headings) for column in series.values())


def _is_under_decoys(sheet: Sheet, index: int, headings: list[Heading], found: list[Series]) -> bool:
    """Whether columns known by their units alone have names higher up that rule them out."""
    unnamed = [column for series in found for column in series.values() if headings[column].assumed]
    over = [row for row in sheet.rows[max(index - _HEADER_DEPTH, 0) : index] if _ends_table(row)]
    return any(
        heading(words_of(at(row, column))).quantity in ("oscillation", "other") for row in over for column in unnamed
    )


def _headings(names: list[str], units: Row, options: Json) -> list[Heading]:
    names = names + [""] * (len(units) - len(names))
    return with_options([heading(name, words_of(at(units, i))) for i, name in enumerate(names)], options)
