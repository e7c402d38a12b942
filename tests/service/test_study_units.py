"""A study in other units than SI, and under labels. The factors come from the definitions of the units."""

import csv
import io
import math
import statistics
from html import unescape

import openpyxl
import pytest
from playwright.sync_api import expect

from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from rheoduct_jobs.studies.figures import Figures
from rheoduct_jobs.studies.shown import ShownStudy
from tests.harness.browsing import pictures_load, press
from tests.service.test_studies import start

INCH, FOOT = 0.0254, 0.3048
PSI, GPM = 0.45359237 * 9.80665 / INCH**2, 231 * INCH**3 / 60
OIL = {"model": "newtonian", "density": 900, "viscosity": 1}
PIPE = {"type": "pipe", "tag": "<b>riser", "section": {"shape": "circle", "diameter": 0.1}, "length": 10}
LINE = {"fluid": OIL, "elements": [PIPE], "flow_rate": 0.001}
BORE = "Pipe 0 (<b>riser): Bore"
FITS = "[...document.querySelectorAll('html, .scroll')].every(box => box.scrollWidth <= box.clientWidth)"


def drop(inches, gallons):
    """Poiseuille's, in psi."""
    return 128 * 10 * gallons * GPM / (math.pi * (inches * INCH) ** 4) / PSI


@pytest.fixture(scope="module")
def grid(service):
    vary = {"elements.0.section.diameter": ["2 in", 4 * INCH, "1 kg"], "flow_rate": ["10 gpm", "30 gpm"]}
    vary |= {"fluid.temperature": ["20 degC"], "outlet_pressure": [f"{101325 + 2 * PSI} Paa"]}
    return service.finish(start(service, "pipeline", LINE, vary=vary), "studies")["id"]


def test_downloads_take_units_and_keep_their_paths(service, grid):
    path = f"/studies/{grid}/results"
    assert service.get(f"{path}.csv").body == service.get(f"{path}.csv?units=si&unrelated=1").body
    assert "units" in service.get(f"{path}.csv?units=cgs").faults
    rows = list(csv.DictReader(io.StringIO(service.get(f"{path}.csv?units=us").text)))
    assert [row["elements.0.section.diameter [in]"] for row in rows[::2]] == ["2.0", "4.0", "1 kg"]
    first = ("flow_rate [gpm]", "result.flow_rate [gpm]", "fluid.temperature [°F]", "outlet_pressure [psig]")
    assert [float(rows[0][name]) for name in first] == pytest.approx([10, 10, 68, 2])
    expected = [drop(inches, gallons) for inches in (2, 4) for gallons in (10, 30)]
    assert [float(row["pressure_drop [psi]"]) for row in rows[:4]] == pytest.approx(expected)
    assert (rows[4]["pressure_drop [psi]"], rows[4]["error"][:13]) == ("", "invalid-input")
    header, row, *_ = openpyxl.load_workbook(io.BytesIO(service.get(f"{path}.xlsx?units=metric").body)).active.values
    assert row[header.index("pressure_drop [bar]")] == pytest.approx(expected[0] * PSI / 1e5)


def test_a_downloads_warnings_are_in_its_units(service):
    study = service.finish(
        start(service, "pipeline", LINE, vary={"elements.0.section.diameter": ["240 in"]}), "studies"
    )
    for system, words in (("si", "6.096 m"), ("us", "240 in")):
        [row] = csv.DictReader(io.StringIO(service.get(f"/studies/{study['id']}/results.csv?units={system}").text))
        assert words in row["warnings"]


@pytest.mark.slow
def test_the_command_saves_in_its_units(service, grid, tmp_path):
    for name, place in (("here", []), ("there", ["--url", service.url])):
        service.cli("study", "show", grid, "--units", "us", "--save", tmp_path / name, *place)
        assert (tmp_path / name / "results.csv").read_bytes() == service.get(
            f"/studies/{grid}/results.csv?units=us"
        ).body
        assert "(psi)" in (tmp_path / name / "plot.svg").read_text()


def test_a_mass_flow_is_shown_as_the_volume_flow_of_its_own_case(service):
    masses = {"flow_rate": ["36 t/h", "18 t/h"]}
    varies, fixed = (
        service.finish(start(service, "pipeline", LINE, vary=vary), "studies")["id"]
        for vary in ({"fluid.density": [1000, 2000]} | masses, masses)
    )
    rows = csv.DictReader(io.StringIO(service.get(f"/studies/{varies}/results.csv?units=metric").text))
    assert [float(row["flow_rate [m3/h]"]) for row in rows] == pytest.approx([36, 18, 18, 9])
    assert [case["case"] for case in service.get(f"/studies/{fixed}/cases?where=flow_rate<20t/h").json["items"]] == [1]
    assert "by volume" in service.get(f"/studies/{varies}/cases?where=flow_rate<20t/h").faults["where"]


def test_the_page_names_a_wrong_condition_by_its_label(service, grid):
    shown = service.call("GET", f"/studies/{grid}?figure=elements.0.section.diameter&relation=%3E%3D&limit=3kg").text
    assert f"{BORE} cannot be '3kg'" in unescape(shown)


