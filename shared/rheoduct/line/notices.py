"""The warnings about the steps of some lines."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from rheoduct.arrays import Flags, Indices, Values, anywhere
from rheoduct.blending import LAMINAR_LIMIT
from rheoduct.duct import notices
from rheoduct.duct.drag import drag_findings, rests_on_flow_curve
from rheoduct.findings import Finding
from rheoduct.line.compiled import Lines, Losses
from rheoduct.line.elements import Element, Loss
from rheoduct.line.fittings import SIZES, nominal_size
from rheoduct.line.layout import BORE_CHANGE, Step, bores_differ
from rheoduct.line.losses.bore_change import tank_loss
from rheoduct.line.settling import Deposits, deposits
from rheoduct.rheology import Fluid
from rheoduct.sections import Section
from rheoduct.turbulence import WilsonThomas

_NOTICEABLE = 0.05
"""A loss that is left out is warned of if it is more than this share of the line's."""
_FEM_DOUBT = 0.01
_KNOWN_IN_ROUND_PIPES = ("fitting", "check-valve", "valve", "entrance", BORE_CHANGE)


def step_findings(
    lines: Lines, losses: Losses, solids: Deposits | None = None
) -> Iterator[tuple[Sequence[Sequence[int]], Finding]]:
    """Each finding with the steps that each of its rows is about. An array with no axis for rows holds for them all.

    `solids` saves working out the `deposits` again, if the caller has them.
    """
    own, motion = lines.aligned(losses.loss.ndim - 1), losses.motion
    fluid, state, walls, wall_of = motion.fluid, motion.state, own.walls, own.geometry.wall.tolist()
    of_type: dict[str, list[int]] = {}
    for row, step in enumerate(lines.steps):
        of_type.setdefault(step.type, []).append(row)
    pipes = _by_wall(of_type.get("pipe", ()), wall_of, len(walls.line))
    law = WilsonThomas(fluid, walls.diameter / walls.newtonian_sum, walls.roughness)
    for finding in notices.regime_findings(law, state, is_round=walls.is_round, is_smooth=walls.is_smooth):
        yield pipes, finding
    for finding in drag_findings(WilsonThomas(motion.at_walls or fluid, law.diameter, law.roughness), state):
        yield pipes, finding
    rate = notices.wall_shear_rate(motion.at_walls or fluid, state)
    for finding in notices.wall_findings(fluid, state, rate, walls.roughness):
        yield pipes, finding
    if fluid.shear_rate_range:
        for finding in notices.range_findings(fluid, rate, rests_on_flow_curve(fluid, state)):
            yield pipes, finding
        piped = {lines.steps[row].line for row in of_type.get("pipe", ())}
        if bare := [row for row, step in enumerate(lines.steps) if step.line not in piped]:
            for finding in notices.range_findings(fluid, state.laminar_rate, state.velocity > 0):
                yield _by_wall(bare, wall_of, len(walls.line)), finding
    for law_of_loss in own.laws[1:]:
        for finding in law_of_loss.findings(motion):
            yield [[row] for row in law_of_loss.rows.tolist()], finding
    if fittings := [*of_type.get("fitting", ()), *of_type.get("check-valve", ())]:
        yield from _fitting_findings(fluid, lines.steps, fittings)
    if fixed := of_type.get("loss"):
        yield from _bare_loss_findings(own, losses, fixed)
    if tanks := [*of_type.get("entrance", ()), *of_type.get("exit", ())]:
        yield [[row] for row in tanks], _tank_finding(own, losses, np.array(tanks))
    if solids := solids or deposits(lines, losses):
        for finding in solids.findings:
            yield [[row] for row in solids.pipes], finding
    if walls.meshed:
        errors = walls.fem_errors(fluid, state)
        template = "At this flow the curve by finite elements may be off by {:.1%}. Allow for that."
        yield (
            pipes,
            Finding("not-converged", (errors > _FEM_DOUBT) & np.logical_not(state.is_turbulent), template, (errors,)),
        )
    if not walls.is_round.all():
        yield from _section_findings(fluid, lines.steps)


def _by_wall(rows: Iterable[int], wall_of: list[int], walls: int) -> list[list[int]]:
    groups: list[list[int]] = [[] for _ in range(walls)]
    for row in rows:
        groups[wall_of[row]].append(row)
    return groups


