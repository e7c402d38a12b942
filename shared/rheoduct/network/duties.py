"""What each pump of a solved network does, and the warnings about it."""

import contextlib
import dataclasses
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from rheoduct.findings import Finding
from rheoduct.line.elements import Pipe
from rheoduct.network import failures
from rheoduct.network.drives import Drive
from rheoduct.network.graph import unserved
from rheoduct.network.plan import Plan
from rheoduct.network.state import State
from rheoduct.outcomes import SolveError
from rheoduct.pumps.centrifugal import Pump, Running
from rheoduct.pumps.centrifugal_point import speed_for
from rheoduct.pumps.curve_notices import curve_findings
from rheoduct.pumps.displacement import DisplacementPump, speed_for_flow
from rheoduct.pumps.displacement_point import power_figures, running_findings
from rheoduct.pumps.suction import assumptions, margin_findings
from rheoduct.units import GRAVITY

COLUMNS = (
    *("name", "status", "flow_rate", "head", "pressure_rise", "hydraulic_power", "efficiency", "shaft_power"),
    *("running_speed", "npsh_available", "npsh_required", "npsh_margin"),
    *("flow_factor", "efficiency_factor", "pessimistic_flow_rate"),
)
_MOST_TRIALS = 8
"""For so many drooping pumps the network is solved again, to see whether it has another state."""


def duties(state: State, npsh_available: Mapping[int, float]) -> tuple[dict[str, list[Any]], list[Finding]]:
    """A table with a row for each pump, and findings that are placed at links."""
    weight, findings = float(state.laws.fluid.density) * GRAVITY, []
    rows: dict[int, dict[str, Any]] = {}
    drives = {link: _as_run(state, link, drive) for link, drive in state.laws.drives.items()}
    pessimistic = _pessimistic_flows(state, drives)
    for link, drive in drives.items():
        flow, rise = float(state.flow_rate[link]), float(state.pump_rise[link])
        row = rows[link] = {"name": state.plan.links[link].name, "status": "closed", "flow_rate": flow}
        if not state.problem.is_open[link]:
            continue
        row |= {"status": "running" if flow else "dead-headed", "head": rise / weight, "pressure_rise": rise}
        row |= {"hydraulic_power": rise * flow + 0.0, "npsh_available": npsh_available[link]}
        if drive.running:
            own = list(_centrifugal(row, drive, drive.running, pessimistic[link]))
        else:
            assert isinstance(drive.pump, DisplacementPump)
            own = list(_displacement(row, drive.pump))
        row["npsh_margin"] = row["npsh_available"] - row["npsh_required"]
        own += _of_any_pump(row, drive)
        if flow:
            own += assumptions(drive.fluid, drive.pump.npsh_required is not None, _of_layout(state.plan, link, drive))
        findings += [finding._replace(places=(link,)) for finding in own]
    findings += _other_states(state, drives)
    return {name: [row.get(name, math.nan) for row in rows.values()] for name in COLUMNS}, findings


def _of_layout(plan: Plan, link: int, drive: Drive) -> dict[str, bool]:
    """What is assumed of the pump's suction side, where the link does not say."""
    elements, position = plan.links[link].elements, drive.pump.position
    start, end = plan.graph.start[link], plan.graph.end[link]
    pipes = {place: element for place, element in enumerate(elements) if isinstance(element, Pipe)}
    has_suction = any(place < position for place in pipes)
    spread = plan.elevation[start] != plan.elevation[end] and not any(pipe.rise for pipe in pipes.values())
    return {
        "that the pump stands right at its supply, at that node's elevation (put a suction pipe before it)": bool(
            plan.known[start] and not has_suction
        ),
        "that the link climbs or falls evenly, which sets the pump's level (give its pipes their rise)": bool(
            has_suction and spread
        ),
    }


def _as_run(state: State, link: int, drive: Drive) -> Drive:
    """A centrifugal pump that meets its duty is slowed to the speed at which it just does so."""
    pump, flow, rise = drive.pump, float(state.flow_rate[link]), float(state.pump_rise[link])
    if not (isinstance(pump, Pump) and state.problem.is_open[link] and flow == pump.duty_flow_rate):
        return drive
    if math.isnan(rise):
        raise SolveError(failures.nowhere_to_go(state.plan, link))
    if rise <= 0:
        name = state.plan.links[link].name
        raise SolveError(f"Link {name!r} carries its pump's duty flow, or more, with no pump at all. Throttle it.")
    density = float(drive.fluid.density)
    return drive.at_speed(float(speed_for(pump, flow, rise / (density * GRAVITY), drive.viscosity / density)))


def _speed(running: Running) -> float:
    return math.nan if running.pump.speed is None else float(running.speed_ratio * running.pump.speed)


def _pessimistic_flows(state: State, drives: Mapping[int, Drive]) -> list[float]:
    """With every derated pump on the viscosity at twice its angular speed."""
    doubted = {
        link: drive.at_speed(_speed(drive.running), pessimistic=True)
        for link, drive in drives.items()
        if drive.running and drive.running.derating and not drive.fluid.is_newtonian
    }
    flows = np.full(state.flow_rate.size, np.nan)
    if doubted:
        laws = dataclasses.replace(state.laws, drives={**drives, **doubted})
        with contextlib.suppress(SolveError):
            flows[list(doubted)] = State.solved(state.plan, laws, state.problem.is_open).flow_rate[list(doubted)]
    return list(flows.tolist())


