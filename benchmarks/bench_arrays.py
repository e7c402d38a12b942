"""100 000 Herschel–Bulkley points as one array, beside as many Newtonian calls of the `fluids` package."""

from collections.abc import Iterator

import fluids
import numpy as np

import rheoduct as rd
from benchmarks.timing import Comparison, best_time

FLUID = rd.HerschelBulkley(density=1100, yield_stress=5, consistency=0.3, flow_index=0.6)
PIPE = rd.Circle(0.1)


def compare() -> Iterator[Comparison]:
    rng = np.random.default_rng(0)
    slow, mixed = rng.uniform(0.001, 1.5, 100_000), rng.uniform(0.001, 8, 100_000)
    assert set(rd.duct_flow(FLUID, PIPE, mean_velocity=slow).regime) == {"laminar"}
    assert len(set(rd.duct_flow(FLUID, PIPE, mean_velocity=mixed).regime)) == 3

    # The baselines take water at the same velocities, in the same pipe.
    reynolds, mass_flows = (1e5 * slow).tolist(), (1000 * PIPE.area * mixed).tolist()
    yield Comparison(
        "100 000 laminar points, beside `fluids.friction_factor`",
        best_time(lambda: rd.duct_flow(FLUID, PIPE, mean_velocity=slow), 7),
        best_time(lambda: [fluids.friction_factor(number, 4.5e-4) for number in reynolds], 7),
        1 / 5,
    )
    yield Comparison(
        "100 000 points from laminar to turbulent, beside `fluids.one_phase_dP`",
        best_time(lambda: rd.duct_flow(FLUID, PIPE, mean_velocity=mixed), 7),
        best_time(lambda: [fluids.one_phase_dP(flow, 1000, 1e-3, 0.1, 4.5e-5) for flow in mass_flows], 7),
        1,
    )
