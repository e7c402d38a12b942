"""Where a centrifugal pump runs on a line."""

import math
from collections.abc import Iterator

import numpy as np

from rheoduct.arrays import Flags, Mask, Shape, Values, anywhere, choose, spread, take
from rheoduct.findings import Finding
from rheoduct.line import operation
from rheoduct.line.line import Line
from rheoduct.line.operation import Operation
from rheoduct.outcomes import OUT_OF_RANGE
from rheoduct.pumps.centrifugal import Pump, Running, apparent_viscosity, pessimistic_viscosity
from rheoduct.pumps.crossing import Crossing, crossing
from rheoduct.pumps.curve_notices import curve_findings
from rheoduct.roots import invert, with_slope

_SHORT = (
    "The pump cannot reach the line: "
    "it falls short by {:.4g head} of head ({:.4g pressure_difference}) where it comes closest, at {:.4g flow_rate}."
)


def centrifugal_point(line: Line, pump: Pump) -> tuple[Operation, Running]:
    """Where the pump's ρgH equals the line's pressure drop. Of several such flows, the fastest is given."""
    fluid, points = line.fluid, line.points(*pump.settings)
    viscosity = apparent_viscosity(fluid, pump.shear_rate)
    speed, duty = pump.set_speed, pump.duty_flow_rate
    on_duty: np.bool_ | Mask = np.False_
    if duty is not None:
        needed = line.drop(spread(duty, points))[0] / line.weight
        required = speed_for(pump, duty, needed, viscosity / fluid.density)
        speed = np.fmin(required, math.inf if pump.max_speed is None else pump.max_speed)
        speed, on_duty = choose(required > 0, speed, pump.set_speed), np.logical_not(required > speed)
    running = Running.of(pump, speed, viscosity / fluid.density)
    found, pessimistic = _crossings(line, running, speed, viscosity, points)
    flow = found.flow_rate if duty is None else choose(on_duty, duty, found.flow_rate)
    solved, stalled = operation.at_flow(line, flow), np.greater(found.shortfall, 0) & ~on_duty
    ends = running.flow_range
    short = (found.shortfall, found.shortfall * line.weight, found.closest)
    solved.failures += [
        Finding("not-converged", np.isnan(found.shortfall), OUT_OF_RANGE),
        Finding(
            "out-of-range",
            (found.spare > 0) & ~on_duty,
            "At the end of its curve, {1:.4g flow_rate}, the pump has {0:.4g head} of head to spare. "
            "Extend the curve, throttle the line or choose a smaller pump.",
            (found.spare, ends[1]),
        ),
        Finding(
            "out-of-range",
            stalled & (ends[0] > 0),
            _SHORT + " Its curve says nothing of flows below {:.4g flow_rate}.",
            (*short, ends[0]),
        ),
    ]
    efficiency = choose(stalled, np.nan, running.efficiency(flow))
    solved.values |= {
        "efficiency": efficiency,
        "shaft_power": solved.values["hydraulic_power"] / efficiency,
        "head_shortfall": choose(stalled, found.shortfall, np.nan),
        "running_speed": speed,
    }
    share = flow / ends[1]
    surges = "At lower flows the pump has less head than the line needs. It may not start, or may surge."
    solved.findings += [
        Finding("out-of-range", found.dips, surges),
        Finding(
            "implausible",
            (share < 0.02) & ~stalled,
            "The pump runs at only {:.1%} of its curve. Are its flows in m3/s?",
            (share,),
        ),
        Finding("out-of-range", stalled, _SHORT, short),
        *curve_findings(solved.values, fluid, running, viscosity, pessimistic),
    ]
    if duty is not None:
        solved.failures += _duty_failures(duty, needed, on_duty, ends)
        solved.values["required_speed"] = required
        solved.values["flow_shortfall"] = choose(on_duty, np.nan, duty - flow)
        solved.values["head_shortfall"] = choose(on_duty, np.nan, needed - running.head(duty)[0])
        message = "At this speed the pump can also run at {:.4g flow_rate}, since the duty lies where its curve droops."
        solved.findings.append(
            Finding("out-of-range", on_duty & (found.flow_rate > 1.001 * duty), message, (found.flow_rate,))
        )
    return solved, running


def _crossings(
    line: Line, running: Running, speed: Values, viscosity: Values, points: Shape
) -> tuple[Crossing, Values]:
    """The crossing, and the flow if the pump saw the viscosity at twice its angular speed. One scan serves both."""
    pump, fluid = running.pump, line.fluid
    doubtful = np.logical_not(fluid.is_newtonian) & pump.is_derated
    if both := anywhere(doubtful):
        thickest = pessimistic_viscosity(fluid, speed, viscosity)
        running = Running.of(
            pump, speed, np.array([spread(viscosity, points), spread(thickest, points)]) / fluid.density
        )
        points = (2, *points)
    knots = running.heads.knots
    scan = np.append(np.linspace(0, 1, 17), np.geomspace(1e-5, 0.04, 16)) if line.may_fold else np.linspace(0, 1, 17)
    listed = np.union1d(knots, knots[0] + (knots[-1] - knots[0]) * scan[scan < 1]).reshape(-1, *[1] * len(points))
    found = crossing(line, listed * running.flow_scale + np.zeros(points), running.head)
    if not both:
        return found, np.nan
    known = doubtful & (take(found.spare, points, 1) <= 0)
    usual = Crossing._make(take(part, points, 0) for part in found)
    return usual, choose(known, take(found.flow_rate, points, 1), np.nan)


def speed_for(pump: Pump, duty: Values, head: Values, kinematic_viscosity: Values) -> Values:
    """The speed at which the curve passes through the duty. NaN if the line needs no head."""

    def given(x: Values) -> Values:
        return Running.of(pump, pump.set_speed * np.exp(x), kinematic_viscosity).head(duty)[0] / head

    target = choose(head > 0, 0 * head + 1, np.nan)
    return pump.set_speed * np.exp(invert(with_slope(given), target, 0.0, within=(-12.0, 12.0)))


def _duty_failures(duty: Values, needed: Values, on_duty: Flags, ends: tuple[Values, Values]) -> Iterator[Finding]:
    yield Finding(
        "out-of-range", needed <= 0, "The line carries the duty flow, or more, with no pump at all. Throttle it."
    )
    beyond = "At the speed that gives the head of {:.4g head}, the duty flow lies "
    advice = " Extend the curve, throttle the line or choose a pump for more flow and less head."
    yield Finding(
        "out-of-range",
        on_duty & (duty > ends[1] * (1 + 1e-9)),
        f"{beyond}past the end of the pump's curve.{advice}",
        (needed,),
    )
    yield Finding(
        "out-of-range",
        on_duty & (duty < ends[0] * (1 - 1e-9)),
        f"{beyond}before the start of the pump's curve. Extend it.",
        (needed,),
    )
