"""The `elements` input of a line."""

import collections
import dataclasses
import functools
import pickle
from collections.abc import Sequence
from typing import Any, ClassVar

from marshmallow import ValidationError

from rheoduct.line import elements, layout
from rheoduct.line.compiled import Lines
from rheoduct.line.elements import Element
from rheoduct.line.fittings import CHECK_VALVES, FITTINGS
from rheoduct.line.heated import line_of, require_heat_data
from rheoduct.line.line import Ends, Line
from rheoduct.network.plan import NO_WALLS
from rheoduct.outcomes import InputError
from rheoduct_jobs.inputs import fluids, heat, quantities, sections
from rheoduct_jobs.inputs.fields import Choice, Count, Quantity, QuantityOrSeries, Series, Text
from rheoduct_jobs.inputs.schema import Schema, Variant
from rheoduct_jobs.json_object import Json

MAX_ELEMENTS = 5000
_QUICK = 200
_QUICK_MARCHES, _SEARCH = 4, 4
FEM_LIMIT = "A pipe with the method fem takes seconds, unless it is a circle or a slit, or the fluid is newtonian."
QUICK_LIMIT = (
    f"With an inlet_temperature, a request takes {_QUICK_MARCHES} pipes at a given flow, "
    f"or {_QUICK_MARCHES // _SEARCH} where the flow or the size is sought. With a fitted fluid it takes half as many. "
    f"{FEM_LIMIT}"
)
_ENDS = [end.name for end in dataclasses.fields(Ends)]
_CURVE_POINTS = (2, 200)


def _own_section() -> Variant:
    return sections.section(optional=True, hint="That of the neighbouring pipe.")


def _asks_for_fem(item: Json) -> bool:
    return item.get("method") == "fem" and "section" in item


class ElementSchema(Schema):
    build: ClassVar[Any]
    tag = Text("Tag", 40, optional=True, hint="Such as FV-101.")

    def __init__(self) -> None:
        super().__init__()
        self.fields["tag"] = self.fields.pop("tag")  # Last in a form.

    def builder(self, data: Json) -> Any:
        """The class of element that these inputs make."""
        return self.build


class Pipe(ElementSchema):
    build = elements.Pipe
    section = sections.section()
    length = quantities.length()
    rise = Quantity("Rise", "m", (-1e5, 1e5), default=0.0, hint="Negative for a fall.")
    roughness = quantities.roughness()
    method = Choice(
        "Method",
        elements.PIPE_METHODS,
        optional=True,
        unchosen="Quick",
        hint="For a duct that is not round. The quick one is kozicki, and fem is the true laminar solution.",
    )
    wall = heat.wall()

    def check(self, data: Json) -> None:
        section = sections.build_section(data["section"]) if _asks_for_fem(data) else None
        elements.Pipe(section, data["length"], rise=data["rise"], method=data.get("method", "kozicki"))


class PipeToSize(Pipe):
    section = sections.section(optional=True, hint="To be sized, if left out.")


class UnheatedPipe(Pipe):
    """In a network. Its form and its JSON Schema offer no wall."""

    def __init__(self) -> None:
        super().__init__()
        del self.fields["wall"]

    def convert(self, raw: object, ignore: str = "", known: Json | None = None) -> Json:
        if isinstance(raw, dict) and "wall" in raw:
            raise ValidationError({"wall": [NO_WALLS]})
        return super().convert(raw, ignore, known)


class Fitting(ElementSchema):
    build = elements.Fitting
    name = Choice("Fitting", FITTINGS)
    count = Count("Count", (0, 10_000), default=1)
    section = _own_section()


class Bend(ElementSchema):
    title = "Tight bend (ice slurry)"
    build = elements.Bend
    bend_radius = quantities.bore("Bend radius", hint="Of the centreline: from half the bore to one bore.")
    section = _own_section()


class Loss(ElementSchema):
    title = "Fixed loss"
    build = elements.Loss
    k = Quantity("Loss coefficient K", within=(0, 1e9), hint="In turbulent flow.")
    k_laminar = Quantity("Laminar coefficient", within=(0, 1e12), optional=True, hint="Divided by Re′, it adds to K.")
    section = _own_section()


class Valve(ElementSchema):
    title = "Valve by Kv or Cv"
    build = elements.Valve
    one_of = (("kv",), ("cv",))
    kv = Quantity("Kv", within=(1e-6, 1e7), optional=True, hint="A bare number: m³/h of water at 1 bar.")
    cv = Quantity("Cv", within=(1e-6, 1e7), optional=True, hint="A bare number: US gal/min of water at 1 psi.")
    trim = Choice("Trim", elements.TRIMS, default="full", hint="Reduced, if the port is much smaller than the body.")
    section = _own_section()


class CheckValve(ElementSchema):
    title = "Check valve"
    build = elements.CheckValve
    style = Choice("Style", CHECK_VALVES, default="swing")
    k = Quantity("Loss coefficient K", within=(0, 1e9), optional=True, hint="The maker's, in turbulent flow.")
    section = _own_section()


