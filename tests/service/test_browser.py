"""The main journeys, in Chromium."""

import math
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from tests.harness.browsing import headline, pictures_load, press, redrawn

SAUCE = Path(__file__).parents[2] / "examples" / "sauce.csv"
MARKUP = "<img src=x onerror=alert(1)> $x$"
YIELD_STRESS = re.compile("^Yield stress")


def test_a_newcomer_goes_from_a_rheometer_file_to_a_sized_line_and_its_sheet(page):
    page.goto("/")
    page.get_by_role("link", name="Fluids").click()
    page.get_by_label("Rheometer file").set_input_files(SAUCE)
    press(page, "Read the file")
    expect(page.get_by_role("region", name="Columns")).to_contain_text("Shear stress [Pa]")
    assert pictures_load(page)
    press(page, "Fit this curve")
    expect(headline(page)).to_contain_text("herschel-bulkley")
    page.get_by_role("link", name="Choose a pipe size").click()

    page.get_by_label("Design").fill(MARKUP)
    page.get_by_label("Largest pressure drop").fill("4 kg")
    press(page, "Calculate")
    expect(page.locator("[id='inputs.max_pressure_drop-error']")).to_contain_text("does not convert")
    expect(page.get_by_label(re.compile("^Density"))).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_label("Largest pressure drop")).to_have_value("4 kg")
    page.get_by_label(re.compile("^Density")).fill("1140")
    page.get_by_label("Largest pressure drop").fill("4 bar")
    page.keyboard.press("Enter")

    # By hand, NPS 2½ has a wall stress of about 96 Pa, and so needs 4.3 bar.
    expect(headline(page)).to_contain_text(re.compile(r"NPS\)\s*3\s"))
    expect(page.get_by_role("heading", level=1)).to_contain_text(MARKUP)
    page.get_by_role("link", name="US customary").click()
    expect(page.locator(".headline")).to_contain_text(re.compile(r"3\.068\s+in"))
    assert pictures_load(page)
    page.get_by_label("Reason").fill("Checked.")
    press(page, "Approve this result")
    page.get_by_role("link", name="Calculation sheet").click()
    for text in ("Approved", "sauce.csv", "4 bar", MARKUP):
        expect(page.locator("body")).to_contain_text(text)
    assert pictures_load(page)


def test_the_tutorial_goes_from_a_muds_file_to_a_signed_pump_duty_in_twelve_clicks_at_most(page):
    clicks = []

    def click(role, name):
        clicks.append(name)
        page.get_by_role(role, name=name, exact=True).click()

    page.goto("/")
    click("link", "US customary")
    with page.expect_file_chooser() as chooser:
        click("button", "Start from a rheometer file")
    chooser.value.set_files(SAUCE.with_name("mud.csv"))
    click("button", "Read the file")
    click("button", "Fit this curve")
    click("link", "Choose a pipe size")
    typed = {
        "Density (lb/ft³)": "10.5 ppg",
        "Length (ft)": "800",
        "Rise (ft)": "30",
        "Flow rate (gpm)": "300",
        "Largest pressure drop (psi)": "45",
        "Greatest velocity (ft/s)": "10",
        "Design": "Mud transfer",
    }
    for label, text in typed.items():
        page.get_by_label(label, exact=True).fill(text)
    click("button", "Calculate")
    click("button", "Use NPS 5 in a line")
    click("link", "Add a pump")
    curve = "Flow [gpm]; Head [ft]; Efficiency [%]\n0; 68; 0\n150; 64; 52\n300; 54; 70\n450; 36; 64"
    page.get_by_label("Curve as a table").fill(curve)
    page.get_by_label("Curve's speed (rpm)").fill("1750")
    click("button", "Calculate")
    page.get_by_label("Reason").fill("Checked against the maker's curve.")
    click("button", "Approve this result")
    click("link", "Calculation sheet")
    assert len(clicks) <= 12
    # NPS 5 of schedule 40 has a bore of 5.047 in.
    for text in ("Pump duty: Mud transfer", "Approved", "mud.csv (Curve 1)", "800 ft", "5.047", "1750 rpm"):
        expect(page.locator("body")).to_contain_text(text)
    expect(page.get_by_alt_text("Flow curve of the fluid")).to_be_visible()
    assert pictures_load(page)


def test_a_vacuum_at_a_summit_comes_before_routine_notes_and_looks_graver(page, service):
    example = all_kinds()["pipeline"].example
    hill = [{**example["elements"][1], "length": "40 m", "rise": rise} for rise in ("30 m", "-30 m")]
    job = service.run("pipeline", {**example, "elements": [*hill, example["elements"][2]]})
    page.goto(f"/jobs/{job['id']}?units=us")
    expect(page.locator("#warnings .notice").first).to_have_class(re.compile("bad"))
    expect(page.locator("#warnings .bad")).to_contain_text(re.compile(r"Slack flow.*\b(psi|ft)\b", re.DOTALL))
    expect(page.locator("#warnings .routine")).to_contain_text("Correlation")


