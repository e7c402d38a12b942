"""What a study's cases set, read as its fields read it: the figures in SI, and the doubts on how they were typed."""

import contextlib
import json
from typing import Any

from rheoduct.units import UnitError
from rheoduct_jobs import limits
from rheoduct_jobs.inputs import mass_flows
from rheoduct_jobs.inputs.fields import Quantity, bare_number
from rheoduct_jobs.inputs.paths import WrongPath, field_at, siblings_at, with_values
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.store.grid import changes_of


def as_cell(setting: Any) -> Any:
    return json.dumps(setting, ensure_ascii=False) if isinstance(setting, dict | list) else setting


class Varied:
    """The varied inputs of a study's document."""

    def __init__(self, study: Json) -> None:
        self._inputs, self._vary = study["inputs"], study["vary"] or {}
        self.fields: dict[str, Quantity] = {}
        self._mixtures: dict[str, str] = {}
        schema, paths = kind_named(study["kind"]).schema, frozenset(study["varied"])
        self._has_one_density = paths.isdisjoint(("fluid", "fluid.density", "fluid.from_job"))
        for path in study["varied"]:
            with contextlib.suppress(WrongPath):
                if isinstance(field := field_at(schema, self._inputs, path, paths), Quantity):
                    self.fields[path] = field
                    given = self._vary.get(path, [])
                    typed = [given["from"], given["to"]] if isinstance(given, dict) else given
                    if message := field.mixture(typed, f"vary.{path}"):
                        self._mixtures[path] = message

    def limit_in_si(self, path: str, text: str) -> float:
        """What `text` means for this input in every case. Raises UnitError."""
        with mass_flows.reading(self._inputs) as reading:
            number = self.fields[path].in_si(text, siblings_at(self._inputs, path))
        if reading.has_mass_flow and not self._has_one_density:
            raise UnitError("The density varies from case to case, so give a flow by volume.")
        return number

    def in_si(self, settings: Json, path: str) -> Any:
        """What a case set, as one cell. What cannot be converted stays as it was written."""
        setting, field = settings.get(path), self.fields.get(path)
        if field and isinstance(setting, str) and len(setting) <= limits.QUANTITY_CHARACTERS:
            with contextlib.suppress(UnitError):
                if abs(number := self._read(field, settings, path)) < 1e300:
                    return number
        return as_cell(setting)

    def _read(self, field: Quantity, settings: Json, path: str) -> float:
        """Only a mass flow, or a field with a sibling, needs the rest of its case."""
        if not field.sibling:
            with contextlib.suppress(UnitError):
                return field.in_si(settings[path])
        inputs = with_values(self._inputs, changes_of(settings))
        with mass_flows.reading(inputs):
            return field.in_si(settings[path], siblings_at(inputs, path))

    def doubts(self, settings: Json) -> list[Json]:
        """Warnings on a case that takes a bare number from among other units. Its own inputs cannot show that."""
        return [
            {"code": "implausible", "message": message}
            for path, message in self._mixtures.items()
            if isinstance(self._vary[path], dict) or bare_number(settings[path])
        ]
