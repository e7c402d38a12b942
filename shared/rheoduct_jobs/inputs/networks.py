"""The `nodes` and `links` of a network."""

import collections
import itertools
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from rheoduct.network import parts
from rheoduct.outcomes import InputError, Notice
from rheoduct.wording import led_by
from rheoduct_jobs.inputs import elements, pumps, quantities
from rheoduct_jobs.inputs.fields import Flag, Quantity, Series, Text
from rheoduct_jobs.inputs.names import NAMED, about, name_of, names_in, nearest
from rheoduct_jobs.inputs.schema import Group, Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Fault, quoted

MAX_LINKS = 20_000
MAX_NODES = MAX_LINKS + 1
MAX_FILES = 10
MAX_NOTES = 20_000
"""In characters."""
MAX_ELEMENTS = 60_000
"""In all links together."""
_MOST_DOUBTS = 10


class _Name(Text):
    """A whole number stands for its digits, since YAML and spreadsheets read `12` as one."""

    def __init__(self, label: str) -> None:
        super().__init__(label, 60)

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> str:
        if isinstance(value, float):
            raise self.wrong(value, "Put it in quotes.")
        return super()._deserialize(str(value) if type(value) is int else value, attr, data)


class _Part(Group):
    """A node or a link. Its pressures stand on the atmosphere of the inputs around it."""

    sibling = "atmospheric_pressure"

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Json:
        if data and self.sibling in data and isinstance(value, dict) and self.sibling not in value:
            return self.schema.convert({**value, self.sibling: data[self.sibling]}, ignore=self.sibling)
        return self.schema.convert(value)


class _Parts(Series):
    """Its warnings name their node or link. One slip in a column is in every row, so only the first few are given."""

    def __init__(self, part: str, schema: Schema, length: tuple[int, int], **options: Any) -> None:
        self.part = part
        super().__init__(_Part(NAMED[part], schema), length, part.capitalize(), **options)

    def doubts(self, value: Any, path: str) -> Iterator[Notice]:
        found = (
            self._named(item, notice)
            for position, item in enumerate(value)
            for notice in self.item.doubts(item, f"{path}.{position}")
        )
        yield from itertools.islice(found, _MOST_DOUBTS)
        for code, count in collections.Counter(notice.code for notice in found).items():
            yield Notice(code, f"There are {count} more such warnings on the {self.part}.")

    def mixed_lists(self, typed: Any, value: Any, path: str) -> Iterator[Notice]:
        found = (
            self._named(item, notice)
            for position, item in enumerate(value)
            for notice in self.item.mixed_lists(typed[position], item, f"{path}.{position}")
        )
        return itertools.islice(found, _MOST_DOUBTS)

    def _named(self, item: Json, notice: Notice) -> Notice:
        return led_by(about(self.part, item, ""), notice)


class Node(Schema):
    displaces: ClassVar = {"pressure": ("demand",), "demand": ("pressure",)}
    name = _Name("Name")
    elevation = Quantity("Elevation", "m", (-1e5, 1e5), plausible=(0, 9000), default=0.0)
    pressure = quantities.gauge_pressure(
        "Pressure", optional=True, hint="Gauge: 0 for an open tank, with the elevation of its surface."
    )
    demand = quantities.flow_rate((-1e6, 1e6), "Demand", optional=True, hint="Outflow. Negative for an inflow.")
    x = Quantity("x", within=quantities.SIGNED, optional=True, hint="Where to draw it, in any unit.")
    y = Quantity("y", within=quantities.SIGNED, optional=True)

    def check(self, data: Json) -> None:
        if ("x" in data) != ("y" in data):
            raise InputError("y" if "x" in data else "x", "Missing. Give both coordinates, or neither.")
        build_node(data)


_LINK = {
    "name": _Name("Name"),
    "from": _Name("From node"),
    "to": _Name("To node"),
    "elements": elements.line(elements.UnheatedPipe, optional=True),
    "pump": pumps.pump(),
    "check_valve": Flag("Check valve", optional=True, hint="It stops reverse flow, and loses nothing."),
    "closed": Flag("Closed", optional=True),
    "max_flow_rate": quantities.flow_rate((0, 1e6), "Flow limit", optional=True, hint="A valve throttles any more."),
    "max_outlet_pressure": quantities.gauge_pressure(
        "Reducing valve's setting", optional=True, hint="Gauge, at the node where the link ends."
    ),
}
Link: type[Schema] = type("Link", (Schema,), _LINK)  # `from` cannot be the name of an attribute.


def nodes() -> Series:
    return _Parts("nodes", Node(), (1, MAX_NODES))


def links() -> Series:
    return _Parts("links", Link(), (0, MAX_LINKS), default=[])


def count_elements(inputs: Any) -> int:
    """In all links together, whether the inputs are valid or not."""
    links = inputs["links"] if names_in(inputs, "links") else ()
    lists = [link.get("elements") for link in links if isinstance(link, dict)]
    return sum(len(items) for items in lists if isinstance(items, list))


def name_faults(typed: Any) -> Iterator[Fault]:
    """Every repeated name, and every end that is no node. They show even in inputs that have other faults."""
    for part in NAMED:
        first: dict[str, int] = {}
        for position, name in enumerate(names_in(typed, part)):
            if name and first.setdefault(name, position) != position:
                yield Fault(f"{part}.{position}.name", f"That is already the name of {part}.{first[name]}.")
    known = set(names := names_in(typed, "nodes"))
    if all(known) and known and names_in(typed, "links"):
        for position, link in enumerate(typed["links"]):
            for end in ("from", "to"):
                if (name := name_of(link, end)) and name not in known:
                    yield Fault(f"links.{position}.{end}", f"No node is named {quoted(name)}.{nearest(name, names)}")


def with_name(typed: Any, fault: Fault) -> Fault:
    """A fault of a node or link keeps the position in its field, and gains the name in its message."""
    part, position, *_ = *fault.field.split("."), ""
    if part in NAMED and position.isdecimal() and isinstance(typed.get(part), list):
        for item in typed[part][int(position) :][:1]:
            return Fault(fault.field, about(part, item, fault.message))
    return fault


def read_from() -> Text:
    hint = "The files that the network was first read from, with their hashes. It may have been edited since."
    return Text("Read from", 300 * MAX_FILES, multiline=True, optional=True, hint=hint)


class FileNotes(Text):
    def __init__(self) -> None:
        hint = "What was not taken over from those files. Each line becomes a warning."
        super().__init__("Notes on the files", MAX_NOTES, multiline=True, optional=True, hint=hint)

    def doubts(self, value: str, path: str) -> Iterator[Notice]:
        return (Notice("approximate", f"In reading the network: {note}") for note in value.splitlines() if note.strip())


def build_node(data: Json) -> parts.Node:
    return parts.Node(**{name: value for name, value in data.items() if name not in ("x", "y")})


def build_link(data: Json) -> parts.Link:
    return parts.Link(
        data["name"],
        data["from"],
        data["to"],
        elements.build_elements(data.get("elements", [])),
        pump=pumps.build_pump(data["pump"]) if "pump" in data else None,
        **{
            name: data[name]
            for name in ("check_valve", "closed", "max_flow_rate", "max_outlet_pressure")
            if name in data
        },
    )
