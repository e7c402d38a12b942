"""The smallest standard pipe that meets the limits."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rheoduct.line.elements import Element, Pipe
from rheoduct.line.pipeline import LineFlow, Pipeline
from rheoduct.outcomes import InputError, Notice, Progress, SolveError, no_progress, require_positive
from rheoduct.rheology import Fluid
from rheoduct.sections import Circle
from rheoduct.sections.circle import standard_bores


class Candidate(NamedTuple):
    """`reason` is empty if the size fits. `shortfall` is its worst miss, as a share of the limit."""

    nps: float
    diameter: float
    mean_velocity: float
    pressure_drop: float
    regime: str
    shortfall: float
    reason: str


@dataclass(frozen=True)
class Sizing:
    """If no size fits, `chosen` and `flow` are None, and a warning gives the nearest miss."""

    chosen: Candidate | None
    flow: LineFlow | None
    candidates: tuple[Candidate, ...]
    warnings: tuple[Notice, ...]


def with_bore(elements: Sequence[Element], section: Circle) -> list[Element]:
    """Pipes without a section get this one. The rest keep theirs."""
    if not any(isinstance(element, Pipe) and element.section is None for element in elements):
        raise InputError("elements", "There is nothing to size. Leave out the section of at least one pipe.")
    return [
        dataclasses.replace(e, section=section) if isinstance(e, Pipe) and e.section is None else e for e in elements
    ]


def size_pipe(
    fluid: Fluid,
    elements: Sequence[Element],
    *,
    flow_rate: float,
    schedule: str = "40",
    max_pressure_drop: float = math.inf,
    min_velocity: float = 0.0,
    max_velocity: float = math.inf,
    progress: Progress = no_progress,
) -> Sizing:
    """The limits on velocity apply to the pipes that are being sized."""
    require_positive(flow_rate=flow_rate)
    if not min_velocity <= max_velocity:
        raise InputError("min_velocity", f"Must be at most max_velocity, {max_velocity:g} m/s.")
    bores = standard_bores(str(schedule))
    candidates: list[Candidate] = []
    chosen = chosen_flow = None
    for nps, bore in bores.items():
        progress(len(candidates) / len(bores))
        section = Circle(bore, nps)
        line, speed = with_bore(elements, section), flow_rate / section.area
        try:
            flow = Pipeline(fluid, line).at_flow(flow_rate)
        except (InputError, SolveError) as error:
            if isinstance(error, InputError) and not error.field.endswith("bend_radius"):
                raise
            candidates.append(Candidate(nps, bore, speed, math.nan, "", math.nan, str(error)))
            continue
        misses = {
            f"the {name} is {excess:.4g} {unit} {side} the limit": excess / (abs(limit) or 1.0)
            for name, unit, side, excess, limit in (
                ("pressure drop", "Pa", "over", flow.pressure_drop - max_pressure_drop, max_pressure_drop),
                ("velocity", "m/s", "over", speed - max_velocity, max_velocity),
                ("velocity", "m/s", "under", min_velocity - speed, min_velocity),
            )
            if excess > 0
        }
        shortfall = max(misses.values(), default=0.0)
        candidates.append(Candidate(nps, bore, speed, flow.pressure_drop, flow.regime, shortfall, "; ".join(misses)))
        if not misses and chosen is None:
            chosen, chosen_flow = candidates[-1], flow
    if chosen_flow:
        return Sizing(chosen, chosen_flow, tuple(candidates), chosen_flow.warnings)
    nearest = min(candidates, key=lambda candidate: (math.isnan(candidate.shortfall), candidate.shortfall))
    message = f"No size of schedule {schedule} fits. NPS {nearest.nps:g} comes nearest: {nearest.reason.rstrip('.')}."
    return Sizing(None, None, tuple(candidates), (Notice("out-of-range", message),))
