"""Networks through the service: paths by name, single figures, refusals, limits and evidence."""

import copy
import csv
import io
import json
import math
from pathlib import Path
from urllib.parse import urlencode

import openpyxl
import pytest
import yaml

from rheoduct_cli.job_files import read_job_file
from rheoduct_client import Client
from rheoduct_jobs import limits
from rheoduct_jobs.evidence import replay
from rheoduct_jobs.evidence.bundle import verify_bundle
from rheoduct_jobs.inputs.documents import parse_yaml
from rheoduct_jobs.inputs.paths import by_name, with_values
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.refusals import Refused
from rheoduct_jobs.settings import Settings
from rheoduct_jobs.solving.solver import solve
from rheoduct_jobs.store import lifecycle
from rheoduct_jobs.store.migrate import open_store
from rheoduct_jobs.studies.case_sheets import with_sheet
from rheoduct_worker.heartbeat import Interrupted

EXAMPLES = Path(__file__).parents[2] / "examples"
NETWORK = kind_named("network")
OIL = {"model": "newtonian", "density": 900, "viscosity": 1}
PASTE = {"model": "bingham", "density": 1000, "yield_stress": 10, "plastic_viscosity": 0.1}
CONDUCTANCE = math.pi * 0.05**4 / (128 * 1 * 10)
"""Hagen–Poiseuille, for OIL in one `link`."""
FORMULA, DOTTED = '=SUM(A1) & "x"', "Tee 1.2 (North)"


def link(name, start, end, **rest):
    pipe = {"type": "pipe", "section": {"shape": "circle", "diameter": "50 mm"}, "length": "10 m"}
    return {"name": name, "from": start, "to": end, "elements": [pipe], **rest}


def plant(**rest):
    """Two equal links side by side, then a third. The link named "0" is not the first."""
    nodes = [{"name": "tank", "pressure": "3 barg"}, {"name": DOTTED, "demand": 0}, {"name": 7, "pressure": 0}]
    links = [link(FORMULA, "tank", DOTTED), link("0", "tank", DOTTED), link("P-101", DOTTED, 7)]
    return {"fluid": OIL, "nodes": nodes, "links": links, **rest}


def dead_leg():
    nodes = [{"name": "main", "pressure": "1 barg"}, {"name": "cap"}]
    return {"fluid": PASTE, "nodes": nodes, "links": [link("leg", "main", "cap")]}


def chain(count):
    nodes = [{"name": "n0", "pressure": "1 barg"}, *({"name": f"n{i + 1}"} for i in range(count))]
    nodes[-1]["pressure"] = "0 barg"
    return {"fluid": OIL, "nodes": nodes, "links": [link(f"p{i}", f"n{i}", f"n{i + 1}") for i in range(count)]}


def near(figure):
    return pytest.approx(figure, rel=1e-5)


def faults(inputs):
    with pytest.raises(Refused) as refusal:
        NETWORK.schema.read(inputs)
    return dict(refusal.value.faults)


def study(service, inputs, **rest):
    reply = service.post("/studies", {"kind": "network", "inputs": inputs, **rest})
    assert reply.status == 202, reply.body
    study_id = service.finish(reply.json["id"], "studies")["id"]
    return study_id, list(csv.DictReader(io.StringIO(service.get(f"/studies/{study_id}/results.csv").text)))


def what_if(service, job, query):
    return service.get(f"/jobs/{job['id']}/what-if?{urlencode(query)}")


@pytest.fixture(scope="module")
def job(service):
    return service.run("network", plant())


def test_a_name_wins_over_a_position_and_may_hold_dots():
    inputs = {"links": [{"name": "2"}, {"name": "a"}, {"name": "a.pump"}]}
    changes = {"links.2.closed": 1, "links.1.name": "b", "links.a.closed": 2, "links.a.pump.closed": 3}
    wanted = [{"name": "2", "closed": 1}, {"name": "b", "closed": 2}, {"name": "a.pump", "closed": 3}]
    assert with_values(inputs, changes) == {"links": wanted}


def test_a_forms_position_is_not_taken_for_another_links_name():
    changed = with_values(plant(), {by_name(plant(), "links.0.elements.0.length"): 1})
    assert [item["elements"][0]["length"] for item in changed["links"]] == [1, "10 m", "10 m"]


