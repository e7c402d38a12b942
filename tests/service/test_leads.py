"""One job leads into the next with nothing typed twice. Where it is the same line, the answer is the same."""

import html
import math
import re

import pytest

from rheoduct_api.pages import drafts, leads
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from tests.service.test_pages import post, visit

FLUID = {"model": "bingham", "density": 1300, "yield_stress": 6, "plastic_viscosity": "25 cP"}
WIDE, NARROW = {"shape": "circle", "diameter": 0.2}, {"shape": "circle", "nps": 4, "schedule": "80"}
ELEMENTS = [
    {"type": "entrance"},
    {"type": "pipe", "section": WIDE, "length": 5, "rise": -2, "tag": "suction"},
    {"type": "pipe", "section": NARROW, "length": "800'", "rise": "30 ft"},
    {"type": "fitting", "name": "valve-gate", "section": NARROW},
    {"type": "exit"},
]
LINE = {"fluid": FLUID, "elements": ELEMENTS, "outlet_pressure": "0.5 barg"}
PUMP = {"flow_rate": [0, 0.01, 0.03], "head": [40, 37, 15], "position": 2}
SIZING = {
    "fluid": FLUID,
    "elements": [ELEMENTS[1], {"type": "pipe", "length": 100}],
    "flow_rate": "65 t/h",
    "schedule": "80",
    "max_velocity": 2,
}


def led(job, name, system="us", **asked):
    return drafts.as_inputs(leads.lead(job, kind_named(name), system, asked).draft)


@pytest.mark.parametrize("given", [{"flow_rate": "50 m3/h"}, {"pressure_drop": "3 bar"}, {"pump": PUMP}], ids=str)
def test_a_line_gives_the_same_answer_as_a_network_and_back(service, given):
    line = service.run("pipeline", LINE | given)
    network = service.run("network", led(line, "network"))
    values, links = line["result"]["values"], network["result"]["tables"]["links"]
    assert links["flow_rate"] == pytest.approx([values["flow_rate"]], rel=1e-5)
    again = service.run("pipeline", led(network, "pipeline", link="line"))["result"]["values"]
    for name in ("flow_rate", "pressure_drop"):
        assert again[name] == pytest.approx(values[name], rel=1e-4)


def test_a_link_takes_its_lift_from_its_nodes(service):
    nodes = [{"name": 1, "elevation": 12, "pressure": 0}, {"name": 2, "elevation": 3, "demand": "-36 m3/h"}]
    pipes = [{"type": "pipe", "section": NARROW, "length": length} for length in (20, 40)]
    network = service.run(
        "network", {"fluid": FLUID, "nodes": nodes, "links": [{"name": 7, "from": 2, "to": 1, "elements": pipes}]}
    )
    line = service.run("pipeline", led(network, "pipeline", link="7"))
    assert [pipe["rise"] for pipe in line["provenance"]["inputs_si"]["elements"]] == pytest.approx([3, 6])
    inlet = network["result"]["tables"]["nodes"]["pressure"][1]
    assert line["result"]["values"]["pressure_drop"] == pytest.approx(inlet, rel=1e-5)


def test_a_line_is_sized_in_its_longest_pipe(service):
    inputs = led(service.run("pipeline", LINE | {"pump": PUMP}), "pipe-sizing")
    assert [item.get("section") for item in inputs["elements"]] == [None, WIDE, None, None, None]
    assert (inputs["schedule"], inputs["flow_rate"][-3:], "pump" in inputs) == ("80", "gpm", False)


def test_a_line_that_runs_backward_is_not_sized(service):
    job = service.run("pipeline", LINE | {"flow_rate": -0.01})
    assert "Size its pipes" not in service.call("GET", f"/jobs/{job['id']}").text
    assert service.call("GET", f"/new/pipe-sizing?from={job['id']}").status == 409


