"""A result laid out for people: labelled rows that the calculation sheet and the web pages both show."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from rheoduct_jobs.display import figure, percent, pretty_unit
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.kind import Kind
from rheoduct_jobs.views import network_tables, sizing_table
from rheoduct_jobs.views.likely_band import band_table

MOST_ITEMS = 60


class ValueRow(NamedTuple):
    name: str
    label: str
    value: str
    unit: str
    spread: str
    """Its likely band, or else the scatter of the fit, or its standard error."""
    error: str
    scatter: str = ""
    """The scatter of the fit, beside a likely band."""

    @property
    def doubts(self) -> str:
        return "; ".join(filter(None, (self.spread, self.scatter, self.error and f"numerical error {self.error}")))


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


def value_rows(kind: Kind, result: Json, digits: int = 4) -> list[ValueRow]:
    values, errors, rows = result["values"], result["error_estimates"], []
    for name, value in values.items():
        stem, _, suffix = name.rpartition("_")
        if suffix in ("low", "high", "stderr") and stem.removesuffix("_likely") in values:
            continue
        spreads = [
            f"{words} {figure(values[f'{band}_low'], digits)} to {figure(values[f'{band}_high'], digits)}"
            for words, band in (("likely", f"{name}_likely"), ("scatter of the fit", name))
            if values.get(f"{band}_low") != values.get(f"{band}_high")
        ]
        if values.get(f"{name}_stderr") is not None:
            spreads.append(f"± {figure(values[f'{name}_stderr'], 2)} (standard error)")
        spread, scatter, *_ = *spreads, "", ""
        error, unit = percent(errors[name]) if name in errors else "", pretty_unit(result["units"][name])
        rows.append(ValueRow(name, label_of(kind, name), figure(value, digits), unit, spread, error, scatter))
    return rows


def headline(values: list[ValueRow], inputs: Json) -> list[ValueRow]:
    """The first figures that were not given. A duty was asked for its speed, and a heated line for its outlet."""
    found = [row for row in values if row.name == "model" or row.name not in inputs]
    first = sorted(found, key=lambda row: row.name != "required_speed")[:4]
    heated = [row for name in ("outlet_temperature", "restart_pressure") for row in found if row.name == name]
    return [row for row in first if row.name != "regime"][:2] + heated if len(heated) == 2 else first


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


def shortfall(result: Json) -> str:
    """What a pump or a schedule lacks, if the answer is that nothing fits. The warnings say more."""
    values = result["values"]
    if "shortfall" in values:
        miss = "" if values["shortfall"] is None else f" The nearest misses a limit by {percent(values['shortfall'])}."
        return f"No size of the schedule fits.{miss}"
    return " ".join(_pump_faults(result)) if "flow_rate" in values else ""


def _pump_faults(result: Json) -> Iterator[str]:
    values = result["values"]

    def size(name: str) -> str:
        return f"{figure(abs(values[name]), 4)} {pretty_unit(result['units'][name])}"

    if "head_shortfall" in values and not values["flow_rate"]:
        of_duty = " for its duty" * ("required_speed" in values and "slip_flow_rate" not in values)
        yield f"The pump cannot move the line: it falls short by {size('head_shortfall')} of head{of_duty}."
    elif "flow_shortfall" in values:
        if values.get("relief_margin", 1) <= 0:
            yield f"The relief valve opens, and the flow falls short by {size('flow_shortfall')}."
        if values.get("required_speed", 0) > values["running_speed"]:
            yield (
                f"At its greatest speed, {size('running_speed')}, the pump falls short of its duty by "
                f"{size('flow_shortfall')}. The duty needs {size('required_speed')}."
            )
    if values["flow_rate"] and values.get("restart_margin", 0) < 0:
        yield f"To restart the line takes {size('restart_margin')} more than the relief pressure."
    if "suction_level_needed" in values:
        yield f"The suction side lacks {size('suction_level_needed')} of head, so the pump cavitates or starves."