def _fitting_findings(
    fluid: Fluid, steps: Sequence[Step], rows: list[int]
) -> Iterator[tuple[list[list[int]], Finding]]:
    yield (
        [rows],
        Finding("correlation", np.logical_not(fluid.is_newtonian), "Losses in fittings are Newtonian laws on Re′."),
    )
    message = (
        f"The 3-K constants are for nominal sizes of {SIZES[0]:g} to {SIZES[1]:g} inches, "
        "and this bore is outside them."
    )
    for section, some in _by_section(steps, rows):
        size = nominal_size(section)
        yield [some], Finding("approximate", (size < SIZES[0]) | (size > SIZES[1]), message)


def _bare_loss_findings(lines: Lines, losses: Losses, rows: list[int]) -> Iterator[tuple[list[list[int]], Finding]]:
    """At rest it matters only to a fluid with a yield stress, whose restart pressure then lacks this element."""
    state, gels = losses.motion.state, losses.motion.fluid.restart_stress > 0
    viscous = np.asarray((state.reynolds < LAMINAR_LIMIT) & ((state.velocity > 0) | gels))
    message = (
        "The flow is viscous, and k is taken as a turbulent coefficient, so the loss may be many times too low. "
        "Give k_laminar, which for most fittings is 300 to 2000, or 0 if k already allows for this flow."
    )
    for row in rows if anywhere(viscous) else ():
        if isinstance(loss := lines.steps[row].at.element, Loss) and loss.k_laminar is None:
            yield [[row]], Finding("approximate", viscous[lines.geometry.wall[row]] & (loss.k > 0), message)


def _by_section(steps: Sequence[Step], rows: Iterable[int]) -> Iterable[tuple[Section, list[int]]]:
    groups: dict[int, tuple[Section, list[int]]] = {}
    for row in rows:
        groups.setdefault(id(steps[row].at.section), (steps[row].at.section, []))[1].append(row)
    return groups.values()


def _tank_finding(lines: Lines, losses: Losses, rows: Indices) -> Finding:
    state, wall = losses.motion.state, lines.geometry.wall[rows]
    left_out: Values = tank_loss(np.take(state.laminar_stress, wall, 0), np.take(state.n_prime, wall, 0))
    return Finding(
        "approximate",
        left_out > _NOTICEABLE * lines.totals(losses.loss)[lines.geometry.line[rows]],
        "In so viscous a flow, converging from a tank or spreading into one costs about {:.2g pressure_difference}, "
        "which is left out. To count it, give the tank as a short pipe of its own bore.",
        (left_out,),
    )


def _section_findings(fluid: Fluid, steps: Sequence[Step]) -> Iterator[tuple[list[list[int]], Finding]]:
    pipes = [row for row, step in enumerate(steps) if step.type == "pipe"]
    for method, uses_fem in (("kozicki", False), ("fem", True)):
        for section, rows in _by_section(steps, (row for row in pipes if steps[row].at.uses_fem == uses_fem)):
            for finding in notices.method_findings(fluid, section, method, in_line=True):
                yield [rows], finding
    for row, step in enumerate(steps):
        if step.type in _KNOWN_IN_ROUND_PIPES and any(
            at and at.section.shape != "circle" for at in (step.at, step.after)
        ):
            exists: Flags = bores_differ(step.at.section, step.after.section) if step.after else True
            yield (
                [[row]],
                Finding("approximate", exists, "This loss is known for round pipes, and the section is not one."),
            )


def of_one_line(lines: Lines, losses: Losses, solids: Deposits | None = None) -> Iterator[Finding]:
    """The findings of a single line, each placed at its elements."""
    axes = losses.loss.ndim

    def row_of(value: object, row: int) -> object:
        return value[row if len(value) > 1 else 0] if isinstance(value, np.ndarray) and value.ndim == axes else value

    for groups, finding in step_findings(lines, losses, solids):
        if not anywhere(finding.where):
            continue
        for row, group in enumerate(groups):
            where: Flags = row_of(finding.where, row)  # type: ignore[assignment]
            if group and anywhere(where):
                figures = tuple(row_of(figure, row) for figure in finding.figures)
                yield Finding(finding.code, where, finding.text, figures, tuple(lines.steps[i].position for i in group))


def element_names(positions: Sequence[int], elements: Sequence[Element]) -> str:
    """Such as "Elements 2, 5 (FV-101)"."""
    places = sorted(set(positions))
    names = [f"{place} ({tag})" if (tag := elements[place].tag) else str(place) for place in places[:8]]
    more = f" and {len(places) - 8} more" if len(places) > 8 else ""
    return f"Element{'s' * (len(places) > 1)} {', '.join(names)}{more}"
