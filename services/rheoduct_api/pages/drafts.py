"""From a posted form to a draft of a kind's inputs: the document as it would be sent, with every value as typed
and each bare number in the unit that the form showed.

A control's name is its dotted path. Where a schema has alternatives, the key "@" holds the one that is chosen.
"""

import json
import re
from collections.abc import Callable, Mapping
from typing import Any

from marshmallow import missing

from rheoduct_api.pages import form_units
from rheoduct_jobs.inputs.documents import parse_json
from rheoduct_jobs.inputs.fields import (
    Flag,
    Input,
    Quantity,
    QuantityOrSeries,
    Series,
    as_given,
    flattened,
    written_unit,
)
from rheoduct_jobs.inputs.pumps import CurveTable
from rheoduct_jobs.inputs.ranges import Ranges
from rheoduct_jobs.inputs.schema import Group, Schema, Variant
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Refused

ALTERNATIVE = "@"
FROM_JOB = "from_job"
"""The choice, among fluid models or types of pump, of one from an earlier job."""
NO_READING = "-"
UPLOAD = ".@file"
"""What the name of a table's control takes on, to name the file that fills it."""
ROW = ".@row"
"""What the name of a row takes on, to name the hidden control that keeps it while it is blank."""
MOST_ROWS = 100
NewRow = Callable[[str, Json], Json]
"""What a new row holds, from the name of its list and the draft."""


def chosen_alternative(schema: Schema, draft: Json) -> int:
    if str(draft.get(ALTERNATIVE)) in map(str, range(len(schema.one_of))):
        return int(draft[ALTERNATIVE])
    return next((index for index, names in enumerate(schema.one_of) if names[0] in draft), 0)


def shown_members(schema: Schema, draft: Json) -> dict[str, Input]:
    chosen = chosen_alternative(schema, draft)
    hidden = {name.rstrip("?") for index, names in enumerate(schema.one_of) if index != chosen for name in names}
    return {name: field for name, field in schema.members.items() if name not in hidden}


def variant_schema(field: Variant, tag: Any) -> Schema | None:
    return field.reference if tag == FROM_JOB else field.schemas.get(str(tag))


def read_draft(schema: Schema, form: Mapping[str, str], path: str) -> Json:
    draft: Json = {ALTERNATIVE: form.get(f"{path}.{ALTERNATIVE}")} if schema.one_of else {}
    for name, field in shown_members(schema, draft).items():
        if (value := _read(field, form, f"{path}.{name}")) is not None:
            draft[name] = value
        if isinstance(field, Ranges) and value:
            system = form_units.drawn_in(form)
            draft[name] = form_units.restated_ranges(field, draft, value, system, form_units.with_form_unit)
    return draft


def _read(field: Input, form: Mapping[str, str], path: str) -> Any:
    if isinstance(field, Group):
        return read_draft(field.schema, form, path) or None
    if isinstance(field, Variant):
        tag = form.get(f"{path}.{field.tag}")
        if not (schema := variant_schema(field, tag)):
            return None
        if tag == FROM_JOB:
            # Fields beside a job replace its own, so those left from another model must not come along.
            kept = {name: form.get(f"{path}.{name}") for name in form.get(f"{path}.{ALTERNATIVE}kept", "").split()}
            replaced = {name: item for name, item in field.replacements(kept).items() if name in kept}
            read = {name: _read(item, form, f"{path}.{name}") for name, item in replaced.items()}
            return {FROM_JOB: "", **read_draft(schema, form, path), **{name: read[name] for name in read if read[name]}}
        return {field.tag: tag, **read_draft(schema, form, path)}
    if isinstance(field, Series) and isinstance(field.item, Variant):
        if form.get(path):
            return [_row_of(line) for line in form[path].split("\n") if line.strip()]
        rows: list[Any] = []
        while len(rows) < field.length[1] and (row := _read(field.item, form, f"{path}.{len(rows)}")):
            rows.append(row)
        return rows if rows or field.required else None
    if isinstance(field, Series) and isinstance(field.item, Group):
        rows = []
        while len(rows) < field.length[1] and f"{path}.{len(rows)}{ROW}" in form:
            rows.append(read_draft(field.item.schema, form, f"{path}.{len(rows)}"))
        return rows
    if isinstance(field, Flag):
        return path in form or (None if field.load_default is missing else False)
    if not (text := form.get(path, "").rstrip()):
        return None
    if isinstance(field, QuantityOrSeries) and len(_split(field.series, text)) > 1:
        field = field.series
    if isinstance(field, CurveTable):
        return text  # A tab at its start is an empty cell.
    typed: Any = text.strip().replace("\r\n", "\n")
    if isinstance(field, Series):
        typed = with_shared_unit(field.innermost, _split(field, text))
    return form_units.with_form_unit(field, path, typed, form_units.drawn_in(form))


def are_lines(field: Variant, rows: list[Any]) -> bool:
    """Whether these rows are edited as lines of JSON: they are too many for controls, or one cannot have any."""
    return len(rows) > MOST_ROWS or not all(
        isinstance(row, dict) and str(row.get(field.tag)) in field.schemas for row in rows
    )


def as_lines(rows: list[Any]) -> str:
    return "\n".join(row if isinstance(row, str) else json.dumps(row, ensure_ascii=False) for row in as_inputs(rows))