def test_a_line_is_built_from_rows_then_changed_and_its_revisions_compared(page):
    page.goto("/new/pipeline")
    redrawn(page, lambda: page.get_by_label("Model").select_option("newtonian"))
    expect(page.get_by_label(YIELD_STRESS)).to_have_count(0)
    page.get_by_label("Viscosity").fill("2 Pa.s")
    for position in (4, 3, 2, 0):
        redrawn(page, page.locator(".row").nth(position).get_by_role("button", name="Remove").click)
    redrawn(page, lambda: press(page, "Add fixed loss"))
    page.get_by_label("Loss coefficient K").fill("0")
    redrawn(page, page.locator(".row").nth(1).get_by_role("button", name="Move up").click)
    expect(page.locator(".row-head strong")).to_have_text(["Fixed loss 0", "Pipe 1"])
    page.get_by_label("Rise").fill("")
    page.get_by_label("Design").fill("Rows")
    press(page, "Calculate")
    expect(headline(page)).to_contain_text(str(round(128 * 2 * 200 * 0.025 / (math.pi * 0.15**4) / 100) * 100))

    page.get_by_role("link", name="Change and run again").click()
    page.get_by_label("Length").fill("100 m")
    press(page, "Calculate")
    expect(headline(page)).to_be_visible()
    page.get_by_role("link", name="revision 2").click()
    expect(page.get_by_role("region", name="Inputs that differ")).to_contain_text(
        re.compile(r"Pipe 1: Length \(m\)\s*200\s*100")
    )


