"""The entrance flow at its default tolerance, against the paper's settings in a general-purpose integrator."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.timing import Comparison, best_time
from rheoduct.arrays import Array
from rheoduct.entrance import entrance_flow
from rheoduct.entrance.basis import basis
from rheoduct.entrance.system import TransformedSystem


def baseline(flow_index: float, last_x_plus: float) -> float:
    """The axis velocity at the last station: 80 terms, SciPy's BDF at rtol 1e-8, a numerical Jacobian."""
    system = TransformedSystem(flow_index, 80)
    b = system.basis
    weighted_value, weighted_slope = b.value.T * b.weight, b.slope.T * b.weight

    def rates(_: float, state: Array) -> Array:
        velocity, slope = system.velocity(state), system.slope(state)
        mass = weighted_value @ (velocity[:, None] * b.value + slope[:, None] * b.radial_velocity)
        return np.linalg.solve(mass, -weighted_slope @ system.stress(slope)).astype(np.float64, copy=False)

    span = (0, 2 ** (flow_index + 1) * last_x_plus)
    solution = solve_ivp(rates, span, system.inlet(), method="BDF", rtol=1e-8, atol=1e-8)
    return float(system.velocity(solution.y[:, -1])[0])


def _from_cold(flow_index: float) -> None:
    basis.cache_clear()
    entrance_flow(flow_index)


def compare() -> Iterator[Comparison]:
    for flow_index in (0.5, 1.0, 1.5):
        flow = entrance_flow(flow_index)
        slow = partial(baseline, flow_index, flow.x_plus[-1])
        if flow.warnings or abs(slow() / flow.centreline_ratio[-1] - 1) > 0.005:
            raise RuntimeError(f"The two solutions for n = {flow_index:g} do not agree, so their times mean nothing.")
        yield Comparison(
            f"Entrance flow, n = {flow_index:g}, against 80 terms, rtol 1e-8, numerical Jacobian",
            ours=best_time(partial(_from_cold, flow_index)),
            baseline=best_time(slow),
            limit=0.5,
        )
