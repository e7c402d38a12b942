"""The start-up solver against Crank–Nicolson on the grid and step of Attia's paper."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.linalg.lapack import dgbsv

from benchmarks.timing import Comparison, best_time
from rheoduct.arrays import Array
from rheoduct.mhd import mhd_flow

HARTMANN, VISCOSITY_RATIO, INVERSE_STOKES, LOADING, YIELD_RATIO = 0.5, 0.5, 1.0, 10.0, 0.05
TIMES = (0.1, 0.5, 1.0, 2.0, 3.0)
ACCURACY = 0.001


def crank_nicolson(cells: int = 200, step: float = 1e-4) -> Array:
    """Q at `TIMES`, with the apparent viscosity 1 + τ / |V_r| in conservative form.

    The paper iterates on that viscosity within each step. Here it lags by a step, which favours the baseline:
    a step is a single LAPACK banded solve, and only the entries that change are assembled again.
    """
    h = 1 / cells
    faces = (np.arange(cells) + 0.5) * h
    volume = np.diff(faces**2, prepend=0) / 2
    inertia = np.repeat(2 * volume / step, 2)

    def add_viscosity(band: Array, phase: int, conductance: Array) -> None:
        band[4, phase::2] += conductance
        band[4, phase + 2 :: 2] += conductance[:-1]
        band[2, phase + 2 :: 2] = band[6, phase:-2:2] = -conductance[:-1]

    fixed = np.zeros((7, 2 * cells), order="F")
    fixed[4] = inertia + np.outer(volume, [LOADING * INVERSE_STOKES + HARTMANN**2, INVERSE_STOKES]).ravel()
    fixed[3, 1::2], fixed[5, 0::2] = -LOADING * INVERSE_STOKES * volume, -INVERSE_STOKES * volume
    add_viscosity(fixed, 1, VISCOSITY_RATIO * faces / h)
    drive = np.outer(volume, [1, 0]).ravel()

    state = np.zeros(2 * cells + 2)
    wanted, flow_rates = {round(time / step) for time in TIMES}, []
    for count in range(1, max(wanted) + 1):
        band = fixed.copy(order="F")
        add_viscosity(band, 0, faces * (1 / h + YIELD_RATIO / (abs(state[2::2] - state[:-2:2]) + 1e-8 * h)))
        midpoint = dgbsv(2, 2, band, inertia * state[:-2] + drive, overwrite_ab=True, overwrite_b=True)[2]
        state[:-2] = 2 * midpoint - state[:-2]
        if count in wanted:
            flow_rates.append(2 * np.pi * volume @ state[:-2:2])
    return np.array(flow_rates)


def compare() -> Iterator[Comparison]:
    solve = partial(
        mhd_flow,
        hartmann=HARTMANN,
        hall=0,
        yield_ratio=YIELD_RATIO,
        viscosity_ratio=VISCOSITY_RATIO,
        inverse_stokes=INVERSE_STOKES,
        particle_loading=LOADING,
        times=TIMES,
    )
    ours = solve(tolerance=ACCURACY)
    # The lagging viscosity costs the baseline more than 0.1% at the first time, which is not held against it.
    if ours.warnings or not np.allclose(ours.history["q_fluid"][1:], crank_nicolson()[1:], rtol=ACCURACY, atol=0):
        raise RuntimeError("The two solvers disagree, so their times cannot be compared.")
    yield Comparison(
        "MHD start-up to t = 3 within 0.1%, against Crank–Nicolson at Δr = 0.005, Δt = 10⁻⁴",
        ours=best_time(partial(solve, tolerance=ACCURACY), repeats=7),
        baseline=best_time(crank_nicolson),
        limit=1 / 20,
    )
