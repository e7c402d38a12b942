"""A job's inputs as labelled rows: each as it was typed, and as it was used."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from rheoduct_jobs.display import pretty_unit
from rheoduct_jobs.inputs import fluids, heat, sections
from rheoduct_jobs.inputs.fields import Input, Quantity, Series
from rheoduct_jobs.inputs.ranges import Ranges
from rheoduct_jobs.inputs.schema import Group, Variant
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.kind import Kind
from rheoduct_jobs.views.input_labels import label_at, row_label, title_of
from rheoduct_jobs.views.presentation import MOST_ITEMS, listed
from rheoduct_jobs.views.unit_systems import of_input

_MOST_GROUPS = 120
_DEFAULT, _SCHEDULED = "(default)", "(from the schedule)"
_BORE = sections.SCHEMAS["circle"].members["diameter"]


class InputRow(NamedTuple):
    """A row with neither `typed` nor `used` is the heading of those below it that are deeper."""

    depth: int
    label: str
    typed: str = ""
    used: str = ""


def input_rows(kind: Kind, job: Json, system: str = "si") -> Iterator[InputRow]:
    si = job["provenance"]["inputs_si"]
    rows = _Rows(si, system)
    for name, field in kind.schema.members.items():
        yield from rows.members({name: field}, job["inputs"], si, 0)
        if name == "fluid" and name in si:
            yield from rows.shifted(fluids.entering(si))


def _origin(typed: Json, si: Json) -> str:
    """Where the members that were not typed came from."""
    if "flow_curve" in typed:
        return "(from the file)"
    if "from_job" in typed:
        return "(from the fit)" if "model" in si else "(from that job)"
    return "(from the table)" if "curve_notes" in si else _DEFAULT


def _more(depth: int, items: list[Any], most: int) -> Iterator[InputRow]:
    if len(items) > most:
        yield InputRow(depth, f"… and {len(items) - most} more", "They are in the job's JSON.")


def _joined(heading: InputRow, rows: Iterable[InputRow]) -> InputRow:
    """What was not typed shows only as used. A heading among the rows, such as a shape, is kept by its last part."""
    typed, used = [], []
    for row in rows:
        if not row.used:
            typed.append(row.label.rpartition(": ")[2])
            continue
        used.append(f"{row.label}: {row.used}")
        typed += [f"{row.label}: {row.typed}"] * (row.typed not in (_DEFAULT, _SCHEDULED))
    return heading._replace(typed="; ".join(typed), used="; ".join(used))


class _Rows(NamedTuple):
    inputs_si: Json
    system: str

    def members(
        self, members: dict[str, Input], typed: Json, si: Json, depth: int, origin: str = ""
    ) -> Iterator[InputRow]:
        origin = origin or _origin(typed, si)
        for name, field in members.items():
            if name in si:
                yield from self._field(field, name, typed.get(name), si[name], depth, origin)

    def shifted(self, fluid: Json) -> Iterator[InputRow]:
        if constants := fluids.shifted_constants(fluid):
            in_degrees = self._replace(system="metric") if self.system == "si" else self
            at = in_degrees._used(heat.inlet_temperature(), "temperature", fluid["temperature"])
            yield InputRow(1, f"Constants at {at}")
            yield from self.members(fluids.SCHEMAS[fluid["model"]].members, {}, constants, 2, "(shifted)")

    def _used(self, field: Input, name: str, si: Any) -> str:
        field = field.innermost if isinstance(field, Series) else field
        if not isinstance(field, Quantity):
            return listed(si)
        shown = of_input(field, name, self.system)
        return f"{listed(shown(si))} {pretty_unit(shown.unit)}".strip()

    def _field(self, field: Input, name: str, typed: Any, si: Any, depth: int, origin: str) -> Iterator[InputRow]:
        if isinstance(field, Group):
            yield InputRow(depth, field.label)
            yield from self.members(field.schema.members, typed or {}, si, depth + 1, origin if typed is None else "")
        elif isinstance(field, Variant):
            chosen = field.chosen(si)
            yield InputRow(depth, f"{field.label}: {title_of(chosen, field.schemas[chosen])}")
            yield from self._variant(field, typed, si, depth + 1)
        elif isinstance(field, Series) and isinstance(field.item, Variant):
            for position, item in enumerate(si):
                yield InputRow(depth, row_label(field.item, position, item))
                yield from self._variant(field.item, typed[position], item, depth + 1)
        elif isinstance(field, Series) and isinstance(field.item, Group):
            yield InputRow(depth, field.label)
            for as_typed, item in zip(typed or (), si[:_MOST_GROUPS], strict=False):
                yield from self._named(field.item, as_typed, item, depth + 1)
            yield from _more(depth + 1, si, _MOST_GROUPS)
        elif isinstance(field, Ranges):
            spans = (
                f"{label_at(field.varies, self.inputs_si, path)}: "
                + self._used(field.field(self.inputs_si, path), path, ends)
                for path, ends in si.items()
            )
            yield InputRow(depth, field.label, field.as_text(typed), "\n".join(spans))
        else:
            as_typed = origin if typed is None else listed(typed, exact=True)
            yield InputRow(depth, field.label, as_typed, self._used(field, name, si))

    def _variant(self, field: Variant, typed: Json, si: Json, depth: int) -> Iterator[InputRow]:
        """A tag is in its element's heading. A nominal size is no bore, so the true one follows it."""
        members = {**field.other_members(), **field.schemas[field.chosen(si)].members}
        yield from self.members({name: members[name] for name in members if name != "tag"}, typed, si, depth)
        if "nps" in si:
            bore = float(sections.build_section(si).hydraulic_diameter)
            yield InputRow(depth, _BORE.label, _SCHEDULED, self._used(_BORE, "diameter", bore))

    def _named(self, field: Group, typed: Json, si: Json, depth: int) -> Iterator[InputRow]:
        """A node or link on one row, by its name. Each of its elements has a row below it, and its pump has several."""
        members = {name: member for name, member in field.schema.members.items() if name in si and name != "name"}
        nested = {name: member for name, member in members.items() if isinstance(member, Series | Variant)}
        own = {name: member for name, member in members.items() if name not in nested}
        yield _joined(InputRow(depth, si["name"]), self.members(own, typed, si, depth))
        for name, member in nested.items():
            if isinstance(member, Series) and isinstance(member.item, Variant):
                for position, item in enumerate(si[name][:MOST_ITEMS]):
                    heading = InputRow(depth + 1, row_label(member.item, position, item))
                    yield _joined(heading, self._variant(member.item, typed[name][position], item, depth + 2))
                yield from _more(depth + 1, si[name], MOST_ITEMS)
            else:
                yield from self._field(member, name, typed[name], si[name], depth + 1, "")
