"""A bare number in a form is in the unit that the form showed, and is stored with that unit."""

import re

import pytest
from playwright.sync_api import expect

from rheoduct_api.pages import drafts, form_units
from rheoduct_api.pages.controls import Builder
from rheoduct_jobs.kinds.parts.catalogue import all_kinds, kind_named
from rheoduct_jobs.views.warnings import for_reading
from tests.harness.browsing import headline, press, redrawn
from tests.service.test_pages import post, visit

INCH, FOOT, POUND, GPM, PSI = 0.0254, 0.3048, 0.45359237, 3.785411784e-3 / 60, 6894.757293168
LINE = {
    "inputs.fluid.model": "bingham",
    "inputs.fluid.density": "75",
    "inputs.fluid.yield_stress": "15",
    "inputs.fluid.plastic_viscosity": "20",
    "inputs.fluid.vapour_pressure": "0.5",
    "inputs.fluid.temperature": "104",
    "inputs.elements.0.type": "pipe",
    "inputs.elements.0.section.shape": "circle",
    "inputs.elements.0.section.diameter": "4",
    "inputs.elements.0.length": "800",
    "inputs.elements.0.rise": "3 m",
    "inputs.flow_rate": "300",
    "inputs.outlet_pressure": "10",
}


def sent(service, collection, path="/new/pipeline", **fields):
    reply = post(service, path, *visit(service, path), **fields)
    assert reply.status == 303, re.findall(r'class="error"[^>]*>([^<]*)', reply.text)
    return service.finish(reply.headers["Location"].rpartition("/")[2], collection)


def test_bare_numbers_are_read_in_us_units_and_stored_with_them(service):
    job = sent(service, "jobs", **LINE, units="us", action="run")
    assert job["inputs"]["elements"][0]["section"]["diameter"] == "4 in"
    si = job["provenance"]["inputs_si"]
    [pipe], fluid = si["elements"], si["fluid"]
    assert (pipe["section"]["diameter"], pipe["length"], pipe["rise"]) == pytest.approx((4 * INCH, 800 * FOOT, 3))
    assert (si["flow_rate"], si["outlet_pressure"]) == pytest.approx((300 * GPM, 10 * PSI))
    assert fluid == pytest.approx(
        {
            "model": "bingham",
            "density": 75 * POUND / FOOT**3,
            "yield_stress": 0.15 * PSI / 144,
            "plastic_viscosity": 0.02,
            "vapour_pressure": 0.5 * PSI,
            "temperature": 313.15,
        }
    )


def test_a_form_keeps_its_units_when_another_tab_chooses_others(service):
    token, cookie = visit(service, "/new/pipeline")
    reply = post(service, "/new/pipeline", token, f"{cookie}; rheoduct_units=metric", **LINE, units="us", action="run")
    assert service.get(reply.headers["Location"]).json["inputs"]["flow_rate"] == "300 gpm"


def test_a_muds_pounds_a_gallon_taken_as_pounds_a_cubic_foot_are_doubted(service):
    job = sent(service, "jobs", **LINE | {"inputs.fluid.density": "12"}, units="us", action="run")
    first = for_reading(job["result"]["warnings"])[0]
    assert (first.weight, "ppg" in first.message) == ("grave", True)


def test_a_fault_speaks_in_the_forms_units_and_labels(service):
    def said(path, **fields):
        reply = post(service, path, *visit(service, path), **LINE | fields, units="us", action="run")
        return " ".join(re.findall(r'class="error"[^>]*>([^<]*)', reply.text))

    assert "to 394000 in, not" in said("/new/pipeline", **{"inputs.elements.0.section.diameter": "-4"})
    assert "“Greatest velocity”" in said("/new/pipe-sizing", **{"inputs.elements.0.section.shape": ""})


def test_a_distributions_figures_share_the_unit_that_one_has(service):
    drawn = {"sample.0.path": "fluid.density", "sample.0.distribution": "normal", "sample.0.values": "12.5 ppg; 0.3"}
    study = sent(service, "studies", **LINE, **drawn, **{"sample.count": "4"}, units="us", action="sample")
    assert study["sample"]["inputs"]["fluid.density"] == {"normal": {"mean": "12.5 ppg", "sd": "0.3 ppg"}}


def test_a_grid_and_a_sample_take_the_unit_of_their_input(service):
    grid = {"vary.0.path": "flow_rate", "vary.0.from": "100", "vary.0.to": "300", "vary.0.count": "3"}
    grid |= {"vary.1.path": "elements.0.section.diameter", "vary.1.values": "4; 150 mm; 8"}
    assert sent(service, "studies", **LINE, **grid, units="us", action="study")["vary"] == {
        "flow_rate": {"from": "100 gpm", "to": "300 gpm", "count": "3", "scale": "linear"},
        "elements.0.section.diameter": ["4 in", "150 mm", "8 in"],
    }
    drawn = {"sample.0.path": "fluid.temperature", "sample.0.distribution": "normal", "sample.0.values": "104; 9"}
    study = sent(service, "studies", **LINE, **drawn, **{"sample.count": "64"}, units="us", action="sample")
    kelvin = sorted(
        case["inputs"]["fluid.temperature"]
        for case in service.get(f"/studies/{study['id']}/cases?limit=64").json["items"]
    )
    assert (kelvin[32], kelvin[53] - kelvin[10]) == pytest.approx((313.15, 2 * 5), abs=0.7)


