"""`duct_flow`: flow to pressure gradient, or gradient to flow."""

import dataclasses
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rheoduct.arrays import Values
from rheoduct.duct import notices
from rheoduct.duct.friction import NEW_STEEL, Friction, State, transition_velocity
from rheoduct.duct.laminar import Laminar, numerical_error
from rheoduct.duct.result import DuctFlow, regime_of
from rheoduct.outcomes import OUT_OF_RANGE, InputError, Progress, SolveError, no_progress
from rheoduct.rheology import Fluid
from rheoduct.sections import Section
from rheoduct.turbulence import LAWS, Law
from rheoduct.turbulence.virk import Virk

METHODS = ("kozicki", "similar-ellipses", "fem")


def duct_flow(
    fluid: Fluid,
    section: Section,
    *,
    flow_rate: ArrayLike | None = None,
    mean_velocity: ArrayLike | None = None,
    pressure_gradient: ArrayLike | None = None,
    method: str = "kozicki",
    tolerance: float = 0.001,
    roughness: float = NEW_STEEL,
    turbulence: str = "wilson-thomas",
    progress: Progress = no_progress,
) -> DuctFlow:
    """Developed flow, from one of the flow rate (m³/s), the mean velocity (m/s) and the gradient −dp/dz (Pa/m).

    Each may be an array, and may be zero or negative. At zero flow the gradient is the least that would start it.
    `tolerance` applies to `fem`, which is laminar.
    """
    options = {"flow_rate": flow_rate, "mean_velocity": mean_velocity, "pressure_gradient": pressure_gradient}
    given = [name for name, value in options.items() if value is not None]
    if len(given) != 1:
        raise InputError("flow_rate", "Give exactly one of flow_rate, mean_velocity and pressure_gradient.")
    name = given[0]
    try:
        point = np.array(options[name], float)[()]
    except (TypeError, ValueError):
        raise InputError(name, "Must be a number in SI, or an array of them. rheoduct.to_si reads units.") from None
    if not np.isfinite(point).all():
        raise InputError(name, "Must be finite.")
    for key, value, known in (("method", method, METHODS), ("turbulence", turbulence, tuple(LAWS))):
        if value not in known:
            raise InputError(key, f"Must be one of {', '.join(known)}, not {value!r}.")
    friction = Friction.of(_laminar(fluid, section, method), section, roughness, LAWS[turbulence])
    with np.errstate(all="ignore"):
        if method != "fem":
            return _quick(friction, section, name, point, method)
        from rheoduct.duct.exact import exact_flow  # scikit-fem loads only when it is needed.

        quick = _quick(Friction(friction.laminar, None), section, name, point, "kozicki")
        quick = dataclasses.replace(quick, transition_velocity=transition_velocity(friction))
    return exact_flow(fluid, section, quick, name == "pressure_gradient", tolerance, progress)


def _laminar(fluid: Fluid, section: Section, method: str) -> Laminar:
    return Laminar.similar_ellipses(fluid, section) if method == "similar-ellipses" else Laminar.kozicki(fluid, section)