def test_a_grid_closes_links_by_name_and_gives_each_figure(service):
    study_id, rows = study(service, plant(), vary={"links.0.closed": [False, True], "nodes.7.pressure": [0, "1 bar"]})
    for row, share, drop in zip(rows, [2 / 3, 2 / 3, 1 / 2, 1 / 2], [3e5, 2e5] * 2, strict=True):
        assert float(row["links.P-101.flow_rate [m3/s]"]) == near(share * drop * CONDUCTANCE)
        assert float(row[f"nodes.{DOTTED}.pressure [Pa]"]) == near(3e5 - (1 - share) * drop)
    assert (rows[2]["links.0.status"], rows[2][f"links.{FORMULA}.status"]) == ("closed", "flowing")
    book = openpyxl.load_workbook(io.BytesIO(service.get(f"/studies/{study_id}/results.xlsx").body))
    assert {cell.data_type for cell in book["results"][1]} == {"s"}
    assert "Link P-101: Flow rate" in service.get(f"/studies/{study_id}/plot.svg?value=links.P-101.flow_rate").text
    assert "Node 7: " in service.call("GET", f"/studies/{study_id}").text
    rerun = service.finish(service.post(f"/studies/{study_id}/cases/2/job").json["id"])
    assert rerun["result"]["tables"]["links"]["status"] == ["flowing", "closed", "flowing"]


def test_a_case_swaps_a_demand_and_a_pressure(service):
    fixed = f"nodes.{DOTTED}.pressure"
    cases = [{fixed: "1 barg"}, {"nodes": {"7": {"demand": 1e-3}}}, {fixed: 0, f"nodes.{DOTTED}.demand": 1}]
    inputs = with_values(plant(report=["links.P-101.flow_rate"]), {f"nodes.{DOTTED}.demand": 1e-4})
    _, rows = study(service, inputs, cases=cases)
    assert [float(row["links.P-101.flow_rate [m3/s]"]) for row in rows[:2]] == near([1e5 * CONDUCTANCE, 1e-3])
    assert f"nodes.1.demand: Node {DOTTED!r}" in rows[2]["error"]
    assert "links.0.flow_rate [m3/s]" not in rows[0]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"links.p-101.closed": [True]}, "Did you mean 'P-101'?"),
        ({"links.9.closed": [True]}, "No link is named '9'"),
        ({"links.P-101.closed": [True], "links.2.closed": [False]}, "same input"),
    ],
)
def test_a_wrong_name_is_refused_at_once(service, job, vary, words):
    *_, path = vary
    reply = service.post("/studies", {"kind": "network", "inputs": plant(), "vary": vary})
    assert words in reply.faults[f"vary.{path}"]
    assert words in what_if(service, job, {key: values[0] for key, values in vary.items()}).faults[path]


def test_a_sheet_keeps_the_spelling_of_names_and_reads_flags():
    header = [f"Links.{FORMULA}.Closed", f"nodes.{DOTTED}.Demand (m3/h)", "links.P-101.check valve"]
    rows = [header, ["Yes", 5, False], ["no", 6, True]]
    csv.writer(text := io.StringIO()).writerows(rows)
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(workbook := io.BytesIO())
    for content in (text.getvalue().encode(), workbook.getvalue()):
        cases = with_sheet({"kind": "network", "inputs": plant()}, content, {})["cases"]
        flags = [(case[f"links.{FORMULA}.closed"], case["links.P-101.check_valve"]) for case in cases]
        assert flags == [(True, False), (False, True)]
        assert cases[0][f"nodes.{DOTTED}.demand"] in ("5 m3/h", "5.0 m3/h")


def test_a_pressure_that_is_not_definite_stays_null(service):
    study_id, rows = study(service, dead_leg(), vary={"nodes.cap.demand": [-2e-4, -1e-4, 0, 1e-4, 2e-4]})
    assert [bool(row["nodes.cap.pressure [Pa]"]) for row in rows] == [True, True, False, True, True]
    assert service.get(f"/studies/{study_id}/cases").json["items"][2]["values"]["nodes.cap.pressure"] is None
    plot = service.get(f"/studies/{study_id}/plot.svg?value=nodes.cap.pressure").text
    [line] = [path for path in plot.split("<path ") if "clip-path" in path and path.split('"')[1].count("M") == 2]
    assert line.split('"')[1].count("L") == 2  # Two strokes, and none across the gap.
    still = service.run("network", dead_leg())
    assert what_if(service, still, {}).json["values"]["nodes.cap.pressure"] is None
    assert list(what_if(service, still, {"value": "nodes.cap.pressure", "unit": "bara"}).faults) == ["value"]
    assert service.get(f"/jobs/{still['id']}/tables/nodes.csv?units=us").text.splitlines()[2].split(",")[2] == ""


