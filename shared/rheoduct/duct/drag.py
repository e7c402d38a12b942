"""The warnings that go with a fluid's drag reduction."""

from collections.abc import Iterator

import numpy as np

from rheoduct.arrays import Flags, Values, anywhere, choose
from rheoduct.blending import TRANSITION
from rheoduct.duct.friction import THICKEST_INDEX, State
from rheoduct.findings import Finding
from rheoduct.rheology import Fluid, LoopRange
from rheoduct.turbulence import Law
from rheoduct.turbulence.virk import Virk

FURTHEST = 2.0
"""A bore or a wall stress that is beyond those of the loop by more than this factor is an extrapolation."""
VIRK_SCATTER = 0.2
"""On the viscosity at the wall, measured xanthan flows pass the velocity of Virk's asymptote by up to this share."""


def past_virk(fluid: Fluid, diameter: Values, state: State) -> Values:
    """ln of the velocity over that of Virk's asymptote at the same wall stress. Zero until transition is over."""
    with np.errstate(all="ignore"):
        lead = Virk(fluid, diameter, 0.0).lead(state.velocity, fluid.rate(state.wall_stress))
    return choose(state.reynolds >= TRANSITION[1], lead, 0.0)


def rests_on_flow_curve(fluid: Fluid, state: State) -> Flags:
    """Everywhere but in turbulent flow at a loop's stresses, whose friction was measured whatever the viscosity."""
    if not fluid.loop_range:
        return True
    least, most = fluid.loop_range.wall_stress_range
    measured = (state.wall_stress >= least / FURTHEST) & (state.wall_stress <= most * FURTHEST)
    return np.logical_not(measured & (state.reynolds > TRANSITION[0]))


def drag_findings(law: Law, state: State) -> Iterator[Finding]:
    fluid = law.fluid
    if not (fluid.loop_range or anywhere(fluid.drag_reduction > 0)):
        return
    if not anywhere(fast := (state.reynolds > TRANSITION[0]) & (fluid.high_shear_index <= THICKEST_INDEX)):
        return
    with np.errstate(all="ignore"):
        # Enough drag reduction holds a flow at its laminar friction, where it would otherwise be turbulent.
        friction_velocity = np.sqrt(state.laminar_stress / fluid.density)
        reached = state.velocity * np.exp(-law.lead(state.velocity, state.laminar_rate))
        counts = fast & (state.is_turbulent | (reached - fluid.drag_reduction * friction_velocity < state.velocity))
    reduced = counts & (fluid.drag_reduction > 0)
    yield Finding(
        "correlation",
        reduced,
        "The fluid's drag reduction lowers the friction of straight pipe, and is taken as the same in every bore and "
        "at every flow. Pumps, heat and age break a polymer down, and the friction then rises: check the design with "
        "a drag_reduction of 0 too.",
    )
    past = past_virk(fluid, law.diameter, state)
    message = (
        "With this drag reduction the friction falls {}below Virk's asymptote, about the least that polymers are known "
        "to give. It may be higher than this."
    )
    far = (past > VIRK_SCATTER) & rests_on_flow_curve(fluid, state)
    yield Finding("approximate", reduced & (past > 0) & np.logical_not(far), message.format(""))
    yield Finding("out-of-range", reduced & far, message.format("far "))
    if fluid.loop_range:
        yield from _scale_findings(fluid.loop_range, law, state, counts)


def _scale_findings(loop: LoopRange, law: Law, state: State, where: Flags) -> Iterator[Finding]:
    wider = "A wider pipe usually has less drag reduction, so the friction may be higher than this."
    narrower = "Drag reduction changes with the bore, so the friction is uncertain."
    harder = "So high a stress can break the polymer, and the friction may be higher than this."
    gentler = "Drag reduction fades at a low stress, so the friction may be higher than this."
    for name, figure, (least, most), quantity, above, below in (
        ("bore", law.diameter, loop.diameter_range, "diameter", wider, narrower),
        ("wall stress", state.wall_stress, loop.wall_stress_range, "shear_stress", harder, gentler),
    ):
        here, low, high = (f"{{{position}:.3g {quantity}}}" for position in (1, 2, 3))
        span = f"at {low}" if f"{least:.3g}" == f"{most:.3g}" else f"from {low} to {high}"
        template, figures = f"The {name} is {here}, and the drag reduction was measured {span}.", (figure, least, most)
        yield Finding("extrapolated", where & (figure > FURTHEST * most), f"{template} {above}", (figure, *figures))
        yield Finding("extrapolated", where & (figure < least / FURTHEST), f"{template} {below}", (-figure, *figures))
