"""Where a displacement pump runs on a line."""

import math
from collections.abc import Iterator

import numpy as np

from rheoduct.arrays import Flags, Values, anywhere, choose, spread
from rheoduct.findings import Finding
from rheoduct.line import operation
from rheoduct.line.flow_for_drop import flow_for_drop
from rheoduct.line.line import Line
from rheoduct.line.operation import Operation
from rheoduct.pumps.displacement import DisplacementPump, speed_for_flow
from rheoduct.roots import invert


def displacement_point(line: Line, pump: DisplacementPump) -> tuple[Operation, Values]:
    """The operation, and the greatest rise that the pump can give at its speed."""
    points, duty, relief = line.points(pump), pump.duty_flow_rate, pump.relief
    speed = required = math.nan if pump.speed is None else pump.speed
    if duty is not None:
        needed = line.drop(spread(duty, points))[0]
        required = speed_for_flow(pump, duty, np.minimum(needed, relief))
        speed = np.minimum(required, math.inf if pump.max_speed is None else pump.max_speed)
    swept = spread(pump.displacement * choose(speed > 0, speed, 1.0), points)
    flow = _with_slip(line, pump.slip, swept) if anywhere(pump.slip > 0) else swept
    if anywhere(relieves := line.drop(flow)[0] > relief):
        flow = choose(relieves, np.maximum(flow_for_drop(line, choose(relieves, relief, 0.0)), 0.0), flow)
    solved = operation.at_flow(line, flow)
    values, most = solved.values, np.minimum(relief, np.divide(swept, pump.slip))
    rise = choose(relieves, most, np.minimum(values["pressure_drop"], most))
    pumped, stalled = swept - pump.slip * rise, flow == 0
    lacking = (pumped if duty is None else duty) - flow
    values |= {
        "running_speed": speed,
        **power_figures(pump, pumped, rise),
        "slip_flow_rate": pump.slip * rise,
        "flow_shortfall": choose(lacking > 1e-9 * swept, lacking, np.nan),
        "head_shortfall": choose(stalled, (values["pressure_drop"] - most) / line.weight, np.nan),
    }
    if duty is not None:
        values["required_speed"] = choose(needed > relief, np.nan, required)
        message = (
            "No speed gives the duty: "
            "it takes {:.5g pressure_difference}, and the relief valve opens at {:.5g pressure_difference}."
        )
        solved.findings.append(Finding("out-of-range", needed > relief, message, (needed, relief)))
    if pump.relief_pressure is not None:
        values |= {"relief_margin": relief - rise, "restart_margin": relief - values["restart_pressure"]}
    message = "The line carries the duty flow by slipping through a pump that stands still. Throttle it."
    solved.failures.append(Finding("out-of-range", speed <= 0, message))
    solved.findings += [
        Finding(
            "out-of-range",
            stalled,
            "The pump cannot move the line. That takes {:.5g pressure_difference}, and its relief valve and its slip "
            "allow {:.5g pressure_difference}.",
            (values["pressure_drop"], most),
        ),
        *running_findings(pump, relieves & (flow > 0), pumped, flow, rise),
    ]
    return solved, most


def power_figures(pump: DisplacementPump, pumped: Values, rise: Values) -> dict[str, Values]:
    """The shaft works on all that it sweeps, so no efficiency can pass the share of that which does not slip back."""
    stated = choose(rise > 0, math.nan if pump.efficiency is None else pump.efficiency, math.nan)
    worked = np.maximum(pumped / stated, pumped + pump.slip * rise)
    return {"efficiency": np.maximum(pumped, 0.0) / worked, "shaft_power": rise * worked}


def running_findings(
    pump: DisplacementPump, relieves: Flags, pumped: Values, flow: Values, rise: Values
) -> Iterator[Finding]:
    """Of the flow that is `pumped`, the line takes `flow`, and the rest goes through the relief valve."""
    yield Finding(
        "out-of-range",
        relieves,
        "The relief valve opens at {1:.5g pressure_difference}, and {0:.4g flow_rate} goes back through it. "
        "The line takes the rest.",
        (pumped - flow, pump.relief),
    )
    if pump.efficiency is not None:
        swept = pumped + pump.slip * rise
        yield Finding(
            "approximate",
            (pumped < pump.efficiency * swept) & (flow > 0),
            "{:.0%} of the swept flow slips back, which is more than the stated efficiency allows. "
            "The shaft power is that of the swept flow with no friction, and so too low.",
            (1 - np.divide(pumped, swept),),
        )
    yield Finding(
        "approximate",
        pump.duty_flow_rate is not None and pump.speed is not None,
        "The speed that is given plays no part: the pump turns at the one that its duty needs.",
    )
    yield Finding(
        "approximate",
        pump.relief_pressure is None,
        "No relief_pressure is given. A displacement pump raises its pressure until something gives.",
    )
    yield Finding(
        "approximate",
        rise < 0,
        "The line would run faster by itself, so the pump holds it back by {:.4g pressure_difference}. "
        "Its drive must brake.",
        (-rise,),
    )


def _with_slip(line: Line, slip: Values, swept: Values) -> Values:
    """The root of Q + slip × Δp(Q) = `swept`, or zero if all of that slips back before the line moves."""

    def curve(x: Values) -> tuple[Values, Values]:
        flow = swept * np.exp(np.nan_to_num(x))
        drop, slope = line.drop(flow)
        return (flow + slip * drop) / swept, (1 + slip * slope) * flow / swept

    moves = slip * line.rest_drop(line.fluid.stress_at_rest) < swept
    return choose(moves, swept * np.exp(invert(curve, choose(moves, 1.0, np.nan), 0.0, within=(-130.0, 40.0))), 0.0)