def _centrifugal(row: dict[str, Any], drive: Drive, running: Running, pessimistic: float) -> Iterator[Finding]:
    flow, (first, last) = row["flow_rate"], running.flow_range
    on_curve = first * (1 - 1e-9) <= flow <= last * (1 + 1e-9)
    efficiency = float(running.efficiency(flow)) if on_curve and flow else math.nan
    row |= {"running_speed": _speed(running), "efficiency": efficiency}
    row |= {"shaft_power": row["hydraulic_power"] / efficiency, "npsh_required": math.nan}
    if on_curve:
        row["npsh_required"] = float(running.npsh_required(flow))
    elif flow > last:
        row["status"] = "run-out"
    yield from curve_findings(row, drive.fluid, running, drive.viscosity, pessimistic)
    yield Finding(
        "out-of-range",
        not on_curve and flow > last,
        "The pump runs out, to {:.4g flow_rate}, past the end of its curve at {:.4g flow_rate}. The curve is run on "
        "in a straight line, so every figure that depends on it is rough. Extend the curve, or throttle the pump.",
        (flow, last),
    )
    yield Finding(
        "out-of-range",
        not on_curve and flow < first,
        "The pump's curve says nothing of flows below {:.4g flow_rate}. "
        "Its head is taken to be level there, and is likely higher. Extend the curve.",
        (first,),
    )


def _displacement(row: dict[str, Any], pump: DisplacementPump) -> Iterator[Finding]:
    flow, rise, duty = row["flow_rate"], row["pressure_rise"], pump.duty_flow_rate
    speed = pump.speed
    if duty is not None:
        speed = min(speed_for_flow(pump, duty, rise), math.inf if pump.max_speed is None else pump.max_speed)
    assert speed is not None
    pumped = pump.displacement * speed - pump.slip * rise if rise >= pump.relief else flow
    row |= {"running_speed": speed, **{name: float(value) for name, value in power_figures(pump, pumped, rise).items()}}
    row["npsh_required"] = math.nan if pump.npsh_required is None else pump.npsh_required
    relieves = bool(flow and rise >= pump.relief)
    row["status"] = "relieving" if relieves else row["status"]
    yield from running_findings(pump, relieves, pumped, flow, rise)
    yield Finding(
        "out-of-range",
        not flow and rise >= pump.relief,
        "The relief valve opens at {:.5g pressure_difference}, and all of the pump's flow goes back through it.",
        (pump.relief,),
    )


def _of_any_pump(row: dict[str, Any], drive: Drive) -> Iterator[Finding]:
    flow, duty = row["flow_rate"], drive.pump.duty_flow_rate
    yield Finding(
        "out-of-range",
        not flow,
        "The pump is dead-headed: its {:.4g head} of head moves nothing, and it will overheat. "
        "It is taken to have a non-return valve.",
        (row["head"],),
    )
    if duty is not None:
        message = "The pump gives {1:.4g flow_rate}, which is {0:.4g flow_rate} short of its duty."
        yield Finding("out-of-range", 0 < flow < duty * (1 - 1e-9), message, (duty - flow, flow))
    available, required = row["npsh_available"], row["npsh_required"]
    lacking = (0.0 if math.isnan(required) else required) - available
    yield Finding(
        "cavitation",
        lacking > 0,
        "The pump lacks {:.3g head} of NPSH, so it cavitates or starves, and the flows given will not be reached. "
        "Raise the level of its supply by that much, or widen its suction side.",
        (lacking,),
    )
    yield from margin_findings(row["npsh_margin"], drive.pump, drive.fluid)


def _other_states(state: State, drives: Mapping[int, Drive]) -> Iterator[Finding]:
    """A pump whose curve rises somewhere may be able both to run and to stand dead-headed."""
    fall, trials = state.plan.graph.across(state.solution.balance.potential), 0
    for link, drive in drives.items():
        if not (drive.running and state.problem.is_open[link] and (np.diff(drive.running.pump.listed[1]) > 0).any()):
            continue
        flow, holding = float(state.flow_rate[link]), state.problem.holding[link]
        peak = float(drive.running.greatest_head * drive.fluid.density * GRAVITY)
        shut_off, message = drive.rise(0.0)[0], "The pump's curve droops, and allows another state: "
        if not flow:
            doubt = -fall[link] + holding < peak
            message += "once it is moving, it may keep running against this pressure."
        elif drive.rise(flow)[1] > 0:
            doubt = True
            message += "it runs where its head rises with flow, so it may surge, or lose its share to another pump."
        else:
            doubt = state.pump_rise[link] > shut_off
            if doubt and (trials := trials + 1) <= _MOST_TRIALS:
                doubt = _could_stand(state, link, shut_off - holding)
            message += "it runs above its head at zero flow, and if it is started last it may stay dead-headed."
        yield Finding("out-of-range", doubt, message, places=(link,))


def _could_stand(state: State, link: int, most: float) -> bool:
    """Whether the rest of the network, with this link closed, puts more than `most` Pa against it."""
    plan, is_open = state.plan, state.problem.is_open.copy()
    is_open[link] = False
    if any(unserved(plan.graph, plan.known, plan.demand, is_open, plan.one_way)):
        return False
    try:
        without = State.solved(plan, state.laws, is_open)
    except SolveError:
        return False
    return bool(-plan.graph.across(without.solution.balance.potential)[link] > most)
