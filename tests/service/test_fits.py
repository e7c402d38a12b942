"""From a file, through a fit, to a design."""

import hashlib
import json
import math
from pathlib import Path

import pytest

from rheoduct_jobs.catalogue import kind_named
from tests.harness.service import cli

EXAMPLES = Path(__file__).parents[2] / "examples"
SAUCE = (EXAMPLES / "sauce.csv").read_bytes()
TWO = b"sample,shear rate [1/s],shear stress [Pa]\n" + b"".join(
    b"%s,%d,%d\n" % (name, rate, factor * rate)
    for name, factor in ((b"thin", 2), (b"thick", 9))
    for rate in (1, 2, 4, 8, 16)
)
PIPE = {"shape": "circle", "diameter": 0.05}


@pytest.fixture(scope="module")
def fit(service):
    return service.run("rheology-fit", {"flow_curve": service.upload(SAUCE).json["id"], "model": "herschel-bulkley"})


def test_a_file_is_kept_once_with_its_hash(service):
    first, again = (service.upload(SAUCE, "../säuce.csv") for _ in range(2))
    assert (first.status, first.json["sha256"], first.json["name"]) == (
        201,
        hashlib.sha256(SAUCE).hexdigest(),
        "säuce.csv",
    )
    assert again.json == first.json == service.call("GET", first.headers["Location"]).json
    assert service.get(f"/flow-curves/{first.json['id']}/file").body == SAUCE


def test_what_is_not_a_flow_curve_is_refused(service):
    assert "file" in service.upload(b"PK\x03\x04 not a workbook").faults
    assert "file" in service.post("/flow-curves", {}).faults
    assert "colour" in service.upload(SAUCE, colour="red").faults


def test_a_curve_is_chosen_by_name_or_position_and_never_by_default(service):
    inputs = {"flow_curve": service.upload(TWO).json["id"]}
    assert "thick" in service.post("/jobs", {"kind": "rheology-fit", "inputs": inputs}).faults["inputs.curve"]
    for curve in (1, "thick"):
        assert service.run("rheology-fit", {**inputs, "curve": curve})["result"]["values"][
            "viscosity"
        ] == pytest.approx(9)


def test_a_design_leads_back_to_the_fit_and_the_file_and_has_a_band(service, fit):
    fluid = {"from_job": fit["id"], "density": 1140}
    job = service.run("duct-flow", {"fluid": fluid, "section": PIPE, "mean_velocity": 0.3})
    assert [(item["type"], item["sha256"]) for item in job["provenance"]["upstream"]] == [
        ("job", fit["provenance"]["result_sha256"]),
        ("file", hashlib.sha256(SAUCE).hexdigest()),
    ]
    values = job["result"]["values"]
    assert 0.98 < values["pressure_gradient_low"] / values["pressure_gradient"] < 1
    assert job["result"]["warnings"] == []
    elements = [{"type": "pipe", "section": PIPE, "length": 10}]
    line = service.run(
        "pipeline", {"fluid": fluid, "elements": elements, "pressure_drop": 10 * values["pressure_gradient"]}
    )
    back = service.run("duct-flow", {"fluid": fluid, "section": PIPE, "pressure_gradient": values["pressure_gradient"]})
    line, back = line["result"]["values"], back["result"]["values"]
    assert line["pressure_drop_high"] == pytest.approx(10 * values["pressure_gradient_high"])
    assert line["flow_rate_low"] == pytest.approx(back["flow_rate_low"])
    assert back["flow_rate_low"] < values["flow_rate"] < back["flow_rate_high"]


def test_leaving_the_measured_range_warns_and_a_changed_constant_has_no_band(service, fit):
    fluid = {"from_job": fit["id"], "density": 1140, "yield_stress": 0}
    result = service.run("duct-flow", {"fluid": fluid, "section": PIPE, "mean_velocity": 1e-4})["result"]
    assert [warning["code"] for warning in result["warnings"]] == ["extrapolated"]
    assert "pressure_gradient_low" not in result["values"]


def test_only_a_suitable_fit_can_be_a_fluid(service, fit):
    example = kind_named("entrance-flow").example
    for reference in (fit["id"], service.run("probe", {})["id"], "nothing", 5):
        inputs = {**example, "fluid": {"from_job": reference, "density": 1000}}
        assert "inputs.fluid.from_job" in service.post("/jobs", {"kind": "entrance-flow", "inputs": inputs}).faults


def test_capillary_data_give_the_true_power_law(service):
    flows = [1e-7, 3e-7, 1e-6, 3e-6, 1e-5]
    drops = [4 * 0.5 / 0.004 * 3 * (1.25 * 32 * flow / (math.pi * 0.004**3)) ** 0.5 for flow in flows]
    capillary = {"diameter": ["4 mm"], "length": [0.5], "flow_rate": flows, "pressure_drop": drops}
    values = service.run("rheology-fit", {"capillary": capillary})["result"]["values"]
    assert (values["model"], values["consistency"]) == ("power-law", pytest.approx(3, rel=1e-4))


@pytest.mark.parametrize("remote", [False, True])
def test_the_command_fits_one_curve_or_all(tmp_path, service, remote):
    env = {"RHEODUCT_URL": service.url} if remote else {}
    (tmp_path / "two.csv").write_bytes(TWO)
    jobs = json.loads(cli(tmp_path, "fit", tmp_path / "two.csv", "--json", env=env).stdout)
    assert [job["result"]["values"]["viscosity"] for job in jobs] == pytest.approx([2, 9])
    done = cli(tmp_path, "fit", EXAMPLES / "sauce.csv", "--min-rate", "1", env=env)
    assert "herschel-bulkley" in done.stdout
    assert "Shear stress" in done.stderr
