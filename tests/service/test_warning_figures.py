"""Every figure with a unit that a warning quotes is among its figures."""

import ast
import re
from pathlib import Path

import numpy as np
import pytest

import rheoduct as rd
from rheoduct.outcomes import Notice
from rheoduct.wording import UNITS, _parsed, led_by, say, worded
from rheoduct_jobs.inputs.paths import with_values
from rheoduct_jobs.inputs.pump_table import WATER
from rheoduct_jobs.inputs.sources import drawing_on
from rheoduct_jobs.kinds.parts.catalogue import all_kinds, kind_named
from rheoduct_jobs.refusals import Refused
from rheoduct_jobs.store import records
from rheoduct_jobs.store.database import to_text
from rheoduct_jobs.views.unit_systems import in_units
from rheoduct_jobs.warning_json import as_json, as_notice
from tests.service.test_batches import CROSS, FITTED, MUD, OF_FLUID, SOURCES, STUDIES, TUBE

SHARED = Path(__file__).parents[2] / "shared"
UNIT = r"(?:[mkM]?Pa|bar|[mcµ]?m[23²³]?|K|°C|1/s|k?W|kg|k?J|rev/s|rpm|cSt)(?![A-Za-z])"
QUOTED = re.compile(rf"[0-9] {UNIT}")
SPOKEN = {"mm": 1e-3, "mPa·s": 1e-3, "cSt": 1e-6, "kJ/mol": 1e3, "rpm": 1 / 60, "m3/h": 1 / 3600}
NOT_WARNINGS = {
    "rheoduct/bend.py": ("The correlation needs a centreline radius", "Must "),
    "rheoduct/line/elements.py": ("A pipe cannot rise", "{:g} m3/s is listed twice", "Must "),
    "rheoduct/network/failures.py": ("The demands cannot be met",),
    "rheoduct/notebook/plots.py": ("{} K", "measured in"),
    "rheoduct/rheology/cross.py": ("With {:g} the stress stops rising",),
    "rheoduct/sections/polygon.py": ("A side or a gap",),
    "rheoduct_jobs/inputs/quantities.py": ("Absolute. By default",),
}
"""The starts of refusals, hints and legends."""


