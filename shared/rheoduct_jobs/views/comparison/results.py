"""The results of two jobs, side by side."""

from collections.abc import Iterator
from typing import Any

from rheoduct_jobs.display import figure, pretty_unit
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.kinds.parts.cells import Cell
from rheoduct_jobs.views import answer, presentation
from rheoduct_jobs.views.comparison.rows import ABSENT, ROUNDING, Row, is_number, is_same
from rheoduct_jobs.views.unit_systems import converted, of_result

_NOTHING: Json = {"values": {}, "tables": {}, "units": {}, "error_estimates": {}, "warnings": []}
_BY_NAME = {"pumps": ("head", "shaft_power", "npsh_margin"), "links": ("status", "flow_rate"), "nodes": ("pressure",)}
"""The columns of a network's tables that are compared, row by row."""
Key = tuple[str, str]
"""A value's name and its SI unit, since two kinds may use one name for different things."""


class Side:
    """One job's result, which is empty if the job has failed or is not finished."""

    def __init__(self, job: Json, system: str) -> None:
        self.kind, self.result = kind_named(job["kind"]), job["result"] or _NOTHING
        shown = converted({**self.result, "tables": {}, "warnings": []}, system)
        rows = presentation.value_rows(self.kind, shown)
        incidental = {name for name, output in self.kind.outputs.items() if output.incidental}
        self.rows = {self._key(row.name): row for row in rows if row.name not in incidental}
        self.headline = [self._key(row.name) for row in answer.headline(list(self.rows.values()), job["inputs"])]
        self.shortfall = answer.shortfall(shown)

    def _key(self, name: str) -> Key:
        return name, self.result["units"][name]

    def column(self, table: str, name: str) -> Json:
        """By the names of its rows."""
        columns = self.result["tables"].get(table, {})
        return dict(zip(columns["name"], columns[name], strict=True)) if name in columns else {}


def value_rows(a: Side, b: Side) -> Iterator[tuple[Key, Row, bool]]:
    """Each value that either has, and whether it is the same in both."""
    for key in a.rows | b.rows:
        (name, si_unit), first, second = key, a.rows.get(key), b.rows.get(key)
        found = [row for row in (first, second) if row]
        old, new = (side.result["values"][name] if key in side.rows else None for side in (a, b))
        sides = (first.value if first else ABSENT, second.value if second else ABSENT)
        spreads = (first.spread if first else "", second.spread if second else "")
        label = " / ".join(dict.fromkeys(row.label for row in found))
        row = Row(label, found[0].unit, sides, _change(old, new, si_unit), spreads)
        yield key, row, is_same(old, new) and spreads[0] == spreads[1]


def network_rows(a: Side, b: Side, system: str) -> Iterator[Row]:
    """The figures that differ for the nodes, links and pumps that both have. The greatest changes come first."""
    found = []
    for table, columns in _BY_NAME.items():
        for column in columns:
            old, new = a.column(table, column), b.column(table, column)
            scale = max((abs(cell) for cell in (*old.values(), *new.values()) if is_number(cell)), default=0) or 1
            for name in (name for name in new if name in old and old[name] != new[name]):
                size = abs(new[name] - old[name]) / scale if is_number(old[name]) and is_number(new[name]) else 1
                found += [(size, Cell(table, name, column), old[name], new[name])] * (size > ROUNDING)
    for _, cell, before, after in sorted(found, key=lambda one: -one[0]):
        output = b.kind.output(cell.name)
        if (cell.name, output.unit) not in a.rows | b.rows:  # A figure that is reported is among the values.
            shown = of_result(cell.column, output.unit, system)
            sides = figure(shown(before), 4), figure(shown(after), 4)
            yield Row(output.label, pretty_unit(shown.unit), sides, _change(before, after, output.unit))


def changed_tables(a: Side, b: Side) -> list[str]:
    first, second = a.result["tables"], b.result["tables"]
    return [name for name in second if name in first and not is_same(first[name], second[name])]


def _change(old: Any, new: Any, si_unit: str) -> str:
    """There is none from zero, nor for a temperature, where it would depend on the scale."""
    if not (is_number(old) and is_number(new)) or si_unit == "K" or abs(old) <= ROUNDING * abs(new):
        return ""
    if is_same(old, new):
        return "0%"
    change = 100 * (new - old) / abs(old)
    return f"{'+' if change > 0 else '-'}{figure(abs(change), 3)}%"
