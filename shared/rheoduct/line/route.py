"""The losses along a line in one direction."""

import math
from collections.abc import Iterator

import numpy as np

from rheoduct import bend
from rheoduct.blending import smoothstep
from rheoduct.duct import notices
from rheoduct.duct.friction import Friction, State
from rheoduct.duct.laminar import Laminar, numerical_error
from rheoduct.line.developing import TABLE_ERROR, excess_coefficient
from rheoduct.line.elements import Bend, Pipe
from rheoduct.line.layout import Placed, Step, steps
from rheoduct.outcomes import OUT_OF_RANGE, Notice, SolveError
from rheoduct.rheology import Fluid

_CREEPING = 1e-40
"""A Reynolds number at which nothing is left of a loss coefficient but its term in 1/Re′."""


class Route:
    """Flow rates here are not negative, and the lift is left out. Each distinct wall is solved once for a flow."""

    def __init__(self, fluid: Fluid, placed: list[Placed], *, reverse: bool) -> None:
        self.fluid = fluid
        self.steps = steps(placed, reverse=reverse)
        numbers: dict[object, int] = {}
        self.wall_of = [numbers.setdefault(step.at[2:], len(numbers)) for step in self.steps]
        walls = {number: step.at for number, step in zip(self.wall_of, self.steps, strict=True)}
        self._walls = [
            (at.section, Friction.of(Laminar.kozicki(fluid, at.section), at.section, at.roughness))
            for at in walls.values()
        ]
        self.narrowest = min(section.area for section, _ in self._walls)

    def states(self, flow_rate: float) -> list[State]:
        with np.errstate(all="ignore"):
            solved = [friction.at_velocity(flow_rate / section.area) for section, friction in self._walls]
        states = [State(*map(float, state)) for state in solved]
        if not all(0 < state.reynolds * state.wall_stress < math.inf for state in states):
            raise SolveError(OUT_OF_RANGE)
        return states

    def losses(self, states: list[State] | None) -> Iterator[tuple[float, float]]:
        """For each step, the energy lost and the kinetic energy gained, in Pa. Without states, their limits at rest."""
        yield_stress = self.fluid.stress_at_rest
        for step, wall in zip(self.steps, self.wall_of, strict=True):
            if states is None:
                # ρU²/2 is Re′ τ_lam/16, and τ_lam tends to the yield stress.
                factor = step.coefficient(_CREEPING) * _CREEPING / 16 if step.coefficient else _slenderness(step)
                yield (factor * yield_stress if factor > 1e-20 else 0.0), 0.0
                continue
            state = states[wall]
            dynamic = self.fluid.density * state.velocity**2 / 2
            if step.coefficient:
                yield step.coefficient(state.reynolds) * dynamic, step.kinetic * dynamic
            else:
                excess = self._excess(wall, state, *step.developing) if step.developing else 0.0
                yield _slenderness(step) * state.wall_stress + excess * dynamic, 0.0

    def drop(self, flow_rate: float) -> float:
        return math.fsum(loss + kinetic for loss, kinetic in self.losses(self.states(flow_rate) if flow_rate else None))

    def numerical_error(self, states: list[State] | None, losses: list[float]) -> float:
        """A bound in Pa, from the fluid's integrals, the shape numbers and the table of developing flow."""
        error = 0.0
        for step, wall, loss in zip(self.steps, self.wall_of, losses, strict=True):
            error += loss * numerical_error(self.fluid, step.at.section)
            if states and step.developing and self._excess(wall, states[wall], *step.developing):
                error += TABLE_ERROR * self.fluid.density * states[wall].velocity ** 2 / 2
        return error

    def restart_notices(self, friction: float) -> Iterator[Notice]:
        """Data say only that the yield stress is below the lowest stress measured. Warn if that leaves much room."""
        low = self.fluid.shear_rate_range[0] if self.fluid.shear_rate_range else 0.0
        room = low and self.fluid.excess_stress(low) * sum(
            _slenderness(step) for step in self.steps if not step.coefficient
        )
        if room > 0.2 * friction:
            yield Notice(
                "approximate",
                f"The restart pressure needs the flow curve at zero shear, and it was measured only down to "
                f"{low:.3g} 1/s. If the stress falls no further, a restart takes about {room:.3g} Pa more.",
            )

    def _excess(self, wall: int, state: State, start: float, end: float) -> float:
        """The developing flow's extra loss, which fades out as turbulence comes in."""
        section, friction = self._walls[wall]
        laminar_share = 1 - smoothstep(state.reynolds) if friction.law else 1.0
        if not laminar_share:
            return 0.0
        n_prime = friction.laminar.n_prime(state.laminar_rate, state.velocity)
        scale = section.hydraulic_diameter * state.reynolds
        upstream = excess_coefficient(n_prime, start / scale) if start else 0.0
        return float(laminar_share * (excess_coefficient(n_prime, end / scale) - upstream))

    def notices(self, states: list[State] | None) -> Iterator[tuple[int, Notice]]:
        """Warnings, each with the position of its element."""
        of_wall: dict[int, list[Notice]] = {}
        pipeless = all(step.coefficient for step in self.steps)
        for step, wall in zip(self.steps, self.wall_of, strict=True):
            section, state = step.at.section, states[wall] if states else None
            found: list[Notice] = []
            if step.type == "pipe":
                if wall not in of_wall:
                    of_wall[wall] = list(self._wall_notices(wall, state))
                found += of_wall[wall]
            elif isinstance(element := step.at.element, Bend) and step.type == "bend":
                speed, reynolds = (state.velocity, state.reynolds) if state else (0.0, 0.0)
                bore = section.hydraulic_diameter
                corrected = bend.uses_correction(reynolds, bend.curvature(bore, element.bend_radius))
                found += bend.bend_notices(self.fluid, bore, speed, reynolds, corrected=corrected)
            elif step.type in ("fitting", "contraction", "expansion") and not self.fluid.is_newtonian:
                found.append(Notice("correlation", "Losses in fittings and changes of bore are Newtonian laws on Re′."))
            if state and pipeless:
                found += notices.range_notices(self.fluid, state.laminar_rate)
            if section.shape != "circle" and step.type not in ("pipe", "loss", "exit"):
                found.append(Notice("approximate", "This loss is known for round pipes, and the section is not one."))
            yield from ((step.position, notice) for notice in found)

    def _wall_notices(self, wall: int, state: State | None) -> Iterator[Notice]:
        section, friction = self._walls[wall]
        yield from notices.method_notices(self.fluid, section)
        if not state:
            yield from notices.range_notices(self.fluid, 0.0)
        else:
            yield from notices.regime_notices(friction, section, state)
            if self.fluid.shear_rate_range:
                turbulent = state.wall_stress > state.laminar_stress
                yield from notices.range_notices(
                    self.fluid, self.fluid.rate(state.wall_stress) if turbulent else state.laminar_rate
                )


def _slenderness(step: Step) -> float:
    """4L/Dh, which turns a wall stress into a pressure drop."""
    assert isinstance(step.at.element, Pipe)
    return 4 * step.at.element.length / step.at.section.hydraulic_diameter
