"""Sampling, sorting, filtering and summing up a study. Poiseuille's law gives the expected figures."""

import json
import math
import statistics
from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

from rheoduct_client import Client
from tests.harness.browsing import press
from tests.service.test_studies import start

OIL = {"model": "newtonian", "density": 900, "viscosity": 1}
PIPE = {"type": "pipe", "section": {"shape": "circle", "diameter": 0.1}, "length": 10}
LINE = {"fluid": OIL, "elements": [PIPE], "flow_rate": 0.001}
DUCT = {"fluid": OIL, "section": {"shape": "circle"}}
BORES, FLOWS = [0.05, 0.08, 0.1, -1, -2], [0.001, 0.004, 0.01]
RESISTANCE = 128 * 10 / (math.pi * 0.1**4)


@pytest.fixture(scope="module")
def grid(service):
    bores = [f"{1000 * bore:g} mm" for bore in BORES]
    return service.finish(
        start(service, "duct-flow", DUCT, vary={"section.diameter": bores, "flow_rate": FLOWS}), "studies"
    )["id"]


def listed(service, study_id, **query):
    return service.get(f"/studies/{study_id}/cases?{urlencode(query, doseq=True)}")


def numbers(service, study_id, **query):
    return [item["case"] for item in listed(service, study_id, **query).json["items"]]


def sampled(service, inputs, kind="pipeline", fixed=LINE, **more):
    return service.finish(start(service, kind, fixed, sample={"count": 1024, "inputs": inputs, **more}), "studies")


def test_the_least_gradient_above_a_velocity_is_one_request(service, grid):
    cases = dict(enumerate((bore, flow) for bore in BORES[:3] for flow in FLOWS))
    fast = [number for number, (bore, flow) in cases.items() if flow / (math.pi * bore**2 / 4) > 4 * 0.3048]
    expected = sorted(fast, key=lambda number: cases[number][1] / cases[number][0] ** 4)
    assert numbers(service, grid, where="mean_velocity > 4 ft/s", sort="pressure_gradient") == expected == [8, 5, 1, 2]
    first = listed(service, grid, where="mean_velocity>4 ft/s", sort="-pressure_gradient", limit=3).json
    assert (first["matching"], [item["case"] for item in first["items"]]) == (4, [2, 1, 5])
    assert numbers(service, grid, where="mean_velocity>4 ft/s", sort="-pressure_gradient", cursor=first["next"]) == [8]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({"where": ["section.diameter>=8 cm", "flow_rate=3.6 m3/h"]}, [3, 6]),
        ({"where": ["section.diameter<80 mm", "regime=laminar"]}, [0, 1, 2]),
        ({"where": "regime!=laminar"}, []),
        ({"where": "result.flow_rate>0.005"}, [2, 5, 8]),
        ({"where": "flow_rate>0.005", "status": "failed", "sort": "section.diameter"}, [14, 11]),
        ({"where": ["warnings!=correlation", "flow_rate<0.002"]}, [0, 3, 6]),
        ({"where": "warnings=correlation"}, []),
        ({"sort": "-area"}, [6, 7, 8, 3, 4, 5, 0, 1, 2, *range(9, 15)]),
    ],
)
def test_conditions_take_inputs_units_and_words_and_failed_cases_come_last(service, grid, query, expected):
    assert numbers(service, grid, **query) == expected


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"sort": "mean_velocty"}, "mean_velocity"),
        ({"where": "mean_velocty>1"}, "mean_velocity"),
        ({"where": "mean_velocity>1 kg"}, "kg"),
        ({"where": "mean_velocity>fast"}, "fast"),
        ({"where": "mean_velocity"}, "one of <"),
        ({"where": "pressure_gradient>1 barg"}, "barg"),
        ({"where": "warnings=setling"}, "settling"),
    ],
)
def test_a_wrong_question_is_refused_with_advice(service, grid, query, words):
    assert words in listed(service, grid, **query).faults[next(iter(query))]


def test_failures_that_differ_only_in_their_figures_are_one_reason(service, grid):
    found = service.get(f"/studies/{grid}/summary").json
    assert (found["cases"], found["failed"], found["values"]["area"]["count"]) == (15, 6, 9)
    assert [(reason["count"], reason["first_case"]) for reason in found["failures"]] == [(6, 9)]
    shares = {one["input"]: one["share"] for one in found["values"]["area"]["inputs"]}
    assert shares == pytest.approx({"section.diameter": 1, "flow_rate": 0}, abs=1e-9)


@pytest.mark.parametrize(
    ("distribution", "quantile"),
    [
        ({"uniform": {"from": "500 cP", "to": "2 Pa.s"}}, lambda p: 0.5 + 1.5 * p),
        ({"log-uniform": {"from": 0.1, "to": 10}}, lambda p: 0.1 * 100**p),
        ({"triangular": {"from": 1, "mode": 1, "to": 3}}, lambda p: 3 - 2 * math.sqrt(1 - p)),
        ({"normal": {"mean": 2, "sd": 0.25}}, statistics.NormalDist(2, 0.25).inv_cdf),
    ],
)
def test_a_samples_percentiles_are_those_of_its_distribution(service, distribution, quantile):
    study = sampled(service, {"fluid.viscosity": distribution})
    spread = service.get(f"/studies/{study['id']}/summary?value=pressure_drop").json["values"]["pressure_drop"]
    expected = [RESISTANCE * 0.001 * quantile(share) for share in (0.05, 0.5, 0.95)]
    assert [spread[name] for name in ("p5", "p50", "p95")] == pytest.approx(expected, rel=0.01)
    assert sum(spread["histogram"]["counts"]) == 1024


