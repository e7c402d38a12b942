"""A variable-step BDF march of the transformed system, in its implicit form."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from rheoduct.arrays import Array
from rheoduct.entrance.system import TransformedSystem

ORDER = 4
_MAX_GROWTH = 1.3
_NEWTON_ITERATIONS = 12
_DEVELOPED = 1e-7
"""The march ends once the norm of the coefficients is below this."""


def march(
    system: TransformedSystem, first_step: float, tolerance: float, spend: Callable[[float], None]
) -> Iterator[tuple[float, Array, Array]]:
    """Yield X, the coefficients and their rates at each step, until the flow is developed.

    `tolerance` bounds each step's error in the norm of the velocity. `spend` is told of the work
    as it is done, in residual evaluations, and must raise to end a march that makes no headway.
    """
    corrector = _Corrector(system, spend)
    positions, states = [0.0], [system.inlet()]
    step = first_step
    while (size := _norm(states[-1])) > _DEVELOPED:
        position = positions[-1] + step
        order = max(1, len(positions) - 1)
        history = np.array(states)
        predicted = _extrapolation(positions, position) @ history
        # The slope at the new point of the polynomial through it and the last `order` points.
        gaps = position - np.array(positions[-order:])
        gain = float(np.sum(1 / gaps))
        offset = -(_extrapolation(positions[-order:], position) / gaps) @ history[-order:]
        allowed = min(tolerance * min(1.0, 10 * math.sqrt(size)), 0.01 * size)
        state = corrector.solve(predicted, gain, offset, 0.03 * allowed)
        if state is None:
            step /= 3
            continue
        error = _norm(state - predicted) / (gain * (position - positions[0]) * allowed)
        step *= min(_MAX_GROWTH, max(0.2, 0.8 * (error + 1e-12) ** (-1 / (order + 1))))
        if error <= 1:
            positions, states = [*positions[-ORDER:], position], [*states[-ORDER:], state]
            yield position, state, gain * state + offset


class _Corrector:
    """Newton's method, which keeps its factored Jacobian from step to step while that still serves."""

    def __init__(self, system: TransformedSystem, spend: Callable[[float], None]) -> None:
        self._system = system
        self._spend = spend
        self._factors: tuple[Array, Array] | None = None
        self._gain = math.inf

    def solve(self, state: Array, gain: float, offset: Array, tolerance: float) -> Array | None:
        """The state at which the residual vanishes with rates = gain · state + offset, or None."""
        if not 0.7 < gain / self._gain < 1.4:
            self._factors = None
        previous = math.inf
        for _ in range(_NEWTON_ITERATIONS):
            rates = gain * state + offset
            if self._factors is None:
                self._spend(len(state) / 20)
                self._factors = dgetrf(self._system.jacobian(state, rates, gain))[:2]
                self._gain = gain
            self._spend(1)
            change: Array = dgetrs(*self._factors, self._system.residual(state, rates))[0]
            size = _norm(change)
            if not size < 1:
                break
            if size < tolerance and previous < math.inf and self._system.keeps_viscosity(state, change):
                return state - change
            if size > 0.5 * previous:
                self._factors = None
                # Full steps hop from side to side of a stress that is steepest at zero shear.
                change /= 2
            state, previous = state - change, size
        self._factors = None
        return None


def _extrapolation(nodes: list[float], point: float) -> Array:
    """Lagrange's weights for the value at `point`."""
    return np.array([math.prod((point - x) / (node - x) for x in nodes if x != node) for node in nodes])


def _norm(vector: Array) -> float:
    return math.sqrt(vector @ vector)
