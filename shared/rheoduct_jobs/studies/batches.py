"""Many cases of a study in one call of their kind.

Cases that differ only in numbers form a group. One of them is validated whole, and of the rest only the numbers that
vary; those go into the inputs as arrays. Whatever is out of the ordinary, such as an invalid number or a solve that
fails, is left to be run as a job is. So each case has the values, the warnings and the error that it would have as one.
"""

import contextlib
import logging
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from marshmallow import ValidationError

from rheoduct.findings import by_point
from rheoduct.outcomes import InputError, Notice, SolveError
from rheoduct_jobs.inputs import mass_flows
from rheoduct_jobs.inputs.fields import Input, Quantity, Series
from rheoduct_jobs.inputs.paths import WrongPath, field_at, members_at, siblings_at, with_values
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.kind import Call, Kind, Outcome
from rheoduct_jobs.refusals import Refused
from rheoduct_jobs.store.grid import LABEL, changes_of
from rheoduct_jobs.store.records import Record
from rheoduct_jobs.warning_json import as_json

log = logging.getLogger("rheoduct.solver")
_FEWEST = 4
"""Fewer cases than this are quicker one by one."""
_NUMBERS = (float, int, str)
_DENSITY = "fluid.density"
"""Where it varies, a case with a mass flow goes alone."""


