"""The smallest job from POST to result, beside a bare Celery round trip."""

import contextlib
import subprocess
import sys
import tempfile
from collections.abc import Iterator

from benchmarks.noop import make_app
from benchmarks.timing import Comparison, median_time
from rheoduct_client import Client
from tests.harness.backends import Redis
from tests.harness.service import Service


def compare() -> Iterator[Comparison]:
    with contextlib.closing(Redis()) as redis:
        with subprocess.Popen(
            [sys.executable, "-m", "benchmarks.noop", redis.url], stderr=subprocess.DEVNULL, stdout=subprocess.DEVNULL
        ) as worker:
            try:
                app = make_app(redis.url)
                baseline = median_time(lambda: app.send_task("noop").get(timeout=30), 200)
            finally:
                worker.terminate()
        with tempfile.TemporaryDirectory() as home, Service(home) as service, Client(service.url) as client:
            ours = median_time(lambda: client.run("ellipse-table", {"aspect_ratios": [0.5], "flow_indices": [1]}), 200)
            client.run("entrance-flow", {"flow_index": 0.2, "terms": 320})
            client.run("mhd-flow", {"hartmann": 100, "hall": 0, "yield_ratio": 0.1, "viscosity_ratio": 0.5})
            memory = max(child.memory_info().rss for child in service.part("rheoduct_worker").children())
    yield Comparison("Smallest job, POST to result", ours, baseline, 5)
    yield Comparison("A worker process after the largest solves, beside 300 MB", memory / 1e6, 300, 1, "MB")
