"""What is said of a heated line: its figures, its tables and its warnings."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from rheoduct.arrays import Array, Values, choose
from rheoduct.blending import TRANSITION
from rheoduct.findings import Finding
from rheoduct.line.compiled import Losses
from rheoduct.line.elements import Pipe
from rheoduct.line.heated import TOLERANCE, Heat, HeatedLine
from rheoduct.rheology import temperature as arrhenius
from rheoduct.rheology.shifted import Shifted
from rheoduct.rounding import ROUNDING
from rheoduct.sections import Circle
from rheoduct.thermal.boundary import assumptions
from rheoduct.thermal.march import Marched
from rheoduct.units import GRAVITY
from rheoduct.wording import Words, say

COLUMNS = ("position", "distance", "bulk_temperature", "wall_temperature", "nusselt", "heat_flux", "outer_coefficient")
FIELD_COLUMNS = ("distance", "radius_ratio", "temperature")
_EXPANSION = 5e-4
"""In 1/K: a judgement, between water's and an oil's. It serves only to warn of buoyancy."""
_NOTICEABLE = 1.0
"""In K."""
_STATIONS, _RADII = 96, 17


def _heat(losses: Losses) -> Heat:
    assert isinstance(losses.detail, Heat)
    return losses.detail


def figures(line: HeatedLine, losses: Losses) -> dict[str, Values]:
    """`heat_duty` is into the fluid. At rest there is none, and no outlet temperature."""
    heat, moving = _heat(losses), losses.motion.flow_rate[0] > 0
    outlet = choose(moving, heat.temperature[-1], np.nan)
    return {
        "outlet_temperature": outlet,
        "temperature_change": outlet - line.inlet_temperature,
        "heat_duty": choose(moving, heat.heat.sum(axis=0), 0.0),
        "restart_temperature": line.resting_temperatures(heat.heat.shape[1:]).min(axis=0),
        "temperature_error": choose(moving, heat.temperature_error + ROUNDING * line.inlet_temperature, np.nan),
    }


def loss_error(losses: Losses) -> Values:
    return choose(losses.motion.flow_rate[0] > 0, _heat(losses).loss_error, 0.0)


def _extremes(line: HeatedLine, heat: Heat) -> tuple[Array, Array]:
    """Of the fluid anywhere in the running line."""
    parts = [heat.temperature, np.full((1, *heat.temperature.shape[1:]), line.inlet_temperature)]
    parts += [marched.stations.wall[2:, 0] for marched in heat.pipes.values()]
    return np.concatenate(parts).min(axis=0), np.concatenate(parts).max(axis=0)


def failures(line: HeatedLine, losses: Losses) -> Iterator[Finding]:
    (coldest, hottest), (low, high) = _extremes(line, _heat(losses)), arrhenius.TEMPERATURES
    yield Finding(
        "out-of-range",
        (losses.motion.flow_rate[0] > 0) & ((coldest < low - 10) | (hottest > high + 10)),
        "The fluid would leave the range from {:g temperature} to {:g temperature}. "
        "Check the heat flux and the flow rate.",
        (low, high),
    )


def findings(line: HeatedLine, losses: Losses) -> Iterator[Finding]:
    heat, fluid, moving = _heat(losses), line.fluid, losses.motion.flow_rate[0] > 0
    dependence, (coldest, hottest) = fluid.temperature_dependence, _extremes(line, heat)
    yield Finding(
        "not-converged",
        moving & ~heat.has_converged,
        f"The finest grid leaves the loss uncertain by {{:.1%}} and the temperature by {{:.2g temperature_change}}, "
        f"where {TOLERANCE:.1%} was sought.",
        (heat.loss_error / losses.loss.sum(axis=0), heat.temperature_error),
    )
    yield Finding(
        "approximate",
        losses.slope.sum(axis=0) < 0,
        "Here the pressure drop falls with flow, since the temperatures change with it. A pump must fix this flow: "
        "at a fixed pressure it would speed up, or slow down until it stalls.",
    )
    yield from arrhenius.range_findings(dependence, coldest, hottest, moving)
    resting = line.resting_temperatures(coldest.shape)
    if dependence and dependence.temperature_range:
        yield Finding(
            "extrapolated",
            (resting.min(axis=0) < np.minimum(coldest, dependence.temperature_range[0]) - _NOTICEABLE)
            & ((fluid.restart_stress > 0) | ~moving),
            "The restart pressure is for {:.5g temperature}, and the fluid was measured only down to "
            "{:.5g temperature}.",
            (resting.min(axis=0), dependence.temperature_range[0]),
        )
    yield Finding(
        "approximate",
        moving & (hottest - coldest > _NOTICEABLE) & (dependence is None),
        "The fluid spans {:.3g temperature_change}, and its flow curve is taken not to change. "
        "Give its temperature_dependence.",
        (hottest - coldest,),
    )
    yield Finding(
        "approximate",
        np.minimum(resting.min(axis=0), choose(moving, coldest, np.inf)) < line.inlet_temperature - 5 * _NOTICEABLE,
        "The fluid can cool to {:.5g temperature}. Freezing, wax and gelling are not modelled: if it sets above that "
        "temperature, the line needs far more pressure than this, above all to restart.",
        (np.minimum(resting.min(axis=0), choose(moving, coldest, np.inf)),),
    )
    for row, marched in heat.pipes.items():
        for finding in _of_pipe(line, row, marched):
            yield finding._replace(where=finding.where & moving, places=(line.lines.steps[row].position,))
    yield from _of_surroundings(line)


def _outer_coefficient(assumed: Words, *, is_round: bool) -> Callable[[float], Words]:
    shape = " It is taken as a round pipe of the same perimeter." * (not is_round)
    template = "{}{} At the inlet's temperature that gives an outer coefficient of {:.3g heat_transfer_coefficient}."
    return lambda coefficient: say(template, assumed, shape, coefficient)


def _of_surroundings(line: HeatedLine) -> Iterator[Finding]:
    for row, passing in line.boundaries.items():
        step = line.lines.steps[row]
        if not isinstance(pipe := step.at.element, Pipe) or not pipe.wall:
            continue
        if pipe.wall.has_surroundings:
            text = _outer_coefficient(assumptions(pipe.wall), is_round=isinstance(step.at.section, Circle))
            yield Finding("correlation", True, text, (passing.coefficient(line.inlet_temperature),), (step.position,))
        if passing.flux > 0 and passing.at_rest is not None:
            template = (
                "If the flow stops, the tracing takes the fluid to {:.4g temperature}, and the restart pressure is "
                "for that. Without tracing it comes to {:.5g temperature}."
            )
            yield Finding("approximate", True, template, (passing.at_rest, passing.outside), (step.position,))


def _of_pipe(line: HeatedLine, row: int, marched: Marched) -> Iterator[Finding]:
    fluid, section, stations = line.fluid, line.lines.steps[row].at.section, marched.stations
    assert fluid.thermal_conductivity is not None and fluid.heat_capacity is not None
    bore, state = section.hydraulic_diameter, marched.states
    velocity, reynolds, stress, rate = (
        np.asarray(figure)[2:, 0]
        for figure in (state.velocity, state.reynolds, state.laminar_stress, state.laminar_rate)
    )
    bulk, wall = stations.bulk[2:, 0], stations.wall[2:, 0]
    difference, diffusivity = np.abs(wall - bulk), fluid.thermal_conductivity / (fluid.density * fluid.heat_capacity)
    passes_heat, is_laminar = difference > _NOTICEABLE, reynolds < TRANSITION[1]
    yield Finding(
        "approximate",
        (passes_heat & is_laminar).any(axis=0) & (not isinstance(section, Circle)),
        "The section is not round, so its friction is that at the bulk temperature. In laminar flow the wall's layer "
        "decides it: in round pipes this shortcut gives 0.3 to 5 times the true pressure drop, or worse.",
    )
    yield Finding(
        "correlation",
        (passes_heat & (reynolds > TRANSITION[0])).any(axis=0),
        "In turbulent flow, heat passes by Gnielinski's correlation, good to about 20% for a Newtonian fluid, and the "
        "friction is that at the bulk temperature.",
    )
    yield Finding(
        "approximate",
        (passes_heat & (reynolds > TRANSITION[0])).any(axis=0) & (fluid.drag_reduction > 0),
        "A polymer cuts turbulent heat transfer by more than it cuts friction, so less heat may pass than this.",
    )
    # Buoyancy must beat the flow's inertia, the yield stress, and the diffusion that would damp its cells.
    lifting = GRAVITY * _EXPANSION * difference * bore
    richardson, rayleigh = lifting / velocity**2, fluid.density * lifting * bore**2 * rate / (stress * diffusivity)
    yields = fluid.density * lifting > 0.1 * Shifted.of(fluid, bulk).stress_at_rest
    stirring = np.where(yields & (rayleigh > 1e4), richardson, 0.0).max(axis=0)
    yield Finding(
        "approximate",
        stirring > 0.3,
        "Buoyancy is left out, and here it matters: Gr/Re² reaches about {:.2g}. It stirs the fluid, so several times "
        "more heat may pass the wall than this.",
        (stirring,),
    )
    yield Finding(
        "approximate",
        passes_heat.any(axis=0) & (velocity[0] * bore < 10 * diffusivity),
        "The flow is so slow that heat is also conducted along the pipe, which is left out.",
    )


def _kept(count: int, most: int) -> Any:
    return np.unique(np.linspace(0, count - 1, min(count, max(most, 2))).round().astype(int))


def tables(line: HeatedLine, losses: Losses) -> tuple[dict[str, list[Any]], dict[str, list[Any]]]:
    """Of a single point: the stations along the pipes, and a coarse map of the temperature in the round ones."""
    along: dict[str, list[Any]] = {name: [] for name in COLUMNS}
    field: dict[str, list[Any]] = {name: [] for name in FIELD_COLUMNS}
    pipes, steps = _heat(losses).pipes if losses.motion.flow_rate[0] > 0 else {}, line.lines.steps
    starts = np.cumsum([0.0, *(step.length for step in steps)])
    for row, (stations, _, stream) in pipes.items():
        rows = _kept(len(stations.distance), min(33, _STATIONS // len(pipes)))
        distance, bulk, wall, flux = (column[rows, 0] for column in stations[:4])
        distance, bore = starts[row] + distance, steps[row].at.section.hydraulic_diameter
        defined = (flux != 0) & (np.abs(wall - bulk) > 1e-6)
        nusselt = np.where(defined, flux * bore / (line.fluid.thermal_conductivity * (wall - bulk)), np.nan)
        pipe, outer = steps[row].at.element, np.full(rows.size, np.nan)
        if isinstance(pipe, Pipe) and pipe.wall and pipe.wall.ambient_temperature:
            outer[:] = line.boundaries[row].coefficient(wall)
        for name, column in zip(
            COLUMNS, ([steps[row].position] * rows.size, distance, bulk, wall, nusselt, flux, outer), strict=True
        ):
            along[name] += np.asarray(column).tolist()
        if stream.profile and stations.field is not None:
            nodes, some = _kept(stations.field.shape[1], _RADII), _kept(rows.size, (rows.size + 1) // 2)
            radius, temperature = stream.profile.radial.radius[nodes, 0], stations.field[rows[some]][:, nodes, 0]
            temperature[:, -1] = wall[some]
            for name, column in zip(
                FIELD_COLUMNS, np.broadcast_arrays(distance[some, None], radius / radius[-1], temperature), strict=True
            ):
                field[name] += column.ravel().tolist()
    return along, field
