"""The table of a study's cases, as its page's form asks for it."""

from typing import NamedTuple

from flask import request

from rheoduct_api.service import service
from rheoduct_jobs.display import figure, pretty_unit
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Refused
from rheoduct_jobs.studies import results
from rheoduct_jobs.studies.shown import ShownStudy
from rheoduct_jobs.views.unit_systems import SYSTEMS

_CONDITIONS = 5
_LONGEST_CELL, _LONGEST_WORD = 60, 16
_ROOM, _FOR_WARNINGS, _PADDING = 120, 24, 2
"""In characters: what the page has beside the case's number, what warnings and a button take, and a cell's margins."""


class Column(NamedTuple):
    label: str
    unit: str
    cells: list[str]
    is_text: bool

    @property
    def longest_word(self) -> int:
        return max(map(len, " ".join([self.label, f"({self.unit})", *self.cells]).split()))

    @property
    def breaks(self) -> bool:
        """Whether a line may end inside a word."""
        return self.longest_word > _LONGEST_WORD


def asked_for(study: Json, shown: ShownStudy, failed: bool) -> Json:
    """The values in the table start with what it sorts and filters by."""
    asked, conditions = request.args, _conditions(study, shown)
    sort = "-" * (asked.get("order") == "down") + asked["sort"] if asked.get("sort") else ""
    chosen = asked.getlist("column") or shown.usual
    wanted = dict.fromkeys([asked.get("sort", ""), *(name for name, _, _ in conditions), *chosen])
    where = [name + relation + shown.with_unit(name, limit) for name, relation, limit in conditions]
    where += asked.getlist("where")[:_CONDITIONS]
    cursor, faults = min(max(asked.get("cursor", 0, int), 0), study["total"]), []
    try:
        cases = results.case_page(
            service().store, study["id"], limit=25, cursor=cursor, failed=failed, sort=sort, where=where
        )
    except Refused as refusal:
        cases, faults = {"items": [], "next": None}, [_labelled(fault.message, shown) for fault in refusal.faults]
    inputs = [_column(shown, path, cases["items"]) for path in shown.inputs]
    values = [_column(shown, name, cases["items"]) for name in wanted if name in shown.values]
    # Where one table cannot hold them all, the answers go in the first.
    return {
        "bands": whole if len(whole := _bands(inputs + values)) == 1 else _bands(values + inputs),
        "chosen": chosen,
        "conditions": [*conditions, ("", ">=", "")][:_CONDITIONS],
        "cases": cases,
        "faults": faults,
    }


def _conditions(study: Json, shown: ShownStudy) -> list[tuple[str, str, str]]:
    """`bare` in the address is the system in which they were typed. If another is shown, numbers gain their units."""
    system = asked if (asked := request.args.get("bare", "")) in SYSTEMS else "si"
    typed = shown if system == shown.system else ShownStudy(study, system)
    parts = zip(*(request.args.getlist(part) for part in ("figure", "relation", "limit")), strict=False)
    return [
        (name, relation, limit if typed.unit(name) == shown.unit(name) else typed.with_unit(name, limit))
        for name, relation, limit in parts
        if name and limit.strip()
    ][:_CONDITIONS]


def _labelled(message: str, shown: ShownStudy) -> str:
    """The fault of a condition starts with the name of its figure."""
    name = max((name for name in shown.labels if message.startswith(f"{name} ")), key=len, default="")
    return shown.labels.get(name, "") + message.removeprefix(name)


def _column(shown: ShownStudy, name: str, cases: list[Json]) -> Column:
    cells = shown.cells(name, cases)
    texts = [figure(cell, 4) for cell in cells]
    texts = [text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…" for text in texts]
    is_text = any(isinstance(cell, str | bool) for cell in cells)
    return Column(shown.labels[name], pretty_unit(shown.unit(name)), texts, is_text)


def _bands(columns: list[Column]) -> list[list[Column]]:
    """The columns, shared among as many tables as it takes for each to fit the page."""
    bands: list[list[Column]] = [[]]
    room = _ROOM - _FOR_WARNINGS
    for column in columns:
        if (width := min(column.longest_word, _LONGEST_WORD) + _PADDING) > room:
            bands.append([])
            room = _ROOM
        bands[-1].append(column)
        room -= width
    return bands