def test_what_if_takes_names_and_gives_any_cell(service, job):
    assert not any("." in name for name in job["result"]["values"])
    with Client(service.url) as client:
        answer = client.what_if(job["id"], {f"links.{FORMULA}.closed": True, "nodes.7.demand": 1e-3})
    assert answer["values"]["nodes.7.pressure"] == near(3e5 - 2e-3 / CONDUCTANCE)
    assert answer["units"]["nodes.7.pressure"] == "Pa"
    query = {"links.0.closed": "yes", "atmospheric_pressure": "0.8 bar", "nodes.tank.pressure": "3.8 bara"}
    one = what_if(service, job, {**query, "value": f"nodes.{DOTTED}.pressure", "unit": "bara"})
    assert float(one.text) == near(1.5 + 0.8)
    assert float(what_if(service, job, {"value": "links.P-101.pressure_drop", "unit": "bar"}).text) == near(2)
    assert list(what_if(service, job, {"value": "links.P-101.pressure_drop", "unit": "bara"}).faults) == ["unit"]
    assert list(what_if(service, job, {"value": "pumps.P-101.head"}).faults) == ["value"]


def test_a_name_that_was_typed_as_a_number_opens_in_every_page(service, job):
    for path in ("/jobs/{}", "/new/network?from={}"):
        assert service.call("GET", path.format(job["id"])).status == 200


def test_a_large_network_is_no_function_and_none_is_an_fmu(service, job, tmp_path):
    large = service.run("network", chain(51))
    assert "50 links" in what_if(service, large, {}).faults["kind"]
    assert "50 links" in service.post("/evaluations", {"kind": "network", "inputs": chain(51)}).faults["kind"]
    done = service.cli("fmu", job["id"], "--url", service.url, "-o", tmp_path / "a.fmu")
    assert (done.returncode != 0, "Only a pipeline" in done.stderr) == (True, True)


def test_revisions_are_compared_by_name(service):
    first = plant(report=["nodes.7.outflow"])
    second = with_values(first, {"links.P-101.elements.0.length": 20, f"nodes.{DOTTED}.elevation": 1})
    second["nodes"] = [{"name": "spare", "pressure": 0}, *second["nodes"]]
    second["links"] = second["links"][::-1]
    for inputs in (first, second):
        service.run("network", inputs, design="by-name")
    changes = service.get("/designs/by-name").json["revisions"][1]["changes"]
    assert {change["path"]: (change["before"], change["after"]) for change in changes["inputs"]} == {
        "links.P-101.elements.0.length": (10, 20),
        f"nodes.{DOTTED}.elevation": (0, 1),
        "nodes.spare.elevation": (None, 0),
        "nodes.spare.pressure": (None, 0),
    }
    page = service.call("GET", "/designs/by-name").text
    assert f'Node {DOTTED}: Elevation <span class="quiet tight">(m)' in page
    assert "Node 7: Outflow" in page


def test_every_fault_has_its_position_and_its_name(service):
    inputs = copy.deepcopy(plant())
    inputs["nodes"] += [{"name": "tank"}, {"name": "deep", "pressure": "-2 barg"}]
    inputs["links"][0]["to"] = "Tank"
    inputs["links"][1]["elements"][0]["length"] = "3 kg"
    inputs["links"][2] |= {"from": "nowhere", "pump": {"flow_rate": [0, 1]}}
    found = service.post("/jobs", {"kind": "network", "inputs": inputs}).faults
    assert {field: message.split(": ")[0] for field, message in found.items()} == {
        "inputs.nodes.3.name": "Node 'tank'",
        "inputs.nodes.4.pressure": "Node 'deep'",
        "inputs.links.0.to": f"Link {FORMULA!r}",
        "inputs.links.1.elements.0.length": "Link '0'",
        "inputs.links.2.from": "Link 'P-101'",
        "inputs.links.2.pump.head": "Link 'P-101'",
    }


