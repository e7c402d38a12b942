"""Warnings in a user's units and words, with the costliest first."""

from typing import get_args

import numpy as np
import pytest

from rheoduct.outcomes import WarningCode
from rheoduct.wording import worded
from rheoduct_jobs.flow_files import read_flow_file
from rheoduct_jobs.inputs.sources import drawing_on
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.views.unit_systems import converted, in_units
from rheoduct_jobs.views.warnings import WEIGHTS, for_reading
from rheoduct_jobs.warning_json import as_json

FOOT, POUND_FORCE = 0.3048, 0.45359237 * 9.80665
PSI, GPM = POUND_FORCE / 0.0254**2, 231 * 0.0254**3 / 60
WATER = {"model": "newtonian", "density": 1000, "viscosity": 0.001}
TUBE = {"shape": "circle", "diameter": 0.1}


def solved(name, inputs):
    kind = kind_named(name)
    return kind.solve(kind.schema.read(inputs))


def read(name, inputs, system="us"):
    return for_reading(converted(solved(name, inputs), system)["warnings"], kind_named(name).schema, inputs)


@pytest.mark.parametrize(
    ("template", "values", "metric", "us"),
    [
        ("{:.5g pressure_difference}", [16 * PSI], "1.103 bar", "16 psi"),
        ("{:.5g gauge_pressure} gauge", [-0.5e5], "-0.5 bar gauge", "-7.252 psi gauge"),
        ("{:.3g shear_stress}", [POUND_FORCE / FOOT**2 / 4], "12 Pa", "25 lbf/100ft²"),
        ("{:.3g diameter}", [0.1016], "102 mm", "4 in"),
        ("{:g roughness in mm}", [2.54e-5], "0.0254 mm", "0.001 in"),
        ("{:.3g head}", [100 * FOOT], "30.5 m", "100 ft"),
        ("{:.4g flow_rate} to {:.4g flow_rate}", [0, 500 * GPM], "0 to 113.6 m³/h", "0 to 500 gpm"),
        ("{:.3g velocity} ± {:.2g velocity}", [3 * FOOT, FOOT / 2], "0.914 ± 0.15 m/s", "3 ± 0.5 ft/s"),
        ("{:.5g temperature}", [273.15], "0 °C", "32 °F"),
        ("{:.4g temperature in °C}", [233.15], "-40 °C", "-40 °F"),
        ("{:.3g temperature_change}", [10], "10 °C", "18 °F"),
        ("{:.2g viscosity in mPa·s}", [5e-4], "0.5 mPa·s", "0.5 cP"),
        ("{:.4g kinematic_viscosity in cSt}", [3e-3], "3000 cSt", "3000 cSt"),
        ("{:.5g speed in rpm}", [1450 / 60], "1450 rpm", "1450 rpm"),
    ],
)
def test_a_figure_is_said_in_each_system(template, values, metric, us):
    warning = as_json(worded("approximate", f"It is {template}.", *values))
    assert in_units(warning, "si") == warning
    for system, text in (("metric", metric), ("us", us)):
        shown = in_units(warning, system)
        assert shown["message"] == f"It is {text}."
        assert in_units(shown, system) == shown


def test_a_warning_that_was_stored_without_figures_stays_as_it_is():
    warning = {"code": "slack-flow", "message": "So 1e+05 Pa is lost."}
    assert in_units(warning, "us") == warning


def test_every_code_has_a_weight():
    assert WEIGHTS.keys() == set(get_args(WarningCode))


def test_a_vacuum_at_a_summit_comes_first_and_in_psi():
    up, down = ({"type": "pipe", "section": TUBE, "length": 40, "rise": rise, "tag": "{0} 5 Pa"} for rise in (30, -30))
    inputs = {"fluid": WATER, "elements": [up, down], "flow_rate": 0.01, "outlet_pressure": 0}
    lines, in_si = read("pipeline", inputs), solved("pipeline", inputs)
    assert [(line.code, line.weight) for line in (*lines[:2], lines[-1])] == [
        ("implausible", "grave"),
        ("slack-flow", "grave"),
        ("correlation", "note"),
    ]
    [lost] = next(warning for warning in in_si["warnings"] if warning["code"] == "slack-flow")["figures"]
    assert lost["value"] == pytest.approx(1000 * 9.80665 * 30 - 101_325, rel=0.05)
    assert lines[1].message.startswith(
        f"Element 1 ({{0}} 5 Pa): The line runs part full here, so {lost['value'] / PSI:.4g} psi of its fall"
    )


def test_a_slip_names_its_path_to_a_program_and_its_label_to_a_person():
    pipe = {"type": "pipe", "section": {"shape": "circle", "diameter": 25.4}, "length": 40, "tag": "riser"}
    inputs = {"fluid": WATER, "elements": [pipe], "flow_rate": 0.01}
    slip = solved("pipeline", inputs)["warnings"][0]
    assert slip["field"] == "elements.0.section.diameter"
    assert slip["message"].startswith("elements.0.section.diameter is 25.4 m, outside the usual")
    assert read("pipeline", inputs)[0].message.startswith("Pipe 0 (riser): Bore is 1000 in, outside the usual")

    nodes = [{"name": "A", "pressure": 0}, {"name": "B", "demand": 0.01}]
    network = {"fluid": WATER, "nodes": nodes, "links": [{"name": "P-1", "from": "A", "to": "B", "elements": [pipe]}]}
    assert read("network", network)[0].message.startswith("Link P-1: Pipe 0 (riser): Bore is 1000 in, outside")


