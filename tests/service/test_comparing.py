"""Two jobs side by side. Poiseuille's law gives the expected figures."""

import itertools
import math
import re
import sqlite3
from pathlib import Path

import pytest
from playwright.sync_api import expect

from rheoduct_jobs.inputs.paths import with_values
from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from rheoduct_jobs.settings import Settings
from rheoduct_jobs.store import queries
from rheoduct_jobs.store.migrate import open_store
from rheoduct_jobs.views.comparison import MOST_ROWS, compare
from tests.harness.browsing import press
from tests.service.test_study_units import FITS, PSI

OIL = {"model": "newtonian", "density": 900, "viscosity": 1}
ELBOW = {"type": "fitting", "name": "elbow-90-long-radius"}


def pipe(length, bore=0.1, **more):
    return {"type": "pipe", "section": {"shape": "circle", "diameter": bore}, "length": length, **more}


def line(*elements, **more):
    return {"fluid": OIL, "elements": list(elements), "flow_rate": 0.001, **more}


def job(inputs, kind="pipeline", solved=True):
    """As the store gives one."""
    si = all_kinds()[kind].schema.read(inputs)
    state = {"status": "succeeded", "result": all_kinds()[kind].solve(si)} if solved else {"status": "queued"}
    return {"kind": kind, "inputs": inputs, "provenance": {"inputs_si": si}, "result": None, "error": None, **state}


def by_label(part):
    return {row.label: row for row in part.rows}


def input_changes(a, b, kind="pipeline", system="si"):
    found = compare(job(a, kind, solved=False), job(b, kind, solved=False), system)
    return {row.label: row.sides for row in found.inputs.rows}


def test_the_main_results_come_with_their_change_in_the_chosen_units():
    found = compare(job(line(pipe("100 ft", tag="riser"))), job(line(pipe("150 ft", tag="riser"))), "us")
    drop, row = 128 * 30.48 * 0.001 / (math.pi * 0.1**4) / PSI, found.headline.rows[0]
    assert row[:4] == ("Pressure drop", "psi", (f"{drop:.4g}", f"{1.5 * drop:.4g}"), "+50%")
    assert [row[:3] for row in found.inputs.rows] == [("Pipe 0 (riser): Length", "ft", ("100", "150"))]
    assert (found.is_same, found.same) == (False, [])


def test_another_way_to_write_an_input_is_no_change():
    found = compare(job(line(pipe("3 ft", "4 in"))), job(line(pipe(0.9144, "101.6 mm"))), "us", with_same=True)
    assert found.is_same
    assert by_label(found.same[0])["Pipe 0: Bore"].sides == ("4", "4")


def test_there_is_no_per_cent_of_a_temperature_or_of_zero():
    fluid = OIL | {"heat_capacity": 2000, "thermal_conductivity": 0.15}
    a, b = (
        job(line(pipe(10, rise=rise), fluid=fluid, inlet_temperature=inlet))
        for rise, inlet in ((0, "20 degC"), (1, "40 degC"))
    )
    found = compare(a, b, "us")
    rows = by_label(found.headline) | by_label(found.results)
    assert by_label(found.inputs)["Inlet temperature"][1:3] == ("°F", ("68", "104"))
    assert [rows[label].change for label in ("Outlet temperature", "Pressure for the lift alone")] == ["", ""]


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ([pipe(1), pipe(2), pipe(3)], [pipe(1), pipe(9), pipe(2), pipe(3)], ["Pipe 1, added"]),
        ([pipe(1), ELBOW, pipe(2), pipe(3)], [pipe(1), pipe(2), pipe(3)], ["Fitting 1, removed"]),
        ([pipe(1), pipe(1)], [pipe(2), pipe(1)], ["Pipe 0: Length"]),
        ([pipe(1), pipe(2), pipe(3)], [pipe(2), pipe(3), pipe(4)], ["Pipe 0, removed", "Pipe 2, added"]),
        (
            [pipe(1), pipe(2)],
            [pipe(1, 0.2), pipe(7, 0.2), pipe(2, 0.2)],
            ["Pipe 0: Bore", "Pipe 1, added", "Pipe 2: Bore"],
        ),
        (
            [pipe(1, tag="a")],
            [pipe(1), pipe(2, 0.2, tag="a")],
            ["Pipe 0, added", "Pipe 1 (a): Bore", "Pipe 1 (a): Length"],
        ),
        ([pipe(1), ELBOW], [pipe(1), pipe(1)], ["Fitting 1, removed", "Pipe 1, added"]),
    ],
)
def test_an_element_keeps_its_partner_when_others_come_and_go(before, after, expected):
    assert sorted(input_changes(line(*before), line(*after))) == sorted(expected)


