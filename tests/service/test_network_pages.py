"""A network's form, page, sheet and printout."""

import json
import math
import re

import pytest
from playwright.sync_api import expect

from rheoduct_jobs.kinds.parts.catalogue import kind_named
from tests.harness.browsing import pictures_load, press, redrawn

EXAMPLE = kind_named("network").example
MARKUP = "<img src=x onerror=alert(1)> '\"$x$"


def link(name, start, end, **more):
    pipe = {"type": "pipe", "section": {"shape": "circle", "diameter": "50 mm"}, "length": "10 m"}
    return {"name": name, "from": start, "to": end, "elements": [pipe], **more}


def chain(count):
    """It is drawn off at its last node but one, so its last link stands still."""
    nodes = [{"name": f"n{i}"} for i in range(count + 1)]
    nodes[0]["pressure"], nodes[-2]["demand"] = "30 barg", "1 m3/h"
    return {**EXAMPLE, "nodes": nodes, "links": [link(f"l{i}", f"n{i}", f"n{i + 1}") for i in range(count)]}


def control(page, path):
    return page.locator(f"[id='inputs.{path}']")


def click(page, path, name):
    redrawn(page, control(page, path).get_by_role("button", name=name, exact=True).first.click)


def unfold(page, position):
    control(page, f"links.{position}").get_by_text("More", exact=True).click()


def calculated(page, service):
    press(page, "Calculate")
    expect(page.get_by_role("heading", level=1)).to_contain_text("succeeded")
    return service.get(page.url.removeprefix(service.url)).json


def test_a_network_is_built_from_rows_while_its_picture_follows(page, service):
    start = {
        "fluid": {"model": "newtonian", "density": 1000, "viscosity": "1 Pa.s"},
        "nodes": [{"name": "tank", "pressure": "1 barg"}],
        "links": [],
    }
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(f"/new/network?from={service.run('network', start)['id']}")
    picture = page.locator("#picture")
    click(page, "nodes", "Add node")
    expect(control(page, "nodes.1.name")).to_be_focused()
    control(page, "nodes.1.pressure").fill("0")
    for position, length in enumerate(("10 m", "20 m")):
        click(page, "links", "Add link")
        expect(picture).to_contain_text("1 link is not drawn")
        row = control(page, f"links.{position}")
        row.get_by_label("From node").select_option("tank")
        row.get_by_label("To node").select_option("N2")
        row.get_by_label("Bore").fill("40 mm")
        row.get_by_label("Length").fill(length)
        expect(picture.locator("#links path")).to_have_count(position + 1)

    control(page, "nodes.1.name").fill(MARKUP)
    expect(picture).to_contain_text(MARKUP)
    expect(control(page, "links.1.to")).to_have_value(MARKUP)
    unfold(page, 1)
    control(page, "links.1.closed").check()
    expect(page.locator("#remark-1")).to_have_text("closed")
    expect(picture.locator("#marks use[href='#closed']")).to_have_count(1)
    click(page, "links.1", "Add fitting")
    control(page, "links.1.elements.1.name").select_option(index=1)
    click(page, "links.1", "Move up")
    expect(control(page, "links.0.closed")).to_be_visible()
    expect(control(page, "links.1.closed")).to_be_hidden()

    rows, beside = control(page, "links").bounding_box(), picture.bounding_box()
    assert rows["x"] + rows["width"] <= beside["x"] <= 1366 - beside["width"]
    assert page.evaluate("document.documentElement.scrollWidth") <= 1366
    job = calculated(page, service)
    links = job["result"]["tables"]["links"]
    assert (links["name"], links["status"]) == (["L2", "L1"], ["closed", "flowing"])
    assert links["flow_rate"][1] == pytest.approx(math.pi * 0.04**4 * 1e5 / (128 * 1 * 10), rel=1e-3)
    assert [element["type"] for element in job["inputs"]["links"][0]["elements"]] == ["pipe", "fitting"]
    expect(page.get_by_role("region", name="nodes")).to_contain_text(MARKUP)
    assert pictures_load(page)


def test_a_fault_stands_at_its_row_and_opens_the_fold_that_holds_it(page):
    page.goto("/new/network")
    control(page, "links.1.elements.0.length").fill("3 kg")
    unfold(page, 3)
    control(page, "links.3.max_flow_rate").fill("fast")
    press(page, "Calculate")
    expect(page.get_by_role("alert")).to_contain_text(
        re.compile("Link west feed.*Length.*east return: Flow limit", re.S)
    )
    expect(control(page, "links.1.elements.0.length-error")).to_have_text(re.compile("^Must be a number"))
    expect(control(page, "links.3.max_flow_rate-error")).to_be_visible()
    expect(control(page, "links.1.max_flow_rate")).to_be_hidden()

    page.goto("/new/network")
    click(page, "nodes.1", "Remove")
    expect(page.locator("#picture")).to_contain_text("3 links are not drawn")
    press(page, "Calculate")
    expect(control(page, "links.0.to-error")).to_contain_text("'east'")


