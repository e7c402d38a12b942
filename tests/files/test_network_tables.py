"""Networks from workbooks and CSV files."""

import io
import re
from pathlib import Path

import openpyxl
import pytest

from rheoduct_jobs.kinds.network import KIND
from rheoduct_jobs.network_files import read_network
from rheoduct_jobs.refusals import Refused

NODES = "name,pressure [barg],demand [l/s]\nA,2,\nB,,1.5\n"
HEADER = "name,from,to,diameter [mm],length [m]"
LINKS = f"{HEADER}\nL1,A,B,80,12.5\n"
PIPE = {"type": "pipe", "section": {"shape": "circle", "diameter": 0.08}, "length": 12.5, "rise": 0}
WATER = {"model": "newtonian", "density": 1000, "viscosity": 0.001}


def read(*contents):
    files = [(f"{n}.csv", own if isinstance(own, bytes) else own.encode()) for n, own in enumerate(contents)]
    return KIND.schema.read({"fluid": WATER, **read_network(files)})


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_the_manuals_tables():
    manual = (Path(__file__).parents[2] / "docs" / "network-files.md").read_text()
    inputs = read(*re.findall(r"```csv\n(.*?)```", manual, re.DOTALL))
    assert inputs["nodes"][0] == {"name": "sump", "elevation": 2.5, "pressure": 0}
    assert inputs["nodes"][2]["demand"] == pytest.approx(0.005)
    feed = inputs["links"][0]
    assert [own.get("name", own["type"]) for own in feed["elements"]] == [
        *("entrance", "pipe", "valve-gate", "pipe", "elbow-90-flanged")
    ]
    assert feed["elements"][4]["count"] == 2
    assert (feed["pump"]["position"], feed["pump"]["head"]) == (3, [32, 26, 18.5])
    assert feed["pump"]["speed"] == pytest.approx(1450 / 60)
    assert feed["pump"]["flow_rate"] == pytest.approx([0, 1 / 60, 0.025])


@pytest.mark.parametrize(
    "links",
    [
        LINKS,
        "Plant 4\n\nPipe;Start node;End node;Bore (mm);L / m\nL1;A;B;80;12,5\n;;;;\n",
        "ID\tNode1\tNode2\tID [cm]\tLength in m\nL1\tA\tB\t8\t12.5\n",
        "LINK,FROM,TO,DIAMETER [MM],LENGTH [M]\nL1,A,B,80,12.5\n",
        "name,from,to,diameter,length\n,,,mm,m\nL1,A,B,80,12.5\n",
        "name,from,to,diameter,length\nL1,A,B,80 mm,12.5m\n",
        "name,from_node,to_node,diameter_mm,length_m,closed\nL1,A,B,80,12.5,no\n",
    ],
)
def test_ways_to_write_one_pipe(links):
    for inputs in (read(NODES, links), read(links, NODES)):
        (link,) = inputs["links"]
        assert (link["name"], link["from"], link["to"], link.get("closed")) == ("L1", "A", "B", None)
        assert PIPE.items() <= link["elements"][0].items()
        assert "file_notes" not in inputs


def test_two_tables_in_one_file():
    inputs = read(f"Nodes\n{NODES}\nLinks\n{LINKS}")
    assert [node.get("pressure") for node in inputs["nodes"]] == [2e5, None]
    assert len(inputs["links"]) == 1