def test_a_plot_has_labels_and_units(service, grid):
    drawing = unescape(service.get(f"/studies/{grid}/plot.svg?units=us").text)
    for words in (f"{BORE} (in)", "Pressure drop (psi)", "Flow rate (gpm)", "68\N{NO-BREAK SPACE}°F"):
        assert words in drawing


def test_a_temperature_takes_an_offset_but_its_spread_and_its_change_do_not(service):
    fluid = OIL | {"heat_capacity": 2000, "thermal_conductivity": 0.15}
    inlets = [50, 68, 104]
    vary = {"inlet_temperature": [f"{inlet} degF" for inlet in inlets]}
    study = service.finish(start(service, "pipeline", LINE | {"fluid": fluid}, vary=vary), "studies")
    shown, summary = ShownStudy(study, "us"), service.get(f"/studies/{study['id']}/summary").json["values"]
    warming = drop(0.1 / INCH, 0.001 / GPM) * PSI / (900 * 2000) * 1.8
    outlet, change = (shown.spread(name, summary[name]) for name in ("outlet_temperature", "temperature_change"))
    assert (outlet["p50"], outlet["histogram"]["edges"][0]) == pytest.approx((68 + warming, 50 + warming), rel=1e-5)
    assert (outlet["sd"], change["p50"]) == pytest.approx((statistics.stdev(inlets), warming), rel=0.02)


@pytest.mark.parametrize("system", ["metric", "us"])
@pytest.mark.parametrize("kind", all_kinds().values(), ids=lambda kind: kind.name)
def test_a_figure_that_is_typed_as_it_is_shown_means_itself(kind, system, monkeypatch):
    monkeypatch.setattr("rheoduct_jobs.studies.figures.Definition.__init__", lambda *given: None)
    units = {name: kind.outputs[name].unit for name in kind.values if kind.outputs[name].unit}
    study = {"id": "", "kind": kind.name, "inputs": kind.example, "vary": None, "varied": {}, "units": units}
    shown, figures = ShownStudy(study, system), Figures(None, study)
    for name in units:
        [cell] = shown.value_cells(name, [300.0])
        assert figures.in_si(name, shown.with_unit(name, repr(cell))) == pytest.approx(300), name


@pytest.mark.slow
def test_the_command_prints_labels_and_units_but_reads_a_bare_number_as_si(service, grid):
    printed = service.cli("study", "cases", grid, "--where", "flow_rate>0.001", "--units", "us").stdout
    assert all(words in printed for words in ("(<b>riser): Bore", "psi", f"{drop(2, 30):.5g}"))
    assert f"{drop(2, 10):.5g}" not in printed
    printed = service.cli("study", "summary", grid, "--units", "us").stdout
    assert all(words in printed for words in (BORE, f"{drop(4, 10):.5g}"))
    assert "elements.0" not in printed


@pytest.mark.slow
def test_a_filter_is_typed_in_the_unit_shown_and_its_address_keeps_that_meaning(page, grid):
    listed = page.locator("table.cases tbody td:first-child")
    page.goto(f"/studies/{grid}")
    page.get_by_role("link", name="US customary").click()
    expect(page.get_by_role("region", name="Reasons")).to_contain_text(BORE)
    expect(page.get_by_role("region", name="Percentiles")).to_contain_text(f"{drop(2, 30):.4g}")
    assert page.get_by_role("link", name="Download CSV").get_attribute("href").endswith("?units=us")
    page.get_by_label("Only where").select_option(label=f"{BORE} (in)")
    page.get_by_label("Limit 1").fill("3")
    expect(page.locator(".limit output").first).to_have_text("in")
    press(page, "Show")
    expect(listed).to_have_text(["2", "3"])
    assert pictures_load(page)

    page.context.clear_cookies()  # As a colleague, who uses SI.
    page.reload()
    expect(page.get_by_label("Limit 1")).to_have_value("3 in")
    expect(listed).to_have_text(["2", "3"])
    page.get_by_role("link", name="Metric engineering").click()
    press(page, "Draw")
    press(page, "Show")
    expect(page.locator("table.cases thead")).to_contain_text(f"{BORE} (mm)")
    expect(listed).to_have_text(["2", "3"])


@pytest.mark.slow
def test_many_columns_with_long_labels_fit_a_laptop(page, service):
    pipes = [PIPE | {"tag": tag} for tag in ("W" * 40, "from the thickener's underflow pump", "a", "b", "c")]
    paths = [f"elements.{index}.{name}" for index in range(5) for name in ("length", "roughness", "section.diameter")]
    case = {"label": "M" * 200} | {path: 1.2345e-5 if "roughness" in path else 0.12345 for path in paths}
    study = service.finish(start(service, "pipeline", LINE | {"elements": pipes}, cases=[case]), "studies")
    page.set_viewport_size({"width": 1366, "height": 768})
    for system in ("si", "us"):
        page.goto(f"/studies/{study['id']}?units={system}" + "".join(f"&column={name}" for name in study["units"]))
        assert page.locator("table.cases th", has_text="Pipe").count() == len(paths)
        assert page.evaluate(FITS)
