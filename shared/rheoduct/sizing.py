"""The smallest standard pipe that meets the limits."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rheoduct.arrays import Array
from rheoduct.checks import require_single
from rheoduct.duct.result import REGIMES, regime_number
from rheoduct.duct.settling import JAMMING, Settling
from rheoduct.line import operation
from rheoduct.line.elements import Bend, Element, Pipe
from rheoduct.line.heated import line_of, watched
from rheoduct.line.layout import place
from rheoduct.line.line import Ends, Line
from rheoduct.line.settling import is_lying
from rheoduct.notebook import plots
from rheoduct.notebook.markup import view
from rheoduct.notebook.shown import Result, rows, to_frame
from rheoduct.outcomes import OUT_OF_RANGE, InputError, Notice, Progress, no_progress, require_positive
from rheoduct.pipeline import LineFlow, line_flow
from rheoduct.quantities import takes_quantities
from rheoduct.rheology import Fluid
from rheoduct.sections import Circle
from rheoduct.sections.series import standard_bores
from rheoduct.units import STANDARD_ATMOSPHERE
from rheoduct.wording import Words, say, worded

_DROP, _SPEED, _BORE = "{:.4g pressure_difference}", "{:.4g velocity}", "{:.4g diameter}"


class _Miss(NamedTuple):
    """A limit that a size does not meet, by an `excess` that is this `share` of the limit."""

    subject: str
    side: str
    excess: Words
    share: float


class Candidate(NamedTuple):
    """One size that `size_pipe` tried.

    Attributes:
        nps (in): Its nominal size.
        diameter (m): Its bore.
        mean_velocity (m/s): That in the pipes that are being sized.
        pressure_drop (Pa): That of the whole line. NaN if it cannot be solved in this size.
        regime: The most turbulent one in the line.
        shortfall: Its worst miss, as a share of the limit. Zero if it fits.
        reason: Why it does not fit, in words. Empty if it fits.
    """

    nps: float
    diameter: float
    mean_velocity: float
    pressure_drop: float
    regime: str
    shortfall: float
    reason: str

    def _repr_html_(self) -> str:
        return view("Candidate", self._asdict(), {}, ())


@dataclass(frozen=True)
class Sizing(Result):
    """What `size_pipe` gives. Its table is "candidates".

    Attributes:
        chosen: The smallest `Candidate` that fits, or None.
        flow: The `LineFlow` in that size, or None.
        candidates: Every size that was tried, smallest first.
        warnings: Those of `flow`. If no size fits, one `Notice` that gives the nearest miss.
    """

    chosen: Candidate | None
    flow: LineFlow | None
    candidates: tuple[Candidate, ...]
    warnings: tuple[Notice, ...]

    _headline = ("nps", "diameter", "mean_velocity", "pressure_drop", "chosen")
    plot = plots.of_sizing
    to_frame = to_frame

    def _contents(self) -> dict[str, Any]:
        chosen = self.chosen._asdict() if self.chosen else {"chosen": None}
        figures = {name: value for name, value in chosen.items() if name not in ("shortfall", "reason")}
        return figures | {"candidates": rows([candidate._asdict() for candidate in self.candidates])}


def with_bore(elements: Sequence[Element], section: Circle) -> list[Element]:
    """Pipes without a section get this one. The rest keep theirs."""
    if not any(isinstance(element, Pipe) and element.section is None for element in elements):
        raise InputError("elements", "There is nothing to size. Leave out the section of at least one pipe.")
    return [
        dataclasses.replace(e, section=section) if isinstance(e, Pipe) and e.section is None else e for e in elements
    ]


@takes_quantities
def size_pipe(
    fluid: Fluid,
    elements: Sequence[Element],
    *,
    flow_rate: float,
    schedule: str = "40",
    max_pressure_drop: float = math.inf,
    min_velocity: float = 0.0,
    max_velocity: float = math.inf,
    outlet_pressure: float | None = None,
    atmospheric_pressure: float = STANDARD_ATMOSPHERE,
    inlet_temperature: float | None = None,
    progress: Progress = no_progress,
) -> Sizing:
    """Try every size of a schedule in the pipes that have no section, and choose the smallest within the limits.

    If the fluid has solids, their deposition velocity is a least velocity too, and the bore must be at least three
    times their size. Each size is solved as a `Pipeline`.

    Args:
        fluid: Any `Fluid`.
        elements: The line, from inlet to outlet. Give each pipe that is to be sized as `Pipe(None, length)`.
        flow_rate (m³/s): The flow to carry, above zero.
        schedule: Any schedule or series that `Circle.standard` takes.
        max_pressure_drop (Pa): The most that the whole line may need.
        min_velocity, max_velocity (m/s): Limits on the mean velocity in the pipes that are being sized.
        outlet_pressure, atmospheric_pressure (Pa): As in `Pipeline`.
        inlet_temperature (K): As in `Pipeline`.
        progress: A function that is called with the share of the work done, from 0 to 1. It may raise to stop the
            solve.

    Returns:
        A `Sizing`. If no size fits, it says so in a warning, and no error is raised.
    """
    require_positive(flow_rate=flow_rate)
    if not min_velocity <= max_velocity:
        raise InputError("min_velocity", f"Must be at most max_velocity, {max_velocity:g} m/s.")
    ends = Ends(outlet_pressure, atmospheric_pressure)
    require_single(fluid=fluid, outlet_pressure=ends, **{f"elements.{i}": e for i, e in enumerate(elements)})
    sections = [Circle.standard(nps, str(schedule)) for nps in standard_bores(str(schedule))]
    faults = _misfit_bends(elements, sections)
    fitting = [section for section in sections if section not in faults]
    progress(0)

    def line_with(section: Circle) -> Line:
        return line_of(fluid, with_bore(elements, section), ends, inlet_temperature)

    drops = _drops(lambda section: watched(line_with(section), progress, 1), fitting, flow_rate)
    solved = dict(zip(fitting, zip(*drops, strict=True), strict=True))
    carrier = fluid if inlet_temperature is None else fluid.at_temperature(inlet_temperature)
    candidates, misses_of = [], {}
    least_bore = float(fluid.solids.size) / JAMMING if fluid.solids else 0.0
    for section, deposition in zip(sections, _least_velocities(carrier, elements, sections).tolist(), strict=True):
        speed, (drop, regime) = float(flow_rate / section.area), solved.get(section, (math.nan, ""))
        misses = misses_of[float(section.nps or 0)] = [
            _Miss(subject, side, say(template, excess), excess / (abs(limit) or 1.0))
            for subject, template, side, excess, limit in (
                ("pressure drop", _DROP, "over the limit", drop - max_pressure_drop, max_pressure_drop),
                ("velocity", _SPEED, "over the limit", speed - max_velocity, max_velocity),
                ("velocity", _SPEED, "under the limit", min_velocity - speed, min_velocity),
                ("velocity", _SPEED, "under the deposition velocity", deposition - speed, deposition),
                ("bore", _BORE, "under three times the solids' size", least_bore - float(section.diameter), least_bore),
            )
            if excess > 0
        ]
        reason = "; ".join(f"the {miss.subject} is {miss.side}" for miss in misses)
        verdict = (regime, max((miss.share for miss in misses), default=0.0), reason)
        if math.isnan(drop):
            verdict = ("", math.nan, faults.get(section, OUT_OF_RANGE))
        candidates.append(Candidate(float(section.nps or 0), float(section.diameter), speed, drop, *verdict))
    for section, candidate in zip(sections, candidates, strict=True):
        if not candidate.reason:
            with np.errstate(all="ignore"):
                flow = line_flow(operation.at_flow(line_with(section), flow_rate))
            return Sizing(candidate, flow, tuple(candidates), flow.warnings)
    nearest = min(candidates, key=lambda candidate: (math.isnan(candidate.shortfall), candidate.shortfall))
    return Sizing(None, None, tuple(candidates), (_no_fit(schedule, nearest, misses_of[nearest.nps]),))


def _no_fit(schedule: str, nearest: Candidate, misses: list[_Miss]) -> Notice:
    """Unlike a candidate's reason, this says by how much the nearest misses."""
    reasons: list[Any] = [say("the {} is {} {}", miss.subject, miss.excess, miss.side) for miss in misses]
    if math.isnan(nearest.pressure_drop):
        reasons = [nearest.reason.rstrip(".")]
    template = "No size of schedule {} fits. NPS {:g} comes nearest: " + "; ".join(["{}"] * len(reasons)) + "."
    return worded("out-of-range", template, schedule, nearest.nps, *reasons)


