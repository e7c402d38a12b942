"""A fluid's temperature in every kind, and a design from curves at several temperatures."""

import io
import json
import math
import zipfile
from pathlib import Path

import pytest

from rheoduct_cli.fmu.build import build_fmu
from rheoduct_jobs.inputs.paths import with_values
from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from rheoduct_jobs.refusals import Refused
from rheoduct_jobs.studies.case_sheets import with_sheet
from rheoduct_jobs.views.input_rows import input_rows
from rheoduct_jobs.views.pump_duty import pump_duty
from tests.harness.command import cli
from tests.service.test_fits import PIPE, RATES, table
from tests.service.test_pages import post, visit

EXAMPLES = Path(__file__).parents[2] / "examples"
OIL = {"model": "newtonian", "density": 900, "viscosity": 0.4}
HALVED = 1500 * 8.314462618 * math.log(2)
"""The energy that halves a viscosity from 300 K to 375 K."""
LAW = {"reference_temperature": 300, "activation_energy": HALVED, "temperature_range": [290, 340]}
LINE = {"elements": [{"type": "pipe", "section": PIPE, "length": 10}], "flow_rate": 2e-4}
WITH_FLUID = [name for name, kind in all_kinds().items() if "fluid" in kind.example and "fit" not in name]


def codes(result):
    return {warning["code"] for warning in result["warnings"]}


def points(factor):
    return [(rate, factor * (10 + 2 * rate**0.5) * (1 + 0.01 * math.cos(7 * rate * factor))) for rate in RATES]


@pytest.fixture(scope="module")
def chocolate(service):
    return service.run(
        "rheology-fit", {"flow_curve": service.upload((EXAMPLES / "chocolate.csv").read_bytes()).json["id"]}
    )


@pytest.mark.parametrize("name", WITH_FLUID)
def test_every_kind_shifts_its_fluid_and_warns_outside_the_range(name):
    kind = all_kinds()[name]
    plain, hot, idle = (
        kind.solve(kind.schema.read({**kind.example, "fluid": {**OIL, **fluid}}), tables=False)
        for fluid in (
            {"viscosity": 0.2},
            {"temperature": 375, "temperature_dependence": LAW},
            {"viscosity": 0.2, "temperature": 375},
        )
    )
    steady = {
        key: value for key, value in plain["values"].items() if type(value) is float and not kind.output(key).incidental
    }
    assert {key: hot["values"][key] for key in steady} == pytest.approx(steady, rel=1e-5)
    assert codes(hot) - codes(plain) == {"extrapolated"}
    assert idle["values"] == plain["values"]
    assert any("shifts nothing" in warning["message"] for warning in idle["warnings"])


def test_the_inlet_overrides_the_fluids_temperature(service):
    fluid = {**OIL, "temperature_dependence": LAW, "heat_capacity": 2000, "thermal_conductivity": 0.15}
    plain, both = (
        service.run("pipeline", {**LINE, "fluid": given, "inlet_temperature": 300})["result"]
        for given in (fluid, {**fluid, "temperature": 375})
    )
    assert both["values"]["pressure_drop"] == pytest.approx(plain["values"]["pressure_drop"])
    assert "extrapolated" not in codes(both)
    assert any("is not used" in warning["message"] for warning in both["warnings"])


def test_a_bare_low_temperature_is_refused_in_a_job_a_range_and_a_list(service):
    inputs = {**LINE, "fluid": {**OIL, "temperature_dependence": LAW}}
    requests = [
        ("/jobs", {"kind": "pipeline", "inputs": {**inputs, "fluid": {**OIL, "temperature": 60}}}),
        (
            "/studies",
            {
                "kind": "pipeline",
                "inputs": inputs,
                "vary": {"fluid.temperature": {"from": "60", "to": "80 degC", "count": 5}},
            },
        ),
        (
            "/jobs",
            {"kind": "rheology-fit", "inputs": {"shear_rate": RATES, "shear_stress": RATES, "temperature": [60] * 9}},
        ),
    ]
    for route, body in requests:
        assert 'write "60 degC"' in next(iter(service.post(route, body).faults.values()))


def test_the_page_and_the_duty_show_the_constants_at_the_temperature(service):
    job = service.run("pipeline", {**LINE, "fluid": {**OIL, "temperature": 375, "temperature_dependence": LAW}})
    assert ("Viscosity", "(shifted)", "0.2 Pa·s") in [row[1:] for row in input_rows(all_kinds()["pipeline"], job)]
    rows = dict(pump_duty(job, "us").sections["Fluid"])
    assert (rows["Temperature"], rows["Viscosity"]) == ("215.3 °F", "200 cP")


def test_a_file_of_one_sample_is_fitted_whole(chocolate, service):
    values = chocolate["result"]["values"]
    assert (values["model"], values["points"], chocolate["result"]["warnings"]) == ("casson", 55, [])
    made = {"yield_stress": 12, "plastic_viscosity": 2.2, "activation_energy": 32e3, "yield_activation_energy": 12e3}
    for name, value in made.items():
        assert abs(values[name] - value) < 3 * values[f"{name}_stderr"] < value / 3
    assert b"Lines: casson" in service.get(f"/jobs/{chocolate['id']}/plots/curve.svg").body


