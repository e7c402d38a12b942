"""Herschel–Bulkley on 385 curves like those of drilling muds, beside six starts of `least_squares` a curve."""

import time
from collections.abc import Iterator

import numpy as np
from scipy.optimize import least_squares

from benchmarks.timing import Comparison
from rheoduct.fitting import fit_flow_curve

RATE = np.geomspace(100, 1, 21)


def six_starts(rate: np.ndarray, stress: np.ndarray) -> float:
    """The least RMS error of ln τ."""
    costs = []
    for share in (0.1, 0.8):
        for n in (0.3, 0.6, 1.0):
            start = [share * stress.min(), (stress.max() - share * stress.min()) / rate.max() ** n, n]
            bounds = ([0, 1e-12, 0.01], [np.inf, np.inf, 5])
            costs.append(
                least_squares(lambda p: np.log((p[0] + p[1] * rate ** p[2]) / stress), start, bounds=bounds).cost
            )
    return float(np.sqrt(2 * min(costs) / rate.size))


def compare() -> Iterator[Comparison]:
    rng = np.random.default_rng(0)
    curves = [
        (max(0, rng.uniform(-1, 10)) + rng.uniform(0.05, 3) * RATE ** rng.uniform(0.25, 1)) * rng.lognormal(0, 0.01, 21)
        for _ in range(385)
    ]
    start = time.perf_counter()
    ours = [fit_flow_curve(RATE, stress, model="herschel-bulkley").best.rms_log_error for stress in curves]
    middle = time.perf_counter()
    baseline = [six_starts(RATE, stress) for stress in curves]
    yield Comparison(
        "Fitting Herschel–Bulkley to 385 curves, beside six starts of `least_squares` each",
        middle - start,
        time.perf_counter() - middle,
        1 / 3,
    )
    worst = int(np.argmax(np.divide(ours, baseline)))
    yield Comparison(
        "The RMS error of the fit that compares worst, beside the baseline's",
        ours[worst],
        baseline[worst],
        1.001,
        "RMS",
    )