class Equipment(ElementSchema):
    title = "Equipment by its rating"
    build = elements.Equipment
    flow_rate = quantities.FlowRates("Rated flow", _CURVE_POINTS, hint="One, or several for a curve.")
    pressure_drop = QuantityOrSeries(
        "Rated pressure drop", "Pa", (0, 1e12), plausible=(10, 1e8), length=_CURVE_POINTS, hint="With this fluid."
    )
    exponent = Quantity(
        "Exponent of flow", within=elements.EXPONENTS, optional=True, hint="For one rated point. By default 2."
    )
    section = _own_section()

    def check(self, data: Json) -> None:
        if isinstance(data["flow_rate"], list):
            if "exponent" in data:
                raise InputError("exponent", "Leave this out, or give one rated point. A curve has its own slopes.")
        elif isinstance(data["pressure_drop"], list):
            raise InputError("flow_rate", "Must be a list, as pressure_drop is.")
        self.builder(data)(data["flow_rate"], data["pressure_drop"])

    def builder(self, data: Json) -> Any:
        return elements.EquipmentCurve if isinstance(data["flow_rate"], list) else self.build


class Entrance(ElementSchema):
    title = "Entrance from a tank"
    build = elements.Entrance
    section = _own_section()


class Exit(ElementSchema):
    title = "Exit into a tank"
    build = elements.Exit
    section = _own_section()


class Vent(ElementSchema):
    title = "Air vent"
    build = elements.Vent
    section = _own_section()


SCHEMAS = {schema.build.type: schema() for schema in ElementSchema.__subclasses__()}


def line(pipe: type[Pipe] = Pipe, *, optional: bool = False) -> Series:
    schemas = {**SCHEMAS, "pipe": pipe()}
    item, length = Variant("Element", "type", schemas), (0 if optional else 1, MAX_ELEMENTS)
    return Series(item, length, "Elements", hint="From inlet to outlet.", optional=optional)


def build_ends(inputs: Json) -> Ends:
    return Ends(**{name: inputs[name] for name in _ENDS if name in inputs})


def build_elements(items: list[Json]) -> list[Element]:
    return [
        SCHEMAS[item["type"]].builder(item)(
            section=sections.build_section(item["section"]) if "section" in item else None,
            **({"wall": heat.build_wall(item["wall"])} if "wall" in item else {}),
            **{name: value for name, value in item.items() if name not in ("type", "section", "wall")},
        )
        for item in items
    ]


class Built:
    """The elements of one list of inputs, checked for their places, and compiled when that is first needed."""

    def __init__(self, items: list[Json], content: bytes) -> None:
        self.items = items
        self.content = content
        """Equal only for equal inputs. Unlike `items` it can be compared when they hold arrays."""
        self.elements = build_elements(items)
        self._placed = layout.place(self.elements)
        self._last: tuple[bytes, Line] | None = None

    @functools.cached_property
    def lines(self) -> Lines:
        return Lines.of_steps(list(layout.steps(0, self._placed)))

    def line(self, inputs: Json) -> Line:
        """With the fluid and the ends of these inputs. A caller that changes only the flow gets the same one again."""
        content, last = pickle.dumps([inputs["fluid"], *map(inputs.get, (*_ENDS, "inlet_temperature"))]), self._last
        if not last or last[0] != content:
            fluid, ends = fluids.build_fluid(inputs["fluid"]), build_ends(inputs)
            line = line_of(fluid, self.elements, ends, inputs.get("inlet_temperature"), self.lines)
            last = self._last = content, line
        return last[1]


_recent: collections.deque[Built] = collections.deque(maxlen=16)


def built(items: list[Json]) -> Built:
    """Inputs in SI never change. So a job's check and solve, its what-ifs and jobs on the same line compile it once."""
    recent = tuple(_recent)
    if found := next((known for known in recent if known.items is items), None):
        return found
    content = pickle.dumps(items)
    found = next((known for known in recent if known.content == content), None) or Built(items, content)
    if len(items) <= _QUICK and found not in recent:
        _recent.append(found)
    return found


def build_line(inputs: Json) -> Line:
    return built(inputs["elements"]).line(inputs)


def check_heat(data: Json, parts: Sequence[Element]) -> None:
    """A wall needs an inlet temperature, and that needs the fluid's heat capacity and conductivity."""
    if "inlet_temperature" in data or any("wall" in item for item in data["elements"]):
        require_heat_data(fluids.build_fluid(data["fluid"]), parts, data.get("inlet_temperature"))


def check_line(data: Json) -> None:
    """That the fluid, the elements and the ends fit together."""
    parts = built(data["elements"]).elements
    fluids.check_passage(data["fluid"], (part.section for part in parts))
    check_heat(data, parts)
    if (ends := build_ends(data)).are_known:
        ends.check(fluids.build_fluid(data["fluid"]), data.get("pressure_drop"))


def heated_solves(inputs: Json) -> int:
    """About how many times the work of one solve at a given flow these inputs take."""
    is_search = "flow_rate" not in inputs or "schedule" in inputs
    return (_SEARCH if is_search else 1) * (2 if "uncertainty" in inputs["fluid"] else 1)


def need_curves(fluid: Json, items: Sequence[Json]) -> bool:
    """Whether any pipe needs solves by finite elements. A gel in a polygon needs one for its yield gradient."""
    shapes = {item["section"]["shape"] for item in items if _asks_for_fem(item)} - {"circle", "slit"}
    if fluid["model"] == "newtonian":
        return "polygon" in shapes and "static_yield_stress" in fluid
    return bool(shapes)


def are_quick(inputs: Json) -> bool:
    if need_curves(inputs["fluid"], inputs["elements"]):
        return False
    if "inlet_temperature" in inputs:
        pipes = sum(item["type"] == "pipe" for item in inputs["elements"])
        if pipes * heated_solves(inputs) > _QUICK_MARCHES:
            return False
    return len(inputs["elements"]) <= _QUICK and sections.are_quick(*inputs["elements"])
