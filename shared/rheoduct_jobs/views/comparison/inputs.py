"""The inputs of two jobs, side by side. They are compared in SI, so writing 0.05 for "50 mm" is no change."""

import itertools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from rheoduct_jobs.display import figure, pretty_unit
from rheoduct_jobs.inputs.fields import Input, Quantity, Series
from rheoduct_jobs.inputs.names import NAMED
from rheoduct_jobs.inputs.paths import WrongPath, field_at
from rheoduct_jobs.inputs.ranges import Ranges
from rheoduct_jobs.inputs.schema import Group, Schema, Variant
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.views.comparison import matching
from rheoduct_jobs.views.comparison.rows import ABSENT, Row, is_same
from rheoduct_jobs.views.input_labels import label_at
from rheoduct_jobs.views.unit_systems import of_input

_MOST_ITEMS, _MOST_FIELDS, _LONGEST = 8, 12, 200
_IN_A_LABEL = re.compile(r"elements\.\d+\.(type|tag)$|^(nodes|links)\.0\.name$")
"""The paths of what the label of an element, a node or a link already says."""


class _Place(NamedTuple):
    """An input that a job has. Within a node or link, `inputs` hold only that one, which keeps a path quick."""

    schema: Schema
    inputs: Json
    path: str
    field: Input
    value: Any

    @property
    def label(self) -> str:
        return label_at(self.schema, self.inputs, self.path)

    @property
    def is_object(self) -> bool:
        return isinstance(self.field, Group | Variant)

    @property
    def holds_objects(self) -> bool:
        return isinstance(self.field, Series) and isinstance(self.field.item, Group | Variant)

    @property
    def quantity(self) -> Quantity | None:
        field = self.field.innermost if isinstance(self.field, Series) else self.field
        return field if isinstance(field, Quantity) else None

    @property
    def shape(self) -> tuple[bool, bool, str]:
        """Kinds may use one name for inputs that cannot be compared."""
        return self.is_object, self.holds_objects, getattr(self.quantity, "unit", "")

    def member(self, key: str) -> "_Place | None":
        """None also for what validation added, such as a fit's covariance."""
        path = f"{self.path}.{key}".removeprefix(".")
        try:
            return self._replace(path=path, field=field_at(self.schema, self.inputs, path), value=self.value[key])
        except (KeyError, WrongPath):
            return None

    def item(self, position: int) -> "_Place":
        assert isinstance(self.field, Series)
        item = self._replace(path=f"{self.path}.{position}", field=self.field.item, value=self.value[position])
        return item._replace(inputs={self.path: [item.value]}, path=f"{self.path}.0") if self.path in NAMED else item

    def leaves(self) -> Iterator["_Place"]:
        if self.is_object:
            for member in filter(None, map(self.member, self.value)):
                yield from member.leaves()
        elif self.holds_objects:
            for position in range(len(self.value)):
                yield from self.item(position).leaves()
        else:
            yield self


def input_rows(a: Json, b: Json, system: str, *, same: bool) -> Iterator[Row]:
    """Those that differ, or else those that are the `same`. An element has its number in the second job."""
    return _rows(_whole(a), _whole(b), system, same)


def _whole(job: Json) -> _Place:
    schema, inputs = kind_named(job["kind"]).schema, job["provenance"]["inputs_si"]
    return _Place(schema, inputs, "", Group("", schema), inputs)


def _rows(a: _Place | None, b: _Place | None, system: str, same: bool) -> Iterator[Row]:
    if not (a and b and a.shape == b.shape):
        if not same:
            yield from (row._replace(sides=row.sides[::-1]) for row in _alone(a, system, "removed"))
            yield from _alone(b, system, "added")
    elif not same and is_same(a.value, b.value):
        return
    elif a.is_object:
        for key in b.value | a.value:
            yield from _rows(a.member(key), b.member(key), system, same)
    elif a.holds_objects:
        for i, j in (matching.by_names if a.path in NAMED else matching.in_order)(a.value, b.value):
            yield from _rows(None if i is None else a.item(i), None if j is None else b.item(j), system, same)
    elif is_same(a.value, b.value) == same:
        yield _compared(a, b, system)


def _alone(place: _Place | None, system: str, verb: str) -> Iterator[Row]:
    """What only one job has, on the second side. A whole element, pump or link takes one row."""
    if place is None:
        return
    if place.holds_objects:
        for position in range(len(place.value)):
            yield from _alone(place.item(position), system, verb)
    elif place.path.endswith("section"):
        for leaf in place.leaves():
            yield from _alone(leaf, system, verb)
    elif place.is_object:
        label, fields = place.label, (leaf for leaf in place.leaves() if not _IN_A_LABEL.search(leaf.path))
        words = [_in_words(leaf, system).removeprefix(f"{label}: ") for leaf in itertools.islice(fields, _MOST_FIELDS)]
        yield Row(f"{label}, {verb}", "", (ABSENT, "\n".join(words + ["…"] * any(fields)) or "yes"))
    else:
        unit, value = _shown(place, system)
        yield Row(place.label, unit, (ABSENT, _text(value)))


def _in_words(place: _Place, system: str) -> str:
    unit, value = _shown(place, system)
    return f"{place.label} {_text(value)} {unit}".strip()


def _shown(place: _Place, system: str) -> tuple[str, Any]:
    """The unit and the value. A text of several lines becomes a list of them."""
    if isinstance(ranges := place.field, Ranges):
        fields = {path: ranges.field(place.inputs, path) for path in place.value}
        ends = [place._replace(path=path, field=field, value=place.value[path]) for path, field in fields.items()]
        return "", [_in_words(end, system).replace("; ", " to ") for end in ends]
    if place.quantity:
        shown = of_input(place.quantity, place.path, system)
        return pretty_unit(shown.unit), shown(place.value)
    return "", place.value.splitlines() if isinstance(place.value, str) and "\n" in place.value else place.value


def _compared(a: _Place, b: _Place, system: str) -> Row:
    """Two values that differ are shown so that they look different: with more digits, or from where they part."""
    (_, first), (unit, second), start = _shown(a, system), _shown(b, system), 0
    if isinstance(first, list) and isinstance(second, list):
        agree = sum(1 for _ in itertools.takewhile(bool, map(is_same, first, second)))
        start = agree if _MOST_ITEMS <= agree < max(len(first), len(second)) else 0
    sides = _text(first, start), _text(second, start)
    if sides[0] == sides[1] and not is_same(first, second):
        sides = _text(first, start, 11), _text(second, start, 11)
    return Row(b.label + f", from item {start + 1}" * bool(start), unit, sides)


def _text(value: Any, start: int = 0, digits: int = 6) -> str:
    if not isinstance(value, list):
        text = figure(value, digits)
        return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
    items = [(_text(item, 0, digits), isinstance(item, list)) for item in value[start : start + _MOST_ITEMS]]
    more = [f"… ({len(value)} in all)"] * (len(value) > _MOST_ITEMS)
    return "; ".join([*(f"({text})" if is_list else text for text, is_list in items), *more]) or ABSENT
