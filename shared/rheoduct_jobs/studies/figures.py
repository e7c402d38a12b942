"""The figures of a study's cases by name: its values and its varied inputs, as arrays."""

import contextlib
import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rheoduct.units import STANDARD_ATMOSPHERE, split_quantity
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.store.database import Store
from rheoduct_jobs.store.study_queries import Definition, Finished
from rheoduct_jobs.studies.varied import Varied
from rheoduct_jobs.views.unit_systems import rescaling_of

OF_RESULT = "result."
"""What a value's name takes on, where a varied input has the same name."""


def value_names(study: Json) -> list[str]:
    """The values that any finished case has, in the kind's order. Cells of its tables come first."""
    kind = kind_named(study["kind"])
    return [*filter(kind.cell_of, study["units"]), *(name for name in kind.values if name in study["units"])]


class Figures:
    """`units` has each name that may be asked for. A unit is empty for text, a count and a choice."""

    def __init__(self, store: Store, study: Json) -> None:
        self._study, self.kind, self.varied = study, kind_named(study["kind"]), Varied(study)
        self.definition = Definition(store, study["id"])
        self._settings = functools.lru_cache(maxsize=1)(self.definition.settings)
        values = {name: self.kind.output(name).unit for name in self.kind.values} | study["units"]
        self.units: dict[str, str] = {**values, **study["varied"]}
        self.units |= {OF_RESULT + name: unit for name, unit in values.items() if name in study["varied"]}

    def is_input(self, name: str) -> bool:
        return name in self._study["varied"]

    def cells(self, chunk: Finished, name: str) -> list[Any]:
        """In SI, for each case of the chunk that has a result. None where it lacks this figure."""
        if self.is_input(name):
            settings = self._settings(chunk.first, chunk.size)
            return [self.varied.in_si(settings[row], name) for row in chunk.rows]
        column = chunk.columns.values.get(name.removeprefix(OF_RESULT))
        return [column and column[row] for row in chunk.rows]

    def in_si(self, name: str, text: str) -> float:
        """What `text` means as a value of this figure. Raises UnitError."""
        number, unit = split_quantity(text)
        if not unit:
            return number
        if name in self.varied.fields:
            return self.varied.limit_in_si(name, text)
        atmosphere = STANDARD_ATMOSPHERE
        with contextlib.suppress(KeyError):
            own = self.kind.schema.members["atmospheric_pressure"]
            atmosphere = own.deserialize(self._study["inputs"]["atmospheric_pressure"], "", self._study["inputs"])
        factor, offset = rescaling_of(name, self.units[name] or "1", unit, atmosphere)
        return (number - offset) / factor


def numbers(cells: list[Any]) -> NDArray[np.float64]:
    """NaN for what is not one."""
    return np.array([cell if type(cell) in (float, int) else np.nan for cell in cells], float)
