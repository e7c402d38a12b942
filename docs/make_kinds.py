"""Write docs/kinds.md from the declarations of the kinds."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from rheoduct_jobs.display import pretty_unit
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import all_kinds, kind_named
from rheoduct_jobs.kinds.parts.kind import Kind
from rheoduct_jobs.views.reference import fields, is_variant, tag_of

HEAD = """# Kinds

<!-- Made from the kinds' declarations by `make docs`. Do not edit. -->

A *kind* is a type of calculation, and a job is one run of a kind. This page lists the inputs that each kind takes, and
the values, tables and plots that it gives. `rheoduct kinds NAME` prints one kind's inputs and outputs.

Units and ranges are in SI, and [the API page](api.md#inputs) says how to write other units. A dot in a name means a
field within a group. An input with nothing under *Default* may be left out, unless a line under its table asks for it.
Several kinds take [fluids](#fluids), [sections](#sections), [elements](#elements) or [pumps](#pumps), which are
described once, at the end."""

SHARED = {
    "fluid": ("Fluids", "[Flow in a duct](methods/duct-flow.md#fluids) gives each model's equation."),
    "section": ("Sections", "A section is the shape and the size of a duct, seen along the flow."),
    "elements": ("Elements", "[The page on elements](methods/elements.md) says what each one loses."),
    "pump": ("Pumps", "[The page on pumps](methods/pumps.md) says how each is modelled."),
}
"""The inputs that take one of several forms: the heading of each, and the sentence that opens it."""
FROM_JOB = {
    "fluid": "the id of a [fit](methods/rheology-fit.md#using-a-fit). A `rheology-fit` needs a `density` beside it",
    "pump": "the id of [an earlier job](methods/pumps.md#an-earlier-jobs-pump), to take its pump",
}


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *([f"`{name}`", *rest] for name, *rest in rows)]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def forms(variant: Json) -> dict[str, Json]:
    return {tag_of(option)[1] or tag_of(option)[0]: option for option in variant["oneOf"]}


def in_full(name: str) -> dict[str, Json]:
    """A shared input's forms, from a kind that takes them all."""
    schema = kind_named("duct-flow" if name == "section" else "pipeline").schema.json_schema()
    return forms(next(item for path, item, _ in fields(schema) if path == name))


def differences(name: str, variant: Json) -> Iterator[str]:
    """How this use of a shared input departs from its own section of the page."""
    here, full = forms(variant), in_full(name)
    if here.keys() != full.keys():
        yield f"Here only {quoted(here)}."
    for form, option in here.items():
        if lacking := [field for field in full[form]["properties"] if field not in option["properties"]]:
            yield f"Here a `{form}` has no {quoted(lacking)}."
        if freed := [field for field in full[form]["required"] if field not in option["required"]]:
            yield f"Here a `{form}` may leave out {quoted(freed)}."


def rows(schema: Json) -> Iterator[tuple[str, str, str, str]]:
    for path, item, (unit, default, meaning) in fields(schema):
        if is_variant(item):
            title = SHARED[name := path.rpartition(".")[2]][0].lower()
            meaning = " ".join([meaning, f"See [{title}](#{title}).", *differences(name, item)])
        yield path, unit, default, meaning


def alternatives(schema: Json) -> str:
    groups = [option["required"] for option in schema.get("oneOf", ())]
    return ", or ".join(f"`{first}`" + f" (with {quoted(rest)})" * bool(rest) for first, *rest in groups)


def of_kind(kind: Kind) -> Iterator[str]:
    schema = kind.schema.json_schema()
    yield from (f"## {kind.name}", kind.question, f"**Method:** {kind.method}")
    yield table(["Input", "Unit", "Default", "Meaning"], rows(schema))
    if either := alternatives(schema):
        yield f"Give either {either}."
    if values := [(name, pretty_unit(kind.outputs[name].unit), kind.outputs[name].label) for name in kind.values]:
        yield table(["Value", "Unit", "Meaning"], values)
    yield table(["Table", "Columns"], [(name, ", ".join(columns)) for name, columns in kind.tables.items()])
    yield f"Plots: {quoted(kind.plots)}."


def of_shared(name: str) -> Iterator[str]:
    """One table, in which a field that several forms have alike takes one row."""
    (title, opening), typed = SHARED[name], in_full(name)
    from_job, key = typed.pop("from_job", None), tag_of(next(iter(typed.values())))[0]
    owners: dict[tuple[str, ...], list[str]] = {}
    for form, option in typed.items():
        for row in rows(option):
            owners.setdefault(row, []).append(form)
    yield from (
        f"## {title}",
        f"{opening} The field `{key}` is one of {quoted(typed)}, and decides which others apply.",
    )
    yield table(
        ["Field", f"For `{key}`", "Unit", "Default", "Meaning"],
        [
            (path, "all" if len(own) == len(typed) else ", ".join(own), *rest)
            for (path, *rest), own in sorted(owners.items(), key=lambda entry: len(entry[1]) == len(typed))
        ],
    )
    for form, option in typed.items():
        if either := alternatives(option):
            yield f"For `{form}`, give either {either}."
    if from_job:
        yield f"In place of `{key}`, give `from_job`, {FROM_JOB[name]}. Any other field replaces what that job has."


def page() -> str:
    kinds = all_kinds()
    index = "The kinds are " + ", ".join(f"[{name}](#{name})" for name in kinds) + "."
    parts = [*map(of_kind, kinds.values()), *map(of_shared, SHARED)]
    return "\n\n".join([HEAD, index, *(block for part in parts for block in part)]) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("kinds.md").write_text(page())
