"""A line as a table, to take away into a simulator or a spreadsheet."""

import dataclasses
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from marshmallow import ValidationError

from rheoduct.findings import Finding
from rheoduct.line import operation
from rheoduct.line.line import Line
from rheoduct.outcomes import InputError, Notice, Progress, SolveError, no_progress
from rheoduct.tabulation.family import Family
from rheoduct.tabulation.refining import tabulate
from rheoduct.tabulation.table import LineTable
from rheoduct_jobs.display import pretty_unit
from rheoduct_jobs.inputs import elements, fluids, heat, mass_flows, quantities, sections
from rheoduct_jobs.inputs.fields import Quantity, Series
from rheoduct_jobs.inputs.paths import value_at, with_values
from rheoduct_jobs.inputs.ranges import Ranges
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts import line_results, papers
from rheoduct_jobs.kinds.parts.kind import Call, Kind, Outcome, Output
from rheoduct_jobs.kinds.parts.plots import COLOURS, Plot, Plotted

AXES = ("first_input", "second_input")
_QUICK_ELEMENTS = 30


class _Line(Schema):
    fluid = fluids.fluid()
    elements = elements.line()
    outlet_pressure = quantities.outlet_pressure()
    atmospheric_pressure = quantities.atmospheric_pressure()
    inlet_temperature = heat.inlet_temperature()


PARAMETERS = Ranges("Other inputs to vary", _Line())


class Inputs(_Line):
    flow_range = Series(quantities.flow_rate((0, 1e6)), (2, 2), "Range of flow", hint="The least and the most.")
    parameters = PARAMETERS
    tolerance = Quantity(
        "Tolerance", within=(1e-5, 0.1), default=0.005, hint="Between the table's points, on the drop less the lift."
    )

    def convert(self, raw: object, ignore: str = "", known: Json | None = None) -> Json:
        """An input that the line needs, and that is varied, need not be given too."""
        if isinstance(raw, dict) and raw.get("parameters"):
            try:
                ranges = PARAMETERS.deserialize(raw["parameters"], "parameters", raw)
            except ValidationError as error:
                raise ValidationError({"parameters": error.messages}) from None
            raw = with_values(raw, {path: sum(ends) / 2 for path, ends in ranges.items() if _is_lacking(raw, path)})
        return super().convert(raw, ignore)

    def check(self, data: Json) -> None:
        least, most = data["flow_range"]
        if not most > max(least * (1 + 1e-6), 1e-15):
            raise InputError("flow_range", "The least flow comes first, and must be below the most.")
        if "fluid.density" in data.get("parameters", ()) and mass_flows.were_read():
            raise InputError("parameters", "The density varies, and the table is by volume. Give every flow by volume.")
        elements.check_line(data)
        for corner in _corners(data) if data.get("parameters") else ():
            try:
                elements.check_line(there := with_values(data, dict(zip(data["parameters"], corner, strict=True))))
                fluids.build_fluid(there["fluid"])
            except InputError as error:
                raise InputError("parameters", f"The line is not valid{_naming(data, *corner)}. {error}") from None
        if "inlet_temperature" not in data and elements.are_quick(data):
            _check_rise(data)

    def doubts(self, data: Json, path: str = "") -> Iterator[Notice]:
        yield from super().doubts(data, path)
        for varied, ends in data.get("parameters", {}).items():
            for end in ends:
                yield from PARAMETERS.field(data, varied).doubts(end, varied)
            if (own := _own_value(data, varied)) not in (None, default := default_of(data, varied)):
                message = f"The line's {varied} is {own:.5g}, outside its range. The files start from {default:.5g}."
                yield Notice("approximate", message)


def _is_lacking(raw: Json, path: str) -> bool:
    is_fitted = path.startswith("fluid.") and value_at(raw, "fluid.from_job") is not None
    is_needed = path == "inlet_temperature" or (PARAMETERS.field(raw, path).required and not is_fitted)
    return is_needed and value_at(raw, path) is None


