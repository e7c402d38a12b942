"""`duct_flow`: flow to pressure gradient, or gradient to flow."""

import dataclasses
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rheoduct.arrays import Shape, Values, anywhere, choose, spread, take
from rheoduct.checks import as_values, points_of, require_single, within
from rheoduct.duct import notices
from rheoduct.duct.drag import drag_findings, rests_on_flow_curve
from rheoduct.duct.friction import NEW_STEEL, Friction, State, transition_velocity
from rheoduct.duct.laminar import Laminar, numerical_error
from rheoduct.duct.result import REGIMES, DuctFlow, regime_number
from rheoduct.duct.settling import Settling, require_passage
from rheoduct.findings import summarise
from rheoduct.outcomes import OUT_OF_RANGE, InputError, Progress, SolveError, no_progress
from rheoduct.quantities import takes_quantities
from rheoduct.rheology import Fluid
from rheoduct.rounding import ROUNDING
from rheoduct.sections import Section
from rheoduct.turbulence import LAWS, Law
from rheoduct.turbulence.virk import Virk

METHODS = ("kozicki", "similar-ellipses", "fem")
_PIECE = 16_384
"""About this many points stay in the processor's cache."""


@takes_quantities
def duct_flow(
    fluid: Fluid,
    section: Section,
    *,
    flow_rate: ArrayLike | None = None,
    mean_velocity: ArrayLike | None = None,
    pressure_gradient: ArrayLike | None = None,
    method: str = "kozicki",
    tolerance: float = 0.001,
    roughness: ArrayLike = NEW_STEEL,
    turbulence: str = "wilson-thomas",
    progress: Progress = no_progress,
) -> DuctFlow:
    """The pressure gradient that a flow needs in a long straight duct, or the flow that a gradient gives.

    Give exactly one of the flow rate, the mean velocity and the gradient. It may be an array, and may be zero or
    negative. At zero flow the gradient is the least that would start it. The roughness, a round pipe's bore and the
    fluid's constants may be arrays too, and all broadcast together.

    Args:
        fluid: Any `Fluid`.
        section: Any `Section`.
        flow_rate (m³/s): The volume that passes.
        mean_velocity (m/s): The flow rate over the area.
        pressure_gradient (Pa/m): The fall in pressure along the duct, −dp/dz, from friction alone.
        method: How laminar flow is solved. "kozicki" is quick, and exact in a circle or a slit. "similar-ellipses" is
            for a power law in an ellipse. "fem" solves by finite elements; it is laminar only, and takes one fluid in
            one section.
        tolerance: The relative error that "fem" aims for.
        roughness (m): That of the wall. By default new steel's.
        turbulence: The turbulent law: "wilson-thomas", "dodge-metzner" or "darby".
        progress: A function that is called with the share of the work done, from 0 to 1. It may raise to stop the
            solve.

    Returns:
        A `DuctFlow`.

    Source:
        Kozicki, Chou and Tiu (1966). The turbulent laws are those of Wilson and Thomas, Dodge and Metzner (1959), and
        Darby, Mun and Boger (1992). They were not checked against the papers themselves.
    """
    options = {"flow_rate": flow_rate, "mean_velocity": mean_velocity, "pressure_gradient": pressure_gradient}
    given = [name for name, value in options.items() if value is not None]
    if len(given) != 1:
        raise InputError("flow_rate", "Give exactly one of flow_rate, mean_velocity and pressure_gradient.")
    name = given[0]
    point = as_values(name, options[name])
    if not np.isfinite(point).all():
        raise InputError(name, "Must be finite.")
    for key, value, known in (("method", method, METHODS), ("turbulence", turbulence, tuple(LAWS))):
        if value not in known:
            raise InputError(key, f"Must be one of {', '.join(known)}, not {value!r}.")
    roughness = within(0, np.inf, roughness=roughness)
    friction = friction_of(fluid, section, method, roughness, turbulence)
    shape = points_of(friction, point)
    require_passage(fluid.solids, section.hydraulic_diameter)
    with np.errstate(all="ignore"):
        if method != "fem":
            return _with_solids(_quick(friction, section, name, point, method, shape), fluid, section, roughness)
        from rheoduct.duct.exact import exact_flow  # scikit-fem loads only when it is needed.

        require_single(fluid=fluid, section=section, roughness=friction)
        quick = _quick(Friction(friction.laminar, None), section, name, point, "kozicki", shape)
        if anywhere(np.isnan(quick.wall_stress)):
            raise SolveError(OUT_OF_RANGE)
        quick = dataclasses.replace(quick, transition_velocity=float(transition_velocity(friction)))
    exact = exact_flow(fluid, section, quick, name == "pressure_gradient", tolerance, progress)
    return _with_solids(exact, fluid, section, roughness)


