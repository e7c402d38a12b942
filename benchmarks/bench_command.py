"""How soon the commands that only read give their answer, beside a Python that only imports NumPy."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Comparison, times
from tests.harness.command import COMMAND, environment

EXAMPLE = Path(__file__).parents[1] / "examples" / "tailings-line.yaml"


def compare() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as home:

        def run(*words: str) -> bytes:
            env = environment(home, OPENBLAS_NUM_THREADS="1")
            return subprocess.run(words, env=env, capture_output=True, check=True).stdout

        def first_kinds() -> None:
            Path(home, "kinds-cache.json").unlink()
            run(COMMAND, "kinds")

        job = json.loads(run(COMMAND, "run", str(EXAMPLE), "--json"))["id"][:8]
        works = {
            "`rheoduct kinds`": lambda: run(COMMAND, "kinds"),
            "`rheoduct kinds pipeline`": lambda: run(COMMAND, "kinds", "pipeline"),
            "`rheoduct show`": lambda: run(COMMAND, "show", job),
            "`rheoduct show --units us`": lambda: run(COMMAND, "show", job, "--units", "us"),
        }
        # They take turns with the baseline, so all meet the same load.
        each = [*works.values(), first_kinds, lambda: run(sys.executable, "-c", "import numpy")]
        *taken, first, baseline = map(min, zip(*([times(work, 1)[0] for work in each] for _ in range(5)), strict=True))
    for what, seconds in zip(works, taken, strict=True):
        yield Comparison(f"{what}, beside a Python that imports NumPy", seconds, baseline, None)
    yield Comparison("The slowest of the first three, beside one second", max(taken[:3]), 1, 1)
    yield Comparison("The fourth, which also loads Pint, beside one second", taken[3], 1, 1)
    yield Comparison("The first `rheoduct kinds` after an install, beside that Python", first, baseline, None)
