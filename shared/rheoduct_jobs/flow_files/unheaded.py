"""Tables with no header row: bare columns of numbers, and tables that run across the page."""

import itertools

from rheoduct_jobs.flow_files import vocabulary as words
from rheoduct_jobs.flow_files.fann import labelled_speed
from rheoduct_jobs.flow_files.headings import Heading, heading, plain
from rheoduct_jobs.flow_files.series import find_series, with_options
from rheoduct_jobs.flow_files.table import Table, at, place, words_of
from rheoduct_jobs.flow_files.titles import Titles
from rheoduct_jobs.inputs.schema import Json
from rheoduct_jobs.refusals import Refused, quoted
from rheoduct_jobs.sheets import MAX_CELLS, Row, Sheet
from rheoduct_jobs.sheets.numbers import is_number

_WHICH = "Give the options shear_rate_column and shear_stress_column (or viscosity_column): a header or a number."


def turned(sheet: Sheet) -> Sheet | None:
    """The rows that start with a quantity's name or a Fann speed, as columns."""
    names = [words_of(next((cell for cell in row if cell is not None), None)) for row in sheet.rows]
    kinds = ("shear_rate", "shear_stress", "viscosity", "speed", "dial", "sample")
    rows = [
        row
        for row, name in zip(sheet.rows, names, strict=True)
        if len(row) > 1 and not is_number(name) and (labelled_speed(name) or heading(name).quantity in kinds)
    ]
    if len(rows) < 2 or len(rows) * max(map(len, rows)) > MAX_CELLS:
        return None
    columns = [
        list(column) if any(cell is not None for cell in column) else [] for column in itertools.zip_longest(*rows)
    ]
    return Sheet(sheet.name, columns, (*sheet.assumptions, "The table runs across the page: its rows are its columns."))


def bare_tables(sheet: Sheet, options: Json) -> list[Table]:
    """Blocks of numbers under titles. Two columns are rate and stress unless the options say otherwise."""
    tables: list[Table] = []
    above: list[Row] = []
    titles = Titles()
    for index, row in enumerate(sheet.rows):
        cells = [cell for cell in row if cell is not None]
        numbers = sum(map(is_number, cells))
        gaps = sum(isinstance(cell, str) and bool(words.MISSING.fullmatch(cell)) for cell in cells)
        if numbers and numbers + gaps == len(cells) > 1:
            if above or not tables:
                tables.append(_table(sheet, index, above, options))
                tables[-1].title, above = titles.next(above), []
            if len(row) > len(tables[-1].headings):
                raise Refused.at("file", f"There are more numbers in {place(sheet, index)} than in the rows above.")
            tables[-1].rows.append(index)
        elif numbers == 1 and len(cells) < 3 and tables and tables[-1].rows[-1] == index - 1 and is_number(cells[0]):
            tables[-1].rows.append(index)
        elif row:
            above.append(row)
    return [table for table in tables if len(table.rows) > 1]


def _table(sheet: Sheet, index: int, above: list[Row], options: Json) -> Table:
    row = sheet.rows[index]
    filled = [column for column, cell in enumerate(row) if cell is not None]
    headings = with_options([Heading(f"column {column + 1}", "other", "") for column in range(len(row))], options)
    if not find_series(headings):
        for line in above[-3:]:
            text = " | ".join(words_of(cell) for cell in line if cell is not None)
            heads = all(isinstance(at(line, column), str) and not is_number(line[column]) for column in filled)
            if (heads and not words_of(line[0]).endswith(":")) or _names_columns(text):
                cause = f"The header {quoted(text)} above {place(sheet, index)} does not give"
                raise Refused.at(
                    "shear_rate_column", f"{cause} a steady shear rate with a stress or viscosity. {_WHICH}"
                )
        if len(filled) != 2:
            raise Refused.at(
                "shear_rate_column", f"The {len(filled)} columns at {place(sheet, index)} have no header. {_WHICH}"
            )
        given = {head.quantity for head in headings}
        wanted = [] if given & {"shear_rate", "speed"} else ["speed" if "dial" in given else "shear_rate"]
        if not given & {"shear_stress", "viscosity", "dial"}:
            wanted.append(
                "dial" if "speed" in given else "viscosity" if "viscosity_unit" in options else "shear_stress"
            )
        free = [column for column in filled if headings[column].quantity == "other"]
        for column, quantity in zip(free, wanted, strict=False):
            headings[column] = headings[column]._replace(quantity=quantity, assumed=True)
    if not (series := find_series(headings)):
        raise Refused.at("shear_rate_column", f"The columns at {place(sheet, index)} have no header. {_WHICH}")
    return Table(sheet, index, headings, series, above=above[-60:], assumptions=["The table has no header."])


def _names_columns(text: str) -> bool:
    """Whether a line speaks of columns or units that the default reading could contradict."""
    key = plain(text[:400])
    named = [kind for kind in ("shear_rate", "shear_stress", "viscosity", "dial") if words.PATTERNS[kind].search(key)]
    units = {"cp", "mpa", "kpa", "dyn", "dyne", "lbf", "100ft2", "rad", "hz"} & set(key.split())
    return len(named) > 1 or bool(words.OSCILLATION.search(key)) or bool(units and named)
