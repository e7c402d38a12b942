"""A pump's curve from a table, as makers and spreadsheets lay it out."""

import io

import openpyxl
import pytest

from rheoduct_jobs.inputs.pump_table import read_table, table_text
from rheoduct_jobs.refusals import Refused

FLOWS, HEADS = [0, 0.01, 0.02], [30, 28.5, 20]
HEADER = "Flow [l/s];Head [m]"
PLAIN = f"{HEADER}\n0;30\n10;28.5\n20;20\n"


def notes(text):
    return " ".join(read_table(text).notes)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Pump 7, 1450 rpm\n\nQ\tH\nm³/h\tm\n0\t30\n36\t28,5\n72\t20",
        "\tFörderstrom in m3/h\tFörderhöhe in m\na\t0\t30\nb\t36\t28,5\nc\t72\t20",
        "Capacity,Total head\n0,30 m\n600 l/min,28.5 m\n1200 l/min,20 m",
        "Q (ML/d)   H (mWC)\n0   30\n0.864   28.5\n1.728   20",
        "Q;l/s;0;10;20\nH;m;30;28.5;20",
        "Flow;Head\nrate;\n(l/s);(m)\n0;30\n10;28.5\n20;20",
        "Flow US gpm;TDH ft\n0;98.4252\n158.5032;93.50394\n317.0065;65.6168",
        "Q l/s;H m;Q [m3/h];H [ft];Speed [rpm]\n0;30;0;98;1462\n10;28.5;36;94;1455\n20;20;72;66;1441",
        f"{HEADER}\n0;30\n10;28.5\n\n{HEADER}\n20;20\nMean;26\nTested on water",
    ],
)
def test_layouts_give_the_same_curve(text):
    lists = read_table(text).lists
    assert lists == {"flow_rate": pytest.approx(FLOWS, rel=1e-6), "head": pytest.approx(HEADS, rel=1e-6)}
    assert read_table(table_text(text.encode("utf-16"))).lists == lists


def test_a_pressure_is_a_head_of_water_and_what_is_left_out_is_named():
    text = "Q [l/s];Δp [bar];Eta [%];NPSHr [ft];P [kW];NPSHa [m];System head [m]\n0;3;;;4;9;5\n10;2;70;10;5;8;6"
    assert read_table(text).lists == {
        "flow_rate": [0, 0.01],
        "head": pytest.approx([30.6467, 20.4311], rel=1e-5),
        "npsh_required": pytest.approx([3.048, 3.048]),
        "efficiency": [0, 0.7],
    }
    for words in ("998.2 kg/m3", "'P [kW]', 'NPSHa [m]', 'System head [m]'", "No NPSH is listed at the lowest flows"):
        assert words in notes(text)
    assert not notes(PLAIN)


@pytest.mark.parametrize(
    ("heading", "cell", "note"),
    [
        ("Eff %", "70", ""),
        ("η", "70%", ""),
        ("η [-]", "0.7", "fractions"),
        ("η", "70", "percentages"),
        ("η [%]", "0.7", "fractions"),
    ],
)
def test_an_efficiency_is_a_percentage_or_a_fraction(heading, cell, note):
    text = f"{HEADER};{heading}\n0;30;0\n10;28;{cell}"
    assert read_table(text).lists["efficiency"] == [0, 0.7]
    assert note in notes(text) if note else not notes(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0;30\n10;28", "No row names"),
        ("Flow;Head [m]\n0;30\n10;28", "'Flow' has no unit"),
        ("Flow [l/s];Head\n0;30\n10;28", "'Head' has no unit"),
        ("Flow [kg/s];Head [m]\n0;30\n10;28", "unit that is not clear"),
        ("Flow [l/s];Pressure [barg]\n0;3\n10;2", "unit that is not clear"),
        ("Flow [l/s];Head [m]\nm3/h;m\n0;30\n10;28", "two units"),
        ("Flow x10 [l/s];Head [m]\n0;30\n10;28", "power of ten"),
        ("Flow [gpm];Head [ft]\n0;30\n1,200;28", "ambiguous"),
        (f"{HEADER}\n0;30\n10;-", "row 3, 'Head .m.' has no figure"),
        (f"{HEADER};NPSH [m]\n0;30;2\n10;28;", "row 3, 'NPSH .m.' has no figure"),
        (f"{HEADER}\n0;30\n10;-2", "'-2' is not a number from 0"),
        (f"{HEADER}\n0;30", "two or more points"),
        (f"{PLAIN}0;20\n10;18", "turns back or repeats in row 5"),
        (f"{PLAIN}\nImpeller B\n30;20\n40;18", "'Impeller B' stands between"),
        (f"{PLAIN}\nFlow [m3/h];Head [m]\n80;20\n90;18", "second table starts in row 6"),
        ("Q [l/s];H at 1450 rpm [m];H at 1200 rpm [m]\n0;30;21\n10;28;19", "differ"),
        (f"{HEADER};Impeller [mm]\n0;30;200\n10;28;200\n15;38;230\n20;33;230", "both '200' and '230'"),
        (f"{HEADER};Pump\n0;30;A\n10;28;A\n15;38;B", "both 'A' and 'B'"),
    ],
)
def test_what_is_unclear_or_holds_several_curves_is_refused(text, cause):
    with pytest.raises(Refused, match=cause):
        read_table(text)


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Offer 12"])
    for name, head in sheets.items():
        sheet = book.create_sheet(name)
        for row in ([None, "Flow [l/s]", "Head\n[m]"], [None, 0, head], [None, 1.125, 20]):
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_a_workbook_gives_its_one_curve_or_the_sheet_that_is_named():
    assert read_table(table_text(workbook(A=30))) == ({"flow_rate": [0, 0.001125], "head": [30, 20]}, [])
    assert read_table(table_text(workbook(A=30, B=40), "B")).lists["head"] == [40, 20]
    with pytest.raises(Refused, match="'A' and 'B' both hold a curve"):
        table_text(workbook(A=30, B=40))
