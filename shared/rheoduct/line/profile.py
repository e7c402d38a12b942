"""The pressure along a line, and the warnings about where it is too low."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rheoduct.arrays import Array, Flags, Mask, Values, anywhere, choose
from rheoduct.findings import Finding
from rheoduct.line import hills
from rheoduct.line.compiled import Losses
from rheoduct.line.line import Line

_DEEPEST_SUCTION = 9e4


class Profile(NamedTuple):
    """Gauge pressures at each step's two ends. An outlet pressure that is not known counts as zero."""

    before: Array
    after: Array
    findings: list[Finding]


def profile(line: Line, losses: Losses, pressure_drop: Values) -> Profile:
    drop, ends, points = losses.drop, line.ends, losses.drop.shape[1:]
    first, total = line.pump_row or 0, hills.fallen(drop)
    pressure, floors = ends.outlet + (total[-1] - total), line.floors(points)
    reverse = losses.motion.flow_rate[0] < 0
    findings: list[Finding] = []
    if not ends.are_known:
        findings += _vacuum(line, pressure[first:], first)
        pressure_out = choose(reverse, pressure[0], 0.0)
        if anywhere((pressure - pressure_out < floors)[first:]):
            findings += _if_open(line, drop, floors, reverse)
    elif anywhere((pressure < floors)[first:]) or anywhere(reverse):
        held, slack = _held(line, drop, floors, reverse, ends.outlet + pressure_drop)
        # A reverse flow that is given may be more than the outlet's pressure can push over a summit.
        short = choose(reverse, held[-1] - ends.outlet, 0.0)
        choked = short > 1e-6 * ends.atmospheric_pressure
        findings += _slack(line, slack, held, choked, short, abs(pressure_drop - (pressure[0] - ends.supply)))
        pressure = np.where(choked, pressure, _aired(line, held, reverse))
    if line.lines.check_valves and line.pump_row is None:
        pressure = _behind_check_valve(line, pressure, floors, ends.outlet + pressure_drop, losses)
    before, after = pressure[:-1], pressure[1:]
    if first:
        suction = ends.supply - total[: first + 1]
        before, after = np.concatenate([suction[:-1], before[first:]]), np.concatenate([suction[1:], after[first:]])
    return Profile(before, after, findings)


def _behind_check_valve(line: Line, pressure: Array, floors: Array, inlet: Values, losses: Losses) -> Array:
    """At rest, what the inlet's pressure lacks of starting the flow stands across the last check valve."""
    lacking = choose(losses.motion.flow_rate[0] == 0, np.maximum(pressure[0] - inlet, 0.0), 0.0)
    end = line.lines.check_valves[-1] + 1
    behind = pressure[:end] - lacking
    return np.concatenate([np.maximum(behind, floors[:end]) if line.ends.are_known else behind, pressure[end:]])


def _held(line: Line, drop: Array, floors: Array, reverse: Flags, inlet: Values) -> tuple[Array, Mask]:
    """The pressures that respect the floors, and the slack steps. A reverse flow leaves at the `inlet` pressure."""
    held, slack = hills.pressures(drop, hills.ending_at(floors, line.ends.outlet))
    if anywhere(reverse):
        back, back_slack = hills.pressures(-drop[::-1], hills.ending_at(floors[::-1], inlet))
        held, slack = np.where(reverse, back[::-1], held), np.where(reverse, back_slack[::-1], slack)
    slack[: line.pump_row or 0] = False
    return held, slack


def _aired(line: Line, held: Array, reverse: Flags) -> Array:
    if not line.vents:
        return held
    mirrored = [len(held) - 2 - row for row in line.vents]
    return np.where(reverse, hills.with_air(held[::-1], mirrored)[::-1], hills.with_air(held, line.vents))


def _rows(where: Mask) -> list[int]:
    return list(np.flatnonzero(where.reshape(len(where), -1).any(axis=1)).tolist())


def _slack(line: Line, slack: Mask, held: Array, choked: Flags, short: Values, lost: Values) -> Iterator[Finding]:
    vacuum = _aired_vacuum(line, held)
    for row in _rows(slack):
        place = (line.lines.steps[row].position,)
        yield Finding(
            "slack-flow",
            slack[row] & ~np.asarray(choked),
            "The line runs part full here, so {:.4g pressure_difference} of its fall is not recovered. The figures "
            "allow for that. Slack flow wears the pipe and can hammer: to hold it full, throttle the line lower down.",
            (lost,),
            place,
        )
        template = "This reverse flow cannot pass here. It would take {:.4g pressure_difference} more at the outlet."
        yield Finding("slack-flow", slack[row] & choked, template, (short,), place)
    yield Finding(
        "implausible",
        slack.any(axis=0) & vacuum,
        "The pressure falls to the vapour pressure. The liquid boils there, and the pipe must withstand a vacuum.",
    )


def _aired_vacuum(line: Line, held: Array) -> Flags:
    """Whether the fluid reaches its vapour pressure anywhere that a vent's air does not reach."""
    lowest = np.maximum(_aired(line, held, False), _aired(line, held, True))[line.pump_row or 0 :].min(axis=0)
    return lowest <= line.ends.vapour_floor(line.fluid) + 1e-3  # type: ignore[no-any-return]


def _if_open(line: Line, drop: Array, floors: Array, reverse: Flags) -> Iterator[Finding]:
    held, slack = _held(line, drop, floors, reverse, 0.0)
    needed = choose(reverse, held[-1], held[line.pump_row or 0])
    for row in _rows(slack):
        yield Finding(
            "slack-flow",
            slack[row],
            "These figures are for a full line. If the fluid leaves at atmospheric pressure, it cannot run full here, "
            "and then needs {:.6g gauge_pressure} gauge where it enters. Give outlet_pressure to have that solved.",
            (needed,),
            (line.lines.steps[row].position,),
        )


def _vacuum(line: Line, pressure: Array, first: int) -> Iterator[Finding]:
    depth = np.minimum(pressure[0], 0.0) - pressure.min(axis=0)
    if anywhere(depth > _DEEPEST_SUCTION):
        lowest = pressure[1:].argmin(axis=0)
        for row in np.unique(lowest).tolist():
            yield Finding(
                "implausible",
                (depth > _DEEPEST_SUCTION) & (lowest == row),
                "After it the pressure is {:.4g pressure_difference} below that at either end. Unless the line is "
                "under pressure it will not run full there, and the pump must lift the fluid to that point.",
                (depth,),
                (line.lines.steps[first + row].position,),
            )