def test_the_shares_of_inputs_that_add_up_are_those_of_their_variances(service):
    even = {"uniform": {"from": 0, "to": 1}}
    inputs = {
        "elements.0.length": {"uniform": {"from": 10, "to": 10 + 2 * 900 * 9.80665 / (RESISTANCE * 1e-4)}},
        "elements.0.rise": even,
        "fluid.vapour_pressure": even,
    }
    with Client(service.url) as client:
        study = client.wait_study(client.submit_study("pipeline", LINE, sample={"count": 1024, "inputs": inputs}).id)
        found = client.study_summary(study.id)["values"]["pressure_drop"]["inputs"]
    assert [(one["input"], one["trend"]) for one in found] == list(zip(inputs, ("rises", "rises", None), strict=True))
    assert [one["share"] for one in found] == pytest.approx([0.8, 0.2, 0], abs=0.01)


def test_no_input_of_a_small_sample_is_given_the_share_of_another(service):
    inputs = {f"elements.{index}.length": {"uniform": {"from": 1, "to": 9}} for index in range(15)}
    study = sampled(service, inputs, fixed=LINE | {"elements": [PIPE] * 15}, count=256)
    found = service.get(f"/studies/{study['id']}/summary?value=pressure_drop").json["values"]["pressure_drop"]["inputs"]
    assert [one["share"] for one in found] == pytest.approx([1 / 15] * 15, abs=0.02)
    assert {one["trend"] for one in found} == {"rises"}


def test_a_seed_fixes_the_cases_and_a_spread_of_temperature_is_a_difference(service):
    inputs = {"temperature": {"normal": {"mean": "20 degC", "sd": "9 degF"}}, "x": {"normal": {"mean": 0.1, "sd": 1}}}
    inputs["speed"] = {"uniform": {"from": "600 rpm", "to": "1200 rpm"}}
    studies = [sampled(service, inputs, "probe", {}, count=200, seed=seed) for seed in (7, 7, 8)]
    first, again, other = (listed(service, study["id"], limit=200).json["items"] for study in studies)
    assert first == again != other
    assert (studies[0]["failed"], studies[0]["sample"]["seed"]) == (0, 7)
    temperatures, speeds = np.transpose([[case["values"][name] for name in ("temperature", "speed")] for case in first])
    assert (temperatures.mean(), temperatures.std(), speeds.mean()) == pytest.approx((293.15, 5, 15), rel=0.03)
    assert service.cli("audit", "verify").returncode == 0


@pytest.mark.parametrize(
    ("path", "distribution", "field"),
    [
        ("fluid.model", {"uniform": {"from": 1, "to": 2}}, ""),
        ("fluid.viscocity", {"uniform": {"from": 1, "to": 2}}, ""),
        ("fluid.viscosity", {"gamma": {"from": 1, "to": 2}}, ""),
        ("fluid.viscosity", [1, 2], ""),
        ("fluid.viscosity", {"uniform": {"from": 2, "to": 1}}, ".uniform"),
        ("fluid.viscosity", {"uniform": {"from": 100, "to": "900 cP"}}, ".uniform"),
        ("fluid.viscosity", {"uniform": {"from": "1 kg", "to": "2 kg"}}, ".uniform.from"),
        ("fluid.viscosity", {"normal": {"mean": 1, "sd": 0}}, ".normal.sd"),
        ("elements.0.rise", {"log-uniform": {"from": -1, "to": 2}}, ".log-uniform.from"),
    ],
)
def test_a_wrong_distribution_is_refused_at_its_place(service, path, distribution, field):
    body = {"kind": "pipeline", "inputs": LINE, "sample": {"count": 8, "inputs": {path: distribution}}}
    assert list(service.post("/studies", body).faults) == [f"sample.inputs.{path}{field}"]


@pytest.mark.slow
def test_the_command_asks_the_same_here_and_of_a_service(service, grid):
    question = ["study", "cases", grid, "--where", "mean_velocity>4 ft/s", "--sort=-pressure_gradient"]
    for place in ([], ["--url", service.url]):
        assert [case["case"] for case in json.loads(service.cli(*question, "--json", *place).stdout)] == [2, 1, 5, 8]
    heading = service.cli(*question, "--column", "fanning").stdout.split()[:6]
    assert {"pressure_gradient", "mean_velocity"} < set(heading)
    assert "6 failed" in service.cli("study", "summary", grid).stdout


@pytest.mark.slow
def test_the_page_filters_and_sorts_in_one_step_and_fits_a_laptop(page, grid):
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(f"/studies/{grid}")
    expect(page.get_by_role("region", name="Reasons")).to_contain_text("Bore: Must be")
    page.get_by_label("Only where").select_option("mean_velocity")
    page.get_by_label("Limit 1").fill("4 ft/s")
    page.get_by_label("Sort by").select_option("pressure_gradient")
    press(page, "Show")
    expect(page.locator("table.cases tbody td:first-child")).to_have_text(["8", "5", "1", "2"])
    assert page.evaluate("[...document.querySelectorAll('.scroll')].every(box => box.scrollWidth <= box.clientWidth)")
