"""A study's figures for people: under their labels, and in a system of units."""

import functools
import re
from collections.abc import Sequence
from typing import Any

from rheoduct.units import Rescaling
from rheoduct_jobs.display import pretty_unit
from rheoduct_jobs.inputs.fields import bare_number
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.store.grid import LABEL
from rheoduct_jobs.studies.figures import OF_RESULT, value_names
from rheoduct_jobs.studies.summary import PERCENTILES
from rheoduct_jobs.studies.varied import Varied, as_cell
from rheoduct_jobs.views.input_labels import label_at
from rheoduct_jobs.views.unit_systems import Shown, in_units, of_input, of_result
from rheoduct_jobs.views.warnings import for_reading

_FAULT = re.compile(r"(?:^|(?<=[.?] ))(?:inputs\.)?([a-z_0-9.]+)(?=: )")
"""The path with which each fault of a refusal starts."""


class ShownStudy:
    """Each figure goes by the name that a condition gives it: an input by its path, and a value as in `values`."""

    def __init__(self, study: Json, system: str) -> None:
        self._study, self._kind, self.varied, self.system = study, kind_named(study["kind"]), Varied(study), system
        self.inputs: list[str] = list(study["varied"])
        self.values = {self.name_of(value): value for value in value_names(study)}
        """With each goes its name in a case's result."""
        self._shown = {name: of_result(value, study["units"][value], system) for name, value in self.values.items()}
        for path, unit in study["varied"].items():
            field = self.varied.fields.get(path)
            self._shown[path] = of_input(field, path, system) if field else Shown(unit, Rescaling(1.0))

    def name_of(self, value: str) -> str:
        return OF_RESULT + value if value in self._study["varied"] else value

    @property
    def usual(self) -> list[str]:
        """The values that a table shows unless others are chosen."""
        return [name for name, value in self.values.items() if name == value][:4]

    @functools.cached_property
    def labels(self) -> dict[str, str]:
        schema, varied = self._kind.schema, frozenset(self.inputs)
        labels = {path: label_at(schema, self._study["inputs"], path, varied) for path in self.inputs}
        if LABEL in labels:
            labels[LABEL] = "Label"
        taken = set(labels.values())
        for name, value in self.values.items():
            label = self._kind.output(value).label
            labels[name] = f"{label} (result)" if label in taken else label
        return labels

    def unit(self, name: str) -> str:
        """As it is typed. It is empty for a pure number, for text, and for a name that the study lacks."""
        return "" if name not in self._shown or self._shown[name].unit == "1" else self._shown[name].unit

    def title(self, name: str) -> str:
        return self.labels[name] + (f" ({pretty_unit(unit)})" if (unit := self.unit(name)) else "")

    def with_unit(self, name: str, typed: str) -> str:
        """A typed value, whose bare number is in the unit shown, as it must be written to mean the same anywhere."""
        return typed if bare_number(typed) is None else f"{typed.strip()} {self.unit(name)}".strip()

    def value_cells(self, name: str, cells: list[Any]) -> list[Any]:
        """A column of values in SI, some of which may be None."""
        factor, offset = self._shown[name].from_si
        if offset:
            return list(self._shown[name](cells))
        return cells if factor == 1 else [cell and cell * factor for cell in cells]

    def input_cells(self, path: str, cases: Sequence[Json]) -> list[Any]:
        """What each of these cases set. What cannot be converted stays as it was written."""
        cells = [self.varied.in_si(settings, path) for settings in cases]
        if (shown := self._shown[path]).from_si == Rescaling(1.0):
            return cells

        @functools.lru_cache(maxsize=None, typed=True)
        def converted(cell: Any) -> Any:
            # Twelve digits bring "4 in" back as 4.
            return float(f"{shown(cell):.12g}") if type(cell) in (int, float) else cell

        def listed(settings: Json) -> Any:
            return as_cell([converted(self.varied.in_si({**settings, path: item}, path)) for item in settings[path]])

        return [
            listed(settings) if isinstance(settings.get(path), list) else converted(cell)
            for settings, cell in zip(cases, cells, strict=True)
        ]

    def cells(self, name: str, cases: list[Json]) -> list[Any]:
        """Any figure of cases as the API lists them."""
        if name not in self.values:
            return self.input_cells(name, [case["inputs"] for case in cases])
        return self.value_cells(name, [(case["values"] or {}).get(self.values[name]) for case in cases])

    def warnings(self, case: Json) -> dict[str, str]:
        """The messages of a case under their codes, the costliest first."""
        found: dict[str, list[str]] = {}
        warnings = (in_units(warning, self.system) for warning in case["warnings"])
        for line in for_reading(warnings, self._kind.schema, self._study["inputs"]):
            found.setdefault(line.code, []).append(line.message)
        return {code: " ".join(messages) for code, messages in found.items()}

    def spread(self, value: str, spread: Json) -> Json:
        """One value of a summary. A standard deviation is a difference, so it takes no offset."""
        shown, histogram = of_result(value, spread["unit"], self.system), spread["histogram"]
        return {
            **spread,
            **{key: shown(spread[key]) for key in (*PERCENTILES, "mean")},
            "unit": shown.unit,
            "sd": spread["sd"] * shown.from_si.factor,
            "histogram": {**histogram, "edges": shown(histogram["edges"])},
        }

    def reason(self, error: Json) -> str:
        """Why a case failed, with the label of each input at fault in place of its path."""

        def label(match: re.Match[str]) -> str:
            return label_at(self._kind.schema, self._study["inputs"], match[1], frozenset(self.inputs))

        message: str = error["message"]
        return _FAULT.sub(label, message) if error["code"] == "invalid-input" else message