def _with_solids(flow: DuctFlow, fluid: Fluid, section: Section, roughness: Values) -> DuctFlow:
    if not fluid.solids:
        return flow
    with np.errstate(all="ignore"):
        settling = Settling.of(fluid, fluid.solids, section.hydraulic_diameter, roughness)
    speed = np.abs(flow.mean_velocity)
    turbulent = speed > flow.transition_velocity
    findings = tuple(settling.findings(speed, turbulent=turbulent, is_round=section.shape == "circle"))
    return dataclasses.replace(
        flow,
        **settling.at_rest,
        deposition_velocity=settling.velocity,
        warnings=(*flow.warnings, *summarise(findings)),
        findings=(*flow.findings, *findings),
    )


def _laminar(fluid: Fluid, section: Section, method: str) -> Laminar:
    return Laminar.similar_ellipses(fluid, section) if method == "similar-ellipses" else Laminar.kozicki(fluid, section)


def friction_of(fluid: Fluid, section: Section, method: str, roughness: Values, turbulence: str) -> Friction:
    return Friction.of(_laminar(fluid, section, method), roughness, LAWS[turbulence])


def _quick(friction: Friction, section: Section, name: str, point: Values, method: str, shape: Shape) -> DuctFlow:
    fluid, diameter = friction.laminar.fluid, section.hydraulic_diameter
    point, by_gradient = spread(point, shape), name == "pressure_gradient"
    size = abs(point) * (diameter / 4 if by_gradient else 1 / section.area if name == "flow_rate" else 1)
    state = _state(friction, size, by_gradient)
    figures = _all_figures(friction.laminar, state, section.area, name, point)
    findings = [*notices.method_findings(fluid, section, method)]
    if friction.law:
        is_round, is_smooth = section.shape == "circle", getattr(section, "is_smooth", False)
        findings += notices.regime_findings(friction.law, state, is_round=is_round, is_smooth=is_smooth)
        findings += drag_findings(friction.law, state)
        felt = 0.0 if friction.law.for_smooth_pipes else friction.law.roughness
        findings += notices.wall_findings(fluid, state, figures["wall_shear_rate"], felt)
    findings += notices.range_findings(fluid, figures["wall_shear_rate"], rests_on_flow_curve(fluid, state))
    if anywhere(failed := np.isnan(state.wall_stress)):
        if failed.all():
            raise SolveError(OUT_OF_RANGE)
        findings.append(notices.failure_finding(failed))
    onset, numbers = transition_velocity(friction), section.shape_numbers
    error = float(np.max(numerical_error(fluid, numbers.error), initial=0))
    if by_gradient:  # Near the yield stress, the rounding of the gradient is magnified by 1/n′.
        error += ROUNDING / float(np.fmin.reduce(state.n_prime, axis=None, initial=1))
    return DuctFlow(
        **figures,
        transition_velocity=onset if np.ndim(onset) else float(onset),
        regime=REGIMES[regime_number(state)],
        a=numbers.a,
        b=numbers.b,
        error_estimates={"flow_rate" if by_gradient else "pressure_gradient": error},
        warnings=summarise(findings),
        findings=tuple(findings),
    )


def _state(friction: Friction, size: Values, by_stress: bool) -> State:
    """At a velocity or a wall stress that is not negative, and has a value for every point."""
    yield_stress, shape = friction.laminar.fluid.stress_at_rest, np.shape(size)
    solve, least = (friction.at_wall_stress, yield_stress) if by_stress else (friction.at_velocity, 0.0)
    if not anywhere(resting := size <= least):
        return solve(size)
    state = solve(spread(choose(resting, 2 * least + 1e-3, size), shape)).with_rest(resting, yield_stress)
    return State(*(spread(figure, shape) for figure in state))


def state_at(friction: Friction, speed: Values) -> State:
    """At a mean velocity that is not negative."""
    return _state(friction, spread(speed, points_of(friction, speed)), False)


