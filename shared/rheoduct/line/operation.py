"""A line at its solved flow, for one point or many: the figures, the warnings and the table of elements."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rheoduct.arrays import Flags, Shape, Values, anywhere, choose, spread
from rheoduct.duct.result import REGIMES, regime_number
from rheoduct.findings import Finding
from rheoduct.line import heat_results, notices
from rheoduct.line.compiled import Losses
from rheoduct.line.flow_for_drop import flow_for_drop, stable_flows
from rheoduct.line.heated import HeatedLine
from rheoduct.line.line import Line, Rest
from rheoduct.line.losses.coefficients import Coefficients
from rheoduct.line.profile import Profile, profile
from rheoduct.line.settling import Deposits, deposits
from rheoduct.line.table import element_table
from rheoduct.outcomes import OUT_OF_RANGE, SolveError
from rheoduct.rounding import ROUNDING
from rheoduct.wording import Words, say


@dataclass
class Operation:
    """`values` are named as in LineFlow, and are NaN where they do not exist. `failures` mark the unanswered."""

    line: Line
    points: Shape
    losses: Losses
    profile: Profile
    values: dict[str, Any]
    findings: list[Finding]
    failures: list[Finding] = field(default_factory=list)
    solids: Deposits | None = None

    def naming(self, positions: Sequence[int]) -> str:
        return notices.element_names(positions, self.line.elements)

    @property
    def failed(self) -> Flags:
        return functools.reduce(np.logical_or, (failure.where for failure in self.failures))

    def raise_failure(self) -> None:
        for failure in self.failures:
            if anywhere(failure.where):
                raise SolveError(failure.gravest().message)

    @property
    def velocities(self) -> tuple[Values, Values]:
        """The lowest and the highest mean velocity in any step, whichever way it flows."""
        in_steps = np.take(self.losses.motion.state.velocity, self.line.lines.geometry.wall, 0)
        return in_steps.min(axis=0), in_steps.max(axis=0)

    def temperatures(self) -> dict[str, dict[str, list[Any]]]:
        """The tables of a heated line at a single point, if it has any. See `heat_results.tables`."""
        found = heat_results.tables(self.line, self.losses) if isinstance(self.line, HeatedLine) else ()
        return {
            name: table
            for name, table in zip(("temperature", "temperature_field"), found, strict=False)
            if table["distance"]
        }

    def table(self) -> dict[str, list[Any]]:
        """A row for each step of a single point. See `line.table`."""
        table = element_table(self.line, self.losses, self.profile)
        return table | ({"deposition_velocity": self.solids.velocity.tolist()} if self.solids else {})


def at_flow(line: Line, flow_rate: Values, pressure_drop: Values | None = None) -> Operation:
    """`pressure_drop` is the one that was given, if the flow was solved for."""
    points, ends = line.points(flow_rate), line.ends
    flow_rate = spread(flow_rate, points)
    losses = line.losses(flow_rate)
    drop, slope = line.drop_of(losses)
    failures = [Finding("not-converged", ~np.isfinite(drop), OUT_OF_RANGE)]
    drop = drop if pressure_drop is None else pressure_drop
    along, rest = profile(line, losses, drop), line.rest(points)
    rounding = ROUNDING * (
        np.abs(losses.drop).sum(axis=0) + ends.are_known * (np.abs(ends.outlet) + ends.atmospheric_pressure)
    )
    regimes = regime_number(losses.motion.state)[line.lines.geometry.wall]
    values = {
        "flow_rate": flow_rate,
        "pressure_drop": drop,
        "pressure_drop_slope": slope,
        "restart_pressure": rest.restart,
        "priming_pressure": rest.priming,
        "lift_pressure": rest.lift,
        "hydraulic_power": drop * flow_rate + 0.0,
        "head": drop / line.weight,
        "regime": REGIMES[regimes.max(axis=0)],
        "numerical_error": line.lines.numerical_errors(losses).sum(axis=0) + rounding,
    }
    if ends.are_known:
        values["inlet_pressure"] = ends.supply + (drop if line.pump_row is None else 0.0)
        values["lowest_pressure"] = np.minimum(along.before.min(axis=0), along.after.min(axis=0))
    if solids := deposits(line.lines, losses):
        values |= {"deposition_velocity": np.fmax.reduce(solids.velocity), **solids.at_rest}
    message = "Here the pressure drop falls with flow, as an expansion recovers pressure. It may fit several flows."
    findings = [
        *notices.of_one_line(line.lines, losses, solids),
        *along.findings,
        *_restart_findings(line, losses, values),
        Finding("implausible", (slope < 0) & (not line.may_fold), message),
    ]
    if isinstance(line, HeatedLine):
        values |= heat_results.figures(line, losses)
        values["numerical_error"] += heat_results.loss_error(losses)
        findings += heat_results.findings(line, losses)
        failures[:0] = heat_results.failures(line, losses)
    if line.pump_row is None:
        findings += _priming_findings(line, values, rest, losses)
    return Operation(line, points, losses, along, values, findings, failures, solids)


def at_pressure_drop(line: Line, pressure_drop: Values) -> Operation:
    line.ends.check(line.fluid, pressure_drop)
    slowest, flow = stable_flows(line, pressure_drop) if line.may_fold else [flow_for_drop(line, pressure_drop)] * 2
    lost = np.isnan(flow)
    operation = at_flow(line, choose(lost, 0.0, flow), pressure_drop)
    template = "No flow loses {:.5g pressure_difference} in this line. It needs more resistance, such as an entrance."
    operation.failures.append(
        Finding("not-converged", lost, template, (abs(pressure_drop - operation.values["lift_pressure"]),))
    )
    restart = operation.values["restart_pressure"]
    operation.findings += [
        Finding(
            "implausible",
            (flow < 0) & (pressure_drop >= 0),
            "The flow runs backward: the lift alone takes {:.5g pressure_difference}, and the line has no check valve.",
            (operation.values["lift_pressure"],),
        ),
        Finding(
            "approximate",
            (flow > 0) & (pressure_drop < restart) & (line.fluid.restart_stress > line.fluid.stress_at_rest),
            "This pressure keeps the line moving, but once the fluid has gelled it takes {:.5g pressure_difference} "
            "to start it.",
            (restart,),
        ),
    ]
    if line.may_fold:
        operation.findings.append(Finding("out-of-range", slowest < flow, _several_flows, (slowest,)))
    if line.may_fold or line.lines.check_valves:
        held = operation.values["lift_pressure"] - operation.losses.loss.sum(axis=0) - pressure_drop
    if line.may_fold and not line.lines.check_valves:
        template = "The line would run backward, and the temperature is known only at its inlet. Turn the line round."
        operation.failures.append(Finding("out-of-range", (flow == 0) & (held > 0), template))
    if line.lines.check_valves:
        template = (
            "The line would run backward, so the check valve shuts and nothing flows. "
            "It holds back {:.5g pressure_difference}."
        )
        place = line.lines.steps[line.lines.check_valves[-1]].position
        operation.findings.append(Finding("approximate", (flow == 0) & (held > 0), template, (held,), (place,)))
    return operation


def _several_flows(slowest: float) -> Words:
    other = "about {:.2g flow_rate}" if slowest else "standing still"
    return say(
        f"This pressure fits several flows. The fastest stable one is given, and {other} is stable too. "
        "A line that starts cold, or is once slowed, can stay in that state.",
        slowest,
    )


def _restart_findings(line: Line, losses: Losses, values: dict[str, Any]) -> Iterator[Finding]:
    """Data say only that the yield stress is below the lowest stress measured. Warn if that leaves much room."""
    fluid, pipes = line.fluid, line.lines.laws[0]
    if fluid.shear_rate_range and (low := fluid.shear_rate_range[0]) and isinstance(pipes, Coefficients):
        unknown = fluid.excess_stress(low) - (fluid.restart_stress - fluid.stress_at_rest)
        room = unknown * pipes.slenderness.sum(axis=0)
        yield Finding(
            "approximate",
            room > 0.2 * losses.loss.sum(axis=0),
            "The restart pressure needs the flow curve at zero shear, and it was measured only down to "
            "{1:.3g shear_rate}. "
            "If the stress falls no further, a restart takes about {0:.3g pressure_difference} more.",
            (room, low),
        )


def _priming_findings(line: Line, values: dict[str, Any], rest: Rest, losses: Losses) -> Iterator[Finding]:
    inlet, priming = line.ends.outlet + values["pressure_drop"], values["priming_pressure"]
    over_a_summit = priming > np.maximum(rest.to_outlet, 0.0) + 1e-3
    if anywhere(over_a_summit):
        yield Finding(
            "approximate",
            over_a_summit & (priming > inlet) & (values["flow_rate"] >= 0),
            "The line works as a siphon, which helps only once it is full. "
            "To fill it takes {:.5g gauge_pressure} gauge at the inlet.",
            (priming,),
        )
    yield from velocity_head_findings(line, losses, values["pressure_drop"], 0.05)


def velocity_head_findings(line: Line, losses: Losses, scale: Values, share: float) -> Iterator[Finding]:
    """A line with no entrance starts at speed. Warn if giving it that speed would cost more than `share` of `scale`."""
    steps = line.lines.steps
    if steps[0].type != "entrance" and steps[-1].type == "exit":
        dynamic = losses.motion.dynamic[line.lines.geometry.wall[0]]
        yield Finding(
            "approximate",
            (dynamic > share * np.maximum(np.abs(scale), losses.loss.sum(axis=0))) & (losses.motion.flow_rate[0] > 0),
            "The line has an exit and no entrance, so the fluid comes in at speed, and its velocity head of "
            "{:.3g pressure_difference} is not charged. If it is drawn from a tank, start the line with an entrance: "
            "a pump then has more to do.",
            (dynamic,),
        )
