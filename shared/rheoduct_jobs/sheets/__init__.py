"""Rows of cells from delimited text and workbooks, whatever they hold."""

from rheoduct_jobs.sheets.delimited import DELIMITERS
from rheoduct_jobs.sheets.limits import MAX_BYTES, MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES
from rheoduct_jobs.sheets.numbers import DecimalMark, cell_number, decimal_mark, plain_cell
from rheoduct_jobs.sheets.reading import read_sheets
from rheoduct_jobs.sheets.sheet import Cell, Row, Sheet

__all__ = [
    "DELIMITERS",
    "MAX_BYTES",
    "MAX_CELLS",
    "MAX_ROWS",
    "MAX_UNPACKED_BYTES",
    "Cell",
    "DecimalMark",
    "Row",
    "Sheet",
    "cell_number",
    "decimal_mark",
    "plain_cell",
    "read_sheets",
]