def _quick(friction: Friction, section: Section, name: str, point: Values, method: str) -> DuctFlow:
    fluid, diameter = friction.laminar.fluid, section.hydraulic_diameter
    by_gradient = name == "pressure_gradient"
    size = abs(point) * (diameter / 4 if by_gradient else 1 / section.area if name == "flow_rate" else 1)
    moving = size > (fluid.stress_at_rest if by_gradient else 0)
    all_move = moving.all()
    solve = friction.at_wall_stress if by_gradient else friction.at_velocity
    state = solve(size if all_move else np.asarray(size)[moving])
    if not np.isfinite(state.wall_stress * state.reynolds).all():
        raise SolveError(OUT_OF_RANGE)
    figures = _figures(friction, state)
    warnings = (
        *notices.method_notices(fluid, section, method),
        *notices.regime_notices(friction, section, state),
        *notices.range_notices(fluid, figures["wall_shear_rate"]),
    )
    if not all_move:
        warnings += tuple(notices.range_notices(fluid, 0.0))
        at_rest = {"regime": "at-rest", "wall_stress": fluid.stress_at_rest}
        at_rest |= dict.fromkeys(("fanning", "n_prime", "k_prime"), np.nan)
        for key, values in figures.items():
            whole = np.full(np.shape(size), at_rest.get(key, 0.0), values.dtype)
            whole[moving] = values
            figures[key] = whole[()]
    if (point < 0).any():
        for key in ("mean_velocity", "max_velocity", "wall_stress"):
            figures[key] = np.copysign(figures[key], point + 0.0) + 0.0
    if by_gradient:
        figures["wall_stress"] = point * (diameter / 4)
    figures["flow_rate"] = figures["mean_velocity"] * section.area
    figures["pressure_gradient"] = figures["wall_stress"] * (4 / diameter)
    figures[name] = point
    numbers = section.shape_numbers
    return DuctFlow(
        **({key: _plain(value) for key, value in figures.items()} if point.ndim == 0 else figures),
        a=numbers.a,
        b=numbers.b,
        transition_velocity=transition_velocity(friction),
        error_estimates={"flow_rate" if by_gradient else "pressure_gradient": numerical_error(fluid, section)},
        warnings=warnings,
    )


def _plain(value: Any) -> Any:
    return value if isinstance(value, str) else float(value)


def _figures(friction: Friction, state: State) -> dict[str, Values]:
    laminar = friction.laminar
    n_prime = laminar.n_prime(state.laminar_rate, state.velocity)
    rate, peak = state.laminar_rate, laminar.max_velocity(state.laminar_rate)
    if (turbulent := state.wall_stress > state.laminar_stress).any():
        rate = np.where(turbulent, laminar.fluid.rate(state.wall_stress), rate)
        peak = np.where(turbulent, np.nan, peak)
    return {
        "mean_velocity": state.velocity,
        "regime": regime_of(state),
        "max_velocity": peak,
        "wall_stress": state.wall_stress,
        "wall_shear_rate": rate,
        "reynolds": state.reynolds,
        "fanning": 2 / laminar.fluid.density * state.wall_stress / (state.velocity * state.velocity),
        "n_prime": n_prime,
        "k_prime": state.laminar_stress * np.exp(-n_prime * np.log(state.velocity * (8 / laminar.diameter))),
    }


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
            friction = Friction.of(laminar, section, roughness, law)
        except InputError:
            continue
        if friction.law is None:
            return
        with np.errstate(all="ignore"):
            stress = float(friction.at_velocity(abs(mean_velocity)).wall_stress)
            notes = [f"outside its ground: {objection}" for objection in friction.law.objections(stress)]
        if law is Virk:
            notes.append("the floor for drag-reducing polymers")
        elif law.for_smooth_pipes and roughness:
            notes.append("smooth pipe")
        gradient = float(np.copysign(4 * stress / section.hydraulic_diameter, mean_velocity))
        yield Correlation(law.name, 2 * stress / (fluid.density * mean_velocity**2), gradient, "; ".join(notes))


def gradient_slope(
    fluid: Fluid, section: Section, flow: DuctFlow, *, method: str, roughness: float, turbulence: str
) -> float:
    """dG/dQ at one operating point, in Pa·s/m⁴. NaN at rest."""
    if flow.regime in ("laminar", "at-rest"):
        return float(flow.n_prime * flow.pressure_gradient / flow.flow_rate) if flow.flow_rate else np.nan
    friction = Friction.of(_laminar(fluid, section, method), section, roughness, LAWS[turbulence])
    with np.errstate(all="ignore"):
        return friction.slope(abs(flow.mean_velocity)) * 4 / (section.hydraulic_diameter * section.area)
