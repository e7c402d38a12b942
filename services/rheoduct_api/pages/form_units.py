"""A bare number in a form is in the unit beside its field. Elsewhere it is SI, so it gains that unit when read."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from rheoduct_jobs.display import figure
from rheoduct_jobs.inputs.fields import Input, Quantity, Series, bare_number, written_unit
from rheoduct_jobs.inputs.paths import WrongPath, field_at, siblings_at, with_values
from rheoduct_jobs.inputs.ranges import Ranges
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.views.unit_systems import SYSTEMS, Shown, of_input

Restating = Callable[[Input | None, str, Any, str], Any]
"""`with_form_unit` or `with_si_unit`."""


def drawn_in(form: Mapping[str, str]) -> str:
    """The system that a posted form showed. The browser may have chosen another since, in another tab."""
    return form["units"] if form.get("units") in SYSTEMS else "si"


def shown(field: Quantity, path: str, system: str) -> Shown:
    """Nobody gives a speed in turns a second, so even in SI it is in rpm."""
    return of_input(field, path, "metric" if system == "si" and field.needs_unit(field.unit) else system)


def each_bare(value: Any, change: Callable[[Any], Any]) -> Any:
    if isinstance(value, list):
        return [each_bare(item, change) for item in value]
    return value if bare_number(value) is None else change(value)


def _if_not_si(field: Input | None, path: str, system: str) -> Quantity | None:
    field = field.innermost if isinstance(field, Series) else field
    return field if isinstance(field, Quantity) and shown(field, path, system).unit != field.unit else None


def with_form_unit(field: Input | None, path: str, typed: Any, system: str) -> Any:
    """What was typed into a form, as the API must be sent it."""
    if not (quantity := _if_not_si(field, path, system)):
        return typed
    return each_bare(typed, lambda item: f"{item} {shown(quantity, path, system).unit}")


def with_si_unit(field: Input | None, path: str, value: Any, system: str) -> Any:
    """What the API was sent, as a form must show it."""
    if not (quantity := _if_not_si(field, path, system)):
        return value
    return each_bare(value, lambda item: f"{item} {quantity.unit}" if bare_number(item) else item)


def field_or_none(schema: Schema, inputs: Json, path: str, varied: frozenset[str] = frozenset()) -> Input | None:
    """Validation refuses a wrong path later."""
    with contextlib.suppress(WrongPath):
        return field_at(schema, inputs, path, varied)
    return None


def restated_ranges(field: Ranges, inputs: Json, text: str, system: str, restate: Restating) -> str:
    lines = []
    for path, ends in field.lines(text):
        varied = field_or_none(field.varies, inputs, path)
        lines.append(f"{path}: {'; '.join(restate(varied, path, ends, system))}" if any(ends) else path)
    return "\n".join(lines)


def stated(field: Quantity, path: str, number: float, system: str, digits: int = 10) -> str:
    """A number in SI, as someone who works in this system would type it."""
    unit = shown(field, path, system)
    return f"{figure(float(unit(number)), digits)} {'' if unit.unit == '1' else unit.unit}".strip()


def example_in(schema: Schema, example: Json, system: str) -> Json:
    changes = {}
    for path, typed in _leaves(example):
        field = _if_not_si(field_or_none(schema, example, path), path, system)
        if field and written_unit(typed) != shown(field, path, system).unit:
            changes[path] = stated(field, path, field.in_si(str(typed), siblings_at(example, path)), system, 4)
    return with_values(example, changes)


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if not isinstance(value, dict | list):
        yield path, value
        return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield from _leaves(item, f"{path}.{key}".lstrip("."))