def bare_gradient(fluid: Fluid, section: Section, flow_rate: Values, *, roughness: Values, turbulence: str) -> Values:
    """The gradient by the quick method, without the other figures and the warnings."""
    with np.errstate(all="ignore"):
        state = state_at(
            friction_of(fluid, section, "kozicki", roughness, turbulence), np.abs(flow_rate) / section.area
        )
    return np.copysign(state.wall_stress * 4 / section.hydraulic_diameter, flow_rate + 0.0)


def _all_figures(laminar: Laminar, state: State, area: Values, name: str, point: Values) -> dict[str, Any]:
    """Fresh memory costs more than the arithmetic. So the figures share one block, which is filled in pieces."""
    shape = np.shape(point)
    if not shape:
        return {key: float(value) for key, value in _figures(laminar, state, area, name, point).items()}
    block, rows = None, max(1, _PIECE // max(1, math.prod(shape[1:])))
    for first in range(0, max(1, shape[0]), rows):
        piece = slice(first, first + rows)
        some = State(*(take(figure, shape, piece) for figure in state))
        found = _figures(take(laminar, shape, piece), some, take(area, shape, piece), name, take(point, shape, piece))
        block = np.empty((len(found), *shape)) if block is None else block
        np.stack(list(found.values()), out=block[:, piece])
    assert block is not None
    return dict(zip(found, block, strict=True))


def _figures(laminar: Laminar, state: State, area: Values, name: str, point: Values) -> dict[str, Values]:
    """`point` is the figure that was given, which has this `name`. `state` is that of the forward flow."""
    velocity, peak = state.velocity, laminar.max_velocity(state.laminar_rate)
    if anywhere(state.is_turbulent):
        peak = choose(state.is_turbulent, np.nan, peak)
    per_velocity = np.divide(state.wall_stress, velocity)
    fanning, stiffness = 2 / laminar.fluid.density * per_velocity / velocity, state.steepness * per_velocity
    if anywhere(resting := velocity == 0):
        peak, fanning = choose(resting, 0.0, peak), choose(resting, np.nan, fanning)
        stiffness = choose(resting, laminar.stiffness_at_rest(), stiffness)
    figures = {
        "mean_velocity": velocity,
        "pressure_gradient_slope": stiffness * (4 / (laminar.diameter * area)),
        "max_velocity": peak,
        "wall_stress": state.wall_stress,
        "wall_shear_rate": notices.wall_shear_rate(laminar.fluid, state),
        "reynolds": state.reynolds,
        "fanning": fanning,
        "n_prime": state.n_prime,
        "k_prime": state.laminar_stress * np.exp(-state.n_prime * np.log(velocity * (8 / laminar.diameter))),
    }
    if anywhere(point < 0):
        for key in ("mean_velocity", "max_velocity", "wall_stress"):
            figures[key] = np.copysign(figures[key], point + 0.0) + 0.0
    if name == "pressure_gradient":
        figures["wall_stress"] = point * (laminar.diameter / 4)
    figures["flow_rate"] = figures["mean_velocity"] * area
    figures["pressure_gradient"] = figures["wall_stress"] * (4 / laminar.diameter)
    if anywhere(failed := np.isnan(state.wall_stress)):
        figures = {key: choose(failed, np.nan, values) for key, values in figures.items()}
    return figures | {name: point}


class Correlation(NamedTuple):
    law: str
    fanning: float
    pressure_gradient: float
    note: str


def correlations(
    fluid: Fluid, section: Section, mean_velocity: float, *, roughness: float = NEW_STEEL, method: str = "kozicki"
) -> Iterator[Correlation]:
    """What each turbulent law that admits the fluid gives at one velocity, and Virk's floor."""
    laminar = _laminar(fluid, section, method)
    laws: list[type[Law]] = [*LAWS.values(), Virk]
    for law in laws:
        try:
            friction = Friction.of(laminar, roughness, law)
        except InputError:
            continue
        if friction.law is None or not friction.has_law:
            return
        with np.errstate(all="ignore"):
            stress = float(friction.at_velocity(np.abs(mean_velocity)).wall_stress)
            notes = [
                f"outside its ground: {template.format(figure)}"
                for holds, template, figure in friction.law.objections(stress)
                if holds
            ]
        if law is Virk:
            notes.append("the floor for drag-reducing polymers")
        elif law.for_smooth_pipes and roughness:
            notes.append("smooth pipe")
        gradient = float(np.copysign(4 * stress / section.hydraulic_diameter, mean_velocity))
        yield Correlation(law.name, float(2 * stress / (fluid.density * mean_velocity**2)), gradient, "; ".join(notes))
