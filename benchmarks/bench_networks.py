"""Grids of pipes, beside EPANET 2.2 with water.

EPANET is called through its toolkit, at its default accuracy, and wntr builds no model. "Solve" is `Network.solve`, and
EPANET's ordering of its matrix and its iterations. "Set up" adds our making and checking of the nodes and links, and
EPANET's reading of its file. Both use one thread, and are timed by the processor time that they take.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from wntr.epanet.toolkit import ENepanet
from wntr.epanet.util import EN

from benchmarks.grids import LARGE, PASTE, SMALL, WATER, Grid, mostly_stagnant
from benchmarks.timing import Comparison


def _epanet(grid: Grid) -> tuple[tuple[float, float], np.ndarray]:
    """The times to solve, and to set up and solve; and the flows."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "grid.inp")).write_text(grid.as_inp())
        toolkit = ENepanet()
        start = time.process_time()
        toolkit.ENopen(str(path), str(path.with_suffix(".rpt")), "")
        opened = time.process_time()
        toolkit.ENopenH()
        toolkit.ENinitH(0)
        toolkit.ENrunH()
        end = time.process_time()
        flows = [toolkit.ENgetlinkvalue(number + 1, EN.FLOW) / 1000 for number in range(len(grid.pipes))]
        toolkit.ENcloseH()
        toolkit.ENclose()
    return (end - opened, end - start), np.array(flows)


def _ours(grid: Grid, fluid) -> tuple[tuple[float, float], np.ndarray]:
    start = time.process_time()
    network = grid.network(fluid)
    built = time.process_time()
    flow = network.solve()
    end = time.process_time()
    return (end - built, end - start), np.array(flow.links["flow_rate"])


def compare() -> Iterator[Comparison]:
    large, small, still = Grid.of(LARGE, 1), Grid.of(SMALL, 1), mostly_stagnant()
    # Each takes its turn in every round, so all meet the same load.
    rounds = [(_epanet(large), _ours(large, WATER), _ours(still, PASTE), _ours(small, WATER)) for _ in range(3)]
    theirs, water, paste, tenth = np.min([[taken for taken, _ in each] for each in rounds], axis=0)
    their_flows, water_flows, paste_flows, _ = (flows for _, flows in rounds[0])
    assert np.abs(water_flows - their_flows).max() < 0.02 * np.abs(their_flows).max()
    stagnant = np.mean(paste_flows == 0)
    assert stagnant > 0.5

    for index, timed in enumerate(("solve", "set up and solve")):
        yield Comparison(f"Water in a grid of 9940 links, beside EPANET: {timed}", water[index], theirs[index], 2)
        what = f"Herschel–Bulkley in that grid, {stagnant:.0%} stagnant, beside EPANET's water: {timed}"
        yield Comparison(what, paste[index], theirs[index], 5)
    child = subprocess.run([sys.executable, "-m", "benchmarks.grids"], capture_output=True, text=True, check=True)
    yield Comparison("The memory of a process that solves that grid, beside 300 MB", float(child.stdout), 300, 1, "MB")
    yield Comparison("Water in 9940 links, beside 1012: set up and solve", water[1], tenth[1], 20)
