"""A whole line."""

import contextlib
import math
from typing import Any

import numpy as np

from rheoduct.line.layout import place
from rheoduct.line.pipeline import LineFlow, Pipeline
from rheoduct.line.profile import GRAVITY
from rheoduct.line.pump import Pump
from rheoduct.outcomes import SolveError
from rheoduct_jobs import bands, line_results
from rheoduct_jobs.inputs import elements, fluids, quantities
from rheoduct_jobs.inputs.fields import Quantity, Series
from rheoduct_jobs.inputs.schema import Group, Json, Schema
from rheoduct_jobs.kind import Call, Kind, Outcome, Output
from rheoduct_jobs.plots import COLOURS, Plot, Plotted, mark_point

_VALUES = ("pressure_drop", "flow_rate", "regime", "head", "hydraulic_power", "restart_pressure", "lift_pressure")
_WITH_PUMP = ("efficiency", "shaft_power", "head_shortfall")
_BANDS = bands.outputs(line_results.OUTPUTS, "pressure_drop", "restart_pressure", "flow_rate")
_PUMP_POINTS = (2, 200)


class PumpCurve(Schema):
    flow_rate = Series(quantities.flow_rate((0, 1e6)), _PUMP_POINTS, "Flow rates")
    head = Series(Quantity("Heads", "m", (0, 1e6), plausible=(0, 5000)), _PUMP_POINTS, hint="In metres of this fluid.")
    efficiency = Series(
        Quantity("Efficiencies", within=(0, 1), plausible=(0.02, 1)), _PUMP_POINTS, optional=True, hint="0.7, or 70 %."
    )

    def check(self, data: Json) -> None:
        Pump(**data)


class Inputs(Schema):
    one_of = (("flow_rate",), ("pressure_drop",), ("pump",))

    fluid = fluids.fluid()
    elements = elements.line()
    flow_rate = quantities.flow_rate((-1e6, 1e6), optional=True)
    pressure_drop = Quantity("Pressure drop", "Pa", quantities.SIGNED, optional=True, hint="Inlet less outlet.")
    pump = Group("Pump curve", PumpCurve(), optional=True)

    def check(self, data: Json) -> None:
        place(elements.build_elements(data["elements"]))


def _solve(line: Pipeline, inputs: Json, call: Call) -> LineFlow:
    if "pump" in inputs:
        return line.with_pump(Pump(**inputs["pump"]))
    return (
        line.at_flow(inputs["flow_rate"], slope=call.slope)
        if "flow_rate" in inputs
        else line.at_pressure_drop(inputs["pressure_drop"])
    )


def run(inputs: Json, call: Call) -> Outcome:
    parts = elements.build_elements(inputs["elements"])
    line = Pipeline(fluids.build_fluid(inputs["fluid"]), parts)
    flow = _solve(line, inputs, call)
    values = {name: getattr(flow, name) for name in (*_VALUES, "pressure_drop_slope")}
    values |= {name: getattr(flow, name) for name in _WITH_PUMP if not math.isnan(getattr(flow, name))}
    values |= bands.of_line(inputs["fluid"], parts, flow)
    if "pressure_drop" in inputs and "pressure_drop_low" in values and flow.flow_rate:
        ends = (line.at_pressure_drop(values[f"pressure_drop_{end}"]).flow_rate for end in ("low", "high"))
        values |= bands.named("flow_rate", *ends)
    fastest = max(map(abs, flow.elements["mean_velocity"]))
    errors = line_results.error_estimates(flow)
    if "pressure_drop" in inputs:
        stiffness = abs(flow.pressure_drop_slope * flow.flow_rate)
        errors = {"flow_rate": flow.numerical_error / stiffness} if stiffness > 0 else {}
    outcome = Outcome(values, {"elements": flow.elements}, errors, [*flow.warnings, *quantities.speed_doubts(fastest)])
    if call.tables:
        top = 1.5 * flow.flow_rate or min(part.section.area for part in parts if part.section)
        pump = Pump(**inputs["pump"]) if "pump" in inputs else None
        flows = np.linspace(0, 1, 21) ** 1.5 * (max(pump.flow_rate) if pump else top)
        with contextlib.suppress(SolveError):  # The operating point stands even if the curve's end is out of reach.
            curve = {"flow_rate": flows, "pressure_drop": line.pressure_drop(flows)}
            if pump:
                curve["pump_pressure"] = pump.head_at(flows) * line.fluid.density * GRAVITY
            outcome.tables["system_curve"] = curve
    return outcome


def _draw_system_curve(figure: Any, plotted: Plotted) -> None:
    curve, values = plotted.result["tables"]["system_curve"], plotted.result["values"]
    axes = figure.subplots()
    first = int(curve["flow_rate"][-1] < 0)  # At zero the drop is the forward restart, which reverse flow never meets.
    axes.plot(curve["flow_rate"][first:], curve["pressure_drop"][first:], color=COLOURS[0], label="Line")
    if "pump_pressure" in curve:
        axes.plot(curve["flow_rate"], np.array(curve["pump_pressure"], float), "--", color=COLOURS[2], label="Pump")
    if "head_shortfall" not in values:
        mark_point(axes, values["flow_rate"], values["pressure_drop"])
    axes.legend()
    axes.set(xlabel=plotted.axis("flow_rate"), ylabel=plotted.axis("pressure_drop"))


KIND = Kind(
    name="pipeline",
    title="A whole line",
    question="What pressure and power does this line need, or where will this pump run on it?",
    method=line_results.METHOD,
    references=line_results.REFERENCES,
    schema=Inputs(),
    example={
        "fluid": {"model": "bingham", "density": "1500 kg/m3", "yield_stress": "12 Pa", "plastic_viscosity": "30 cP"},
        "elements": [
            {"type": "entrance"},
            {"type": "pipe", "section": {"shape": "circle", "diameter": "150 mm"}, "length": "200 m", "rise": "12 m"},
            {"type": "fitting", "name": "elbow-90-long-radius", "count": 4},
            {"type": "fitting", "name": "valve-gate"},
            {"type": "exit"},
        ],
        "flow_rate": "90 m3/h",
    },
    run=run,
    quick=elements.are_quick,
    outputs={
        **line_results.OUTPUTS,
        **_BANDS,
        "head": Output("Head", "m"),
        "lift_pressure": Output("Pressure for the lift alone", "Pa"),
        "pressure_drop_slope": Output("Slope of pressure drop with flow", "Pa.s/m3", nullable=True),
        "efficiency": Output("Pump efficiency"),
        "shaft_power": Output("Shaft power", "W"),
        "head_shortfall": Output("Head that the pump lacks", "m"),
        "pump_pressure": Output("Pump pressure", "Pa", nullable=True),
    },
    values=(*_VALUES, *_BANDS, *_WITH_PUMP, "pressure_drop_slope"),
    tables={"elements": line_results.ELEMENT_COLUMNS, "system_curve": ("flow_rate", "pressure_drop", "pump_pressure")},
    plots={
        "system_curve": Plot("System curve", "system_curve", _draw_system_curve),
        "pressure": line_results.PRESSURE_PLOT,
    },
)
