"""A name for a table, from the lines above it."""

import re

from rheoduct_jobs.flow_files.table import words_of
from rheoduct_jobs.sheets import Row
from rheoduct_jobs.sheets.numbers import is_number

_NAME = re.compile(r"(?:sample|test|name|probe|mud|fluid|data series|versuch|messung) ?(?:name|id)?", re.IGNORECASE)
_INTERVAL = re.compile(r"interval(?: and data points)?|abschnitt|segment", re.IGNORECASE)


class Titles:
    """Remembers the sample's name, which instruments print once for all its intervals."""

    def __init__(self) -> None:
        self._sample = ""

    def next(self, above: list[Row]) -> str:
        named = interval = loose = ""
        for row in above:
            cells = [words_of(cell) for cell in row if cell is not None]
            key, colon, value = cells[0].lstrip("# ").partition(":")
            value = value.strip() or "".join(cells[1:2])
            if value and _NAME.fullmatch(key.strip()):
                named = value
            elif value and _INTERVAL.fullmatch(key.strip()):
                interval = value
            elif not colon and len(texts := [cell for cell in cells if not is_number(cell)]) == 1:
                loose = texts[0].strip("#=-* ") or loose
        self._sample = named or (self._sample if interval else "") or loose
        return f"{self._sample}, interval {interval}".lstrip(", ") if interval not in ("", "1") else self._sample
