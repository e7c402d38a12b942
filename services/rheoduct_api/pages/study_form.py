"""The part of a form that makes a study of it: a grid of values, or a sample from distributions."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rheoduct_api.pages import drafts, form_units
from rheoduct_api.pages.controls import Control, Options
from rheoduct_jobs.inputs.fields import Input, written_unit
from rheoduct_jobs.inputs.paths import by_name
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Fault, Refused
from rheoduct_jobs.studies.sampling import DISTRIBUTIONS

_PARTS = {
    "vary": {
        "path": "Input",
        "values": "Values",
        "from": "or from",
        "to": "to",
        "count": "Number of values",
        "scale": "Scale",
    },
    "sample": {"path": "Input", "distribution": "Distribution", "values": "Its figures"},
}
_ROWS = {"vary": ("Varied input", 3), "sample": ("Uncertain input", 5)}
_CHOICES = {
    "scale": [("linear", "Even"), ("log", "Logarithmic")],
    "distribution": [(name, f"{name.capitalize()}: {'; '.join(keys)}") for name, keys in DISTRIBUTIONS.items()],
}
_ENDS = ("from", "to")
_DRAW = {"count": ("Cases", "256"), "seed": ("Seed", "0")}


def _listed(text: str) -> list[str]:
    return [item.strip() for item in re.split(r";|, ", text) if item.strip()]


def _is_filled(row: dict[str, str]) -> bool:
    return any(text for part, text in row.items() if part not in _CHOICES)


@dataclass
class StudyForm:
    """Its rows as text. As in a draft, a bare number in them is SI."""

    schema: Schema
    rows: dict[str, list[dict[str, str]]]
    draw: dict[str, str]

    @classmethod
    def read(cls, schema: Schema, inputs: Json, form: Mapping[str, str]) -> "StudyForm":
        rows = {
            way: [{part: form.get(f"{way}.{i}.{part}", "").strip() for part in _PARTS[way]} for i in range(count)]
            for way, (_, count) in _ROWS.items()
        }
        typed = cls(schema, rows, {name: form.get(f"sample.{name}", "").strip() for name in _DRAW})

        def restate(field: Input | None, path: str, values: Any, system: str) -> Any:
            return form_units.with_form_unit(field, path, drafts.with_shared_unit(field, values), system)

        return cls(schema, typed._with_one_unit()._restated(inputs, form_units.drawn_in(form), restate), typed.draw)

    def _with_one_unit(self) -> "StudyForm":
        """The figures of one range or distribution share a unit that any of them has, as in "12 ppg; 0.3"."""

        def shared(figures: list[str]) -> list[str]:
            units = set(map(written_unit, figures)) - {""}
            return form_units.each_bare(figures, lambda bare: f"{bare} {min(units)}") if len(units) == 1 else figures

        vary = [row | dict(zip(_ENDS, shared([row[end] for end in _ENDS]), strict=True)) for row in self.rows["vary"]]
        sample = [row | {"values": "; ".join(shared(_listed(row["values"])))} for row in self.rows["sample"]]
        return StudyForm(self.schema, {"vary": vary, "sample": sample}, self.draw)

    def _restated(self, inputs: Json, system: str, restate: form_units.Restating) -> dict[str, list[dict[str, str]]]:
        def restated(row: dict[str, str], others: frozenset[str]) -> dict[str, str]:
            field = form_units.field_or_none(self.schema, inputs, by_name(inputs, row["path"]), others)
            changed = {"values": "; ".join(restate(field, row["path"], _listed(row["values"]), system))}
            ends = [end for end in _ENDS if row.get(end)]
            return (
                row
                | changed
                | dict(zip(ends, restate(field, row["path"], [row[e] for e in ends], system), strict=True))
            )

        return {
            way: [restated(row, frozenset(other["path"] for other in rows)) for row in rows]
            for way, rows in self.rows.items()
        }

    def is_filled(self, way: str) -> bool:
        return any(map(_is_filled, self.rows[way]))

    def follow(self, moved: Mapping[str, str]) -> None:
        """What a study varies follows its row of the inputs."""
        for row in (row for rows in self.rows.values() for row in rows):
            row["path"] = drafts.followed(row["path"], moved)

    def request(self, way: str, inputs: Json) -> Json:
        """The `vary` or the `sample` of a study's body."""
        given: Json = {}
        for index, row in enumerate(self.rows[way]):
            path, place = by_name(inputs, row["path"]), f"{way}.{index}"
            if path in given or (not path and _is_filled(row)):
                raise Refused.at(f"{place}.path", "Choose an input that no other row has.")
            if path:
                given[path] = _axis(row, place) if way == "vary" else _distribution(row, place)
        if not given:
            raise Refused.at(f"{way}.0.path", "Choose an input to vary.")
        if way == "vary":
            return given
        return {**{name: self.draw[name] or usual for name, (_, usual) in _DRAW.items()}, "inputs": given}

    def beside_its_control(self, fault: Fault, inputs: Json) -> Fault:
        """A study's faults name the varied input, and the form names its rows by number."""
        for way, before in (("vary", "vary."), ("sample", "sample.inputs.")):
            for index, row in enumerate(self.rows[way]):
                if (path := by_name(inputs, row["path"])) and f"{fault.field}.".startswith(f"{before}{path}."):
                    rest = fault.field.removeprefix(before + path) if way == "vary" else ".values"
                    return Fault(f"{way}.{index}{rest}", fault.message)
        return fault

    def controls(self, inputs: Json, paths: Options, system: str) -> dict[str, list[Control]]:
        choices = {"path": [("", "None"), *paths], **_CHOICES}

        def group(way: str, index: int, row: dict[str, str]) -> Control:
            children = {
                part: Control("select" if part in choices else "text", f"{way}.{index}.{part}", label, row[part])
                for part, label in _PARTS[way].items()
            }
            for part in children.keys() & choices:
                children[part].options = choices[part]
            children["values"].placeholder = "2; 3; 4" if way == "vary" else "8; 15"
            return Control("group", f"{way}.{index}", f"{_ROWS[way][0]} {index + 1}", children=[*children.values()])

        rows = self._restated(inputs, system, form_units.with_si_unit)
        groups = {way: [group(way, index, row) for index, row in enumerate(rows[way])] for way in rows}
        groups["sample"] += [
            Control("text", f"sample.{name}", label, self.draw[name], placeholder=usual)
            for name, (label, usual) in _DRAW.items()
        ]
        return groups


def _axis(row: dict[str, str], place: str) -> Any:
    span = {part: row[part] for part in ("from", "to", "count") if row[part]}
    if span and row["values"]:
        raise Refused.at(f"{place}.values", "Give either these values or a range, not both.")
    return _listed(row["values"]) or {**span, "scale": row["scale"] or "linear"}


def _distribution(row: dict[str, str], place: str) -> Json:
    name, figures = row["distribution"], _listed(row["values"])
    if name not in DISTRIBUTIONS:
        raise Refused.at(f"{place}.distribution", "Choose a distribution.")
    if len(figures) != len(keys := DISTRIBUTIONS[name]):
        raise Refused.at(f"{place}.values", f"Give {len(keys)} figures, as {'; '.join(keys)}.")
    return {name: dict(zip(keys, figures, strict=True))}