def test_a_samples_fault_stands_beside_its_row(service):
    for figures, cause in (("8", "Give 2 figures"), ("9; 8", "rising order"), ("8; 9 kg", "does not convert")):
        drawn = {"sample.1.path": "fluid.yield_stress", "sample.1.distribution": "uniform", "sample.1.values": figures}
        reply = post(service, "/new/pipeline", *visit(service, "/new/pipeline"), **LINE, **drawn, action="sample")
        assert cause in re.search(r'id="sample.1.values-error">([^<]*)', reply.text)[1]


def posted_back(kind, draft, system):
    """The inputs in SI that a form gives if it is drawn from this draft and sent unchanged."""
    controls = [
        control for top in Builder(system=system).members(kind.schema, draft, "inputs") for _, control in top.walk()
    ]
    leaves = [c for c in controls if c.widget not in ("group", "folded", "rows") and (c.widget != "flag" or c.value)]
    form = {control.name: str(control.value) for control in leaves} | {"units": system}
    return kind.schema.read(drafts.as_inputs(drafts.read_draft(kind.schema, form, "inputs")))


def numbers(value):
    if isinstance(value, dict | list):
        items = [value[key] for key in sorted(value)] if isinstance(value, dict) else value
        return [number for item in items for number in numbers(item)]
    return [value] if type(value) is float else []


@pytest.mark.parametrize("system", ["metric", "us"])
@pytest.mark.parametrize("name", sorted(all_kinds()))
def test_no_form_changes_what_its_inputs_mean(name, system):
    kind = kind_named(name)
    meant = kind.schema.read(kind.example)
    assert numbers(posted_back(kind, kind.example, system)) == pytest.approx(numbers(meant), rel=1e-12)
    assert numbers(posted_back(kind, meant, system)) == pytest.approx(numbers(meant), rel=1e-12), "bare numbers are SI"
    example = form_units.example_in(kind.schema, kind.example, system)
    assert numbers(posted_back(kind, example, system)) == pytest.approx(numbers(meant), rel=6e-4)


def test_a_line_models_range_takes_the_unit_of_its_input():
    kind = kind_named("line-model")
    form = {name: text for name, text in LINE.items() if name != "inputs.flow_rate"}
    form |= {"units": "us", "inputs.flow_range": "0; 400", "inputs.parameters": "elements.0.length: 100; 900"}
    inputs = kind.schema.read(drafts.as_inputs(drafts.read_draft(kind.schema, form, "inputs")))
    assert inputs["flow_range"] == pytest.approx([0, 400 * GPM])
    assert inputs["parameters"]["elements.0.length"] == pytest.approx([100 * FOOT, 900 * FOOT])


def test_a_files_options_take_the_forms_units(service):
    token, cookie = visit(service, "/fluids")
    table = "Flow rate [l/min],Pressure drop [kPa]\n" + "".join(f"{q},{q**0.5}\n" for q in (1, 2, 4, 8, 16, 32))
    fields = {"csrf": token, "units": "us", "diameter": "1", "length": "10"}
    parts = [(f'name="{key}"', value) for key, value in fields.items()] + [('name="file"; filename="t.csv"', table)]
    body = "".join(f"--cut\r\nContent-Disposition: form-data; {head}\r\n\r\n{data}\r\n" for head, data in parts)
    headers = {"Cookie": cookie, "Content-Type": "multipart/form-data; boundary=cut"}
    reply = service.call("POST", "/fluids", f"{body}--cut--\r\n".encode(), headers)
    [curve] = service.get(f"/flow-curves/{reply.headers['Location'].rpartition('/')[2]}").json["curves"]
    assert curve["shear_stress"][0] == pytest.approx(1000 * INCH / (4 * 10 * FOOT))


@pytest.mark.slow
def test_a_change_of_units_keeps_the_meaning_of_what_was_typed(page):
    page.goto("/new/pipeline?units=us")
    page.get_by_label("Bore (in)").fill("4")
    page.get_by_text("Vary inputs, as a study").click()
    first = page.get_by_role("group", name="Varied input 1")
    first.get_by_label("Input").select_option(label="Flow rate (gpm)")
    first.get_by_label("Values", exact=True).fill("100; 200")
    redrawn(page, lambda: press(page, "SI"))
    expect(page.get_by_label("Bore (m)")).to_have_value("4 in")
    expect(first.get_by_label("Values", exact=True)).to_have_value("100 gpm; 200 gpm")
    page.get_by_label("Length (m)").fill("50")
    redrawn(page, lambda: press(page, "Metric engineering"))
    expect(page.get_by_label("Bore (mm)")).to_have_value("4 in")
    redrawn(page, lambda: press(page, "US customary"))
    expect(page.get_by_label("Length (ft)")).to_have_value("50 m")
    press(page, "Calculate")
    expect(headline(page)).to_contain_text("psi")


@pytest.mark.parametrize("path", ["/", "/jobs", "/studies", "/designs", "/audit", "/fluids"])
def test_any_page_may_be_asked_for_in_other_units(service, path):
    assert service.call("GET", f"{path}?units=us").status == 200
