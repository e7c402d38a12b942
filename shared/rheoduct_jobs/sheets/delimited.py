"""Text split into cells, by a delimiter found from its content."""

import csv
import re

from rheoduct_jobs.refusals import Refused, suggestion
from rheoduct_jobs.sheets.limits import MAX_CELLS, MAX_ROWS, too_large
from rheoduct_jobs.sheets.numbers import is_number
from rheoduct_jobs.sheets.sheet import Row, tidied

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": ""}
"""In order of precedence: a comma beside any of those before it is a decimal mark."""

_SAMPLED_LINES = 150
_LINE_CHARACTERS = 100_000
_SPANNED_LINES = 50
_UNSPLIT = re.compile(r"[-+0-9.,;|\s\"eE]*")
_MEASURE = re.compile(r"[-+]?[0-9]+(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]+)?(?: ?[^\W\d][^,;|\t]*| 1/s)?")


def split_rows(text: str, delimiter: str | None) -> list[Row]:
    """A row for each line. A record whose quoted cell spans lines is followed by empty rows."""
    if delimiter is not None and delimiter not in DELIMITERS:
        raise Refused.at("delimiter", f"Not known. {suggestion(delimiter, DELIMITERS)}")
    text = re.sub(r"\r\r\n|\r\n?", "\n", text).rstrip("\n")
    if text.count("\n") >= MAX_ROWS:
        raise too_large(f"{MAX_ROWS} rows")
    lines = text.split("\n")
    if max(map(len, lines)) > _LINE_CHARACTERS:
        raise too_large(f"{_LINE_CHARACTERS} characters in a line")
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
    mark = DELIMITERS[delimiter] if delimiter else declared[1] if declared else _detect(lines)
    if mark and len(lines) + (len(re.findall(r" +", text)) if mark == " " else text.count(mark)) > MAX_CELLS:
        raise too_large(f"{MAX_CELLS} cells")
    if mark == " ":
        return _spaced_rows(lines)
    rows: list[Row] = []
    while len(rows) < len(lines):
        cells, used = _record(lines, len(rows), mark or "\x00")
        rows.append(tidied([cell.strip() or None for cell in cells]))
        rows.extend([] for _ in range(used - 1))
    return rows


def _record(lines: list[str], start: int, mark: str) -> tuple[list[str], int]:
    """The cells of the record that starts at a line, and its count of lines. A stray quote swallows no rows."""
    line = lines[start]
    if '"' not in line or mark == '"':
        return line.split(mark), 1
    if line.count('"') % 2:
        reader = csv.reader(
            (part + "\n" for part in lines[start : start + _SPANNED_LINES]), delimiter=mark, strict=True
        )
        try:
            return next(reader), reader.line_num
        except csv.Error:
            return line.split(mark), 1
    return next(csv.reader([line], delimiter=mark, skipinitialspace=True)), 1


def _detect(lines: list[str]) -> str:
    filled = [line for line in lines if line.strip()]
    spread = filled[_SAMPLED_LINES :: len(filled) // _SAMPLED_LINES + 1]
    sample = [line.strip()[:2000] for line in filled[:_SAMPLED_LINES] + spread]
    if not sample:
        return ""
    words = [line for line in sample if not (_MEASURE.fullmatch(line) or is_number(line))]
    if not any(re.search(r"[,;|\t]", line) for line in words) and not any(map(_is_spaced, words)):
        return ""
    scores = {mark: sum(_splits_cleanly(line, mark) for line in sample) for mark in "\t;|,"}
    scores[" "] = sum(map(_is_spaced, sample))
    if not any(scores.values()):
        scores = {mark: sum(mark in line for line in sample) for mark in "\t;|,"}
    elif scores[" "] >= scores[","]:
        scores[","] = 0
    return next(mark for mark, score in scores.items() if 2 * score >= max(scores.values()))


def _splits_cleanly(line: str, mark: str) -> bool:
    """Whether the mark frees a number, and leaves no numbers joined by another mark."""
    if mark not in line:
        return False
    cells = [cell.strip() for cell in _record([line], 0, mark)[0]]
    joined = (_UNSPLIT.fullmatch(cell) and re.search("[,;|\t]", cell) and not is_number(cell) for cell in cells)
    return len(cells) > 1 and not any(joined) and any(is_number(cell) or _MEASURE.fullmatch(cell) for cell in cells)


def _is_spaced(line: str) -> bool:
    cells = line.split()
    return sum(map(is_number, cells)) >= 2 and not re.search(r"[,;|](\s|$)|\s[,;|]", line)


def _spaced_rows(lines: list[str]) -> list[Row]:
    """Columns set apart by spaces. Words are split only in a way that matches the numbers below them."""
    rows: list[Row] = []
    width = 0
    for line in reversed(lines):
        line = re.sub(r"\s{3,}", "  ", line.strip())
        cells = line.split()
        if cells and 2 * sum(map(is_number, cells)) > len(cells):
            width = len(cells)
        elif cells:
            line = line.lstrip("#% ")
            ways = [
                re.split(r"\s{2,}|\t", line),
                [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)],
                re.split(r"(?<=[\])])\s+", line),
                re.split(r"\s+(?![\s\[(])", line),
            ]
            cells = next((way for way in ways if len(way) == width), ways[0])
        rows.append(tidied([cell or None for cell in cells]))
    return rows[::-1]
