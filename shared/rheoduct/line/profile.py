"""A line, element by element."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

from rheoduct.duct.friction import State
from rheoduct.duct.result import regime_of
from rheoduct.line.elements import Pipe
from rheoduct.line.route import Route
from rheoduct.outcomes import Notice

GRAVITY = 9.80665
COLUMNS = ("position", "element", "distance", "elevation", "mean_velocity", "reynolds", "regime", "loss")
_DEEPEST_SUCTION = 9e4


def element_table(route: Route, states: list[State] | None, *, reverse: bool) -> dict[str, list[Any]]:
    """Rows from inlet to outlet. `loss` is the energy lost; `pressure_drop` adds the lift and the kinetic energy.

    `distance`, `elevation` and `pressure` are at the row's far end. The pressure is over that at the line's outlet.
    """
    sign = -1 if reverse else 1
    regimes = [regime_of(state) for state in states or ()]
    rows, drops = [], []
    distance = elevation = 0.0
    for step, wall, (loss, kinetic) in list(zip(route.steps, route.wall_of, route.losses(states), strict=True))[::sign]:
        element, rise = step.at.element, 0.0
        if step.type == "pipe" and isinstance(element, Pipe):
            rise = element.rise
            distance, elevation = distance + element.length, elevation + rise
        name = getattr(element, "name", "") if step.type == "fitting" else step.type
        motion = (
            (sign * states[wall].velocity, states[wall].reynolds, regimes[wall]) if states else (0.0, 0.0, "at-rest")
        )
        rows.append((step.position, name, distance, elevation, *motion, loss))
        drops.append(sign * (loss + kinetic) + route.fluid.density * GRAVITY * rise)
    table = {name: list(column) for name, column in zip(COLUMNS, zip(*rows, strict=True), strict=True)}
    pressures = list(itertools.accumulate(drops[:0:-1], initial=0.0))[::-1]
    return {**table, "pressure_drop": drops, "pressure": pressures}


def by_element(found: Iterable[tuple[int, Notice]]) -> Iterator[Notice]:
    """Each warning once, with the elements that it is about."""
    places: dict[Notice, set[int]] = {}
    for position, notice in found:
        places.setdefault(notice, set()).add(position)
    for notice, positions in places.items():
        names = ", ".join(map(str, sorted(positions)[:8])) + (
            f" and {len(positions) - 8} more" if len(positions) > 8 else ""
        )
        yield Notice(notice.code, f"Element{'s' if len(positions) > 1 else ''} {names}: {notice.message}")


def vacuum_notices(table: dict[str, list[Any]]) -> Iterator[Notice]:
    lowest = min(table["pressure"])
    depth = min(0.0, table["pressure"][0] + table["pressure_drop"][0]) - lowest
    if depth > _DEEPEST_SUCTION:
        position = table["position"][table["pressure"].index(lowest)]
        yield Notice(
            "implausible",
            f"After element {position} the pressure is {depth:.4g} Pa below that at either end. Unless the line is "
            "under pressure it will not run full there, and the pump must lift the fluid to that point.",
        )
