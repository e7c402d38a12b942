"""A JSON schema as rows for people: the command line and the reference page both print these."""

import json
from collections.abc import Iterator

from rheoduct_jobs.display import pretty_unit
from rheoduct_jobs.json_object import Json


def input_rows(schema: Json, prefix: str = "") -> Iterator[tuple[str, str, str, str]]:
    """(path, unit, default, meaning) for each field. The fields of a variant are named, not listed in rows."""
    for path, item, (unit, default, meaning) in fields(schema, prefix):
        yield path, unit, default, f"{meaning} {_variants(item['oneOf'])}" if is_variant(item) else meaning


def fields(schema: Json, prefix: str = "") -> Iterator[tuple[str, Json, tuple[str, str, str]]]:
    """For each field, also within groups: its path, the schema of one of its values, and (unit, default, meaning)."""
    for name, field in schema["properties"].items():
        if "const" in field:
            continue
        item = field
        while "items" in item:
            item = item["items"]
        default = "required" if name in schema["required"] else ""
        if "default" in field:
            text = json.dumps(field["default"]).strip('"')
            default = text if len(text) < 20 else "built in"
        meaning = [field["title"] + (" (a list)." if item is not field else "."), field.get("description", "")]
        if "enum" in item:
            meaning.append(f"One of {', '.join(item['enum'])}.")
        elif "minimum" in (number := item.get("anyOf", [item])[0]):
            meaning.append(f"From {number['minimum']:g} to {number['maximum']:g}.")
        yield prefix + name, item, (pretty_unit(item.get("x-unit", "")), default, " ".join(filter(None, meaning)))
        if "properties" in item:
            yield from fields(item, f"{prefix}{name}.")


def is_variant(item: Json) -> bool:
    """Whether it takes one of several forms, as a fluid or a section does."""
    return "oneOf" in item and "properties" not in item


def tag_of(option: Json) -> tuple[str, str]:
    """The key that picks this form of a variant, and its value. That is empty if any will do, as for `from_job`."""
    key, field = next(iter(option["properties"].items()))
    return key, field.get("const", "")


def _variants(options: list[Json]) -> str:
    """Each form with its own fields, and then the fields that all of them have."""
    first, *others = ([*option["properties"]][1:] for option in options if tag_of(option)[1])
    shared = [name for name in first if all(name in names for names in others)]
    forms = []
    for option in options:
        own = [name for name in [*option["properties"]][1:] if name not in shared]
        forms.append(" ".join(tag_of(option)).strip() + f" ({', '.join(own)})" * bool(own))
    return f"One of: {'; '.join(forms)}." + f" Each also takes {', '.join(shared)}." * bool(shared)