@pytest.mark.parametrize(
    ("changes", "field", "name"),
    [
        ({"links.P-101.elements.0.rise": 2}, "links.2.elements", "P-101"),
        ({"links.P-101.closed": True, "nodes.7.pressure": None, "nodes.7.demand": 1}, "nodes.2.demand", "7"),
        ({"links.P-101.to": DOTTED}, "links.2.to", "P-101"),
        ({"nodes.tank.atmospheric_pressure": 1e5}, "nodes.0.atmospheric_pressure", "tank"),
        ({"nodes.7.pressure": "-0.9 barg", "atmospheric_pressure": "0.8 bar"}, "nodes.2.pressure", "7"),
        ({"report": ["links.0.flow_rate", "pumps.P-101.head"]}, "report.1", "P-101"),
        ({"report": ["nodes.tank.flow_rate"]}, "report.0", "flow_rate"),
    ],
)
def test_a_fault_of_the_whole_names_its_part_once(changes, field, name):
    [(found, message)] = faults(with_values(plant(), changes)).items()
    assert (found, message.count(repr(name))) == (field, 1)


def test_absolute_pressures_stand_on_the_jobs_atmosphere(service):
    changes = {"nodes.tank.pressure": "2 bara", "links.0.max_outlet_pressure": "1.5 bara"}
    inputs = with_values(plant(atmospheric_pressure="80 kPa"), changes)
    read = NETWORK.schema.read(inputs)
    assert (read["nodes"][0]["pressure"], read["links"][1]["max_outlet_pressure"]) == near((1.2e5, 0.7e5))
    _, rows = study(service, inputs, vary={"nodes.tank.pressure": {"from": "2 bara", "to": "2 barg", "count": 2}})
    for column in ("nodes.tank.pressure [Pa]", "result.nodes.tank.pressure [Pa]"):
        assert [float(row[column]) for row in rows] == near([1.2e5, 2e5])


def test_a_known_pressure_below_the_vapour_pressure_is_warned_of():
    inputs = with_values(plant(), {"fluid.vapour_pressure": "50 kPa", "nodes.7.pressure": "0.3 bara"})
    warnings = NETWORK.solve(NETWORK.schema.read(inputs))["warnings"]
    assert any(w["code"] == "cavitation" and w["message"].startswith("Node 7:") for w in warnings)


def test_a_slip_in_every_row_names_a_few_and_counts_the_rest():
    inputs = chain(25)
    for item in inputs["links"]:
        item["elements"][0]["section"]["diameter"] = 50
    *named, rest = [notice.message for notice in NETWORK.schema.doubts(NETWORK.schema.read(inputs))]
    assert [message.split(": ")[0] for message in named] == [f"Link 'p{i}'" for i in range(10)]
    assert "15 more" in rest


def test_a_failed_solve_has_a_reason_and_no_numbers(service):
    inputs = with_values(dead_leg(), {"nodes.cap.demand": "10 m3/h", "links.leg.max_flow_rate": "5 m3/h"})
    failed = service.finish(service.submit("network", inputs))
    assert (failed["status"], failed["result"], failed["attempts"]) == ("failed", None, 1)
    assert (failed["error"]["code"], "'cap'" in failed["error"]["message"]) == ("no-solution", True)


def test_only_a_network_job_may_have_a_large_body(service, tmp_path):
    def padded(kind):
        return json.dumps({"kind": kind, "note": "network", "inputs": plant()}).encode() + b" " * limits.BODY_BYTES

    assert service.post("/jobs", padded("network")).status == 202
    assert service.post("/jobs", padded("pipeline")).status == 413
    assert service.post("/evaluations", padded("network")).status == 413
    many = {"kind": "ellipse-table", "inputs": {"aspect_ratios": [1] * limits.ITEMS}}
    assert list(service.post("/jobs", many).faults) == ["body"]
    (file := tmp_path / "job.json").write_bytes(padded("network"))
    assert read_job_file(file)["inputs"] == plant()
    file.write_bytes(padded("pipeline"))
    with pytest.raises(Refused, match="at most"):
        read_job_file(file)


def test_links_and_their_elements_are_capped():
    assert "20000" in faults({**plant(), "links": [{}] * 20_001})["links"]
    assert "60000 elements" in faults({**plant(), "links": [{"elements": [{}] * 5000}] * 13})["links"]


