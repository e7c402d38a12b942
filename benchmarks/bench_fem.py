"""Adaptive quadratic elements against plain solves on a uniform linear mesh, in a square.

A baseline has the coarsest mesh that reaches the true error. It solves the same quarter with the same sparse solver.
For a power law it is fixed-point iteration, and for a Bingham fluid Newton's method on a regularised law.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import skfem
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from benchmarks.timing import Comparison, best_time
from rheoduct.fem import solve_section
from rheoduct.rheology import Bingham, Fluid, PowerLaw
from rheoduct.sections import Rectangle

SIDE, GRADIENT = 0.05, 4000.0
POWER_LAW = PowerLaw(density=1000, consistency=10, flow_index=0.5)
BINGHAM = Bingham(density=1000, yield_stress=20, plastic_viscosity=1)


def _quarter(cells: int) -> tuple[Any, ...]:
    """The triangles' areas, the two gradients, and the load of a unit pressure gradient."""
    ticks = np.linspace(0, SIDE / 2, cells + 1)
    basis = skfem.Basis(skfem.MeshTri.init_tensor(ticks, ticks), skfem.ElementTriP1(), intorder=1)
    free = np.flatnonzero(basis.mesh.p.max(axis=0) < ticks[-1])
    areas, columns = basis.dx.sum(axis=1), basis.element_dofs.ravel()
    rows = np.tile(np.arange(areas.size), 3)
    dx, dy = (
        csr_array((np.concatenate([shape.grad[k][:, 0] for (shape,) in basis.basis]), (rows, columns)))[:, free]
        for k in range(2)
    )
    return areas, dx, dy, np.bincount(columns, areas[rows] / 3)[free]


def _solve(matrix: Any, right: Any) -> Any:
    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.0, relax=1, panel_size=4, options=options).solve(right)


def fixed_point(fluid: Fluid, cells: int, error: float) -> float:
    """The flow, on a quarter with this many cells a side."""
    areas, dx, dy, load = _quarter(cells)
    wall_rate = fluid.rate(GRADIENT * SIDE / 4)
    rate, last = np.full(areas.size, wall_rate), math.inf
    for _ in range(1000):
        weights = diags_array(areas * fluid.stress(rate) / rate)
        velocity = _solve(dx.T @ weights @ dx + dy.T @ weights @ dy, GRADIENT * load)
        rate = np.sqrt((dx @ velocity) ** 2 + (dy @ velocity) ** 2 + (1e-6 * wall_rate) ** 2)
        flow = 4 * load @ velocity
        if abs(flow - last) < error / 10 * flow:
            break
        last = flow
    return float(flow)


def newton(fluid: Fluid, cells: int, error: float) -> float:
    """The same for a Bingham fluid. The regularisation steps down tenfold, and a step is halved until it descends."""
    areas, dx, dy, load = _quarter(cells)
    viscosity, yield_stress = fluid.excess_stress(1.0), fluid.stress_at_rest
    velocity = np.zeros(load.size)

    def energy(trial: Any, floor: float) -> float:
        squared = (dx @ trial) ** 2 + (dy @ trial) ** 2
        return float(
            areas @ (viscosity * squared / 2 + yield_stress * np.sqrt(squared + floor**2)) - GRADIENT * load @ trial
        )

    for floor in fluid.rate(GRADIENT * SIDE / 4) * np.geomspace(1, error, round(1 - math.log10(error))):
        for _ in range(100):
            x, y = dx @ velocity, dy @ velocity
            rate = np.sqrt(x * x + y * y + floor**2)
            secant, bend = areas * (viscosity + yield_stress / rate), areas * yield_stress / rate**3
            along, weights = diags_array(x) @ dx + diags_array(y) @ dy, diags_array(secant)
            matrix = dx.T @ weights @ dx + dy.T @ weights @ dy - along.T @ diags_array(bend) @ along
            step = _solve(matrix, GRADIENT * load - along.T @ secant)
            last = energy(velocity, floor)
            while energy(velocity + step, floor) > last:
                step /= 2
            velocity += step
            if load @ np.abs(step) < error * load @ velocity:
                break
    return float(4 * load @ velocity)


def _times(fluid: Fluid, error: float, plain: Callable[[Fluid, int, float], float]) -> tuple[float, float, float]:
    """Ours at the loosest tolerance that reaches the true error; ours with that error as tolerance; the baseline."""

    def ours(tolerance: float) -> float:
        return solve_section(fluid, Rectangle(SIDE, SIDE), pressure_gradient=GRADIENT, tolerance=tolerance).flow_rate

    exact, cells, tolerance = ours(error / 30), 8, 0.1
    while abs(plain(fluid, cells, error) / exact - 1) > error:
        cells = round(1.15 * cells)
    while abs(ours(tolerance) / exact - 1) > error:
        tolerance /= 2
    return (
        best_time(lambda: ours(tolerance)),
        best_time(lambda: ours(error)),
        best_time(lambda: plain(fluid, cells, error)),
    )


def compare() -> Iterator[Comparison]:
    loosest, as_asked, baseline = _times(POWER_LAW, 1e-4, fixed_point)
    yield Comparison(
        "`fem` for a power law in a square, to a true error of 0.01%, beside linear elements", loosest, baseline, 1 / 10
    )
    yield Comparison("The same, with `fem` asked for a tolerance of 0.01%", as_asked, baseline, 1 / 10)
    _, as_asked, baseline = _times(BINGHAM, 1e-3, newton)
    yield Comparison(
        "`fem` for a Bingham fluid at a tolerance of 0.1%, beside linear elements of that true error",
        as_asked,
        baseline,
        None,
    )