def test_an_added_element_says_what_it_is():
    found = input_changes(line(pipe(1)), line(pipe(1), pipe("12 ft", "3 in", tag="spool")), system="us")
    assert found["Pipe 1 (spool), added"][1].startswith("Shape circle\nBore 3 in\nLength 12 ft")


def test_values_that_differ_never_look_alike():
    assert input_changes(line(pipe(1)), line(pipe(1.0000001))) == {"Pipe 0: Length": ("1", "1.0000001")}
    curve = {"shear_rate": list(range(1, 101)), "shear_stress": list(range(1, 101))}
    [(label, sides)] = input_changes(curve, with_values(curve, {"shear_stress.70": 71.5}), "rheology-fit").items()
    assert (label, sides[0][:6], sides[1][:8]) == ("Shear stresses, from item 71", "71; 72", "71.5; 72")


def test_the_ranges_of_a_line_model_have_labels_and_units():
    model = all_kinds()["line-model"].example
    a, b = (model | {"parameters": {"elements.0.length": ["100 ft", most]}} for most in ("200 ft", "300 ft"))
    assert list(input_changes(a, b, "line-model", "us").values()) == [
        ("Pipe 0: Length 100 to 200 ft", "Pipe 0: Length 100 to 300 ft")
    ]


def test_any_two_kinds_can_be_compared():
    jobs = [
        job(kind.example, kind.name, solved=kind.quick(kind.schema.read(kind.example))) for kind in all_kinds().values()
    ]
    for a, b in itertools.product(jobs, jobs):
        found = compare(a, b, "us", with_same=True)
        assert found.is_same == (a is b) == (not found.inputs.rows)
        assert not [row for part in (found.inputs, *found.same[:1]) for row in part.rows if "_" in row.label]


def test_only_the_warnings_that_one_job_lacks_are_listed():
    a, b = (job(line(pipe(1, 6), pipe(1, bore))) for bore in (0.1, 7))
    found = compare(a, b, "metric", with_same=True)
    [[only], [shared]] = [line for line in found.warnings[1] if line.code == "implausible"], found.same[1].rows
    assert ("Pipe 1: Bore is 7000 mm" in only.message, "6000 mm" in shared.sides[0], found.warning_codes[0]) == (
        True,
        True,
        "implausible",
    )
    assert "implausible" not in [line.code for line in found.warnings[0]]


def test_a_job_without_a_result_says_why():
    failed = job(line(pipe(2)), solved=False) | {"status": "failed", "error": {"code": "x", "message": "It broke."}}
    found = compare(job(line(pipe(1))), failed, "si")
    assert (found.troubles, found.headline.rows[0].sides[1]) == (("", "There is no result. It broke."), "–")
    assert compare(job(line(pipe(1)), solved=False), failed, "si").troubles[0].endswith("The job is queued.")


