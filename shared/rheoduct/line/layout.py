"""From a list of elements to the steps that the fluid takes, in either direction."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from rheoduct.bend import blended_coefficient, curvature
from rheoduct.duct.friction import NEW_STEEL
from rheoduct.line.bore_change import hooper_coefficient
from rheoduct.line.elements import Bend, Element, Entrance, Exit, Fitting, Loss, Pipe
from rheoduct.line.fittings import fitting_terms
from rheoduct.outcomes import InputError
from rheoduct.sections import Circle, Section

_SHARP_INLET = 0.5


class Placed(NamedTuple):
    """An element with its position in the list, and the wall that it has or borrows."""

    position: int
    element: Element
    section: Section
    roughness: float


class Step(NamedTuple):
    """One loss on the way. `coefficient(Re′)` is the loss and `kinetic` the gain in kinetic energy, over ρU²/2.

    A pipe has no coefficient. `developing` is its span, in m from an entrance, if the flow in it is still developing.
    """

    position: int
    type: str
    at: Placed
    coefficient: Callable[[float], float] | None
    kinetic: float = 0.0
    developing: tuple[float, float] | None = None


def place(elements: Sequence[Element]) -> list[Placed]:
    """Give each element a section, or raise InputError for the first that cannot stand where it is."""
    if not elements:
        raise InputError("elements", "A line needs at least one element.")
    runs: list[list[tuple[int, Element]]] = [[]]
    for position, element in enumerate(elements):
        after_exit = position > 0 and isinstance(elements[position - 1], Exit)
        if position and after_exit != isinstance(element, Entrance):
            rule = (
                "After an exit into a tank, only an entrance can follow."
                if after_exit
                else "An entrance comes first, or after an exit."
            )
            raise InputError(f"elements.{position}.type", rule)
        if after_exit:
            runs.append([])
        runs[-1].append((position, element))
    placed = []
    for run in runs:
        donor = min((element for _, element in run), key=lambda e: (not isinstance(e, Pipe), e.section is None))
        for position, element in run:
            donor = element if isinstance(element, Pipe) else donor
            if (section := element.section or donor.section) is None:
                raise InputError(f"elements.{position}.section", "Missing. Give a section, or put a pipe beside it.")
            if isinstance(element, Bend):
                _check_bend(position, element, section)
            placed.append(Placed(position, element, section, getattr(donor, "roughness", NEW_STEEL)))
    return placed


def _check_bend(position: int, bend: Bend, section: Section) -> None:
    if not isinstance(section, Circle):
        raise InputError(f"elements.{position}.type", "A bend needs a round pipe. Use a fitting or a fixed loss.")
    try:
        curvature(section.diameter, bend.bend_radius)
    except InputError as error:
        raise InputError(f"elements.{position}.{error.field}", error.message) from None


def steps(placed: list[Placed], *, reverse: bool) -> list[Step]:
    """In reverse flow an exit is an entrance, and a contraction an expansion."""
    inlet, outlet = (Exit, Entrance) if reverse else (Entrance, Exit)
    route: list[Step] = []
    developed: float | None = None
    for before, at in itertools.pairwise([None, *(placed[::-1] if reverse else placed)]):
        assert at is not None
        element = at.element
        if before and not isinstance(element, inlet) and abs(at.section.area / before.section.area - 1) > 1e-12:
            route.append(_bore_change(before, at))
            developed = None
        if isinstance(element, Pipe):
            span = None if developed is None else (developed, developed + element.length)
            developed = span[1] if span else None
            route.append(Step(at.position, "pipe", at, None, developing=span))
        elif isinstance(element, inlet):
            developed = 0.0
            route.append(Step(at.position, "entrance", at, lambda reynolds: _SHARP_INLET, 1.0))
        elif isinstance(element, outlet):
            route.append(Step(at.position, "exit", at, lambda reynolds: 1.0, -1.0))
        else:
            developed = 0.0 if developed == 0 else None  # A fitting's own loss covers the flow's recovery after it.
            route.append(Step(at.position, element.type, at, _coefficient(element, at.section)))
    return route


def _coefficient(element: Element, section: Section) -> Callable[[float], float]:
    if isinstance(element, Fitting):
        laminar, turbulent = fitting_terms(element.name, section)
        return lambda reynolds: element.count * (laminar / reynolds + turbulent)
    if isinstance(element, Bend):
        ratio = curvature(section.hydraulic_diameter, element.bend_radius)
        return lambda reynolds: blended_coefficient(reynolds, ratio)
    assert isinstance(element, Loss)
    return lambda reynolds: element.k


def _bore_change(before: Placed, after: Placed) -> Step:
    upstream, downstream = before.section.area, after.section.area
    return Step(
        max(before.position, after.position),
        "expansion" if downstream > upstream else "contraction",
        before,
        lambda reynolds: hooper_coefficient(reynolds, upstream, downstream, before.roughness),
        (upstream / downstream) ** 2 - 1,
    )