def _row_of(line: str) -> Any:
    """A line that is no JSON stays as it was typed, for validation to refuse and the user to mend."""
    try:
        return parse_json(line.strip().rstrip(","))
    except Refused:
        return line.strip()


def _depth(field: Input) -> int:
    return 1 + _depth(field.item) if isinstance(field, Series) else 0


def _split(field: Series, text: str) -> list[Any]:
    """Blank lines part rings, lines part points, and semicolons, tabs or a comma with a space part numbers."""
    if isinstance(field.item, Series):
        parts = re.split(r"\n\s*\n" if _depth(field) == 3 else r"\n", text)
        return [_split(field.item, part.strip()) for part in parts if part.strip()]
    # A blank cell of a pasted column keeps its place. Two pasted columns stay as lines, which are then refused.
    gaps = r"\n" if "\n" in text and "\t" in text else r";[ \r]*\n|[;\t\n]|, "
    return [None if item.strip() in ("", NO_READING) else item.strip() for item in re.split(gaps, text.rstrip(";"))]


def with_shared_unit(field: Input | None, values: list[Any]) -> list[Any]:
    """A unit that only the last number has serves the whole list. Failing that, each list within it is tried alone."""
    if not isinstance(field, Quantity):
        return values
    units = [written_unit(item) for item in flattened(values) if item is not None]
    if units and re.search(r"[^\d\s.,]", units[-1]) and not any(units[:-1]):
        return list(form_units.each_bare(values, lambda item: f"{item} {units[-1]}"))
    return [with_shared_unit(field, item) if isinstance(item, list) else item for item in values]


def _with_own_unit(field: Quantity, item: Any) -> str:
    return f"{100 * field.in_si(str(item)):.15g} %" if field.unit == "1" else f"{item} {field.unit}"


def as_text(field: Input, value: Any) -> str:
    """The inverse of reading a control. A bare number is given its SI unit where it would take another's."""
    field = as_given(field, value)
    if not (isinstance(field, Series) and isinstance(value, list)):
        return field.as_text(value)
    if isinstance(inner := field.innermost, Quantity) and with_shared_unit(inner, value) != value:
        value = form_units.each_bare(value, lambda item: _with_own_unit(inner, item))
    gap = {1: "; ", 2: "\n", 3: "\n\n"}[_depth(field)]
    return gap.join(NO_READING if item is None else as_text(field.item, item) for item in value)


def as_inputs(draft: Any) -> Any:
    """The draft without the form's own keys."""
    if isinstance(draft, dict):
        return {name: as_inputs(value) for name, value in draft.items() if name != ALTERNATIVE}
    return [as_inputs(item) for item in draft] if isinstance(draft, list) else draft


def _rows_at(schema: Schema, draft: Json, path: str) -> tuple[Series, list[Json]] | None:
    """The list of rows at a path of positions, which is put into the draft if it was left out."""
    name, position, rest = [*path.split(".", 2), "", ""][:3]
    field = schema.members.get(name)
    if not (isinstance(field, Series) and isinstance(field.item, Variant | Group)):
        return None
    rows = draft.setdefault(name, [])
    if isinstance(field.item, Group) and position in map(str, range(len(rows))):
        return _rows_at(field.item.schema, rows[int(position)], rest)
    return None if position else (field, rows)


def edit_rows(schema: Schema, draft: Json, action: str, new_row: NewRow | None = None) -> tuple[dict[str, str], str]:
    """Carry out "add LIST TYPE", or "up", "down" or "remove" with "LIST POSITION". A list is named by its path.

    Returns the new path of each old row, empty if it has gone, and the id of the control that should take the focus.
    """
    verb, name, argument = [*action.split(), "", "", ""][:3]
    if not (found := _rows_at(schema, draft, name)):
        return {}, ""
    field, rows = found
    before, focus = list(rows), f"add-{name}"
    if verb == "add" and isinstance(field.item, Group):
        rows.append(new_row(name, draft) if new_row else {})
        focus = f"inputs.{name}.{len(before)}.{next(iter(field.item.schema.members))}"
    elif verb == "add" and isinstance(field.item, Variant) and argument in field.item.schemas:
        ends_in_exit = bool(rows) and rows[-1][field.item.tag] == "exit" and argument != "entrance"
        rows.insert(len(rows) - ends_in_exit, {field.item.tag: argument})
        focus = f"add-{name}-{argument}"
    elif argument in map(str, range(len(rows))):
        row = rows.pop(int(argument))
        if verb != "remove":
            place = min(max(0, int(argument) + (1 if verb == "down" else -1)), len(rows))
            rows.insert(place, row)
            focus = f"inputs.{name}.{place}-{'down' if place == 0 else 'up' if place == len(rows) - 1 else verb}"
        elif isinstance(field.item, Variant):
            focus += f"-{next(iter(field.item.schemas))}"
    places = {id(row): f"{name}.{position}" for position, row in enumerate(rows)}
    return {f"{name}.{position}": places.get(id(row), "") for position, row in enumerate(before)}, focus


def followed(path: str, moved: Mapping[str, str]) -> str:
    """Where `path` is after `edit_rows`. It is empty if its row has gone."""
    row = next((row for row in moved if f"{path}.".startswith(f"{row}.")), None)
    return path if row is None else moved[row] and moved[row] + path.removeprefix(row)