def test_a_workbook_with_numbers_for_names_and_what_it_does_not_use():
    inputs = read(
        workbook(
            Tanks=[["Tank", "Pressure [bara]"], [1, 3.01325]],
            Junctions=[["Node", "Elev [ft]", "Demand [gpm]", "Owner"], [2, 10, 0, "Ops"], [3, 0, 100]],
            Pipes=[["From", "To", "NPS", "Schedule", "Length [ft]", "k [mm]", "K"], [1, 2, "1 1/2", 80, 100, 0.2, 3]],
            Valves=[
                ["Tag", "From", "To", "Bore [in]", "Cv", "PRV setting [psig]", "Flow limit [l/s]", "Status"],
                ["V", 2, 3, 2, 40, 10, 9, "CV"],
            ],
            Spare=[["Flow [l/s]", "Head [m]"], [0, 9], [5, 4]],
            Costs=[["Item", "Price"], ["Pipe", 3]],
        )
    )
    assert inputs["nodes"][0]["pressure"] == pytest.approx(2e5)
    assert inputs["nodes"][1]["elevation"] == pytest.approx(3.048)
    pipe, valve = inputs["links"]
    assert pipe["name"] == "1 to 2"
    assert pipe["elements"][0]["section"] == {"shape": "circle", "nps": 1.5, "schedule": "80"}
    assert (pipe["elements"][0]["roughness"], pipe["elements"][1]["k"]) == (pytest.approx(2e-4), 3)
    assert (valve["elements"][0]["cv"], valve["check_valve"]) == (40, True)
    assert (valve["max_outlet_pressure"], valve["max_flow_rate"]) == pytest.approx((68947.57, 0.009))
    assert all(name in inputs["file_notes"] for name in ("'Owner'", "'Spare'", "'Costs'"))


@pytest.mark.parametrize(
    ("links", "said"),
    [
        (
            "name,from,to,diameter,length [m]\nL1,A,B,80,1",
            "1.csv, row 2, link 'L1', under 'diameter': '80' has no unit",
        ),
        (f"{HEADER},roughness [kg]\nL1,A,B,80,1,1", "under 'roughness"),
        (f"{HEADER}\nL1,A,B,80,12,5", "more cells than the header"),
        (f'{HEADER}\nL1,A,B,"80,5","1,200"\nL2,A,B,80.5,1', "ambiguous"),
        (f"{HEADER}\nL1,A,B,80,long", "'long' is not a number"),
        (f"{HEADER}\nL1,A,B,80,1e999", "too large"),
        (f"{HEADER}\nL1,A,B,80,", "no length"),
        (f"{HEADER}\nL1,A,C,80,1", "row 2, link 'L1', to: .*No node is named 'C'"),
        (f"{LINKS},,,-50,3", "row 3, link 'L1', diameter"),
        (f"{LINKS}L1,A,B,80,1", "row 3.*leave this row's from and to empty"),
        (f"{LINKS}Total,,,,12.5", "row 3, link 'Total'.*row of totals"),
        (f"{LINKS},,,,12.5", "row 3.*needs a length, and a diameter"),
        (f"{HEADER},bore [in]\nL1,A,B,80,1,3", "mean the same"),
        (f"{HEADER},fittings\nL1,A,B,80,1,2 gate", "Did you mean 'valve-gate'"),
        (f"{HEADER},closed\nL1,A,B,80,1,maybe", "yes or no"),
        (f"{HEADER},CV\nL1,A,B,80,1,1", "check valve"),
        (f"{HEADER},pump\nL1,A,B,80,1,P\n\npump,flow [l/s],head [m]\nP,0,9\nP,5,x", "pump 'P': In row 6"),
        (f"{HEADER},pump\nL1,A,B,80,1,P", "No table has the curve 'P'"),
        ("a,b\n1,2", "no table of links"),
    ],
)
def test_a_fault_names_its_place(links, said):
    with pytest.raises(Refused, match=said):
        read(NODES, links)


@pytest.mark.parametrize(("bore", "length"), [("1 1/2", "10.5"), ("1-1/2", "10' 6\""), ("1½", "10 1/2")])
def test_fractions_feet_and_mass_flows_keep_their_units(bore, length):
    nodes = "name;pressure [psig];demand [t/h]\na;30;\nb;;36\n"
    links = f"name;from;to;diameter [in];length [ft]\nL;a;b;{bore};{length}\n"
    typed = read_network([("nodes.csv", nodes.encode()), ("links.csv", links.encode())])
    inputs = KIND.schema.read(typed | {"fluid": {"model": "newtonian", "density": 1250, "viscosity": 1}})
    [pipe] = inputs["links"][0]["elements"]
    found = pipe["section"]["diameter"], pipe["length"], inputs["nodes"][1]["demand"]
    assert found == pytest.approx((0.0381, 3.2004, 0.008))
