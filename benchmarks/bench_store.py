"""How verification, listing and polling scale with the store."""

import http.client
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks.stores import fill
from benchmarks.timing import Comparison, median_time
from tests.harness.command import COMMAND, environment
from tests.harness.service import Service

ROUTES = {
    "A page": ["/", "/jobs", "/jobs?status=failed", "/jobs/{id}", "/designs", "/audit", "/fluids", "/new/pipeline"],
    "Listing and polling": [
        "/api/v1/jobs",
        "/api/v1/jobs?status=failed",
        "/api/v1/jobs?design=Design%203",
        "/api/v1/jobs/{id}",
    ],
}


def _verify(home: Path) -> tuple[float, float]:
    """Seconds and peak MB of the command."""
    start = time.perf_counter()
    process = subprocess.Popen([COMMAND, "audit", "verify"], env=environment(home), stdout=subprocess.DEVNULL)
    peak = 0  # Sampled, because a child's ru_maxrss starts at its parent's.
    while process.poll() is None:
        peak = max(peak, psutil.Process(process.pid).memory_info().rss)
        time.sleep(0.05)
    assert process.returncode == 0
    return time.perf_counter() - start, peak / 1e6


def _route_times(home: Path, job_id: str) -> dict[str, float]:
    with Service(home) as service:
        connection = http.client.HTTPConnection("127.0.0.1", service.port)

        def timed(path: str) -> float:
            def get() -> None:
                connection.request("GET", path.format(id=job_id))
                reply = connection.getresponse()
                assert (bool(reply.read()), reply.status) == (True, 200)

            return median_time(get, 200)

        return {path: timed(path) for paths in ROUTES.values() for path in paths}


def compare() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        few = _route_times(home, fill(home, 1000))
        fill(home, 5667)
        short = _verify(home)
        fill(home, 60_000)
        long = _verify(home)
        many = _route_times(home, fill(home, 33_333))
    yield Comparison("Verifying 200 000 audit events, beside 20 000", long[0], short[0], 12)
    yield Comparison("The memory for verifying 200 000 events, beside 20 000", long[1], short[1], 1.2, "MB")
    for what, paths in ROUTES.items():
        worst = max(paths, key=lambda path: many[path] / few[path])
        yield Comparison(f"{what} with 100 000 jobs, beside 1000 (worst: `{worst}`)", many[worst], few[worst], 2)