def test_a_pump_of_the_head_that_is_asked_for_gives_the_flow_into_a_vessel_from_an_open_tank(service):
    line = service.run("pipeline", LINE | {"flow_rate": 0.01})
    draft, remark, _ = leads.lead(line, kind_named("pipeline"), "si", {"pump": "new"})
    head = float(re.search(r"needs (\S+) m of head", remark)[1])
    assert head == pytest.approx(line["result"]["values"]["inlet_pressure"] / (1300 * 9.80665), rel=1e-3)
    pump = {"flow_rate": [0, 0.01, 0.02], "head": [2 * head, head, 0]}
    values = service.run("pipeline", drafts.as_inputs(draft) | {"pump": pump})["result"]["values"]
    assert (values["flow_rate"], values["inlet_pressure"]) == pytest.approx((0.01, 0), rel=1e-3, abs=1e-6)


def test_a_line_gives_its_lowest_and_highest_velocity(service):
    """NPS 4 of schedule 80 has a bore of 97.18 mm."""
    for flow in (0.01, -0.01, 0):
        values = service.run("pipeline", LINE | {"flow_rate": flow})["result"]["values"]
        speeds = [abs(flow) / (math.pi * bore**2 / 4) for bore in (0.2, 0.09718)]
        assert [values["lowest_velocity"], values["highest_velocity"]] == pytest.approx(speeds, rel=1e-3)


def test_a_size_becomes_a_line_in_one_step(service):
    sizing = service.run("pipe-sizing", SIZING, design="Carried")
    token, cookie = visit(service, f"/jobs/{sizing['id']}")
    # 50 m³/h at 2 m/s needs a bore of 94 mm. In schedule 80, NPS 3½ has 85 mm, and NPS 4 has 97 mm.
    for size in (4, 5):
        reply = post(service, f"/jobs/{sizing['id']}/lines/{size}", token, cookie)
        line = service.finish(reply.headers["Location"].rpartition("/")[2])
        sections = [item["section"] for item in line["provenance"]["inputs_si"]["elements"]]
        assert (sections, line["design"]) == ([WIDE, {**NARROW, "nps": size}], "Carried")
        if size == 4:
            assert line["result"]["values"]["pressure_drop"] == pytest.approx(
                sizing["result"]["values"]["pressure_drop"]
            )
    assert post(service, f"/jobs/{sizing['id']}/lines/1", token, cookie).status == 409


def test_the_sizes_shown_are_those_near_the_marked_winner(service):
    job = service.run("pipe-sizing", SIZING)
    for path in (f"/jobs/{job['id']}", f"/api/v1/jobs/{job['id']}/sheet.html"):
        table = re.search(r"Candidates.*?</table>", service.call("GET", path).text, re.DOTALL)[0]
        rows = re.findall(r"<tr( class[^>]*)?><td[^>]*>([^<]*)", table)
        assert [(size, bool(mark)) for mark, size in rows] == [
            (size, size == "4") for size in ("2.5", "3", "3.5", "4", "5", "6", "8")
        ]
    assert len(service.get(f"/jobs/{job['id']}/tables/candidates.csv").text.splitlines()) > 20


def test_where_no_size_fits_none_is_offered(service):
    job = service.run("pipe-sizing", SIZING | {"max_pressure_drop": -1e6})
    token, cookie = visit(service, f"/jobs/{job['id']}")
    assert "in a line" not in service.call("GET", f"/jobs/{job['id']}").text
    assert post(service, f"/jobs/{job['id']}/lines/4", token, cookie).status == 409
    assert service.call("GET", f"/new/pipeline?from={job['id']}").status == 200


@pytest.mark.parametrize("name", ["pipeline", "pipe-sizing", "network", "duct-flow", "rheology-fit", "loop-fit"])
def test_every_lead_on_a_page_opens(service, name):
    job = service.run(name, kind_named(name).example)
    found = re.findall(r'href="(/new/[^"]*)"', service.call("GET", f"/jobs/{job['id']}").text)
    assert found
    assert {service.call("GET", html.unescape(address)).status for address in found} == {200}


def test_a_lead_that_makes_no_sense_is_refused(service):
    table = service.run("ellipse-table", kind_named("ellipse-table").example)["id"]
    network = service.run("network", kind_named("network").example)["id"]
    assert service.call("GET", f"/new/pipeline?from={table}").status == 409
    assert service.call("GET", f"/new/pipeline?from={network}&link=none").status == 404