def templates(node):
    """Each text, with {} for what an f-string puts in. Docstrings and the words of a `raise` are left out."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif not (isinstance(node, ast.Raise) or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))):
        for child in ast.iter_child_nodes(node):
            if not (isinstance(child, ast.keyword) and child.arg == "hint"):
                yield from templates(child)


def sources():
    inputs = (f"rheoduct_jobs/inputs/{name}.py" for name in ("fields", "fluids", "quantities", "stored_*"))
    for pattern in ("rheoduct/**/*.py", "rheoduct_jobs/kinds/**/*.py", *inputs):
        for path in SHARED.glob(pattern):
            yield path.relative_to(SHARED).as_posix(), list(templates(ast.parse(path.read_text(encoding="utf-8"))))


def test_no_template_writes_a_unit_after_a_number_of_its_own():
    strays = [
        (name, text)
        for name, texts in sources()
        for text in texts
        if re.search(rf"\}} {UNIT}", text) and not text.startswith(("Must ", *NOT_WARNINGS.get(name, ())))
    ]
    assert not strays


def test_every_quantity_that_a_template_names_is_known():
    fields = {
        field for _, texts in sources() for text in texts for field in re.findall(r"\{\d?:\.?\d?g \w[^{}]*\}", text)
    }
    assert len(fields) > 40
    assert {_parsed(field)[0][0].name for field in fields} <= UNITS.keys()


def check(warning):
    """Each figure is what the message says in its place, and the message quotes no other."""
    rest = message = warning["message"]
    figures = warning.get("figures", [])
    for figure, after in zip(figures, [*figures[1:], None][: len(figures)], strict=True):
        start, end = figure["start"], figure["end"]
        number, _, unit = message[start:end].partition(" ")
        unit = unit or message[after["start"] : after["end"]].partition(" ")[2]
        in_si = float(number) * (1 if unit in (figure["unit"], "°C") else SPOKEN[unit]) + 273.15 * (unit == "°C")
        assert figure["value"] == pytest.approx(in_si, rel=10.0 ** (1 - figure["digits"])), message
        rest = rest[:start] + "#" * (end - start) + rest[end:]
    assert not QUOTED.search(rest.replace(f"{WATER} kg/m3", "")), message  # That of a pump's test, by convention.
    assert not re.search(r"[0-9] (?:k?Pa|bar|mm|m|m/s|m3/s|K|°C)(?![\w/·])", in_units(warning, "us")["message"]), (
        message
    )


@pytest.mark.parametrize("study", STUDIES)
def test_the_warnings_of_random_cases_carry_their_figures(study):
    name, inputs, choices = STUDIES[study]
    rng, kind, found = np.random.default_rng(2), kind_named(name), []
    with drawing_on(SOURCES):
        for fluid in (MUD, CROSS, FITTED) * 12:
            varied = choices | OF_FLUID[fluid.get("model")]
            case = {path: values[rng.integers(len(values))] for path, values in varied.items()}
            try:
                result = kind.solve(kind.schema.read(with_values({**inputs, "fluid": fluid}, case)), tables=False)
            except (ValueError, RuntimeError, Refused):
                continue
            found += result["warnings"]
    assert any("figures" in warning for warning in found)
    for warning in found:
        check(warning)


@pytest.mark.parametrize("name", [name for name in all_kinds() if name not in ("mhd-flow", "entrance-flow")])
def test_the_warnings_of_each_example_carry_their_figures(name):
    kind = kind_named(name)
    for warning in kind.solve(kind.schema.read(kind.example), tables=False)["warnings"]:
        check(warning)


@pytest.mark.parametrize(
    ("wall", "in_us_units"),
    [
        ({"wind_speed": "10 ft/s"}, "in a wind of 10 ft/s"),
        ({"burial_depth": "3 ft", "soil_conductivity": 1.7307}, "under 3 ft of soil of 1 Btu/h/ft/°F"),
        ({"insulation": {"thickness": 0.02, "material": "mineral-wool"}, "heat_flux": 50}, "it comes to 41 °F"),
    ],
)
def test_the_warnings_of_a_heated_line_carry_their_figures(wall, in_us_units):
    kind, pipe = kind_named("pipeline"), {"type": "pipe", "section": TUBE, "length": 50}
    inputs = {
        "fluid": {**MUD, "heat_capacity": 3000, "thermal_conductivity": 0.5},
        "elements": [{**pipe, "wall": {"ambient_temperature": "5 degC", **wall}}],
        "flow_rate": 0.001,
        "inlet_temperature": "60 degC",
    }
    warnings = kind.solve(kind.schema.read(inputs), tables=False)["warnings"]
    for warning in warnings:
        check(warning)
    assert any(in_us_units in in_units(warning, "us")["message"] for warning in warnings)


def test_a_notice_is_made_and_compared_as_it_always_was():
    notice = worded("settling", "It moves at {:.2g velocity}.", 1.23456789)
    assert notice == rd.Notice("settling", "It moves at 1.2 m/s.") == rd.Notice(code="settling", message=notice.message)
    assert {notice, rd.Notice("settling", "It moves at 1.2 m/s.")} == {notice}
    assert notice.figures == (("velocity", 1.2346, "m/s", 2, 12, 19),)
    assert as_notice(as_json(notice)).figures == notice.figures
    assert as_json(rd.Notice("settling", "Plain.")) == {"code": "settling", "message": "Plain."}


@pytest.mark.parametrize("tag", ["{0:.3g velocity}", "{", "3.05 m", "🛢 }}"])
def test_a_users_text_is_no_template_and_no_figure(tag):
    notice = led_by(f"{tag}: ", worded("cavitation", "{} lacks {:.3g head}.", tag, 3.048))
    assert in_units(as_json(notice), "us")["message"] == f"{tag}: {tag} lacks 10 ft."


def test_a_value_that_json_cannot_hold_is_only_said():
    assert say("{:.3g head} and {:.3g head}", np.inf, np.nan) == ("inf m and nan m", ())


def test_a_chunk_keeps_each_cases_own_figures_and_each_message_once():
    note = as_json(Notice("approximate", "A note.", origin="file-notes"))
    template = "It moves at {:.2g velocity}, under {:.2g velocity}."
    cases = [
        records.Record({"x": 1.0}, [note, as_json(worded("settling", template, speed, 3))][: 1 + (speed > 0)], None)
        for speed in (1.21, 0, 1.22, 0.125)
    ]
    cases.append(records.Record(None, [], {"code": "no-solution", "message": "None."}))
    columns = records.Columns.of(text := records.encode(cases))
    assert [columns.record(row) for row in range(5)] == cases
    assert [columns.part(2, 2).record(row) for row in range(2)] == cases[2:4]
    assert text.count("It moves at 1.2 m/s") == 1


def test_a_chunk_of_an_earlier_release_opens():
    old = {"values": {"x": [1.0]}, "messages": [["settling", "At 1 m/s."]], "warnings": [[0]], "errors": [None]}
    case = records.Record({"x": 1.0}, [{"code": "settling", "message": "At 1 m/s."}], None)
    assert records.Columns.of(to_text(old)).part(0, 1).record(0) == case
    assert records.encode([case]) == to_text(old)
