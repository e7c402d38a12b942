"""The warnings about a solved network. A finding's places are links, unless it is said to be about nodes."""

from collections.abc import Iterator, Sequence

import numpy as np

from rheoduct.arrays import Array, Mask, anywhere
from rheoduct.findings import Finding
from rheoduct.line.notices import step_findings
from rheoduct.network.parts import Link, Node
from rheoduct.network.profile import Profile
from rheoduct.network.state import State

_MOST_NAMED = 20


def naming(noun: str, parts: Sequence[Node] | Sequence[Link], places: Sequence[int]) -> str:
    """Such as "Links P-101, return"."""
    some = sorted(set(places))
    more = f" and {len(some) - _MOST_NAMED} more" if len(some) > _MOST_NAMED else ""
    return f"{noun}{'s' * (len(some) > 1)} {', '.join(str(parts[place].name) for place in some[:_MOST_NAMED])}{more}"


def _at(finding: Finding) -> Finding:
    """Placed where it holds."""
    return finding._replace(places=tuple(np.flatnonzero(finding.where).tolist()))


def boiling(pressure: Array, vapour_floor: float) -> Finding:
    """At nodes. `vapour_floor` is the gauge pressure at which the fluid boils."""
    message = (
        "The pressure is as much as {:.4g pressure_difference} below the vapour pressure. "
        "The liquid boils or draws in air there, so the flows given will not be reached."
    )
    return _at(Finding("cavitation", vapour_floor - pressure > 1e-3, message, (vapour_floor - pressure,)))


def of_nodes(state: State, vapour_floor: float) -> Iterator[Finding]:
    yield boiling(state.pressure_range[1], vapour_floor)
    parts = state.plan.graph.parts(state.problem.is_open)
    cut_off = ~np.isin(parts, parts[state.plan.known])
    yield _at(Finding("stagnant", cut_off, "No open link leads to a known pressure, so the pressure here is unknown."))
    message = "The links around stand still or throttle, so the pressure is not definite. The table gives its range."
    yield _at(Finding("stagnant", np.isnan(state.pressure) & ~cut_off, message))


def of_links(state: State, along: Profile, vapour_floor: float) -> Iterator[Finding]:
    plan, fluid, share = state.plan, state.laws.fluid, np.abs(state.restart_share)
    figures = (np.nan_to_num(share, nan=-1.0), np.isnan(state.pressure_drop))
    yield _at(Finding("stagnant", state.status == "stagnant", _stagnant, figures))
    yield _at(Finding("stagnant", state.status == "shut", "Nothing flows, since the pressures hold a valve shut."))
    yield _at(
        Finding(
            "slack-flow",
            (depth := _below_floor(state, along, vapour_floor)) > 1e-3,
            "These figures are for full pipes, but the pressure falls as much as {:.4g pressure_difference} too low "
            "to keep them full. Throttle further down, or split the network there with a node at the atmosphere's "
            "pressure.",
            (depth,),
        )
    )
    most = np.array([link.max_flow_rate for link in plan.links], float)
    message = "The flow runs backward, and is larger than max_flow_rate, which limits only a forward flow."
    yield _at(Finding("implausible", -state.flow_rate > most, message))
    if fluid.restart_stress > fluid.stress_at_rest and state.flow_rate.any():
        message = "A network is solved as it runs. The static yield stress plays no part, so a restart may take more."
        yield Finding("approximate", True, message)
    yield from _of_elements(state)


def _stagnant(share: float, is_indefinite: bool) -> str:
    message = "Nothing flows, so the product stands and may spoil or set."
    if is_indefinite and share > 0:
        return f"{message} If the plugs share the load, the nearest to moving sees {share:.0%} of its restart pressure."
    return f"{message} The nearest to moving sees {share:.1%} of its restart pressure." if share > 0 else message


def _below_floor(state: State, along: Profile, vapour_floor: float) -> Array:
    """For each link, how far the static pressure falls below the vapour's in a pipe, or the atmosphere's at a vent."""
    lines = state.plan.lines
    floor = np.array([{"pipe": vapour_floor, "vent": 0.0}.get(step.type, -np.inf) for step in lines.steps])
    static = np.minimum(along.before, along.after) - state.losses.motion.dynamic[lines.geometry.wall]
    return np.maximum.reduceat(floor - static, lines.first_rows)


def _of_elements(state: State) -> Iterator[Finding]:
    """Each finding of the lines once, with the figures of the link in which it is gravest."""
    plan = state.plan
    counts = [bool(link.elements) and not link.closed for link in plan.links]
    link_of = plan.lines.geometry.line.tolist()
    for groups, finding in step_findings(plan.lines, state.losses):
        if not anywhere(finding.where):
            continue
        where: Mask = np.broadcast_to(finding.where, len(groups)).copy()
        places = []
        for row in np.flatnonzero(where).tolist():
            links = [link_of[step] for step in groups[row] if counts[link_of[step]]]
            where[row] = bool(links)
            places += links
        yield finding._replace(where=where, places=tuple(places))
