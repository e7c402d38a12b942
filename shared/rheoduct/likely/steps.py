"""The errors of each step of some lines."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from rheoduct.arrays import Array, Flags, anywhere
from rheoduct.blending import smoothstep
from rheoduct.duct.friction import THICKEST_INDEX, State
from rheoduct.duct.notices import wall_shear_rate
from rheoduct.likely import sources
from rheoduct.likely.budget import Errors
from rheoduct.likely.flow_curve import Evidence, curve_errors, loss_errors
from rheoduct.likely.friction import regime_errors, section_errors, section_terms, turbulent_errors, weighted
from rheoduct.line.compiled import Lines, Losses
from rheoduct.line.elements import Loss
from rheoduct.line.layout import Step
from rheoduct.line.losses.bore_change import tank_loss
from rheoduct.line.walls import column

_USUAL_K1 = 1000.0
"""The laminar constant of a usual fitting, which a bare loss coefficient lacks."""
_OTHERS = ("pipe", "exit", "equipment")
"""Every other step is a fitting. An exit loses the kinetic energy, which is certain."""


def step_errors(lines: Lines, losses: Losses, evidence: Evidence) -> Errors:
    """In Pa, with a row for each step."""
    own, motion, loss = lines.aligned(losses.loss.ndim - 1), losses.motion, losses.loss
    fluid, state, walls, wall = motion.fluid, motion.state, own.walls, own.geometry.wall

    def of_steps(figures: Iterable[Any]) -> Array:
        rows = column(list(figures))
        return rows.reshape(len(rows), *[1] * (loss.ndim - rows.ndim), *rows.shape[1:])

    def at_steps(of_walls: Errors) -> Errors:
        return {
            source: (np.take(low, wall, 0) if np.ndim(low) else low, np.take(high, wall, 0))
            for source, (low, high) in of_walls.items()
        }

    types, rate = [step.type for step in lines.steps], wall_shear_rate(motion.at_walls or fluid, state)
    at = motion.at(wall)
    pipes, equipment = (of_steps([own == name for own in types]) * loss for name in ("pipe", "equipment"))
    errors = _times({sources.SCATTER: evidence.scatter} if evidence.scatter else {}, loss)
    of_curve = at_steps(curve_errors(fluid, evidence, state, rate))
    errors |= _times(loss_errors(of_curve, losses.growth / loss, at.n_prime), loss - equipment)
    of_walls = regime_errors(state, fluid.high_shear_index <= THICKEST_INDEX)
    is_round = walls.is_round.reshape(-1, *[1] * (loss.ndim - 1))
    of_walls |= turbulent_errors(
        fluid, evidence, state, rate, walls.diameter / walls.newtonian_sum, walls.roughness, is_round
    )
    errors |= _times(at_steps(of_walls), pipes)
    if not walls.is_round.all():
        terms = zip(*map(section_terms, (step.at.section for step in lines.steps), lines.uses_fem), strict=True)
        shares = section_errors(fluid, tuple(map(of_steps, terms)), at.reynolds, at.n_prime)
        errors |= _times(shares, pipes)
    if "equipment" in types:
        errors |= weighted(sources.EQUIPMENT, equipment)
    if any(name != "pipe" for name in types):
        fittings, fast = of_steps([name not in _OTHERS for name in types]) * loss, smoothstep(at.reynolds)[0]
        errors |= weighted(sources.FITTINGS, fittings * fast)
        if anywhere(fast < 1):
            tanks = of_steps([name in ("entrance", "exit") for name in types])
            left_out = _left_out(at, tanks, of_steps(map(_is_bare, lines.steps)))
            viscous = sources.VISCOUS_FITTINGS
            errors[viscous] = viscous.low * fittings * (1 - fast), (viscous.high * fittings + left_out) * (1 - fast)
    return errors


def _times(shares: Errors, loss: Array) -> Errors:
    return {source: (low * loss, high * loss) for source, (low, high) in shares.items()}


def _left_out(at: State, tanks: Array, bare: Array) -> Array:
    """The viscous losses that the warnings say are not counted."""
    return np.asarray(tanks * tank_loss(at.laminar_stress, at.n_prime) + bare * _USUAL_K1 / 16 * at.laminar_stress)


def _is_bare(step: Step) -> Flags:
    element = step.at.element
    return step.type == "loss" and isinstance(element, Loss) and element.k_laminar is None and element.k > 0
