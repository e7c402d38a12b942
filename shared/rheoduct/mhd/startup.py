"""The flow from rest, marched with an L-stable scheme on steps that grow with time."""

import math

import numpy as np
from scipy.interpolate import CubicSpline

from rheoduct.arrays import Array
from rheoduct.mhd.balance import Balance
from rheoduct.mhd.grid import Grid
from rheoduct.mhd.problem import Problem
from rheoduct.mhd.refinement import Budget, Solution, refine
from rheoduct.outcomes import Progress

WORK_LIMIT = 1.2e8
GAMMA = 1 - math.sqrt(0.5)
SETTLED = 60  # Time constants after which the flow is steady to every digit.
EARLY_POWERS = np.array([1, 2, 0.5, 1.5])  # Q, Qp, C and Cp begin as these powers of time.
PROFILE_TIMES = 6


def _step(balance: Balance, shear: Array, step: float) -> Array:
    """One step of the two-stage, second-order, L-stable diagonally implicit Runge–Kutta scheme."""
    rate = 1 / (GAMMA * step)
    stage = balance.solve(rate, shear)
    return balance.solve(rate, shear + (1 - GAMMA) / GAMMA * (stage - shear))


def march(
    problem: Problem, times: Array, profile_times: Array, wall_layer: float, level: int, budget: Budget
) -> Solution:
    """Q, Qp, C and Cp / (B k) at ascending positive `times`. Each `level` halves the cells and the steps."""
    grid = Grid(wall_layer, level)
    balance = Balance(problem, grid, budget.spend)
    origin = min(times[0], problem.slowest_time) / 8
    span = math.log1p(times[-1] / origin)
    knots = origin * np.expm1(np.linspace(0, span, math.ceil(1.5 * span) * 2**level + 1))
    knots[-1] = times[-1]

    shear = np.zeros((grid.size, 2))
    measures, hidden, profiles = [], [], []
    waiting = list(profile_times)
    for now, then in zip(knots[:-1].tolist(), knots[1:].tolist(), strict=True):
        while waiting and waiting[0] <= then:
            profiles.append(grid.profiles(_step(balance, shear, waiting.pop(0) - now)))
        shear = _step(balance, shear, then - now)
        measures.append(balance.measures(shear))
        hidden.append(balance.hidden_errors(shear, measures[-1]))

    # The figures are close to powers of time, so they are interpolated as logarithms.
    logarithms = np.log(np.maximum(measures, np.finfo(float).tiny))
    values = np.exp(CubicSpline(np.log(knots[1:]), logarithms)(np.log(times)))
    errors = np.column_stack([np.interp(times, knots[1:], column) for column in np.transpose(hidden)])
    return Solution(values, profiles, values * errors)


def start_up(
    problem: Problem, times: Array, steady: Solution, tolerance: float, progress: Progress
) -> tuple[Array, dict[float, dict[str, Array]], float]:
    """The figures at `times`, a row each; profiles at a few of them; and the largest relative error of the march.

    Times too early to march to follow from similarity, and those after the flow has settled take the steady state.
    """
    similarity_error = tolerance / 20
    earliest, settled = problem.similarity_time(similarity_error), SETTLED * problem.slowest_time
    shown = spread(times[times >= earliest])
    values = np.where(times[:, None] > 0, steady.values[:4], 0.0)
    profiles = dict.fromkeys(shown.tolist(), steady.profiles[0])
    moving = (times > 0) & (times < settled)
    if not moving.any():
        return values, profiles, 0.0

    marched, rows = np.unique(np.maximum(times[moving], earliest), return_inverse=True)
    shown = shown[shown < settled]
    wall_layer = problem.wall_layer(marched[0], tolerance)
    unseen = problem.roundoff + (similarity_error if times[moving].min() < earliest else 0)
    budget = Budget(WORK_LIMIT, progress)
    solution, errors = refine(
        lambda level: march(problem, marched, shown, wall_layer, level, budget),
        max(tolerance - unseen, unseen),
        budget,
        first_level=1,
        growth=4,
    )
    values[moving] = solution.values[rows] * np.minimum(times[moving, None] / earliest, 1) ** EARLY_POWERS
    profiles.update(zip(shown.tolist(), solution.profiles, strict=True))
    return values, profiles, float(errors.max()) + unseen


def spread(times: Array) -> Array:
    """A few of the distinct `times`, ascending, with the first and the last."""
    distinct = np.unique(times)
    picks = np.linspace(0, distinct.size - 1, min(distinct.size, PROFILE_TIMES))
    return distinct[[round(pick) for pick in picks.tolist()]]