class Batches:
    """Solves what it can of some `cases`. `records` then maps their positions to results, whose units are `units`."""

    def __init__(self, kind: Kind, inputs: Json, cases: Sequence[Json]) -> None:
        self._kind, self._inputs, self._cases = kind, inputs, cases
        self.records: dict[int, Record] = {}
        self.units: dict[str, str] = {}
        if not kind.at_once:
            return
        self._at_once = kind.at_once
        paths = [path for path in dict.fromkeys(path for case in cases for path in case) if path != LABEL]
        numeric = [path for path in paths if self._is_number(inputs, path, paths)]
        keys = [
            [type(case.get(path)) in _NUMBERS or (path in case and repr(case[path])) for case in cases]
            if path in numeric
            else [path in case and repr(case[path]) for case in cases]
            for path in paths
        ]
        groups: dict[tuple[Any, ...], list[int]] = {}
        for row, key in enumerate(zip(*keys, strict=True)):
            groups.setdefault(key, []).append(row)
        for key, rows in groups.items():
            if len(rows) >= _FEWEST:
                self._solve_group(rows, [path for path, part in zip(paths, key, strict=True) if part is True])

    def _is_number(self, inputs: Json, path: str, paths: Iterable[str]) -> bool:
        """Not an item of a list of numbers, whose items are checked and doubted together."""
        parent, varied = path.rpartition(".")[0], frozenset(paths)
        try:
            in_list = parent and isinstance(field_at(self._kind.schema, inputs, parent, varied), Series)
            return isinstance(field_at(self._kind.schema, inputs, path, varied), Quantity) and not in_list
        except WrongPath:
            return False

    def _solve_group(self, rows: list[int], paths: list[str]) -> None:
        for row in rows:
            typed = with_values(self._inputs, changes_of(self._cases[row]))
            with contextlib.suppress(Refused):
                model = self._kind.schema.read(typed)
                if not paths or not all(self._is_number(typed, path, ()) for path in paths):
                    return
                if mass_flows.BY_MASS in model and _DENSITY in paths:
                    return
                varying = list(self._varying(typed, paths))
                if not any(
                    siblings_at(model, path)[path.rpartition(".")[2]] in special for path, _, special in varying
                ):
                    break
        else:
            return
        columns, doubted = {}, np.zeros(len(self._cases), bool)
        with mass_flows.reading({} if _DENSITY in paths else typed):
            for path, field, special in varying:
                columns[path], doubts = self._column(rows, typed, path, field, special)
                doubted |= doubts
        sound = np.array(rows)[np.isfinite([column[rows] for column in columns.values()]).all(axis=0)]
        if (most := self._at_once(model, list(columns))) >= _FEWEST:
            for first in range(0, sound.size, most):
                self._solve(model, columns, doubted, sound[first : first + most])

    def _varying(self, typed: Json, paths: list[str]) -> Iterator[tuple[str, Input, Sequence[Any]]]:
        """These paths, and any fixed input whose conversion depends on one, as a consistency's on the flow index."""
        for path in paths:
            parent, _, name = path.rpartition(".")
            owner, members = members_at(self._kind.schema, typed, parent)
            siblings = siblings_at(typed, path)
            yield path, members[name], owner.special_values(siblings, name)
            for other, field in members.items():
                dependent = f"{parent}.{other}".lstrip(".")
                if field.sibling == name != other and other in siblings and dependent not in paths:
                    yield dependent, field, ()

    def _column(self, rows: list[int], typed: Json, path: str, field: Input, special: Sequence[Any]) -> tuple[Any, Any]:
        """For each case the value in SI, or NaN if it must go alone; and whether that value looks like a slip."""
        parent, _, name = path.rpartition(".")
        siblings, sibling = siblings_at(typed, path), f"{parent}.{field.sibling}".lstrip(".")
        own, other = siblings[name], siblings.get(field.sibling)
        given = [(self._cases[row].get(path, own), self._cases[row].get(sibling, other)) for row in rows]
        read = {}
        for value, beside in set(given):
            try:
                number = field.deserialize(value, name, {} if beside is None else {field.sibling: beside})
            except ValidationError:
                number = np.nan
            read[value, beside] = (np.nan if number in special else number, any(field.doubts(number, path)))
        numbers, doubted = np.full(len(self._cases), np.nan), np.zeros(len(self._cases), bool)
        numbers[rows], doubted[rows] = zip(*map(read.__getitem__, given), strict=True)
        return numbers, doubted

    def _solve(self, model: Json, columns: dict[str, Any], doubted: Any, rows: Any) -> None:
        """If one case spoils the call, as a rise longer than its pipe does, the halves are tried apart."""
        if rows.size < _FEWEST:
            return
        inputs = with_values(model, {path: column[rows] for path, column in columns.items()})
        try:
            outcome = self._kind.outcome(inputs, Call(tables=False))
        except (InputError, SolveError):
            for half in np.array_split(rows, 2):
                self._solve(model, columns, doubted, half)
            return
        except Exception:
            log.exception("A batch of cases crashed, and they are solved one by one.")
            return
        values, failed = self._values(outcome, rows.size)
        found = by_point(outcome.findings, rows.shape, outcome.naming)
        doubts: dict[tuple[float, ...], tuple[Notice, ...]] = {}
        lists: dict[tuple[int, int], list[Json]] = {}
        for row, cells, notices, is_doubted, has_failed in zip(
            rows.tolist(), zip(*values.values(), strict=True), found, doubted[rows].tolist(), failed, strict=True
        ):
            if has_failed:
                continue
            key = tuple(float(column[row]) for column in columns.values()) if is_doubted else ()
            if key not in doubts:
                alone = with_values(model, {path: float(column[row]) for path, column in columns.items()})
                doubts[key] = tuple(self._kind.schema.doubts(alone))
            if (pair := (id(doubts[key]), id(notices))) not in lists:
                lists[pair] = [as_json(notice) for notice in dict.fromkeys((*doubts[key], *notices))]
            self.records[row] = Record(dict(zip(values, cells, strict=True)), lists[pair], None)

    def _values(self, outcome: Outcome, count: int) -> tuple[dict[str, list[Any]], list[bool]]:
        """Columns of plain values, and the cases that lack one that they need."""
        columns, failed = {}, np.zeros(count, bool) | outcome.failed
        given = {
            name: np.broadcast_to(outcome.values[name], count) for name in self._kind.values if name in outcome.values
        }
        for name, column in given.items():
            output = self._kind.outputs[name]
            if column.dtype.kind == "f" and not output.nullable:
                failed |= np.isinf(column) if output.optional else ~np.isfinite(column)
        for name, column in given.items():
            output, cells = self._kind.outputs[name], column
            if column.dtype.kind == "f":
                cells, missing = column + 0.0, ~np.isfinite(column)
                if output.optional and (missing | failed).all():
                    continue
                if missing.any():
                    cells = cells.astype(object)
                    cells[missing] = None
            columns[name] = cells.tolist()
            if not failed.all():
                self.units[name] = outcome.units.get(name, output.unit)
        return columns, failed.tolist()
