"""The smallest job from POST to result, beside a bare Celery round trip."""

import contextlib
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

import psutil

from benchmarks.noop import make_app
from benchmarks.timing import Comparison, median_time
from rheoduct_client import Client
from tests.harness.backends import Redis
from tests.harness.service import Service


def _peak_of_largest_mesh(service: Service, client: Client) -> int:
    """The most bytes that a pool child holds during a solve that runs into the mesh limit."""
    paste = {"model": "bingham", "density": 1000, "yield_stress": 20, "plastic_viscosity": 1}
    section = {"shape": "annulus", "outer_diameter": 0.2, "inner_diameter": 0.1, "eccentricity": 0.9}
    inputs = {"fluid": paste, "section": section, "pressure_gradient": 1000, "method": "fem", "tolerance": 1e-6}
    job, peak = client.submit("duct-flow", inputs), 0
    while client.job(job.id).status in ("queued", "running"):
        with contextlib.suppress(psutil.NoSuchProcess):
            peak = max(peak, *(child.memory_info().rss for child in service.part("rheoduct_worker").children()))
        time.sleep(0.02)
    return peak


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
            memory = _peak_of_largest_mesh(service, client)
    yield Comparison("The smallest job from POST to result, beside an empty Celery task", ours, baseline, 5)
    yield Comparison("A worker's memory during the largest solves, beside 300 MB", memory / 1e6, 300, 1, "MB")
