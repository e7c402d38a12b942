"""Adaptive quadratic elements against fixed-point iteration on a uniform linear mesh, in a square.

The baseline is told the answer, so that it can use the coarsest mesh and the fewest iterations that reach the error.
It solves the same quarter with the same sparse solver. Ours is timed twice: told the answer likewise, at the loosest
tolerance that reaches the error, and as a user runs it, until its own cautious estimates are within that error.
"""

import math
from collections.abc import Iterator

import numpy as np
import skfem
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from benchmarks.timing import Comparison, best_time
from rheoduct.fem import solve_section
from rheoduct.rheology import Bingham, Fluid, PowerLaw
from rheoduct.sections import Rectangle

SIDE, GRADIENT = 0.05, 4000.0
CASES = (
    ("Power law in a square, to 0.01%", PowerLaw(density=1000, consistency=10, flow_index=0.5), 1e-4, 10),
    ("Bingham in a square, to 0.1%", Bingham(density=1000, yield_stress=20, plastic_viscosity=1), 1e-3, 5),
)


def fixed_point(fluid: Fluid, cells: int, exact: float, error: float) -> bool:
    """Whether a quarter with this many cells a side settles within `error` of the exact flow."""
    ticks = np.linspace(0, SIDE / 2, cells + 1)
    basis = skfem.Basis(skfem.MeshTri.init_tensor(ticks, ticks), skfem.ElementTriP1(), intorder=1)
    free = np.flatnonzero(basis.mesh.p.max(axis=0) < ticks[-1])
    areas, columns = basis.dx.sum(axis=1), basis.element_dofs.ravel()
    rows = np.tile(np.arange(areas.size), 3)
    dx, dy = (
        csr_array((np.concatenate([shape.grad[k][:, 0] for (shape,) in basis.basis]), (rows, columns)))[:, free]
        for k in range(2)
    )
    load = np.bincount(columns, areas[rows] / 3)[free]
    wall_rate = fluid.rate(GRADIENT * SIDE / 4)
    rate, last = np.full(areas.size, wall_rate), math.inf
    for _ in range(1000):
        weights = diags_array(areas * fluid.stress(rate) / rate)
        matrix = (dx.T @ weights @ dx + dy.T @ weights @ dy).tocsc()
        factors = splu(matrix, "MMD_AT_PLUS_A", 0.0, relax=1, panel_size=4, options={"SymmetricMode": True})
        velocity = factors.solve(GRADIENT * load)
        rate = np.sqrt((dx @ velocity) ** 2 + (dy @ velocity) ** 2 + (1e-6 * wall_rate) ** 2)
        flow = 4 * load @ velocity
        if abs(flow - last) < error / 10 * flow:
            return bool(abs(flow / exact - 1) <= error)
        last = flow
    return False


def _compare(what: str, fluid: Fluid, error: float, speedup: float) -> Iterator[Comparison]:
    def ours(tolerance: float) -> float:
        return solve_section(fluid, Rectangle(SIDE, SIDE), pressure_gradient=GRADIENT, tolerance=tolerance).flow_rate

    exact = ours(error / 30)

    cells, tolerance = 8, 0.1
    while not fixed_point(fluid, cells, exact, error):
        cells = round(1.15 * cells)
    while abs(ours(tolerance) / exact - 1) > error:
        tolerance /= 2
    baseline = best_time(lambda: fixed_point(fluid, cells, exact, error))
    yield Comparison(f"{what}, true error", best_time(lambda: ours(tolerance)), baseline, 1 / speedup)
    yield Comparison(f"{what}, as the tolerance", best_time(lambda: ours(error)), baseline, 1 / speedup)


def compare() -> Iterator[Comparison]:
    for case in CASES:
        yield from _compare(*case)
