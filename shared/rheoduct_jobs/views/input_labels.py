"""A dotted path into a kind's inputs, in the words of its form."""

from rheoduct_jobs.inputs.fields import Series
from rheoduct_jobs.inputs.paths import Step, WrongPath, steps_to
from rheoduct_jobs.inputs.schema import Group, Schema, Variant
from rheoduct_jobs.json_object import Json


def title_of(name: str, schema: Schema) -> str:
    """Of one of a variant's schemas."""
    return schema.title or name.capitalize()


def row_label(field: Group | Variant, position: int, row: Json) -> str:
    """Such as "Pipe 4 (suction)" or "Link P-101". The number is the one that warnings and tables give."""
    if isinstance(field, Group):
        return f"{field.label} {row.get('name', position)}"
    chosen = str(field.chosen(row))
    title = title_of(chosen, field.schemas[chosen]) if chosen in field.schemas else field.label
    return f"{title} {position}" + (f" ({row['tag']})" if row.get("tag") else "")


def label_at(schema: Schema, inputs: Json, path: str, varied: frozenset[str] = frozenset()) -> str:
    """Such as "Pipe 4 (suction): Bore". A path that leads to no input is its own label. See `field_at` for `varied`."""
    try:
        *way, last = steps_to(schema, inputs, path, varied)
    except WrongPath:
        return path
    return ": ".join(map(_label, [*(step for step in way if not _goes_unsaid(step)), last]))


def _goes_unsaid(step: Step) -> bool:
    """A row's label says which list it is in, and a bore is plainly a section's."""
    return step.key == "section" or (isinstance(step.field, Series) and isinstance(step.field.item, Group | Variant))


def _label(step: Step) -> str:
    key, field, value = step
    if not key.isdecimal():
        return field.label
    if isinstance(field, Group | Variant):
        return row_label(field, int(key), value if isinstance(value, dict) else {})
    return f"item {int(key) + 1}"
