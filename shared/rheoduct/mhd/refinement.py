"""Refinement to a tolerance, within a budget of work."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rheoduct.arrays import Array
from rheoduct.outcomes import Progress, SolveError

SOLVE_OVERHEAD = 150  # The fixed cost of a linear solve, in cells.


class OutOfWork(Exception):
    """The budget is spent."""


class Budget:
    """Counts work in cells solved, so that a result never depends on the machine's speed, and reports progress."""

    def __init__(self, limit: float, progress: Progress) -> None:
        self.limit, self.spent, self._progress = limit, 0, progress
        self._reported = 0

    def spend(self, cells: int) -> None:
        self.spent += cells + SOLVE_OVERHEAD
        if self.spent > self.limit:
            raise OutOfWork
        if self.spent - self._reported > 20_000:
            self._reported = self.spent
            # The work needed is not known beforehand; the root keeps short solves from seeming to stand still.
            self._progress((self.spent / self.limit) ** 0.25)


@dataclass(frozen=True)
class Solution:
    """The figures of one grid, and the velocity profiles that go with them. `doubt` is error known on that grid."""

    values: Array
    profiles: list[dict[str, Array]]
    doubt: Array | float = 0.0


def refine(
    solve: Callable[[int], Solution], target: float, budget: Budget, *, first_level: int, growth: float
) -> tuple[Solution, Array]:
    """The finest solution and the relative error of each of its values.

    The error is taken as the change from the level before, three times what second order predicts, and as no less
    than a quarter of the change before that: the plug's edge falls between faces, so two levels can agree by chance.
    Each level costs `growth` times the last, and one that the budget cannot pay for is not begun.
    """
    levels: list[Solution] = []
    best: tuple[Solution, Array] | None = None
    for level in itertools.count(first_level):
        before = budget.spent
        try:
            levels = [*levels[-2:], solve(level)]
        except OutOfWork:
            break
        except SolveError:
            if best is None:
                raise
            break
        if len(levels) == 3:
            coarse, middle, fine = (solution.values for solution in levels)
            change = np.maximum(abs(fine - middle), abs(middle - coarse) / 4)
            errors = (change + levels[-1].doubt) / np.maximum(abs(fine), np.finfo(float).tiny)
            if np.isfinite(errors).all():
                best = levels[-1], errors
                if errors.max() <= target:
                    break
        if budget.spent + growth * (budget.spent - before) > budget.limit:
            break
    if best is None:
        raise SolveError("No error estimate could be made. Ask for a narrower span of times, or for none.")
    return best
