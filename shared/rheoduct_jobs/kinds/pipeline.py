"""A whole line."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from rheoduct.arrays import anywhere
from rheoduct.line import operation, table
from rheoduct.line.elements import refuse_reverse
from rheoduct.line.flow_for_drop import flow_for_drop
from rheoduct.line.heated import refuse_backflow, watched
from rheoduct.line.layout import require_position
from rheoduct.line.operation import Operation
from rheoduct.outcomes import InputError
from rheoduct.pumps.centrifugal import Running
from rheoduct.pumps.displacement import DisplacementPump
from rheoduct.pumps.operating import AnyPump, with_pump
from rheoduct_jobs.inputs import elements, fluids, heat, pumps, quantities, sections
from rheoduct_jobs.inputs.fields import Quantity
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts import bands, heat_results, likely, line_results, pump_results
from rheoduct_jobs.kinds.parts.kind import Call, Kind, Outcome, Output
from rheoduct_jobs.kinds.parts.plots import COLOURS, Plot, Plotted, mark_point

_VALUES = ("pressure_drop", "flow_rate", "regime", "head", "hydraulic_power", *line_results.VALUES, "lift_pressure")
_BANDS = bands.outputs(line_results.OUTPUTS, "pressure_drop", "restart_pressure", "flow_rate")
_LIKELY = ("pressure_drop", "flow_rate")
_CURVE = np.linspace(0, 1, 21) ** 1.5


class Inputs(Schema):
    one_of = (("flow_rate",), ("pressure_drop",), ("pump",))
    displaces: ClassVar = {"flow_rate": ("inlet_pressure",), "pressure_drop": ("inlet_pressure",)}

    fluid = fluids.fluid()
    elements = elements.line()
    flow_rate = quantities.flow_rate((-1e6, 1e6), optional=True)
    pressure_drop = Quantity("Pressure drop", "Pa", quantities.SIGNED, optional=True, hint="Inlet less outlet.")
    pump = pumps.pump()
    inlet_pressure = quantities.gauge_pressure(
        "Pressure on the pump's supply", optional=True, hint="Gauge. By default that at the outlet."
    )
    outlet_pressure = quantities.outlet_pressure()
    atmospheric_pressure = quantities.atmospheric_pressure()
    inlet_temperature = heat.inlet_temperature()

    def check(self, data: Json) -> None:
        parts = elements.built(data["elements"]).elements
        refuse_reverse(parts, data.get("flow_rate", 0.0))
        if "pump" in data:
            require_position(data["pump"].get("position", 0), len(data["elements"]))
        if "inlet_pressure" in data and "pump" not in data:
            advice = (
                "Without one it is a result. To set it, give pressure_drop: the inlet's pressure less the outlet's."
            )
            raise InputError("inlet_pressure", f"This is the pressure on a pump's supply. {advice}")
        if "inlet_temperature" in data:
            refuse_backflow(data.get("flow_rate", 0.0))
        elements.check_line(data)


def _solve(inputs: Json, pump: AnyPump | None, call: Call) -> tuple[Operation, Running | None]:
    line = watched(elements.build_line(inputs), call.progress, elements.heated_solves(inputs) + call.tables)
    if pump:
        return with_pump(line, pump, line.ends.inlet_pressure)
    if "flow_rate" in inputs:
        return operation.at_flow(line, inputs["flow_rate"]), None
    return operation.at_pressure_drop(line, inputs["pressure_drop"]), None


@np.errstate(all="ignore")
def run(inputs: Json, call: Call) -> Outcome:
    pump = pumps.build_pump(inputs["pump"]) if "pump" in inputs else None
    solved, running = _solve(inputs, pump, call)
    if not solved.points:
        solved.raise_failure()
    line, values = solved.line, solved.values | bands.of_line(inputs["fluid"], solved)
    flow_rate = values["flow_rate"]
    if "pressure_drop" in inputs and "pressure_drop_low" in values and anywhere(flow_rate != 0):
        slow, fast = np.asarray(
            flow_for_drop(line, np.array([values[f"pressure_drop_{end}"] for end in ("low", "high")]))
        )
        values |= bands.named("flow_rate", slow, fast, flow_rate != 0)
    values["lowest_velocity"], values["highest_velocity"] = solved.velocities
    findings = [*solved.findings, quantities.speed_doubt(values["highest_velocity"])]
    outcome = Outcome(values, findings=findings, naming=solved.naming, failed=solved.failed)
    if call.likely:
        _add_likely(outcome, call, inputs, solved, pump, running)
    if solved.points:
        return outcome
    outcome.error_estimates = line_results.error_estimates(solved)
    if "pressure_drop" in inputs:
        stiffness = abs(values["pressure_drop_slope"] * flow_rate)
        outcome.error_estimates = (
            {"flow_rate": float(values["numerical_error"] / stiffness)} if stiffness > 0 and flow_rate else {}
        )
    of_flow = 0.0 if "flow_rate" in inputs else max(outcome.error_estimates.values(), default=0.0)
    outcome.error_estimates = {**outcome.error_estimates, **heat_results.error_estimates(solved, of_flow)}
    if call.tables:
        outcome.tables["elements"] = solved.table()
        outcome.tables |= solved.temperatures()
        if running:
            outcome.tables["pump_curve"] = pump_results.curve_table(running)
        curve = _system_curve(solved, running)
        if np.isfinite(curve["pressure_drop"]).all():  # The operating point stands even if the curve's end is lost.
            outcome.tables["system_curve"] = curve
    return outcome


def _add_likely(
    outcome: Outcome, call: Call, inputs: Json, solved: Operation, pump: AnyPump | None, running: Running | None
) -> None:
    """With a pump, the band on the pressure is what the line may need at the solved flow."""
    band = likely.of_line(inputs["fluid"], solved, outcome.values, call)
    if "pressure_drop" in inputs:
        likely.add(outcome, call, "flow_rate", band.of_flow_by_pressure())
        return
    drop = band.of_drop()
    # A pump that is set to a duty keeps its flow, unless it falls short.
    is_free = "duty_flow_rate" not in inputs.get("pump", {}) or np.isfinite(solved.values["flow_shortfall"])
    if running and anywhere(is_free):
        likely.add(outcome, call, "flow_rate", band.of_flow_by_curve(running), is_free)
    likely.add(outcome, call, "pressure_drop", drop)
    if isinstance(pump, DisplacementPump):
        likely.add(outcome, call, "flow_rate", band.of_flow_by_displacement(pump, drop))


def _system_curve(solved: Operation, running: Running | None) -> dict[str, Any]:
    line = solved.line
    flows = _CURVE * (running.flow_range[1] if running else 1.5 * solved.values["flow_rate"] or line.narrowest)
    curve = {"flow_rate": flows, "pressure_drop": line.drop(flows)[0]}
    if running:
        curve["pump_pressure"] = np.where(flows < running.flow_range[0], np.nan, running.head(flows)[0] * line.weight)
    return curve


def _at_once(inputs: Json, paths: Sequence[str]) -> int:
    """A search for the flow tries many flows for each case."""
    if "inlet_temperature" in inputs or not (sections.take_arrays(paths) and elements.are_quick(inputs)):
        return 1
    return (20_000 if "flow_rate" in inputs else 2500) // len(inputs["elements"])


def _draw_system_curve(figure: Any, plotted: Plotted) -> None:
    curve, values = plotted.result["tables"]["system_curve"], plotted.result["values"]
    axes = figure.subplots()
    first = int(curve["flow_rate"][-1] < 0)  # At zero the drop is the forward restart, which reverse flow never meets.
    axes.plot(curve["flow_rate"][first:], curve["pressure_drop"][first:], color=COLOURS[0], label="Line")
    if "pump_pressure" in curve:
        axes.plot(curve["flow_rate"], np.array(curve["pump_pressure"], float), "--", color=COLOURS[2], label="Pump")
    if values["flow_rate"] or "head_shortfall" not in values:
        mark_point(axes, values["flow_rate"], values["pressure_drop"])
    axes.legend()
    axes.set(xlabel=plotted.axis("flow_rate"), ylabel=plotted.axis("pressure_drop"))


KIND = Kind(
    name="pipeline",
    title="A whole line",
    question="What pressure and power does this line need, or where will this pump run on it?",
    method=f"{line_results.METHOD} {heat_results.METHOD}",
    references=(*line_results.REFERENCES, *pump_results.REFERENCES, heat_results.REFERENCE),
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
        "outlet_pressure": "0 barg",
    },
    run=run,
    quick=elements.are_quick,
    quick_limit=elements.QUICK_LIMIT,
    at_once=_at_once,
    outputs={
        **line_results.OUTPUTS,
        **_BANDS,
        **likely.outputs(line_results.OUTPUTS, *_LIKELY),
        "head": Output("Head", "m"),
        "lowest_velocity": Output("Lowest mean velocity", "m/s"),
        "highest_velocity": Output("Highest mean velocity", "m/s"),
        "lift_pressure": Output("Pressure for the lift alone", "Pa"),
        "pressure_drop_slope": Output("Slope of pressure drop with flow", "Pa.s/m3", nullable=True),
        **pump_results.OUTPUTS,
        **heat_results.OUTPUTS,
        "pump_pressure": Output("Pump pressure", "Pa", nullable=True),
    },
    values=(
        *_VALUES,
        *likely.names(*_LIKELY),
        *_BANDS,
        *pump_results.VALUES,
        *heat_results.VALUES,
        "pressure_drop_slope",
        "lowest_velocity",
        "highest_velocity",
    ),
    tables={
        "elements": table.COLUMNS,
        likely.TABLE: likely.columns(*_LIKELY),
        "system_curve": ("flow_rate", "pressure_drop", "pump_pressure"),
        "pump_curve": pump_results.CURVE_COLUMNS,
        **heat_results.TABLES,
    },
    only_drawn=heat_results.ONLY_DRAWN,
    plots={
        "system_curve": Plot("System curve", "system_curve", _draw_system_curve),
        likely.TABLE: likely.PLOT,
        "pressure": line_results.PRESSURE_PLOT,
        "pump_curve": pump_results.CURVE_PLOT,
        **heat_results.PLOTS,
    },
)