def test_networks_are_compared_by_names_with_the_greatest_change_first_and_within_bounds():
    def star(lengths, step):
        nodes = [{"name": "tank", "pressure": 1e4}, {"name": "drain", "pressure": 0}]
        links = [
            {"name": f"L.{n}", "from": "tank", "to": "drain", "elements": [pipe(x)]} for n, x in enumerate(lengths)
        ]
        return job({"fluid": OIL, "nodes": nodes[::step], "links": links[::step]}, "network")

    before = star([10] * 300, 1)
    found = compare(before, star([10] * 7 + [11, 20] + [10] * 291, -1), "si")
    assert set(by_label(found.inputs)) == {"Link L.7: Pipe 0: Length", "Link L.8: Pipe 0: Length"}
    assert [(row.label, row.change) for row in found.results.rows if row.label.startswith("Link")] == [
        ("Link L.8: Flow rate", "-50%"),
        ("Link L.7: Flow rate", "-9.09%"),
    ]
    found = compare(before, star([20] * 300, 1), "si")
    assert [(len(part.rows), part.is_cut) for part in (found.inputs, found.results)] == [(MOST_ROWS, True)] * 2


def test_the_jobs_of_the_first_release_can_be_compared(tmp_path):
    stored = (Path(__file__).parents[1] / "released" / "0.1.0" / "store.sql").read_text()
    sqlite3.connect(tmp_path / "rheoduct.db").executescript(stored)
    store = open_store(Settings(tmp_path))
    jobs = [queries.get_job(store, item["id"]) for item in queries.list_jobs(store)["items"]]
    store.close()
    assert len(jobs) > 1
    for old in jobs:
        assert compare(old, old, "us").is_same
        assert compare(old, job(line(pipe(1))), "us", with_same=True).inputs.rows


@pytest.fixture(scope="module")
def revisions(service):
    lines = [line(pipe("100 ft"), pipe(2)), line(pipe("100 ft"), ELBOW | {"tag": "<i>" + "W" * 37}, pipe(2))]
    return [service.run("pipeline", inputs, design="<i>compared")["id"] for inputs in lines]


@pytest.mark.slow
def test_the_page_offers_jobs_of_the_same_kind_first_and_takes_an_id(page, service, revisions):
    other = service.run("duct-flow", all_kinds()["duct-flow"].example)["id"]
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto("/jobs")
    page.get_by_role("link", name="Compare two jobs").click()
    press(page, f"Choose job {revisions[0][:8]}")
    expect(page.locator("tbody tr").first).to_contain_text("<i>compared, revision 2")
    press(page, f"Choose job {revisions[1][:8]}")
    page.get_by_role("link", name="US customary").click()
    expect(page.get_by_role("region", name="Inputs that differ").locator("tbody th")).to_have_text(
        [re.compile(r"Fitting 1 \(<i>W+\), added")]
    )
    page.get_by_role("link", name="Show what is the same").click()
    expect(page.get_by_role("region", name="Inputs that are the same")).to_contain_text(
        re.compile(r"\(ft\)\s*100\s*100")
    )
    assert page.evaluate(FITS)

    page.get_by_role("link", name="Choose another B").click()
    for typed, expected in (("nothing", "There is no job"), (f" {other[:8]} ", "B: Flow in a pipe or duct")):
        page.get_by_label("the id of any job").fill(typed)
        press(page, "Use this id")
        expect(page.locator("main")).to_contain_text(expected)


def test_a_designs_page_follows_the_units_and_its_json_keeps_paths(service, revisions):
    shown = service.call("GET", "/designs/%3Ci%3Ecompared?units=us&limit=1").text
    assert (shown.count("), added"), "(psi)" in shown, "elements." in shown, "<i>" in shown) == (1, True, False, False)
    changes = service.get("/designs/%3Ci%3Ecompared").json["revisions"][1]["changes"]["inputs"]
    assert {"path": "elements.1.type", "before": "pipe", "after": "fitting"} in changes


@pytest.mark.slow
def test_the_command_prints_the_main_results_first(service, revisions):
    asked = ["compare", revisions[0][:8], revisions[1], "--units", "us"]
    brief, full = (service.cli(*asked, *more).stdout for more in ([], ["--same", "--url", service.url]))
    drop = 128 * 32.48 * 0.001 / (math.pi * 0.1**4) / PSI
    assert re.search(rf"(?s)Pressure drop +psi +{drop:.4g} .*Fitting 1\s.*\(<i>W.*added", brief)
    assert ("Pipe 0: Length" in brief, "Pipe 0: Length" in full) == (False, True)
