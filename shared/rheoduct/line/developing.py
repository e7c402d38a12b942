"""The excess loss of developing laminar flow, from a table that the entrance-flow solver made.

`python -m rheoduct.line.developing` makes the table again.
"""

import functools
import json
import math
from pathlib import Path

import numpy as np
from scipy.interpolate import RectBivariateSpline

from rheoduct.entrance import FLOW_INDEX_RANGE, TERMS_RANGE, entrance_flow
from rheoduct.entrance.developed import developed_fre

TABLE_ERROR = 0.01
"""The error of K, taken as about three times the largest gap between the table and a fresh solve in the tests."""
_TABLE = Path(__file__).with_suffix(".json")
_FLOW_INDICES = np.geomspace(*FLOW_INDEX_RANGE, 13)
_LENGTHS = np.geomspace(3e-4, 3.0, 33)


@functools.cache
def _spline() -> RectBivariateSpline:
    return RectBivariateSpline(np.log(_FLOW_INDICES), np.log(_LENGTHS), json.loads(_TABLE.read_text()))


def excess_coefficient(n_prime: float, reduced_length: float) -> float:
    """K(x⁺) = Δp/(ρU²/2) − 4 (fRe)_fd x⁺, at n′ clipped to the solver's range.

    `reduced_length` is L/(D·Re′), which is x⁺ (fRe)_fd/16. Nearer the inlet than the series converges, K falls to zero
    as a boundary layer's does, with the power 1/(n + 1) of the length.
    """
    n = min(max(n_prime, FLOW_INDEX_RANGE[0]), FLOW_INDEX_RANGE[1])
    inside = min(max(reduced_length, _LENGTHS[0]), _LENGTHS[-1])
    excess = float(_spline()(math.log(n), math.log(inside))[0, 0])
    return float(excess * min(reduced_length / inside, 1.0) ** (1 / (n + 1)))


def _write_table() -> None:
    rows = []
    for n in _FLOW_INDICES.clip(*FLOW_INDEX_RANGE):
        flow = entrance_flow(n, 16 * _LENGTHS / developed_fre(n), terms=TERMS_RANGE[1])
        rows.append(json.dumps((flow.pressure_coefficient - 64 * _LENGTHS).round(6).tolist()))
    _TABLE.write_text("[\n" + ",\n".join(rows) + "\n]\n")


if __name__ == "__main__":
    _write_table()
