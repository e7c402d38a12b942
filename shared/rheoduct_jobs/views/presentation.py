"""A result laid out for people: labelled rows that the calculation sheet and the web pages both show."""

import functools
from typing import Any, NamedTuple

from rheoduct_jobs.display import figure, percent, pretty_unit
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.kind import Kind
from rheoduct_jobs.views import answer, network_tables, sizing_table
from rheoduct_jobs.views.likely_band import band_table

MOST_ITEMS = 60


class TableView(NamedTuple):
    name: str
    headings: list[tuple[str, str]]
    rows: list[list[str]]
    total: int
    numeric: list[bool]
    marks: list[str]
    """For each row, a word if it is to stand out."""
    is_abridged: bool = False
    """It has only the rows that matter, which need not be the first."""


def listed(value: Any, exact: bool = False) -> str:
    """A value, or a list of them, on one line."""
    if not isinstance(value, list):
        return repr(value) if exact and isinstance(value, float) else figure(value, 6)
    items = [
        f"({listed(item, exact)})" if isinstance(item, list) else listed(item, exact) for item in value[:MOST_ITEMS]
    ]
    return "; ".join(items) + (f"; … ({len(value)} in all)" if len(value) > MOST_ITEMS else "")


def value_rows(kind: Kind, result: Json, digits: int = 4) -> list[answer.ValueRow]:
    return answer.value_rows(result, functools.partial(label_of, kind), digits)


def table_errors(kind: Kind, result: Json) -> list[tuple[str, str]]:
    """The error estimates that belong to tables."""
    return [
        (label_of(kind, name), percent(size))
        for name, size in result["error_estimates"].items()
        if name not in result["values"]
    ]


def label_of(kind: Kind, name: str) -> str:
    return (
        kind.output(name).label if name in kind.outputs or kind.cell_of(name) else name.replace("_", " ").capitalize()
    )


def table_views(kind: Kind, result: Json, most: int, digits: int = 4) -> list[TableView]:
    views, is_network = [], kind.name == "network"
    tables = network_tables.readable(result["tables"], most, digits) if is_network else result["tables"]
    for name, columns in tables.items():
        if name in kind.only_drawn:
            continue
        total, marks = len(next(iter(columns.values()), ())), None
        if name == "likely_band":
            columns = band_table(columns)
        elif name == "candidates":
            columns, marks = sizing_table.readable(result)
        elif is_network:
            marks = network_tables.marks(columns)[:most]
        headings = [(label_of(kind, column), pretty_unit(result["units"][column])) for column in columns]
        rows = list(zip(*columns.values(), strict=True))
        cells = [[figure(cell, digits) for cell in row] for row in rows[:most]]
        numeric = [bool(result["units"][column]) for column in columns]
        views.append(TableView(name, headings, cells, total, numeric, marks or [""] * len(cells), len(rows) < total))
    return views
