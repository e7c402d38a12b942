"""How a job kind is declared. Validation, OpenAPI, exports and the reference docs all derive from this."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rheoduct.arrays import Flags
from rheoduct.findings import Finding, Naming, summarise
from rheoduct.outcomes import Notice, Progress, SolveError, no_progress
from rheoduct_jobs.inputs.fluids import temperature_findings
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.cells import Cell
from rheoduct_jobs.kinds.parts.plots import Picture, Plot
from rheoduct_jobs.warning_json import as_json


@dataclass(frozen=True)
class Output:
    """A value or a column of a result. Its unit is "1" for a pure number and empty for text.

    Where the solver gives NaN, one that is `nullable` is null, and one that is `optional` is left out.
    """

    label: str
    unit: str = "1"
    nullable: bool = False
    optional: bool = False
    incidental: bool = False
    """It tells how the solver fared, as a residual does, and may differ from one processor to the next."""


@dataclass(frozen=True)
class Call:
    """What the caller of a run function wants. The work for `tables` or the `likely` band is skipped if it can be."""

    progress: Progress = no_progress
    tables: bool = True
    likely: bool = True


@dataclass
class Outcome:
    """What a run function returns. `units` holds those that differ from the declared ones for these inputs.

    For inputs that hold arrays, the values are arrays, and the warnings must all be `findings`. The points that have
    `failed` are then solved again one by one, for their errors.
    """

    values: dict[str, Any]
    tables: dict[str, Mapping[str, Any]] = field(default_factory=dict)
    error_estimates: Mapping[str, float] = field(default_factory=dict)
    warnings: Iterable[Notice] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    findings: Sequence[Finding] = ()
    naming: Naming | None = None
    failed: Flags = False
    cells: Mapping[Cell, Any] = field(default_factory=dict)
    """Figures from the tables that are to be values too."""


@dataclass(frozen=True, kw_only=True)
class Kind:
    name: str
    title: str
    question: str
    """What it answers, in plain words."""
    method: str
    references: tuple[str, ...]
    schema: Schema
    example: Json
    run: Callable[[Json, Call], Outcome]
    outputs: Mapping[str, Output]
    """Every value and column. One name has one meaning and one unit within a kind."""
    values: tuple[str, ...]
    tables: Mapping[str, tuple[str, ...]]
    plots: Mapping[str, Plot | Picture]
    only_drawn: tuple[str, ...] = ()
    """Tables that a page and a sheet show only as a plot. They are still in the result."""
    quick: Callable[[Json], bool] = lambda inputs: False
    """Whether these inputs can be solved inside a request."""
    quick_limit: str = ""
    """A sentence on which inputs are `quick`, for the refusal of others."""
    large: bool = False
    """Whether a job of this kind may have a body up to `limits.LARGE_BYTES`."""
    at_once: Callable[[Json, Sequence[str]], int] | None = None
    """How many cases `run` takes in one call, if these inputs hold arrays at these paths. See `studies.batches`."""

    def cell_of(self, name: str) -> Cell | None:
        """What a value such as `links.P-101.flow_rate` stands for, if it is of that form."""
        cell = Cell.named(name)
        return cell if cell.row and cell.column in self.tables.get(cell.table, ()) else None

    def output(self, name: str) -> Output:
        """Of a value, a column or a cell."""
        if name not in self.outputs and (cell := self.cell_of(name)):
            column = self.outputs[cell.column]
            return replace(column, label=f"{cell.table[:-1].capitalize()} {cell.row}: {column.label}")
        return self.outputs[name]

    def outcome(self, inputs_si: Json, call: Call) -> Outcome:
        """That of `run`, with what holds for the fluid of any kind."""
        outcome = self.run(inputs_si, call)
        outcome.findings = [*outcome.findings, *temperature_findings(inputs_si)]
        return outcome

    def solve(
        self, inputs_si: Json, progress: Progress = no_progress, *, tables: bool = True, likely: bool = True
    ) -> Json:
        """The result for validated inputs, as plain JSON."""
        outcome = self.outcome(inputs_si, Call(progress, tables, likely))
        values = {
            name: self._plain(name, outcome.values[name])
            for name in self.values
            if name in outcome.values and not (self.outputs[name].optional and math.isnan(outcome.values[name]))
        }
        values |= {cell.name: self._plain(cell.column, figure) for cell, figure in outcome.cells.items()}
        columns = {
            table: {name: self._column(name, given[name]) for name in self.tables[table] if name in given}
            for table, given in (outcome.tables.items() if tables else ())
        }
        names = [*values, *(name for table in columns.values() for name in table)]
        notices = dict.fromkeys(
            [*self.schema.doubts(inputs_si), *summarise(outcome.findings, outcome.naming), *outcome.warnings]
        )
        return {
            "values": values,
            "tables": columns,
            "units": {name: outcome.units.get(name, self.output(name).unit) for name in names},
            "error_estimates": {name: _finite(name, error) for name, error in outcome.error_estimates.items()},
            "warnings": [as_json(notice) for notice in notices],
        }

    def _column(self, name: str, cells: Any) -> list[Any]:
        if isinstance(cells, np.ndarray):
            if cells.dtype.kind in "iu" or (cells.dtype.kind == "f" and np.isfinite(cells).all()):
                return list((cells + 0).tolist())
            cells = cells.tolist()
        return [self._plain(name, cell) for cell in cells]

    def _plain(self, name: str, value: Any) -> Any:
        if isinstance(value, np.generic | np.ndarray):
            value = value.item()
        if not isinstance(value, float):
            return value
        return None if self.outputs[name].nullable and not math.isfinite(value) else _finite(name, value)

    def describe(self) -> Json:
        def described(names: Iterable[str]) -> Json:
            return {name: {"label": self.outputs[name].label, "unit": self.outputs[name].unit} for name in names}

        return {
            "name": self.name,
            "title": self.title,
            "description": self.question,
            "method": self.method,
            "references": list(self.references),
            "input_schema": self.schema.json_schema(),
            "outputs": {
                "values": described(self.values),
                "tables": {name: described(columns) for name, columns in self.tables.items()},
            },
            "plots": list(self.plots),
            "example": {"kind": self.name, "inputs": self.example},
        }


def _finite(name: str, value: float) -> float:
    if not math.isfinite(value):
        raise SolveError(f"{name} did not come out as a finite number. Check the sizes and units of the inputs.")
    return float(value) + 0.0
