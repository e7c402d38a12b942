"""The flow as one truncation of the series gives it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from rheoduct.arrays import Array
from rheoduct.entrance.basis import basis, eigenfunctions
from rheoduct.entrance.developed import developed_centreline, developed_fre, developed_velocity
from rheoduct.entrance.march import march
from rheoduct.entrance.system import TransformedSystem
from rheoduct.outcomes import Progress, SolveError

_WORK_LIMIT = 40_000
"""Residual evaluations allowed to one march: several times what the hardest needs."""
_DEVELOPED_SHARE = 0.99


class Truncation:
    """The solution in `terms` terms, as splines in ln x⁺ through the steps of a march.

    Each row of `balances` is `TransformedSystem.balances` at one step. Past the last step the flow is developed.
    """

    def __init__(self, flow_index: float, positions: Array, coefficients: Array, balances: Array) -> None:
        self.flow_index = flow_index
        self.terms: int = coefficients.shape[1]
        self._log_x = np.log(positions / 2 ** (flow_index + 1))
        energy, dissipation, wall_stress = balances.T
        dissipated = CubicSpline(self._log_x, dissipation * positions).antiderivative()(self._log_x)
        # Δp/(ρu²/2) = 2∫U³R dR − 1 + 4∫∫τ U_R R dR dX, here less its developed part.
        excess = energy - 1 + 4 * (dissipation[0] * positions[0] + dissipated)
        self._coefficients = CubicSpline(self._log_x, coefficients)
        self._excess_pressure = CubicSpline(self._log_x, excess)
        self._excess_fre = CubicSpline(self._log_x, 2 ** (flow_index + 1) * wall_stress)
        self.k_infinity = float(excess[-1])
        axis = CubicSpline(self._log_x, coefficients @ self._modes(np.zeros(1))[0])
        crossings = axis.solve((_DEVELOPED_SHARE - 1) * developed_centreline(flow_index), extrapolate=False)
        self.entrance_x_plus = math.exp(crossings[-1])

    def velocity(self, x_plus: Array, radius: Array) -> Array:
        """Velocity over mean velocity: a row for each station, a column for each radius."""
        series: Array = self._while_developing(self._coefficients, x_plus) @ self._modes(radius).T
        return developed_velocity(self.flow_index, radius) + series

    def figures(self, x_plus: Array) -> dict[str, Array]:
        """Every reported figure: one value for each station, or one for the whole tube."""
        fre = developed_fre(self.flow_index)
        excess = self._excess_pressure(np.minimum(np.log(x_plus), self._log_x[-1]))
        return {
            "entrance_x_plus": np.array([self.entrance_x_plus]),
            "k_infinity": np.array([self.k_infinity]),
            "centreline_ratio": self.velocity(x_plus, np.zeros(1))[:, 0],
            "fre": fre + self._while_developing(self._excess_fre, x_plus),
            "pressure_coefficient": 4 * fre * x_plus + excess,
        }

    def _while_developing(self, spline: CubicSpline, x_plus: Array) -> Array:
        log_x = np.log(x_plus)
        values: Array = spline(np.minimum(log_x, self._log_x[-1]))
        values[log_x > self._log_x[-1]] = 0
        return values

    def _modes(self, radius: Array) -> Array:
        """On the axis the terms alternate in sign, so the mean of the last two partial sums is far the better."""
        modes = eigenfunctions(basis(self.terms).eigenvalues, radius)
        modes[:, -1] /= 2
        return modes


@dataclass
class _Meter:
    """Counts the work of a march, and reports how far it has come."""

    progress: Progress
    share: float = 0.0
    work: float = 0.0

    def spend(self, work: float) -> None:
        self.progress(self.share)
        self.work += work
        if self.work > _WORK_LIMIT:
            raise SolveError("The march along the tube stalled. Try another number of terms.")


def solve_truncation(flow_index: float, terms: int, progress: Progress) -> Truncation:
    """March `terms` terms from the inlet to developed flow.

    The step tolerance falls as 1/terms, so comparing truncations measures the march's error too.
    """
    system = TransformedSystem(flow_index, terms)
    meter = _Meter(progress)
    # The shortest wave of the series relaxes over X ~ terms^−(n+1), and all flows are developed by X ~ 3.
    first_step = 5e-7 * terms ** -(flow_index + 1)
    positions, states, balances = [], [], []
    for position, state, rates in march(system, first_step, 2e-4 / max(terms, 10), meter.spend):
        positions.append(position)
        states.append(state)
        balances.append(system.balances(state, rates))
        meter.share = min(1.0, max(0.0, math.log(position / first_step) / math.log(3 / first_step))) ** 2
    return Truncation(flow_index, np.array(positions), np.array(states), np.array(balances))
