"""What a study's cases have in common: the spread of each value, the inputs that move it, and why cases failed."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rheoduct.arrays import Array, Indices
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Refused, quoted, suggestion
from rheoduct_jobs.store.database import Store
from rheoduct_jobs.store.grid import LABEL
from rheoduct_jobs.store.study_queries import finished_chunks
from rheoduct_jobs.studies.figures import OF_RESULT, Figures, numbers, value_names

PERCENTILES = {"min": 0, "p5": 5, "p25": 25, "p50": 50, "p75": 75, "p95": 95, "max": 100}
_BARS, _MOST_GROUPS, _MOST_REASONS = 20, 50, 50
_NUMBER = re.compile(r"(?<![\w.])[-+]?\d[\d.]*(?:e[-+]?\d+)?")


class _Groups(NamedTuple):
    """The cases, grouped by the value of one input."""

    of_cases: Indices
    ordered: bool
    """Whether the groups are in order of size."""
    cut: bool = False
    """Whether each group is a range of values, and not one value."""


def summary(store: Store, study: Json, names: Sequence[str] | None = None) -> Json:
    """Of the cases that have finished. `names` are those of the values wanted: by default, all that are numbers."""
    figures, known = Figures(store, study), [name for name in value_names(study) if study["units"][name]]
    for name in names or ():
        if name not in known:
            raise Refused.at("value", f"No case has a number {quoted(name)}. {suggestion(name, known)}")
    columns: dict[str, list[Array]] = {name: [] for name in (known if names is None else names)}
    inputs: dict[str, list[Any]] = {path: [] for path in study["varied"] if path != LABEL and columns}
    reasons: dict[tuple[str, str], Json] = {}
    cases = 0
    for chunk in finished_chunks(store, study["id"], lambda first, size: True):
        cases += len(chunk.rows)
        for name, parts in columns.items():
            parts.append(numbers(figures.cells(chunk, OF_RESULT + name)))
        for path, cells in inputs.items():
            cells += figures.cells(chunk, path)
        for row in chunk.rows:
            if error := chunk.columns.errors[row]:
                key, first = (error["code"], _NUMBER.sub("", error["message"])), chunk.first + row
                reasons.setdefault(key, {**error, "count": 0, "first_case": first})["count"] += 1
    groups = {path: _grouped(cells) for path, cells in inputs.items()}
    spreads = {name: _spread(np.concatenate([[], *parts]), groups) for name, parts in columns.items()}
    return {
        "cases": cases,
        "failed": sum(reason["count"] for reason in reasons.values()),
        "values": {name: {"unit": study["units"][name], **spread} for name, spread in spreads.items() if spread},
        "failures": sorted(reasons.values(), key=lambda reason: -reason["count"])[:_MOST_REASONS],
    }


def _grouped(cells: list[Any]) -> _Groups:
    """Few values are a group each. Many are cut into groups of equal size."""
    sizes = numbers(cells)
    if np.isnan(sizes).any():
        return _Groups(np.unique([str(cell) for cell in cells], return_inverse=True)[1], ordered=False)
    distinct, groups = np.unique(sizes, return_inverse=True)
    most = min(_MOST_GROUPS, max(2, round(sizes.size**0.5)))
    cut = distinct.size > max(most, sizes.size // 2)
    return _Groups(groups * most // distinct.size if cut else groups, ordered=True, cut=cut)


def _spread(column: Array, groups: dict[str, _Groups]) -> Json:
    present = np.isfinite(column)
    if not (values := column[present]).size:
        return {}
    scale = np.abs(values).max() or 1.0  # So that no square overflows.
    plain = values / scale
    varies = np.ptp(plain) > 1e-12
    counts, edges = np.histogram(values, _BARS) if varies else ([values.size], [values.min(), values.max()])
    found = (
        {"input": path, **_influence(plain, own._replace(of_cases=own.of_cases[present]))}
        for path, own in groups.items()
    )
    return {
        "count": values.size,
        **dict(zip(PERCENTILES, np.percentile(values, list(PERCENTILES.values())).tolist(), strict=True)),
        "mean": float(plain.mean() * scale),
        "sd": float(plain.std(ddof=1) * scale) if varies else 0.0,
        "histogram": {"edges": np.asarray(edges).tolist(), "counts": np.asarray(counts).tolist()},
        "inputs": sorted(found, key=lambda one: -one["share"]) if varies else [],
    }


def _influence(values: Array, groups: _Groups) -> Json:
    """The share of the variance that lies between an input's groups: Sobol's first-order index, or Pearson's η².

    The means of ranges are smoothed first. In a small Sobol sample, the narrow ranges of one input pick out those of
    another, and would be given its share.
    """
    deviations, counts = values - values.mean(), np.bincount(groups.of_cases)
    means = np.bincount(groups.of_cases, deviations) / np.maximum(counts, 1)
    if groups.cut:
        basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, counts.size), max(2, counts.size // 4))
        weights = np.sqrt(counts)
        means = basis @ np.linalg.lstsq(basis * weights[:, None], means * weights)[0]
    share = float(counts @ means**2 / (deviations @ deviations))
    if not groups.ordered or share < 0.005:
        return {"share": share, "trend": None}
    along = float(np.corrcoef(groups.of_cases, means[groups.of_cases])[0, 1])
    return {"share": share, "trend": "rises" if along > 0.5 else "falls" if along < -0.5 else "turns"}