@np.errstate(all="ignore")
def _least_velocities(fluid: Fluid, elements: Sequence[Element], sections: list[Circle]) -> Array:
    """The deposition velocity in each size. It is no limit for a paste that holds its solids and stays laminar."""
    walls = {float(e.roughness) for e in elements if isinstance(e, Pipe) and e.section is None and is_lying(e)}
    if not (fluid.solids and walls):
        return np.zeros(len(sections))
    bores = np.array([section.diameter for section in sections])
    settling = Settling.of(fluid, fluid.solids, bores, np.array([*walls])[:, None])
    return np.asarray(np.where(settling.is_held & np.logical_not(settling.applies), 0.0, settling.velocity).max(axis=0))


def _misfit_bends(elements: Sequence[Element], sections: list[Circle]) -> dict[Circle, str]:
    """The sizes for which a bend's radius is outside its correlation."""
    faults = {}
    for section in sections if any(isinstance(element, Bend) for element in elements) else ():
        try:
            place(with_bore(elements, section))
        except InputError as error:
            if not error.field.endswith("bend_radius"):
                raise
            faults[section] = str(error)
    return faults


def _drops(
    line_with: Callable[[Circle], Line], sections: list[Circle], flow_rate: float
) -> tuple[list[float], list[str]]:
    """The pressure drop and the regime of each size, as variants of one line."""
    if not sections:
        return [], []
    bores: Array = np.array([(section.diameter, section.nps) for section in sections])
    line = line_with(Circle(*bores.T))
    with np.errstate(all="ignore"):
        losses = line.losses(flow_rate)
        drops = np.asarray(line.drop_of(losses)[0])
    return drops.tolist(), REGIMES[regime_number(losses.motion.state)[line.lines.geometry.wall].max(axis=0)].tolist()