def _own_value(inputs: Json, path: str) -> float | None:
    """What a pipeline job would use, if that is a number."""
    unsaid = {
        "fluid.temperature": value_at(inputs, "fluid.temperature_dependence.reference_temperature"),
        "fluid.drag_reduction": 0.0,
    }
    own: float | None = value_at(inputs, path)
    return unsaid.get(path) if own is None else own


def default_of(inputs: Json, path: str) -> float:
    """The value of a varied input in an export, until its user sets another."""
    (low, high), own = inputs["parameters"][path], _own_value(inputs, path)
    return float((low + high) / 2 if own is None else min(max(own, low), high))


def _corners(inputs: Json) -> list[tuple[float, ...]]:
    return list(itertools.product(*inputs.get("parameters", {}).values()))


def _naming(inputs: Json, *values: float) -> str:
    named = [
        f"{path} is {value:.4g} {pretty_unit(PARAMETERS.field(inputs, path).unit)}".strip()
        for path, value in zip(inputs.get("parameters", ()), values, strict=True)
    ]
    return f" where {' and '.join(named)}" * bool(named)


def _family(inputs: Json, progress: Progress = no_progress) -> Family:
    paths, ticks = list(inputs.get("parameters", ())), itertools.count()

    def line_at(*values: Any) -> Line:
        return elements.build_line(with_values(inputs, dict(zip(paths, values, strict=True))))

    is_plain = "inlet_temperature" not in inputs and not elements.need_curves(inputs["fluid"], inputs["elements"])
    in_lists = any(path.rpartition(".")[2].isdecimal() for path in paths)
    return Family(
        line_at,
        tuple(inputs["flow_range"]),
        is_plain and sections.take_arrays(paths) and not in_lists,
        lambda *values: _naming(inputs, *values),
        lambda: progress(float(-np.expm1(-next(ticks) / 100))),
    )


def _flows(inputs: Json, count: int) -> Any:
    """Across the range, with more of them at its low end."""
    least, most = inputs["flow_range"]
    return least + (most - least) * np.linspace(0, 1, count) ** 2


@np.errstate(all="ignore")
def _check_rise(inputs: Json) -> None:
    """A first look. The job looks more closely."""
    corners, flows = np.array(_corners(inputs), float), _flows(inputs, 25)
    try:
        _family(inputs).drops(corners, np.tile(flows[flows > 0], (len(corners), 1)))
    except SolveError as error:
        raise InputError("flow_range", str(error)) from None


@np.errstate(all="ignore")
def run(inputs: Json, call: Call) -> Outcome:
    family, corners = _family(inputs, call.progress), _corners(inputs)
    table, error = tabulate(family, list(inputs.get("parameters", {}).values()), inputs["tolerance"])
    flows = _flows(inputs, 61)
    drops = np.array([table.at(flows, *corner)[0] for corner in corners])
    values = {
        "largest_error": error,
        "points": table.levels.size,
        "least_pressure_drop": drops.min(),
        "most_pressure_drop": drops.max(),
    }
    names = [_naming(inputs, *corner).removeprefix(" where ") for corner in corners]
    curve = {
        "case": np.repeat(names, flows.size),
        "flow_rate": np.tile(flows, len(corners)),
        "pressure_drop": drops.ravel(),
    }
    solved = [operation.at_flow(family.line_at(*corner), _flows(inputs, 9)) for corner in corners]
    findings: dict[Any, Finding] = {}
    for finding in (finding for one in solved for finding in one.findings if np.any(finding.where)):
        findings.setdefault((getattr(finding.text, "__code__", finding.text), finding.places), finding)
    of_line = max(float(np.max((one.values["numerical_error"] / one.losses.loss.sum(axis=0))[1:])) for one in solved)
    tables = {"curve": curve, **_as_tables(table)}
    return Outcome(
        values, tables, {"pressure_drop": error + of_line}, findings=list(findings.values()), naming=solved[0].naming
    )


