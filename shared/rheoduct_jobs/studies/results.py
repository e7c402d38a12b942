"""A study's results as rows, files and a plot."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from rheoduct_jobs.json_object import Json
from rheoduct_jobs.store import study_queries
from rheoduct_jobs.store.database import Store
from rheoduct_jobs.store.study_queries import Case, Definition, Finished
from rheoduct_jobs.studies.figures import Figures
from rheoduct_jobs.studies.selecting import selected
from rheoduct_jobs.studies.shown import ShownStudy
from rheoduct_jobs.studies.varied import Varied, as_cell
from rheoduct_jobs.views import exports, xlsx_stream
from rheoduct_jobs.views.unit_systems import in_units

_ABOUT = ("id", "kind", "status", "total", "done", "failed", "design", "note", "created_at", "inputs", "provenance")
_HUGE = 200_000


def _with_doubts(case: Case, varied: Varied) -> Case:
    if not case.record.error and (doubts := varied.doubts(case.settings)):
        return case._replace(record=case.record._replace(warnings=[*doubts, *case.record.warnings]))
    return case


def rows(store: Store, study: Json, units: str = "si") -> Iterator[Sequence[Any]]:
    """A header, then each finished case. An input's cell is empty where the case keeps the study's fixed value."""
    shown, definition = ShownStudy(study, units), Definition(store, study["id"])
    headings = (exports.heading(name, shown.unit(name)) for name in (*shown.inputs, *shown.values))
    yield ["case", *headings, "warnings", "error"]
    for chunk in study_queries.finished_chunks(store, study["id"], lambda first, size: True):
        yield from zip(*_columns(shown, chunk, definition.settings(chunk.first, chunk.size)), strict=True)


def _columns(shown: ShownStudy, chunk: Finished, settings: list[Json]) -> Iterator[list[Any]]:
    def finished(column: list[Any]) -> list[Any]:
        return column if len(chunk.rows) == chunk.size else [column[row] for row in chunk.rows]

    stored, cases, errors = chunk.columns, finished(settings), finished(chunk.columns.errors)
    yield [chunk.first + row for row in chunk.rows]
    for path in shown.inputs:
        yield shown.input_cells(path, cases)
    for name, value in shown.values.items():
        yield shown.value_cells(name, finished(stored.values.get(value) or [None] * chunk.size))
    messages = [_coded(in_units(warning, shown.system)) for warning in stored.messages]
    yield [
        "" if error else " | ".join([*map(_coded, shown.varied.doubts(case)), *(messages[index] for index in warned)])
        for case, warned, error in zip(cases, finished(stored.warnings), errors, strict=True)
    ]
    yield [_coded(error) if error else "" for error in errors]


def _coded(notice: Json) -> str:
    return f"{notice['code']}: {notice['message']}"


def csv_pieces(store: Store, study: Json, units: str = "si") -> Iterator[bytes]:
    """UTF-8 with a byte-order mark, without which Excel misreads it."""
    table = rows(store, study, units)
    yield exports.csv_text([next(table)]).encode("utf-8-sig")
    while batch := list(itertools.islice(table, 500)):
        yield exports.csv_text(batch).encode()


def xlsx_pieces(store: Store, study: Json, units: str = "si") -> Iterator[bytes]:
    sheets = {"results": rows(store, study, units), "study": ([name, as_cell(study[name])] for name in _ABOUT)}
    return xlsx_stream.xlsx_pieces(sheets, is_huge=study["total"] > _HUGE)


def case_page(
    store: Store,
    study_id: str,
    *,
    limit: int,
    cursor: int = 0,
    failed: bool = False,
    sort: str = "",
    where: Sequence[str] = (),
) -> Json:
    """With `sort` or `where`, the cursor is a place in that order, and the page says how many cases are `matching`."""
    study = study_queries.get_study(store, study_id)
    if not (sort or where):
        varied, finished = Varied(study), study_queries.finished_cases(store, Definition(store, study_id), cursor)
        found = (_with_doubts(case, varied) for case in finished)
        cases = list(itertools.islice((case for case in found if case.record.error or not failed), limit + 1))
        return _page(cases[:limit], cases[limit].number if len(cases) > limit else None)
    figures = Figures(store, study)
    numbers = selected(store, figures, where=where, sort=sort, failed=failed)
    shown, by_number = numbers[cursor : cursor + limit], {}
    for chunk in study_queries.finished_chunks(
        store, study_id, lambda first, size: any(0 <= n - first < size for n in shown)
    ):
        for number in (number for number in shown if 0 <= number - chunk.first < chunk.size):
            case = Case(number, figures.definition.settings(number, 1)[0], chunk.columns.record(number - chunk.first))
            by_number[number] = _with_doubts(case, figures.varied)
    following = cursor + limit if cursor + limit < len(numbers) else None
    return _page([by_number[number] for number in shown], following) | {"matching": len(numbers)}


def _page(cases: list[Case], following: int | None) -> Json:
    items = [{"case": case.number, "inputs": case.settings, **case.record._asdict()} for case in cases]
    return {"items": items, "next": None if following is None else str(following)}
