"""Studies: throughput, scaling with workers and with size, and a small job's wait among their chunks."""

import functools
import random
import statistics
import tempfile
import threading
import time
import urllib.request
from collections.abc import Iterator
from typing import Any

from benchmarks.bench_lines import ELEMENTS, FLOWS, FLUID, water_time
from benchmarks.timing import Comparison, best_time
from rheoduct_client import Client
from rheoduct_jobs.store.chunks import CHUNK_SECONDS
from tests.harness.service import Service

INPUTS = {"fluid": FLUID, "section": {"shape": "circle"}}
BORES = [0.05 + 0.002 * step for step in range(100)]


def _speeds(cases: int) -> list[float]:
    return [0.01 + 6 * step * len(BORES) / cases for step in range(cases // len(BORES))]


def _submit(client: Client, cases: int) -> str:
    return client.submit_study(
        "duct-flow", INPUTS, vary={"section.diameter": BORES, "mean_velocity": _speeds(cases)}
    ).id


def _lines_stored() -> float:
    """Seconds for 100 000 cases of the five-element line. The service has run one small study before."""
    inputs = {"fluid": FLUID, "elements": ELEMENTS, "flow_rate": FLOWS[0]}
    vary = {
        "fluid.yield_stress": {"from": 1, "to": 20, "count": 20},
        "elements.1.section.diameter": {"from": 0.09, "to": 0.2, "count": 50},
        "flow_rate": {"from": FLOWS[0], "to": FLOWS[1], "count": 100},
    }
    with tempfile.TemporaryDirectory() as home, Service(home) as service, Client(service.url) as client:
        client.wait_study(client.submit_study("pipeline", inputs, vary={"flow_rate": vary["flow_rate"]}).id)
        start = time.perf_counter()
        study = client.wait_study(client.submit_study("pipeline", inputs, vary=vary).id)
        assert (study.done, study.failed) == (100_000, 0)
        return time.perf_counter() - start


def _study_and_csv(cases: int) -> tuple[float, float, float]:
    """Seconds to the end of the study and to the end of its CSV, and the service's peak memory in MB."""
    with tempfile.TemporaryDirectory() as home, Service(home) as service, Client(service.url) as client:
        members, peak, over = service.family(), [0.0], threading.Event()

        def watch() -> None:
            while not over.wait(0.2):
                peak.append(sum(member.memory_info().rss for member in members) / 1e6)

        watcher = threading.Thread(target=watch)
        watcher.start()
        start = time.perf_counter()
        study = client.wait_study(_submit(client, cases))
        solved = time.perf_counter() - start
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"{service.url}/api/v1/studies/{study.id}/results.csv") as table:
            assert (sum(1 for _ in table), study.failed) == (cases + 1, 0)
        total = time.perf_counter() - start
        over.set()
        watcher.join()
        return solved, total, max(peak)


def _readings() -> list[float]:
    """Seconds for the CSV of 100 000 cases, for their workbook, and for the first page of some, sorted."""
    with tempfile.TemporaryDirectory() as home, Service(home) as service, Client(service.url, timeout=300) as client:
        path = f"/studies/{client.wait_study(_submit(client, 100_000)).id}"
        asked = {
            "results.csv": {},
            "results.xlsx": {},
            "cases": {"where": ["flow_rate>0.001", "reynolds>10"], "sort": "-fanning"},
        }
        return [
            best_time(functools.partial(client.download, f"{path}/{name}", **query), 2) for name, query in asked.items()
        ]


def _entrances(workers: int) -> float:
    vary: dict[str, Any] = {"flow_index": {"from": 0.4, "to": 1.6, "count": 40}}
    with (
        tempfile.TemporaryDirectory() as home,
        Service(home, workers=workers) as service,
        Client(service.url) as client,
    ):
        return best_time(lambda: client.wait_study(client.submit_study("entrance-flow", {}, vary=vary).id), 2)


def _small_jobs_during_a_study() -> float:
    with tempfile.TemporaryDirectory() as home, Service(home) as service, Client(service.url) as client:
        study_id, waits = _submit(client, 1_000_000), []
        for _ in range(40):
            time.sleep(random.uniform(0.02, 0.1))
            waits.append(best_time(lambda: client.run("ellipse-table", {"aspect_ratios": [1], "flow_indices": [1]}), 1))
        assert client.study(study_id).status == "running"
        return statistics.quantiles(waits, n=20)[-1]


def compare() -> Iterator[Comparison]:
    what = "100 000 stored cases of a five-element line on two workers, beside `fluids.one_phase_dP`"
    yield Comparison(what, _lines_stored(), water_time(100_000), 30)
    yield Comparison("40 entrance-flow cases on two workers, beside one worker", _entrances(2), _entrances(1), 1 / 1.7)
    yield Comparison(
        "A small job's wait in a study (95th percentile), beside one chunk of cases",
        _small_jobs_during_a_study(),
        CHUNK_SECONDS,
        2,
    )
    small, large = _study_and_csv(100_000), _study_and_csv(1_000_000)
    yield Comparison("A million stored duct-flow cases, beside 100 000", large[0], small[0], 12)
    yield Comparison("The same with their CSV", large[1], small[1], 12)
    yield Comparison("The service's memory for a million cases, beside 100 000", large[2], small[2], 1.5, "MB")
    table, book, sorted_page = _readings()
    yield Comparison("The workbook of 100 000 cases, beside their CSV", book, table, 3)
    yield Comparison("Filtering and sorting them, beside their CSV", sorted_page, table, 1)