def _as_tables(table: LineTable) -> Json:
    inputs = dict(zip(AXES, (grid.ravel() for grid in np.meshgrid(*table.axes, indexing="ij")), strict=False))
    return {
        "knots": {"knot": table.knots},
        "curves": {**inputs, "base": table.base.ravel(), "shift": table.shift.ravel()},
        "points": {"level": table.levels.ravel(), "slope": table.slopes.ravel()},
    }


def table_of(inputs: Json, result: Json) -> LineTable:
    """The table that a job stored."""
    columns = {name: np.array(cells) for table in _STORED for name, cells in result["tables"][table].items()}
    axes = tuple(np.unique(columns[name]) for name in AXES if name in columns)
    shape = tuple(axis.size for axis in axes)
    curves = (columns[name].reshape(shape) for name in ("base", "shift"))
    points = (columns[name].reshape(*shape, -1) for name in ("level", "slope"))
    return LineTable(tuple(inputs["flow_range"]), axes, columns["knot"], *curves, *points)


def _draw(figure: Any, plotted: Plotted) -> None:
    curve, axes = (
        {name: np.array(cells) for name, cells in plotted.result["tables"]["curve"].items()},
        figure.subplots(),
    )
    for colour, case in zip(COLOURS, dict.fromkeys(curve["case"]), strict=False):
        rows = curve["case"] == case
        axes.plot(curve["flow_rate"][rows], curve["pressure_drop"][rows], color=colour, label=case)
    if curve["case"][0]:
        axes.legend(fontsize=9)
    axes.set(xlabel=plotted.axis("flow_rate"), ylabel=plotted.axis("pressure_drop"))


_STORED = {"knots": ("knot",), "curves": (*AXES, "base", "shift"), "points": ("level", "slope")}
_DROP = line_results.OUTPUTS["pressure_drop"]
_VALUES = {
    "largest_error": Output("Largest error between the points"),
    "points": Output("Points in the table"),
    "least_pressure_drop": dataclasses.replace(_DROP, label="Least pressure drop"),
    "most_pressure_drop": dataclasses.replace(_DROP, label="Greatest pressure drop"),
}

KIND = Kind(
    name="line-model",
    title="A line to take away",
    question="How can my simulator or spreadsheet use this line, with no Python and no server?",
    method="A table of the pressure drop, refined until the error between its points is within the tolerance. Rational "
    f"quadratics join them in flow, and straight lines in any other input. At each point: {line_results.METHOD}",
    references=(papers.INTERPOLATION, *line_results.REFERENCES),
    schema=Inputs(),
    example={
        "fluid": {"model": "bingham", "density": "1500 kg/m3", "yield_stress": "12 Pa", "plastic_viscosity": "30 cP"},
        "elements": [
            {"type": "pipe", "section": {"shape": "circle", "diameter": "150 mm"}, "length": "200 m", "rise": "12 m"},
            {"type": "fitting", "name": "elbow-90-long-radius", "count": 4},
        ],
        "flow_range": ["0 m3/h", "250 m3/h"],
    },
    run=run,
    quick=lambda inputs: (
        not inputs.get("parameters")
        and "inlet_temperature" not in inputs
        and len(inputs["elements"]) <= _QUICK_ELEMENTS
        and elements.are_quick(inputs)
    ),
    quick_limit=f"Only a table in flow alone is quick, of up to {_QUICK_ELEMENTS} elements at one temperature.",
    outputs={
        **_VALUES,
        "case": Output("Other inputs", ""),
        "flow_rate": line_results.OUTPUTS["flow_rate"],
        "pressure_drop": _DROP,
        "knot": Output("ln Q less the shift"),
        "first_input": Output("First other input, in SI"),
        "second_input": Output("Second other input, in SI"),
        "base": Output("Drop at rest, in Pa"),
        "shift": Output("Shift of ln Q"),
        "level": Output("ln of the drop less that at rest"),
        "slope": Output("Its slope in ln Q"),
    },
    values=tuple(_VALUES),
    tables={"curve": ("case", "flow_rate", "pressure_drop"), **_STORED},
    only_drawn=tuple(_STORED),
    plots={"curve": Plot("Pressure drop against flow", "curve", _draw)},
)