def test_a_list_of_mixed_units_is_labelled_too():
    inputs = {"fluid": {**WATER, "shear_rate_range": [1, "6000 1/min"]}, "section": TUBE, "flow_rate": 0.01}
    assert read("duct-flow", inputs)[0].message.startswith("Fluid: Shear rates measured mixes bare numbers")
    kind = kind_named("duct-flow")
    stored = kind.schema.read(inputs)
    [key] = stored.keys() - kind.schema.members.keys()
    earlier = kind.solve({**stored, key: ["As an earlier release kept it."]})["warnings"]
    assert earlier[0] == {"code": "implausible", "message": "As an earlier release kept it."}


class FileAndFit:
    def __init__(self, text):
        self.curves = read_flow_file(text.encode(), {})

    def flow_file(self, file_id):
        return {"curves": self.curves, "name": "mud.csv", "sha256": "0" * 64}

    def job(self, job_id):
        result = solved("rheology-fit", {"flow_curve": "file", "model": "power-law"})
        return {"kind": "rheology-fit", "status": "succeeded", "result": result, "provenance": {"upstream": []}}


def from_a_file(text):
    inputs = {"fluid": {"from_job": "fit", "density": 1100}, "section": TUBE, "flow_rate": 0.001}
    with drawing_on(FileAndFit(text)):
        return solved("duct-flow", inputs)["warnings"]


def test_the_notes_on_a_file_are_one_line_and_its_doubts_are_not_among_them():
    warnings = from_a_file("shear rate,shear stress,viscosity\n1,2,7\n4,4,1\n16,8,9\n64,16,0.01\n256,32,4\n")
    notes = [warning["message"] for warning in warnings if warning.get("origin") == "file-notes"]
    *lines, folded = for_reading(warnings)
    assert (folded.details, folded.weight, len(notes)) == (tuple(notes), "note", 2)
    assert any("it does not follow the viscosity" in line.message for line in lines)
    assert len(lines) == len(warnings) - 2
    reworded = [{**warning, "message": warning["message"].upper()} for warning in warnings]
    as_released = [{key: warning[key] for key in ("code", "message")} for warning in warnings]
    assert len(for_reading(reworded)[-1].details) == len(for_reading(as_released)[-1].details) == 2


def test_a_fit_hands_on_the_figures_of_its_warnings():
    rates = np.geomspace(1, 100, 8)
    rows = [*zip(rates, 6 * rates**0.5, strict=True), *zip(rates[::-1], 4 * rates[::-1] ** 0.5, strict=True)]
    warnings = from_a_file("Shear rate [1/s],Shear stress [Pa]\n" + "".join(f"{a:.5g},{b:.5g}\n" for a, b in rows))
    [sweeps] = (warning for warning in warnings if warning["code"] == "time-dependent")
    rate = sweeps["figures"][0]
    assert sweeps["message"].startswith("From the fit: ")
    assert sweeps["message"][rate["start"] : rate["end"]] == f"{rate['value']:.3g} 1/s"


def test_a_file_keeps_the_figures_of_its_warnings():
    rows = [
        (bore, flow, 2e4 * slip * flow / bore**4) for bore, slip in ((12.7, 0.6), (25.4, 1)) for flow in (1, 2, 4, 8)
    ]
    text = "Diameter [mm],Length [m],Flow rate [l/min],Pressure drop [kPa]\n"
    [curve] = read_flow_file((text + "".join(f"{d},1,{q},{p:.6g}\n" for d, q, p in rows)).encode(), {})
    assert "40% lower in the 0.5 in bore than in the 1 in bore" in in_units(curve["warnings"][0], "us")["message"]


def test_sizing_says_by_how_much_the_nearest_misses_only_where_it_can_be_converted():
    inputs = {"fluid": WATER, "elements": [{"type": "pipe", "length": 10}], "flow_rate": 1e-6}
    inputs |= {"min_velocity": 1, "max_velocity": 2}
    result = converted(solved("pipe-sizing", inputs), "us")
    assert set(result["tables"]["candidates"]["reason"]) == {"the velocity is under the limit"}
    miss = 1 / FOOT - result["tables"]["candidates"]["mean_velocity"][0]
    assert result["warnings"][0]["message"].endswith(f"the velocity is {miss:.4g} ft/s under the limit.")


def test_advice_names_an_input_by_its_label():
    pump = {"flow_rate": [0, 0.02], "head": [30, 10], "efficiency": [0, 0.7]}
    inputs = {"fluid": WATER | {"viscosity": 0.2}, "elements": [{"type": "pipe", "section": TUBE, "length": 900}]}
    inputs |= {"pump": pump, "outlet_pressure": 5e4}
    lines = for_reading(solved("pipeline", inputs)["warnings"], kind_named("pipeline").schema, inputs)
    said = " ".join(line.message for line in lines)
    assert ("“Pump: Curve's speed”" in said, "“Pressure on the pump's supply”" in said, "_" in said) == (
        True,
        True,
        False,
    )