def test_a_stored_network_comes_through_its_form_whole(page, service):
    annulus = {"shape": "annulus", "outer_diameter": "90 mm", "inner_diameter": "20 mm"}
    nominal = {"shape": "circle", "nps": 3, "schedule": "80"}
    curve = {"flow_rate": [0, "30 m3/h", "60 m3/h"], "head": [60, 52, 30], "efficiency": [0, 0.6, 0.65], "parallel": 2}
    screw = {"type": "displacement", "displacement": "0.2 l", "speed": "100 rpm", "relief_pressure": "9 bar"}
    rising = {"type": "pipe", "section": nominal, "length": 9, "rise": 2, "roughness": "1 mm", "tag": "riser"}
    inputs = {
        **EXAMPLE,
        "atmospheric_pressure": "0.9 bar",
        "file_notes": "One note.\nAnother.",
        "nodes": [
            {"name": 2, "pressure": 0, "x": 0, "y": -1.5},
            {"name": "0", "x": 1e6, "y": 0},
            {"name": "a.b c", "elevation": "2 m", "demand": "9 m3/h"},
            {"name": MARKUP, "demand": 1e-4},
        ],
        "links": [
            link(1, 2, "0", pump={"type": "centrifugal", **curve}, check_valve=True),
            {"name": "0", "from": "2", "to": "0", "pump": screw},
            link("up", "0", "a.b c", elements=[{"type": "valve", "cv": 90}, rising], max_flow_rate="20 m3/h"),
            link("odd", "0", MARKUP, elements=[{"type": "pipe", "section": annulus, "length": 4}] * 2),
            link("spare", MARKUP, "a.b c", closed=True, max_outlet_pressure="2 bara"),
        ],
    }
    first = service.run("network", inputs)
    page.goto(f"/new/network?from={first['id']}")
    expect(page.locator("#picture #links path")).to_have_count(5)
    expect(control(page, "links.0.from").locator("option")).to_have_count(5)
    click(page, "links.1", "Move up")
    click(page, "links.0", "Move down")
    assert calculated(page, service)["provenance"]["inputs_si"] == first["provenance"]["inputs_si"]


def test_a_study_varies_the_link_that_was_chosen_though_names_look_like_positions(page, service):
    nodes = [{"name": "a", "pressure": "2 barg"}, {"name": "b", "pressure": 0}]
    job = service.run("network", {**EXAMPLE, "nodes": nodes, "links": [link("1", "a", "b"), link("0", "a", "b")]})
    page.goto(f"/new/network?from={job['id']}")
    page.get_by_text("Vary inputs, as a study").click()
    page.locator("[id='vary.0.path']").select_option(label="Link 1: Pipe 0: Length (m)")
    page.locator("[id='vary.0.from']").fill("5 m")
    press(page, "Run the study")
    expect(page.locator("[id='vary.0'] .error").first).to_be_visible()
    page.locator("[id='vary.0.from']").fill("")
    page.locator("[id='vary.0.values']").fill("5; 8 m")
    press(page, "Run the study")
    page.wait_for_url("**/studies/*")
    study = service.finish(page.url.rpartition("/")[2], "studies")
    assert list(study["vary"]) == ["links.1.elements.0.length"]


def test_the_page_and_the_sheet_mark_what_stands_still_and_give_a_range(page, service):
    """Across 10 m of 50 mm pipe, a yield stress of 15 Pa holds 4 τ L / D = 0.12 bar either way."""
    nodes = [{"name": "main", "pressure": "1 barg"}, {"name": "blind end"}]
    job = service.run("network", {**EXAMPLE, "nodes": nodes, "links": [link("dead leg", "main", "blind end")]})
    page.goto(f"/jobs/{job['id']}?units=metric")
    for _ in ("page", "sheet"):
        expect(page.locator("tr.marked")).to_contain_text(["stagnant", "0.88 to 1.12"])
        assert pictures_load(page)
        assert page.locator("img").first.bounding_box()["y"] < page.locator("tr.marked").first.bounding_box()["y"]
        expect(page.get_by_role("row", name="dead leg From node: main; To node: blind end")).to_be_visible()
        expect(page.get_by_role("row", name="Pipe 0")).to_contain_text("Bore: 50 mm")
        page.goto(f"/api/v1/jobs/{job['id']}/sheet.html?units=metric")


def test_a_large_network_is_cut_with_its_stagnant_link_first_and_is_changed_as_a_file(page, service, tmp_path):
    inputs = chain(210)
    job = service.run("network", inputs)
    page.goto(f"/jobs/{job['id']}")
    rows = page.locator("[aria-label=links] tbody tr")
    expect(rows).to_have_count(200)
    expect(rows.first).to_contain_text("l209")
    expect(page.get_by_role("region", name="Inputs")).to_contain_text("and 90 more")
    shown = service.cli("show", job["id"], "--tables").stdout
    assert re.search(r"links: 24 of 210.*\n(.*\n){3}l209 .*stagnant", shown)

    page.get_by_role("link", name="Change and run again").click()
    expect(page.locator("main")).to_contain_text("211 nodes, 210 links")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the job file").click()
    download.value.save_as(tmp_path / "network.json")
    again = service.cli("run", str(tmp_path / "network.json"), "--url", service.url, "--json")
    assert json.loads(again.stdout)["inputs"] == inputs