def test_a_study_starts_from_a_form_and_downloads(page):
    page.goto("/new/duct-flow")
    page.get_by_text("Vary inputs, as a study").click()
    first, second = (page.get_by_role("group", name=f"Varied input {number}") for number in (1, 2))
    first.get_by_label("Input").select_option("flow_rate")
    for label, text in (("or from", "1 m3/h"), ("to", "9 kg"), ("Number of values", "9")):
        first.get_by_label(label, exact=True).fill(text)
    second.get_by_label("Input").select_option("section.width")
    second.get_by_label("Values", exact=True).fill("60 mm; 80 mm")
    press(page, "Run the study")
    expect(first.get_by_label("to", exact=True)).to_have_attribute("aria-invalid", "true")
    first.get_by_label("to", exact=True).fill("9 m3/h")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text(re.compile("Study.*succeeded"))
    assert pictures_load(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download CSV").click()
    assert len(download.value.path().read_text().splitlines()) == 19


def test_typing_outlives_a_change_of_model_and_the_back_button(page):
    page.goto("/new/duct-flow")
    for model in ("newtonian", "bingham"):
        redrawn(page, lambda model=model: page.get_by_label("Model").select_option(model))
    expect(page.get_by_label(YIELD_STRESS)).to_have_value("25 Pa")
    page.get_by_label("Plastic viscosity").fill("70 cP")
    press(page, "Calculate")
    expect(headline(page)).to_be_visible()
    page.go_back()
    expect(page.get_by_label("Plastic viscosity")).to_have_value("70 cP")
    redrawn(page, lambda: page.get_by_label("Model").select_option("casson"))
    expect(page.get_by_label("Plastic viscosity")).to_have_value("70 cP")


def test_the_focus_and_what_a_study_varies_follow_a_moved_row(page):
    page.goto("/new/pipeline")
    page.get_by_text("Vary inputs, as a study").click()
    varied = page.get_by_role("group", name="Varied input 1").get_by_label("Input")
    varied.select_option("elements.3.count")
    redrawn(page, page.locator(".row").nth(3).get_by_role("button", name="Move up").click)
    redrawn(page, lambda: page.keyboard.press("Enter"))
    expect(page.locator(".row").nth(1).get_by_label("Fitting", exact=True)).to_have_value("valve-gate")
    expect(varied).to_have_value("elements.1.count")


def test_a_pump_that_falls_short_says_so_first(page, service):
    inputs = {name: value for name, value in all_kinds()["pipeline"].example.items() if name != "flow_rate"}
    job = service.run("pipeline", {**inputs, "pump": {"flow_rate": [0, 0.01], "head": [1, 0.5]}})
    page.goto(f"/jobs/{job['id']}")
    expect(page.get_by_role("alert")).to_contain_text("falls short by")
    expect(headline(page)).to_have_count(0)
    assert "Operating point" not in service.get(f"/jobs/{job['id']}/plots/system_curve.svg").text


def test_a_running_job_shows_progress_and_can_be_cancelled(page):
    page.goto("/new/probe")
    page.get_by_label("Seconds of work").fill("100")
    press(page, "Calculate")
    expect(page.get_by_role("progressbar")).to_have_attribute("value", "0.5")
    press(page, "Cancel")
    expect(page.get_by_role("heading", level=1)).to_contain_text("cancelled")


@pytest.mark.parametrize("name", all_kinds())
def test_each_example_runs_in_one_click_and_survives_its_own_form_at_phone_width(page, service, name):
    def finished():
        expect(page.get_by_role("heading", level=1)).to_contain_text("succeeded")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        return service.get(page.url.removeprefix(service.url)).json["provenance"]["inputs_si"]

    page.set_viewport_size({"width": 375, "height": 700})
    page.goto("/")
    press(page, f"Run an example: {all_kinds()[name].title}")
    example = finished()
    page.get_by_role("link", name="Change and run again").click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    press(page, "Calculate")
    assert finished() == example


def test_the_api_page_works_offline(page):
    page.goto("/docs")
    expect(page.get_by_text("Queue a job.")).to_be_visible()


def test_signing_in_gives_the_keys_role_until_it_is_revoked(page, keyed):
    keyed.headers = keyed.make_key("author", "engineer")
    job = keyed.run("ellipse-table", {})
    key = keyed.make_key("visitor", "viewer")["Authorization"].split()[1]
    page.goto(f"{keyed.url}/jobs/{job['id']}")
    page.get_by_label("Your key").fill("wrong")
    press(page, "Sign in")
    expect(page.get_by_text("unknown or revoked")).to_be_visible()
    page.get_by_label("Your key").fill(key)
    press(page, "Sign in")
    expect(page.get_by_role("heading", level=1)).to_contain_text("succeeded")
    assert pictures_load(page)
    expect(page.get_by_role("button", name="Approve this result")).to_have_count(0)
    page.goto(f"{keyed.url}/new/duct-flow")
    redrawn(page, lambda: page.get_by_label("Model").select_option("newtonian"))
    expect(page.get_by_label(YIELD_STRESS)).to_have_count(0)
    assert key not in str(page.context.cookies())
    keyed.cli("keys", "revoke", "visitor")
    page.reload()
    expect(page.get_by_label("Your key")).to_be_visible()


def test_a_pumps_curve_is_uploaded_reused_and_printed_as_a_duty_of_one_page(page):
    page.goto("/new/pipeline")
    redrawn(page, lambda: page.locator('[id="inputs.@"]').select_option(label="Pump"))
    page.locator("textarea").first.fill("What the file replaces")
    table = "Q;H;Eta\nm³/h;m;%\n0;30;0\n100;25,5;70\n200;10;50".encode("cp1252")
    file = {"name": "curve.csv", "mimeType": "text/csv", "buffer": table}
    redrawn(page, lambda: page.get_by_label("Or a file").set_input_files(file))
    expect(page.locator("textarea").first).to_have_value(re.compile("^Q\tH\tEta\nm³/h"))
    page.get_by_label("Curve's speed (rpm)").fill("1450")
    press(page, "Calculate")
    page.get_by_role("link", name="Use this pump on another line").click()
    page.get_by_label("Duty flow rate").fill("90 m3/h")
    press(page, "Calculate")
    expect(headline(page)).to_contain_text("Speed that the duty needs")
    page.get_by_role("link", name="Calculation sheet").click()
    page.emulate_media(media="print")
    pixels = 96 / 25.4  # A4, less the sheet's margins, is 178 by 265 mm.
    page.set_viewport_size({"width": round(178 * pixels), "height": 900})
    expect(page.locator(".duty")).to_contain_text("Flow, with pessimistic derating")
    assert page.locator(".duty").bounding_box()["height"] < 265 * pixels


def test_curves_at_several_temperatures_give_a_line_at_another(page):
    page.goto("/fluids")
    page.get_by_label("Rheometer file").set_input_files(SAUCE.with_name("chocolate.csv"))
    press(page, "Read the file")
    page.get_by_label("All temperatures of this sample").check()
    press(page, "Fit this curve")
    expect(headline(page)).to_contain_text("casson")
    assert pictures_load(page)
    page.get_by_role("link", name="Choose a pipe size").click()
    page.get_by_label(re.compile("^Density")).fill("1270")
    page.locator("[name='inputs.fluid.temperature']").fill("60 degC")
    press(page, "Calculate")
    expect(page.locator("body")).to_contain_text("was measured from 305.15 to 323.15 K")
    expect(page.locator("body")).to_contain_text("Constants at 60 °C")