def test_a_long_yaml_file_reads_as_a_short_one():
    text, padding = yaml.safe_dump(plant()) + "a: [010, no, 1e-3, Düse]\n", "# é\n" * 30_000
    assert parse_yaml(padding + text, "file") == {**plant(), "a": [10, "no", 0.001, "Düse"]}
    for wrong in ("a: [é, 0,5, 1,5]", "a: 1\na: 2", "a: " + "[" * 50_000, "a: !!python/name:int", "a: \0"):
        with pytest.raises(Refused):
            parse_yaml(padding + wrong, "file")


@pytest.mark.slow
def test_the_largest_network_is_admitted_and_solved_once(service):
    body = json.dumps({"kind": "network", "inputs": chain(20_000)}, indent=4).encode()
    job_id = service.post("/jobs", body, {"Idempotency-Key": "largest"}).json["id"]
    assert service.finish(job_id, seconds=180)["result"]["values"]["total_flow_rate"] == near(1e5 * CONDUCTANCE / 2e4)
    assert service.post("/jobs", body, {"Idempotency-Key": "largest"}).json["id"] == job_id


def test_a_worker_can_stop_a_solve_between_its_steps():
    def stop(share):
        raise Interrupted

    with pytest.raises(Interrupted):
        solve(NETWORK, NETWORK.schema.read(NETWORK.example), stop)


def test_a_replay_does_not_hold_the_solvers_residuals_against_a_result(tmp_path):
    inputs_si, store = NETWORK.schema.read(plant()), open_store(Settings(tmp_path, ""))
    verdicts = []
    for name in ("iterations", "total_flow_rate"):
        ending = solve(NETWORK, inputs_si)
        ending.result["values"][name] += 1
        solved = {0: (lifecycle.Submission("network", plant(), inputs_si), ending)}
        stored = lifecycle.record(store, solved, lifecycle.evaluation_request(None, "ann", []))[0]
        verdicts.append(replay.replay(store, stored["id"], "ann")["verdict"])
    store.close()
    assert verdicts == ["within-error-estimate", "different"]


def test_a_network_is_exported_verified_and_replayed(service, job, tmp_path):
    assert service.cli("export", job["id"], "-o", tmp_path / "bundle.zip").returncode == 0
    assert verify_bundle(tmp_path / "bundle.zip")[0]["result"] == job["result"]
    assert "identical" in service.cli("replay", job["id"]).stdout


def solved_example(name):
    return NETWORK.solve(NETWORK.schema.read(read_job_file(EXAMPLES / f"{name}.yaml")["inputs"]))


def test_the_ring_mains_dead_leg_holds_what_its_yield_stress_can():
    tables = solved_example("ring-main")["tables"]
    links, nodes = tables["links"], tables["nodes"]
    still = [name for name, flow in zip(links["name"], links["flow_rate"], strict=True) if flow == 0]
    assert (still, nodes["pressure"][-1]) == (["old crossover", "dead leg"], None)
    assert nodes["max_pressure"][-1] - nodes["min_pressure"][-1] == pytest.approx(2 * 4 * 12 * 4 / 0.0475, rel=1e-3)


def test_the_booster_shares_the_head_and_keeps_its_suction():
    result = solved_example("tailings-booster")
    values = result["values"]
    assert values["pumps.P-101.head"] == near(values["pumps.P-102.head"])
    assert values["nodes.booster suction.pressure"] > 0
    assert not {"out-of-range", "cavitation", "settling"} & {warning["code"] for warning in result["warnings"]}


def test_the_study_example_closes_a_main(service):
    body = read_job_file(EXAMPLES / "study-network.yaml")
    _, rows = study(service, body["inputs"], vary=body["vary"])
    assert [float(row["links.long main.flow_rate [m3/s]"]) * 3600 for row in rows[5:]] == near([5, 15, 25, 35, 45])
    assert rows[0]["links.long main.status"] == "stagnant"


def test_a_network_of_one_node_needs_no_list_of_links(service):
    fluid = {"model": "newtonian", "density": 1000, "viscosity": 0.001}
    job = service.run("network", {"fluid": fluid, "nodes": [{"name": "tank", "pressure": 5e4}]})
    assert job["result"]["tables"]["nodes"]["pressure"] == [5e4]
    for page in (f"/api/v1/jobs/{job['id']}/sheet.html", f"/jobs/{job['id']}", f"/new/network?from={job['id']}"):
        assert "tank" in service.call("GET", page).text
