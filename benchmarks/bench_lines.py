"""Lines: an array of flows, a pump's operating point, and how the time of a job grows with its length."""

from collections.abc import Iterator

import fluids
import numpy as np

import rheoduct as rd
from benchmarks.timing import Comparison, best_time
from rheoduct_jobs.inputs.elements import build_elements
from rheoduct_jobs.inputs.fluids import build_fluid
from rheoduct_jobs.kinds.parts.catalogue import kind_named

FLUID = {"model": "herschel-bulkley", "density": 1100, "yield_stress": 5, "consistency": 0.3, "flow_index": 0.6}
ELEMENTS = [
    {"type": "entrance"},
    {"type": "pipe", "section": {"shape": "circle", "diameter": 0.1}, "length": 40, "rise": 3},
    {"type": "fitting", "name": "elbow-90-long-radius"},
    {"type": "pipe", "section": {"shape": "circle", "diameter": 0.08}, "length": 20},
    {"type": "exit"},
]
FLOWS = (0.0005, 0.04)
"""From laminar to turbulent in both bores."""
PUMP = {"flow_rate": [0, 0.01, 0.02, 0.03], "head": [30, 28, 22, 10], "efficiency": [0, 0.55, 0.7, 0.6]}


def water_time(count: int) -> float:
    """As many calls of `fluids.one_phase_dP`: water in one pipe, at the same flows."""
    masses = (1000 * np.linspace(*FLOWS, count)).tolist()
    return best_time(lambda: [fluids.one_phase_dP(mass, 1000, 1e-3, 0.1, 4.5e-5) for mass in masses], 7)


def _job_time(elements: int) -> float:
    kind = kind_named("pipeline")
    line: list[dict[str, object]] = []
    for index in range(elements // 2):  # Every bore differs, so that nothing is solved once for many.
        line.append({"type": "pipe", "section": {"shape": "circle", "diameter": 0.1 + 1e-5 * index}, "length": 10})
        line.append({"type": "fitting", "name": "elbow-90-standard"})
    inputs = {**kind.example, "elements": line}
    return best_time(lambda: kind.solve(kind.schema.read(inputs)))


def compare() -> Iterator[Comparison]:
    line, flows = rd.Pipeline(build_fluid(FLUID), build_elements(ELEMENTS)), np.linspace(*FLOWS, 20_000)
    ours = best_time(lambda: line.drop_and_slope(flows), 7)
    yield Comparison(
        "A five-element line at 20 000 flows, beside `fluids.one_phase_dP`", ours, water_time(flows.size), 4
    )
    pump, derated = rd.Pump(**PUMP), rd.Pump(**PUMP, speed=1450 / 60)
    duty = line.with_pump(pump).flow_rate
    plain, one_flow = best_time(lambda: line.with_pump(pump), 300), best_time(lambda: line.at_flow(duty), 300)
    yield Comparison("A pump's operating point, beside solving its line at one flow", plain, one_flow, 4)
    ours = best_time(lambda: line.with_pump(derated), 300)
    yield Comparison("A derated operating point, beside a plain one", ours, plain, 1.5)
    yield Comparison("A line of 1000 elements, beside one of 100", _job_time(1000), _job_time(100), 12)
