"""The smallest standard pipe for a duty."""

import dataclasses
import math

from rheoduct.line.layout import place
from rheoduct.line.sizing import Candidate, size_pipe, with_bore
from rheoduct.outcomes import InputError
from rheoduct.sections import Circle
from rheoduct.sections.circle import SCHEDULES
from rheoduct_jobs import bands, line_results
from rheoduct_jobs.inputs import elements, fluids, quantities
from rheoduct_jobs.inputs.fields import Choice, Quantity
from rheoduct_jobs.inputs.schema import Json, Schema
from rheoduct_jobs.kind import Call, Kind, Outcome, Output
from rheoduct_jobs.plots import lines

_LIMITS = ("max_pressure_drop", "min_velocity", "max_velocity")
_CHOSEN = ("nps", "diameter", "pressure_drop", "mean_velocity")
_OF_LINE = ("regime", "hydraulic_power", "restart_pressure")
_BANDS = bands.outputs(line_results.OUTPUTS, "pressure_drop", "restart_pressure")


class Inputs(Schema):
    fluid = fluids.fluid()
    elements = elements.line(to_size=True)
    flow_rate = quantities.flow_rate()
    schedule = Choice("Schedule", SCHEDULES, default="40")
    max_pressure_drop = Quantity("Largest pressure drop", "Pa", quantities.SIGNED, optional=True)
    min_velocity = quantities.velocity("Least velocity", (0, 1e4), optional=True)
    max_velocity = quantities.velocity("Greatest velocity", optional=True)

    def check(self, data: Json) -> None:
        if "max_pressure_drop" not in data and "max_velocity" not in data:
            raise InputError("max_pressure_drop", "Missing. Give this or max_velocity, or any thin pipe would do.")
        if data.get("min_velocity", 0) > data.get("max_velocity", math.inf):
            raise InputError("min_velocity", f"Must be at most max_velocity, {data['max_velocity']:g} m/s.")
        # Whether a bend's radius fits depends on the size, so a fixed loss stands in for it here.
        items = [{"type": "loss", "k": 0} if item["type"] == "bend" else item for item in data["elements"]]
        place(with_bore(elements.build_elements(items), Circle(1.0)))


def run(inputs: Json, call: Call) -> Outcome:
    parts = elements.build_elements(inputs["elements"])
    sizing = size_pipe(
        fluids.build_fluid(inputs["fluid"]),
        parts,
        **{name: inputs[name] for name in ("flow_rate", "schedule", *_LIMITS) if name in inputs},
        progress=call.progress,
    )
    values = {name: getattr(sizing.chosen, name, math.nan) for name in _CHOSEN}
    tables: Json = {"candidates": dict(zip(Candidate._fields, zip(*sizing.candidates, strict=True), strict=True))}
    warnings = list(sizing.warnings)
    if sizing.flow:
        values |= {name: getattr(sizing.flow, name) for name in _OF_LINE}
        values |= bands.of_line(
            inputs["fluid"], with_bore(parts, Circle(values["diameter"], values["nps"])), sizing.flow
        )
        tables["elements"] = sizing.flow.elements
        warnings += quantities.speed_doubts(values["mean_velocity"])
    else:
        values["shortfall"] = min((miss for miss in tables["candidates"]["shortfall"] if miss > 0), default=math.nan)
    return Outcome(values, tables, line_results.error_estimates(sizing.flow) if sizing.flow else {}, warnings)


KIND = Kind(
    name="pipe-sizing",
    title="Choose a pipe size",
    question="Which is the smallest standard pipe that keeps within my limits on pressure drop and velocity?",
    method=f"Each size of the schedule is solved as a pipeline. {line_results.METHOD}",
    references=line_results.REFERENCES,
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
    },
    run=run,
    quick=elements.are_quick,
    outputs={
        **line_results.OUTPUTS,
        **{name: dataclasses.replace(line_results.OUTPUTS[name], nullable=True) for name in _CHOSEN[2:]},
        **_BANDS,
        "nps": Output("Nominal size (NPS)", nullable=True),
        "diameter": Output("Bore", "m", nullable=True),
        "shortfall": Output("Worst miss / its limit", nullable=True),
        "reason": Output("Why it fails", ""),
    },
    values=(*_CHOSEN, *_OF_LINE, *_BANDS, "shortfall"),
    tables={"candidates": Candidate._fields, "elements": line_results.ELEMENT_COLUMNS},
    plots={
        "candidates": lines(
            "Pressure drop by size", "candidates", "diameter", "pressure_drop", log_x=True, log_y=True, mark=True
        ),
        "pressure": line_results.PRESSURE_PLOT,
    },
)
