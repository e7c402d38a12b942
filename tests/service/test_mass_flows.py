"""A mass flow is the volume flow that the fluid's density gives, through each door that takes one."""

import pytest

from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.refusals import Refused

FLUID = {"model": "newtonian", "density": "1.25 SG", "viscosity": 0.05}
PIPE = {"type": "pipe", "section": {"shape": "circle", "nps": '4"'}, "length": "800'"}
LINE = {"fluid": FLUID, "elements": [PIPE], "flow_rate": "45 t/h"}


def read(kind, inputs):
    return kind_named(kind).schema.read(inputs)


def test_a_flow_at_any_depth_takes_the_density_of_the_fluid():
    cooler = {"type": "equipment", "flow_rate": ["0 kg/s", "12.5 kg/s"], "pressure_drop": [0, 5e4]}
    pump = {"type": "displacement", "displacement": "1 l", "duty_flow_rate": "99208 lb/h"}
    line = read("pipeline", {"fluid": FLUID, "elements": [PIPE, cooler], "pump": pump})
    assert line["elements"][1]["flow_rate"] == pytest.approx([0, 0.01])
    assert line["pump"]["duty_flow_rate"] == pytest.approx(99208 * 0.45359237 / 3600 / 1250)
    nodes = [{"name": "a", "pressure": 1e5}, {"name": "b", "demand": "-45 t/h"}]
    links = [{"name": "l", "from": "a", "to": "b", "elements": [PIPE]}]
    assert read("network", {"fluid": FLUID, "nodes": nodes, "links": links})["nodes"][1]["demand"] == pytest.approx(
        -0.01
    )


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"fluid": {**FLUID, "density": "heavy"}}, "flow_rate", "needs the fluid's density"),
        ({"fluid": {**FLUID, "density": 0}}, "flow_rate", "needs the fluid's density"),
        ({"fluid": []}, "flow_rate", "needs the fluid's density"),
        ({"flow_rate": "45 t"}, "flow_rate", "does not convert"),
        ({"pump": {"flow_rate": [0, "45 t/h"], "head": [30, 20]}}, "pump.flow_rate.1", "Divide by the density"),
    ],
)
def test_a_mass_flow_without_a_density_is_refused(change, field, cause):
    inputs = {name: value for name, value in (LINE | change).items() if (name, "pump" in change) != ("flow_rate", True)}
    with pytest.raises(Refused) as refusal:
        read("pipeline", inputs)
    assert cause in dict(refusal.value.faults)[field]


def test_what_if_keeps_the_mass_flow_when_the_density_changes(service):
    job = service.run("pipeline", LINE)
    assert job["result"]["values"]["flow_rate"] == pytest.approx(0.01)
    for query, flow in (("fluid.density=2500", 0.005), ("flow_rate=25%20kg/s", 0.02)):
        assert float(service.get(f"/jobs/{job['id']}/what-if?{query}&value=flow_rate").text) == pytest.approx(flow)


DENSITIES = [1000, 1250, 2000, 2500]


@pytest.mark.parametrize(
    ("vary", "flows"),
    [
        (
            {"flow_rate": {"from": "36 t/h", "to": 0, "count": 2}, "fluid.density": DENSITIES},
            [10 / density for density in DENSITIES] + [0] * 4,
        ),
        ({"fluid.density": DENSITIES}, [12.5 / density for density in DENSITIES]),
        ({"flow_rate": {"from": "18 t/h", "to": "20 kg/s", "count": 4}}, [0.004, 0.008, 0.012, 0.016]),
        (
            {"flow_rate": [0.001, "5 kg/s"], "fluid.density": DENSITIES},
            [0.001] * 4 + [5 / density for density in DENSITIES],
        ),
        (
            {"flow_rate": {"from": "18 t/h", "to": "36 t/h", "count": 2}, "fluid.density": DENSITIES},
            [mass / density for mass in (5, 10) for density in DENSITIES],
        ),
    ],
)
def test_each_case_of_a_study_has_its_own_density(service, vary, flows):
    study = service.post("/studies", {"kind": "pipeline", "inputs": LINE, "vary": vary}).json
    service.finish(study["id"], "studies")
    cases = service.get(f"/studies/{study['id']}/cases").json["items"]
    assert [case["values"]["flow_rate"] for case in cases] == pytest.approx(flows)


def test_a_sample_of_mass_flows_stays_by_mass(service):
    drawn = {
        "flow_rate": {"uniform": {"from": "36 t/h", "to": "36.0001 t/h"}},
        "fluid.density": {"uniform": {"from": 1000, "to": 2000}},
    }
    study = service.post("/studies", {"kind": "pipeline", "inputs": LINE, "sample": {"count": 8, "inputs": drawn}}).json
    service.finish(study["id"], "studies")
    cases = service.get(f"/studies/{study['id']}/cases").json["items"]
    masses = [case["values"]["flow_rate"] * case["inputs"]["fluid.density"] for case in cases]
    assert masses == pytest.approx([10] * 8, rel=1e-5)


@pytest.mark.parametrize("ends", [("18 t/h", "36 m3/h"), ("18 m3/h", "36 t/h"), (0.005, "15 kg/s")])
def test_a_range_or_a_distribution_is_all_by_mass_or_all_by_volume(service, ends):
    span = dict(zip(("from", "to"), ends, strict=True))
    for way in (
        {"vary": {"flow_rate": span | {"count": 2}}},
        {"sample": {"count": 4, "inputs": {"flow_rate": {"uniform": span}}}},
    ):
        assert service.post("/studies", {"kind": "pipeline", "inputs": LINE, **way}).faults


def test_a_line_model_that_varies_the_density_takes_no_mass_flow():
    model = {"fluid": FLUID, "elements": [PIPE], "flow_range": [0, "45 t/h"]}
    assert read("line-model", model)["flow_range"] == pytest.approx([0, 0.01])
    with pytest.raises(Refused, match="by volume"):
        read("line-model", model | {"parameters": {"fluid.density": [1000, 2000]}})


@pytest.mark.parametrize("title", ["Bore: 1 1/2 in\nLength: 10' 6\"", "Bore 1½ in\nLength 10 ft 6 in"])
def test_a_loops_title_lines_may_give_fractions_and_feet(service, title):
    table = "Flow rate [l/min],Pressure drop [kPa]\n" + "".join(f"{q},{q**0.5}\n" for q in (1, 2, 4, 8, 16, 32))
    [curve] = service.upload(f"{title}\n{table}".encode()).json["curves"]
    assert curve["shear_stress"][0] == pytest.approx(1000 * 0.0381 / (4 * 3.2004))
