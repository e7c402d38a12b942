"""Limits on a file of tables. Rows and cells are counted over all its sheets."""

from rheoduct_jobs.limits import FILE_BYTES
from rheoduct_jobs.refusals import Refused

MAX_BYTES = FILE_BYTES
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_ROWS = 250_000
MAX_CELLS = 5_000_000
MAX_SHEETS = 1000
WORKBOOK_SECONDS = 30
WORKBOOK_MEMORY = 2**30


def too_large(what: str) -> Refused:
    return Refused.at("file", f"The file is past the limit of {what}. Split it, or save only the cells needed.")
