"""A ten-element pipeline inside a solver loop, beside an empty route of the same server."""

import http.client
import itertools
import json
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from benchmarks.timing import Comparison, median_time, times
from tests.harness.service import Service

FLUID = {"model": "herschel-bulkley", "density": 1100, "yield_stress": 5, "consistency": 0.3, "flow_index": 0.6}
WIDE, NARROW = (
    {"type": "pipe", "section": {"shape": "circle", "diameter": bore}, "length": 20} for bore in (0.1, 0.08)
)
ELBOW, VALVE = ({"type": "fitting", "name": name} for name in ("elbow-90-long-radius", "valve-gate"))
ELEMENTS = [
    {"type": "entrance"},
    WIDE,
    ELBOW,
    WIDE,
    VALVE,
    NARROW,
    ELBOW,
    NARROW,
    {"type": "loss", "k": 2},
    {"type": "exit"},
]


class Caller:
    """One kept connection, with no retries to hide an error. Its flows run from laminar to turbulent."""

    def __init__(self, port: int) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port)
        self._flows = (0.001 + 0.04 * (0.618034 * step % 1) for step in itertools.count())

    def call(self, path: str, body: object = None) -> bytes:
        self._connection.request("POST" if body else "GET", path, json.dumps(body).encode() if body else None)
        reply = self._connection.getresponse()
        content = reply.read()
        assert reply.status == 200, content
        return content

    def evaluate(self) -> bytes:
        inputs = {"fluid": FLUID, "elements": ELEMENTS, "flow_rate": next(self._flows)}
        return self.call("/api/v1/evaluations", {"kind": "pipeline", "inputs": inputs})

    def what_if(self, job_id: str) -> bytes:
        return self.call(f"/api/v1/jobs/{job_id}/what-if?value=pressure_drop&flow_rate={next(self._flows)}")


def _crowd(port: int, job_id: str) -> int:
    """The requests that one of sixteen clients makes in 30 s. Any error ends the benchmark."""
    caller, end = Caller(port), time.monotonic() + 30
    for count in itertools.count():
        if time.monotonic() > end:
            break
        caller.evaluate() if count % 2 else caller.what_if(job_id)
    return count


def _beside_polygons(service: Service, job_id: str) -> tuple[float, float]:
    """While twelve what-ifs each solve a new polygon: the median time of a light what-if, and the API's peak MB."""
    corners = [[0, 0], [0.2, 0], [0.2, 0.1], [0.1, 0.1], [0.1, 0.2], [0, 0.2]]
    duct = {"fluid": FLUID, "section": {"shape": "polygon", "points": corners}, "flow_rate": 0.01}
    path = f"/jobs/{service.post('/evaluations', {'kind': 'duct-flow', 'inputs': duct}).json['id']}/what-if"
    caller, (api,), waits, peak = Caller(service.port), service.part("rheoduct_api").children(), [], 0
    with ThreadPoolExecutor(12) as pool:
        replies = [pool.submit(service.get, f"{path}?section.points.1.0={0.21 + step / 100}") for step in range(12)]
        while not all(reply.done() for reply in replies):
            waits += times(lambda: caller.what_if(job_id), 1)
            peak = max(peak, api.memory_info().rss)
            time.sleep(0.01)
    assert {reply.result().status for reply in replies} == {200}
    return statistics.median(waits), peak / 1e6


def compare() -> Iterator[Comparison]:
    with tempfile.TemporaryDirectory() as home, Service(home) as service:
        caller = Caller(service.port)
        job_id = json.loads(caller.evaluate())["id"]
        empty = median_time(lambda: caller.call("/healthz"), 1000)
        what_if = median_time(lambda: caller.what_if(job_id), 1000)
        yield Comparison("A what-if, beside an empty route", what_if, empty, 4)
        yield Comparison("A recorded evaluation, beside an empty route", median_time(caller.evaluate, 400), empty, 8)
        before = service.part("rheoduct_api").children()[0].memory_info().rss / 1e6
        wait, peak = _beside_polygons(service, job_id)
        yield Comparison("A what-if while twelve others solve new polygons, beside one alone", wait, what_if, None)
        yield Comparison("The API's memory during those twelve, beside that before", peak, before, None, "MB")
        with ThreadPoolExecutor(16) as pool:
            # Any error of these sixteen clients ends the benchmark.
            assert sum(pool.map(_crowd, [service.port] * 16, [job_id] * 16))
