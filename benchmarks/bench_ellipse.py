"""The paper's 189-cell table, beside `scipy.integrate.quad` for each cell."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.integrate import quad
from scipy.special import ellipe

from benchmarks.timing import Comparison, best_time
from rheoduct.ellipse import friction_table
from rheoduct_jobs.kinds.ellipse_table import PAPER_ASPECT_RATIOS, PAPER_FLOW_INDICES


def _cell(r: float, n: float) -> float:
    q = (1 - r * r) / (r * r)
    quarter = quad(lambda u: (1 + q * math.sin(u) ** 2) ** ((n + 1) / 2), 0, math.pi / 2, epsabs=0, epsrel=1e-10)[0]
    return float(32 * quarter / math.pi * (math.pi * r / 2 / ellipe(1 - r * r)) ** (n + 1))


def compare() -> Iterator[Comparison]:
    def ours() -> np.ndarray:
        return friction_table(PAPER_ASPECT_RATIOS, PAPER_FLOW_INDICES).fre

    def baseline() -> list[list[float]]:
        return [[_cell(r, n) for n in PAPER_FLOW_INDICES] for r in PAPER_ASPECT_RATIOS]

    np.testing.assert_allclose(ours(), baseline(), rtol=1e-10)
    yield Comparison(
        "The 189-cell ellipse table to 1e-10, beside scipy's `quad` for each cell",
        best_time(ours, 50),
        best_time(baseline, 20),
        1 / 10,
    )
