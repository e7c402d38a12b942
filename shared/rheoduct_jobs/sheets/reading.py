"""The format of a file, told by its content."""

from rheoduct_jobs.refusals import Refused
from rheoduct_jobs.sheets.decoding import decode
from rheoduct_jobs.sheets.delimited import split_rows
from rheoduct_jobs.sheets.limits import MAX_BYTES, too_large
from rheoduct_jobs.sheets.sheet import Sheet
from rheoduct_jobs.sheets.workbook import is_workbook, read_workbook


def read_sheets(data: bytes, *, encoding: str | None = None, delimiter: str | None = None) -> list[Sheet]:
    """Every sheet of a workbook, or the one sheet of a text file. `delimiter` is a key of DELIMITERS."""
    if len(data) > MAX_BYTES:
        raise too_large(f"{MAX_BYTES >> 20} MiB")
    if is_workbook(data):
        sheets = read_workbook(data)
    else:
        text, assumptions = decode(data, encoding)
        sheets = [Sheet("", split_rows(text, delimiter), assumptions)]
    if not any(any(sheet.rows) for sheet in sheets):
        raise Refused.at("file", "The file is empty.")
    return sheets
