"""The steady state, solved for directly."""

import numpy as np

from rheoduct.arrays import Array
from rheoduct.mhd.balance import Balance
from rheoduct.mhd.grid import Grid
from rheoduct.mhd.problem import Problem
from rheoduct.mhd.refinement import Budget, OutOfWork, Solution, refine
from rheoduct.outcomes import Progress

WORK_LIMIT = 4e6
MAX_CELLS = 100_000


def steady_on(problem: Problem, grid: Grid, budget: Budget) -> Solution:
    """Q, Qp, C, Cp / (B k) and the plug's radius on one grid."""
    balance = Balance(problem, grid, budget.spend)
    shear = balance.solve(0.0, np.zeros((grid.size, 2)))
    measures = balance.measures(shear)
    plug, plug_doubt = balance.plug_radius()
    doubt = np.append(abs(measures) * balance.hidden_errors(shear, measures), plug_doubt)
    return Solution(np.append(measures, plug), [grid.profiles(shear)], doubt)


def steady_state(problem: Problem, tolerance: float, progress: Progress) -> tuple[Solution, Array]:
    """The steady state and its relative errors. It is cheap, so it aims well inside the tolerance."""
    budget = Budget(WORK_LIMIT, progress)
    target = max(tolerance / 20, 2e-7)
    wall_layer = problem.wall_layer(np.inf, target)

    def solve(level: int) -> Solution:
        grid = Grid(wall_layer, level)
        if grid.size > MAX_CELLS:
            raise OutOfWork
        return steady_on(problem, grid, budget)

    solution, errors = refine(solve, max(target, problem.roundoff), budget, first_level=4, growth=2)
    return solution, errors + problem.roundoff
