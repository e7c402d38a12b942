"""The smallest standard pipe for a duty."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from rheoduct.findings import Finding
from rheoduct.line import operation, table
from rheoduct.line.heated import line_of
from rheoduct.line.layout import place
from rheoduct.outcomes import InputError
from rheoduct.sections import Circle
from rheoduct.sizing import Candidate, size_pipe, with_bore
from rheoduct_jobs.inputs import elements, fluids, heat, quantities, sections
from rheoduct_jobs.inputs.fields import Quantity
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts import bands, heat_results, likely, line_results
from rheoduct_jobs.kinds.parts.kind import Call, Kind, Outcome, Output
from rheoduct_jobs.kinds.parts.plots import Plot, Plotted, lines, mark_point

_LIMITS = ("max_pressure_drop", "min_velocity", "max_velocity")
_ENDS = ("outlet_pressure", "atmospheric_pressure", "inlet_temperature")
_CHOSEN = ("nps", "diameter", "pressure_drop", "mean_velocity")
_OF_LINE = ("regime", "hydraulic_power", *line_results.VALUES, *heat_results.VALUES)
_NEIGHBOURS = 3
_BANDS = bands.outputs(line_results.OUTPUTS, "pressure_drop", "restart_pressure")


class Inputs(Schema):
    fluid = fluids.fluid()
    elements = elements.line(elements.PipeToSize)
    flow_rate = quantities.flow_rate()
    schedule = sections.schedule()
    max_pressure_drop = Quantity("Largest pressure drop", "Pa", quantities.SIGNED, optional=True)
    min_velocity = quantities.velocity("Least velocity", (0, 1e4), optional=True)
    max_velocity = quantities.velocity("Greatest velocity", optional=True)
    outlet_pressure = quantities.outlet_pressure()
    atmospheric_pressure = quantities.atmospheric_pressure()
    inlet_temperature = heat.inlet_temperature()

    def check(self, data: Json) -> None:
        if "max_pressure_drop" not in data and "max_velocity" not in data:
            raise InputError("max_pressure_drop", "Missing. Give this or max_velocity, or any thin pipe would do.")
        if data.get("min_velocity", 0) > data.get("max_velocity", math.inf):
            raise InputError("min_velocity", f"Must be at most max_velocity, {data['max_velocity']:g} m/s.")
        # Whether a bend's radius fits depends on the size, so a fixed loss stands in for it here.
        items = [{"type": "loss", "k": 0} if item["type"] == "bend" else item for item in data["elements"]]
        parts = elements.build_elements(items)
        place(with_bore(parts, Circle(1.0)))
        fluids.check_passage(data["fluid"], (part.section for part in parts))
        elements.check_heat(data, parts)
        elements.build_ends(data).check(fluids.build_fluid(data["fluid"]))


@np.errstate(all="ignore")
def run(inputs: Json, call: Call) -> Outcome:
    fluid, parts = fluids.build_fluid(inputs["fluid"]), elements.build_elements(inputs["elements"])
    options = {name: inputs[name] for name in ("flow_rate", "schedule", *_LIMITS, *_ENDS) if name in inputs}
    sizing = size_pipe(fluid, parts, **options, progress=call.progress)
    values = {name: getattr(sizing.chosen, name, math.nan) for name in _CHOSEN}
    tables: Json = {"candidates": dict(zip(Candidate._fields, zip(*sizing.candidates, strict=True), strict=True))}
    if not sizing.chosen:
        values["shortfall"] = min((miss for miss in tables["candidates"]["shortfall"] if miss > 0), default=math.nan)
        return Outcome(values, tables, warnings=sizing.warnings)
    chosen = with_bore(parts, Circle.standard(sizing.chosen.nps, inputs["schedule"]))
    line = line_of(fluid, chosen, elements.build_ends(inputs), inputs.get("inlet_temperature"))
    solved = operation.at_flow(line, inputs["flow_rate"])
    values |= {name: solved.values[name] for name in _OF_LINE if name in solved.values}
    values |= bands.of_line(inputs["fluid"], solved)
    tables["elements"], doubt = solved.table(), quantities.speed_doubt(values["mean_velocity"])
    errors = line_results.error_estimates(solved) | heat_results.error_estimates(solved)
    outcome = Outcome(values, tables | solved.temperatures(), errors, sizing.warnings, findings=[doubt])
    if call.likely:
        likely.add(outcome, call, "pressure_drop", likely.of_line(inputs["fluid"], solved, values, call).of_drop())
        high, limit = outcome.values["pressure_drop_likely_high"], inputs.get("max_pressure_drop", math.inf)
        message = (
            "This size meets the limit of {1:.5g pressure_difference}, but its likely band reaches "
            "{0:.5g pressure_difference}. A larger size is safer."
        )
        outcome.findings = [doubt, Finding("approximate", high > limit, message, (high, limit))]
    return outcome


def near_the_choice(result: Mapping[str, Any]) -> Json:
    """The candidates around the chosen size, or else the nearest miss. Sizes far from it give absurd figures."""
    table = result["tables"]["candidates"]
    misses = [math.inf if miss is None else miss for miss in table["shortfall"]]
    best = misses.index(min(misses))
    return {name: cells[max(best - _NEIGHBOURS, 0) : best + _NEIGHBOURS + 1] for name, cells in table.items()}


def _draw_candidates(figure: Any, plotted: Plotted) -> None:
    near = {**plotted.result, "tables": {"candidates": near_the_choice(plotted.result)}}
    plot = lines("", "candidates", "diameter", "pressure_drop", log_x=True, log_y=True)
    plot.draw(figure, dataclasses.replace(plotted, result=near))
    if (values := plotted.result["values"])["nps"] is not None:
        mark_point(figure.axes[0], values["diameter"], values["pressure_drop"], f"NPS {values['nps']:g}, chosen")


KIND = Kind(
    name="pipe-sizing",
    title="Choose a pipe size",
    question="Which is the smallest standard pipe that keeps within my limits on pressure drop and velocity?",
    method=f"Each size of the schedule is solved as a pipeline. {line_results.METHOD} {heat_results.METHOD}",
    references=(*line_results.REFERENCES, heat_results.REFERENCE),
    schema=Inputs(),
    example={
        "fluid": {"model": "power-law", "density": "1100 kg/m3", "consistency": "8 Pa.s^n", "flow_index": 0.4},
        "elements": [
            {"type": "pipe", "length": "60 m", "rise": "4 m"},
            {"type": "fitting", "name": "elbow-90-long-radius", "count": 5},
        ],
        "flow_rate": "8 m3/h",
        "max_pressure_drop": "3 bar",
        "max_velocity": "2 m/s",
        "outlet_pressure": "0 barg",
    },
    run=run,
    quick=elements.are_quick,
    quick_limit=elements.QUICK_LIMIT,
    outputs={
        **line_results.OUTPUTS,
        **{name: dataclasses.replace(line_results.OUTPUTS[name], nullable=True) for name in _CHOSEN[2:]},
        **_BANDS,
        **likely.outputs(line_results.OUTPUTS, "pressure_drop"),
        **heat_results.OUTPUTS,
        "nps": Output("Nominal size (NPS)", nullable=True),
        "diameter": Output("Bore", "m", nullable=True),
        "shortfall": Output("Worst miss / its limit", nullable=True),
        "reason": Output("Why it fails", ""),
    },
    values=(*_CHOSEN, *_OF_LINE, *likely.names("pressure_drop"), *_BANDS, "shortfall"),
    tables={
        "candidates": Candidate._fields,
        "elements": table.COLUMNS,
        likely.TABLE: likely.columns("pressure_drop"),
        **heat_results.TABLES,
    },
    only_drawn=heat_results.ONLY_DRAWN,
    plots={
        "candidates": Plot("Pressure drop by size", "candidates", _draw_candidates),
        likely.TABLE: likely.PLOT,
        "pressure": line_results.PRESSURE_PLOT,
        **heat_results.PLOTS,
    },
)
