"""A job laid out for people: labelled rows that the calculation sheet and the web pages both show."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from rheoduct_jobs.display import figure, percent, pretty_unit
from rheoduct_jobs.inputs import fluids
from rheoduct_jobs.inputs.fields import Input, Series
from rheoduct_jobs.inputs.ranges import Ranges
from rheoduct_jobs.inputs.schema import Group, Variant
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.kind import Kind
from rheoduct_jobs.views import network_tables
from rheoduct_jobs.views.likely_band import band_table

_MOST_ITEMS = 60
_MOST_GROUPS = 120
_DEFAULT = "(default)"
_GRAVE = ("implausible", "not-converged", "cavitation", "out-of-range", "extrapolated", "settling")


class InputRow(NamedTuple):
    """A row with neither `typed` nor `si` is the heading of those below it that are deeper."""

    depth: int
    label: str
    typed: str = ""
    si: str = ""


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


def listed(value: Any, exact: bool = False) -> str:
    """A value, or a list of them, on one line."""
    if not isinstance(value, list):
        return repr(value) if exact and isinstance(value, float) else figure(value, 6)
    items = [
        f"({listed(item, exact)})" if isinstance(item, list) else listed(item, exact) for item in value[:_MOST_ITEMS]
    ]
    return "; ".join(items) + (f"; … ({len(value)} in all)" if len(value) > _MOST_ITEMS else "")


def input_rows(kind: Kind, job: Json) -> Iterator[InputRow]:
    si = job["provenance"]["inputs_si"]
    for name, field in kind.schema.members.items():
        yield from _members({name: field}, job["inputs"], si, 0)
        if name == "fluid" and name in si:
            yield from _shifted_rows(fluids.entering(si))


def _shifted_rows(fluid: Json) -> Iterator[InputRow]:
    if constants := fluids.shifted_constants(fluid):
        yield InputRow(1, f"Constants at {fluid['temperature']:.5g} K ({fluid['temperature'] - 273.15:.4g} °C)")
        members = fluids.SCHEMAS[fluid["model"]].members
        for name, value in constants.items():
            yield from _rows(members[name], members[name].label, None, value, 2, "(shifted)")


def _members(members: dict[str, Input], typed: Json, si: Json, depth: int, origin: str = "") -> Iterator[InputRow]:
    origin = origin or _origin(typed, si)
    for name, field in members.items():
        if name in si:
            yield from _rows(field, field.label, typed.get(name), si[name], depth, origin)


def _origin(typed: Json, si: Json) -> str:
    """Where the members that were not typed came from."""
    if "flow_curve" in typed:
        return "(from the file)"
    if "from_job" in typed:
        return "(from the fit)" if "model" in si else "(from that job)"
    return "(from the table)" if "curve_notes" in si else _DEFAULT


def _rows(field: Input, label: str, typed: Any, si: Any, depth: int, origin: str) -> Iterator[InputRow]:
    if isinstance(field, Group):
        yield InputRow(depth, label)
        yield from _members(field.schema.members, typed or {}, si, depth + 1, origin if typed is None else "")
    elif isinstance(field, Variant):
        schema = field.schemas[field.chosen(si)]
        yield InputRow(depth, f"{label}: {schema.title or field.chosen(si).capitalize()}")
        yield from _members({**field.other_members(), **schema.members}, typed, si, depth + 1)
    elif isinstance(field, Series) and isinstance(field.item, Variant):
        for position, item in enumerate(si):
            yield from _rows(field.item, f"{field.item.label} {position}", typed[position], item, depth, origin)
    elif isinstance(field, Series) and isinstance(field.item, Group):
        yield InputRow(depth, label)
        for as_typed, item in zip(typed or (), si[:_MOST_GROUPS], strict=False):
            yield from _named_rows(field.item, as_typed, item, depth + 1)
        if len(si) > _MOST_GROUPS:
            yield InputRow(depth + 1, f"… and {len(si) - _MOST_GROUPS} more", "They are in the job's JSON.")
    elif isinstance(field, Ranges):
        yield InputRow(depth, label, field.as_text(typed), field.as_text(si))
    else:
        field = field.innermost if isinstance(field, Series) else field
        in_si = f"{listed(si)} {pretty_unit(getattr(field, 'unit', ''))}".strip()
        yield InputRow(depth, label, origin if typed is None else listed(typed, exact=True), in_si)


def _named_rows(field: Group, typed: Json, si: Json, depth: int) -> Iterator[InputRow]:
    """A node or link on one row, by its name. Each of its elements has a row below it, and its pump has several."""
    members = {name: member for name, member in field.schema.members.items() if name in si and name != "name"}
    nested = {name: member for name, member in members.items() if isinstance(member, Series | Variant)}
    own = {name: member for name, member in members.items() if name not in nested}
    yield _joined(InputRow(depth, si["name"]), _members(own, typed, si, depth))
    for name, member in nested.items():
        if isinstance(member, Series):
            for position, item in enumerate(si[name][:_MOST_ITEMS]):
                label = f"{member.item.label} {position}"
                heading, *rows = _rows(member.item, label, typed[name][position], item, depth + 1, "")
                yield _joined(heading, rows)
            if len(si[name]) > _MOST_ITEMS:
                yield InputRow(depth + 1, f"… and {len(si[name]) - _MOST_ITEMS} more", "They are in the job's JSON.")
        else:
            yield from _rows(member, member.label, typed[name], si[name], depth + 1, "")


def _joined(heading: InputRow, rows: Iterable[InputRow]) -> InputRow:
    """A default shows only in SI. A heading among the rows, such as a section's shape, is kept by its last part."""
    typed, si = [], []
    for row in rows:
        if not row.si:
            typed.append(row.label.rpartition(": ")[2])
            continue
        si.append(f"{row.label}: {row.si}")
        typed += [f"{row.label}: {row.typed}"] * (row.typed != _DEFAULT)
    return heading._replace(typed="; ".join(typed), si="; ".join(si))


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
        is_marked = is_network and name != "likely_band"
        columns = band_table(columns) if name == "likely_band" else columns
        headings = [(label_of(kind, column), pretty_unit(result["units"][column])) for column in columns]
        rows = list(zip(*columns.values(), strict=True))
        cells = [[figure(cell, digits) for cell in row] for row in rows[:most]]
        numeric = [bool(result["units"][column]) for column in columns]
        marks = network_tables.marks(columns)[:most] if is_marked else [""] * len(cells)
        views.append(TableView(name, headings, cells, len(rows), numeric, marks))
    return views


def gravest_first(warnings: list[Json]) -> list[Json]:
    return sorted(warnings, key=lambda warning: (*_GRAVE, warning["code"]).index(warning["code"]))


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
