"""The row of units under a study sheet's header."""

from pathlib import Path

import pytest

from rheoduct import to_si
from rheoduct_jobs.refusals import Refused
from rheoduct_jobs.studies.case_sheets import with_sheet

HEADER = "label,section.diameter [mm],flow_rate,fluid.flow_index\n"
FLUID = {"model": "herschel-bulkley", "density": 1200, "yield_stress": 5, "consistency": 1, "flow_index": 0.6}


def cases(text):
    inputs = {"fluid": FLUID, "section": {"shape": "circle", "diameter": 0.1}, "flow_rate": 0.01}
    return with_sheet({"kind": "duct-flow", "inputs": inputs}, text.encode(), {})["cases"]


def test_a_dash_keeps_the_headers_unit():
    text = (Path(__file__).with_name("samples") / "study-dash-unit.csv").read_text()
    assert [case["fluid.yield_stress"] for case in cases(text)] == ["12 lbf/100ft2", "30 lbf/100ft2"]


@pytest.mark.parametrize(
    "units", [",-,m3/h,-", "-,–,[m3/h],[1]", "Units,[-],(m3/h),1", ",,m3/h", ",n/a,m3/h,—", ",mm,m3/h,[]"]
)
def test_ways_to_write_no_unit(units):
    wanted = {"label": "A", "section.diameter": "150 mm", "flow_rate": "40 m3/h", "fluid.flow_index": "0.5"}
    assert cases(f"{HEADER}{units}\nA,150,40,0.5\n" * 2) == [wanted] * 2


def test_a_first_case_is_not_taken_for_units():
    assert [case["label"] for case in cases(f"{HEADER}A,-,-,-\nB,150,1,1\n")] == ["A", "B"]
    assert len(cases(f"{HEADER},1,1,1\n,2,1,1\n")) == 2


@pytest.mark.parametrize(("units", "path"), [(",in,m3/h,-", "section.diameter"), (",mm,kPa,-", "flow_rate")])
def test_a_unit_that_contradicts_the_header_or_the_input_is_refused(units, path):
    with pytest.raises(Refused) as refusal:
        cases(f"{HEADER}{units}\nA,150,40,0.5\n")
    assert refusal.value.faults[0].field == f"cases.{path}"


@pytest.mark.parametrize("bore", ["1.5", "1-1/2", "1 1/2", "1½", "38.1 mm"])
def test_a_fraction_and_a_mass_flow_take_their_columns_units(bore):
    [case] = cases(f"section.diameter [in],flow_rate [t/h]\n{bore},36\n")
    assert (to_si(case["section.diameter"], "m"), case["flow_rate"]) == (pytest.approx(0.0381), "36 t/h")