def test_the_band_widens_away_from_the_measured_temperatures(chocolate, service):
    def design(**fluid):
        job = service.run("pipeline", {**LINE, "fluid": {"from_job": chocolate["id"], "density": 1270, **fluid}})
        assert list(input_rows(all_kinds()["pipeline"], job))
        return job["result"]

    inside, outside = (design(temperature=f"{level} degC") for level in (40, 90))
    near, far = (
        math.log(of["values"]["pressure_drop_high"] / of["values"]["pressure_drop"]) for of in (inside, outside)
    )
    assert far > 3 * near > 0
    assert ("extrapolated" in codes(inside), "extrapolated" in codes(outside)) == (False, True)
    assert any("reference temperature" in warning["message"] for warning in design()["warnings"])
    assert "pressure_drop_low" not in design(temperature_dependence={"activation_energy": 4e4})["values"]


def test_one_curve_is_known_only_at_its_own_temperature(service):
    fit = service.run("rheology-fit", {"flow_curve": service.upload(table(**{"gel 25C": points(1)})).json["id"]})

    def design(**fluid):
        return service.run("pipeline", {**LINE, "fluid": {"from_job": fit["id"], "density": 1000, **fluid}})["result"]

    plain, warm = design(), design(temperature="60 degC")
    assert design(temperature="25 degC") == plain
    assert warm["values"] == plain["values"]
    assert codes(warm) - codes(plain) == {"extrapolated"}
    told = design(temperature="60 degC", temperature_dependence={"activation_energy": "20 kJ/mol"})
    assert told["values"]["pressure_drop_high"] < plain["values"]["pressure_drop_low"]


def test_different_samples_are_never_merged_unasked(service):
    curves = {"A 20C": points(2), "A 40C": points(1), "B 40C": points(3)}
    inputs = {"flow_curve": service.upload(table(**curves)).json["id"], "model": "herschel-bulkley"}
    assert "curves" in service.post("/jobs", {"kind": "rheology-fit", "inputs": inputs}).faults["inputs.curve"]
    assert not service.run("rheology-fit", {**inputs, "curves": ["A 20C", 1]})["result"]["warnings"]
    said = str(service.run("rheology-fit", {**inputs, "curves": [0, 1, 2]})["result"]["warnings"])
    assert "more than their temperature" in said
    assert "both at 40 °C" in said
    told = service.run("rheology-fit", {**inputs, "curves": [0, 1], "temperature": [300, 375]})["result"]["values"]
    assert told["activation_energy"] == pytest.approx(HALVED, rel=0.03)


def test_the_page_and_the_command_fit_a_samples_temperatures_together(service, tmp_path):
    content = table(**{"A 20C": points(2), "B 40C": points(3), "A 40C": points(1)})
    page = "/fluids/" + service.upload(content).json["id"]
    assert "Measured at 20 °C" in service.call("GET", page).text
    job = post(service, page, *visit(service, page), action="run", curve="2", together="on", model="bingham")
    assert service.get(job.headers["Location"]).json["inputs"]["curves"] == ["A 20C", "A 40C"]
    (tmp_path / "two.csv").write_bytes(content)
    done = cli(tmp_path, "fit", tmp_path / "two.csv", "--curve", "0", "--together", "--json")
    assert json.loads(done.stdout)["result"]["tables"]["temperatures"]["temperature"] == [293.15, 313.15]


def test_what_if_and_the_fmu_take_a_temperature(service):
    job = service.run("pipeline", {**LINE, "fluid": {**OIL, "temperature_dependence": LAW}})
    asked = f"/jobs/{job['id']}/what-if?fluid.temperature=375"
    assert "extrapolated" in service.get(asked).faults["accept_warnings"]
    hot = service.get(f"{asked}&accept_warnings=true").json
    assert hot["values"]["pressure_drop"] == pytest.approx(job["result"]["values"]["pressure_drop"] / 2)
    with zipfile.ZipFile(io.BytesIO(build_fmu(job, "http://127.0.0.1"))) as unit:
        inputs = json.loads(unit.read("resources/line.json"))["inputs"]
    assert {"path": "fluid.temperature", "label": "Temperature", "unit": "K", "start": 300} in inputs


def test_a_sheet_of_cases_takes_the_unit_of_its_header_and_refuses_bare_celsius():
    kind, inputs = all_kinds()["pipeline"], {**LINE, "fluid": {**OIL, "temperature_dependence": LAW}}

    def first_case(header):
        case = with_sheet({"kind": kind.name, "inputs": inputs}, f"{header}\n40\n60\n".encode(), {})["cases"][0]
        return kind.schema.read(with_values(inputs, case))

    assert first_case("fluid.temperature [°C]")["fluid"]["temperature"] == pytest.approx(313.15)
    with pytest.raises(Refused, match="40 degC"):
        first_case("fluid.temperature")
