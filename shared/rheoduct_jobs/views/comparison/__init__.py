"""Any two jobs side by side, in a system of units: for a page, for a design's revisions, and for the command."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.views.comparison import results
from rheoduct_jobs.views.comparison.inputs import input_rows
from rheoduct_jobs.views.comparison.rows import Row
from rheoduct_jobs.views.unit_systems import in_units
from rheoduct_jobs.views.warnings import WEIGHTS, ReadWarning, for_reading

MOST_ROWS = 200


class Part(NamedTuple):
    title: str
    rows: list[Row]
    is_cut: bool = False
    """There are more rows than these."""


class Comparison(NamedTuple):
    headline: Part
    """The figures that each job's page shows first, whether they differ or not."""
    inputs: Part
    warnings: tuple[list[ReadWarning], list[ReadWarning]]
    """Those that only the first has, and those that only the second has."""
    results: Part
    """The other figures that differ."""
    tables: list[str]
    """The names of those that both have, and that differ."""
    troubles: tuple[str, str]
    """Why each job has no result, or why its result does not work."""
    is_same: bool
    same: list[Part]
    """Empty, unless it was asked for."""

    @property
    def warning_codes(self) -> list[str]:
        """Of the warnings that differ, the costliest first."""
        codes = dict.fromkeys(line.code for lines in self.warnings for line in lines)
        return sorted(codes, key=lambda code: (*WEIGHTS, code).index(code))


def compare(a: Json, b: Json, system: str, *, with_same: bool = False) -> Comparison:
    """The jobs may be of different kinds, and in any state. Changes run from `a` to `b`."""
    first, second = results.Side(a, system), results.Side(b, system)
    values, leading = list(results.value_rows(first, second)), dict.fromkeys([*first.headline, *second.headline])
    rows = {key: row for key, row, _ in values}
    others = [row for key, row, same in values if not same and key not in leading]
    inputs = _part("Inputs that differ", input_rows(a, b, system, same=False))
    warnings = _warnings(a, b, system, shared=False), _warnings(b, a, system, shared=False)
    tables, same = results.changed_tables(first, second), []
    if with_same:
        shared = _warnings(b, a, system, shared=True)
        same = [
            _part("Inputs that are the same", input_rows(a, b, system, same=True)),
            _part("Warnings that both have", (Row(line.code, "", (line.message, line.message)) for line in shared)),
            _part("Results that are the same", (row for key, row, same in values if same and key not in leading)),
        ]
    troubles = _trouble(a, first.shortfall), _trouble(b, second.shortfall)
    differs = inputs.rows or any(warnings) or tables or troubles[0] != troubles[1] or a["kind"] != b["kind"]
    return Comparison(
        _part("Main results", (rows[key] for key in leading)),
        inputs,
        warnings,
        _part("Other results that differ", itertools.chain(others, results.network_rows(first, second, system))),
        tables,
        troubles,
        not differs and all(same for _, _, same in values),
        same,
    )


def _part(title: str, rows: Iterable[Row]) -> Part:
    first = list(itertools.islice(rows, MOST_ROWS + 1))
    return Part(title, first[:MOST_ROWS], len(first) > MOST_ROWS)


def _warnings(job: Json, other: Json, system: str, *, shared: bool) -> list[ReadWarning]:
    """They are matched as they were stored, in SI, since an old job's warnings cannot be put in other units."""
    own, others = ((one["result"] or {}).get("warnings", ()) for one in (job, other))
    known = {warning["message"] for warning in others}
    chosen = (in_units(warning, system) for warning in own if (warning["message"] in known) == shared)
    return for_reading(chosen, kind_named(job["kind"]).schema, job["inputs"])


def _trouble(job: Json, shortfall: str) -> str:
    if job["result"]:
        return shortfall and f"This does not work. {shortfall}"
    return "There is no result. " + (job["error"]["message"] if job["error"] else f"The job is {job['status']}.")
