"""The `section` input."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, ClassVar

from rheoduct import sections
from rheoduct.outcomes import Notice
from rheoduct.sections import Section
from rheoduct.sections.annulus import ECCENTRICITY_RANGE
from rheoduct.sections.polygon import MAX_HOLES, MAX_VERTICES
from rheoduct.sections.series import SCHEDULES
from rheoduct.units import split_quantity
from rheoduct_jobs.inputs.fields import Choice, Quantity, Series
from rheoduct_jobs.inputs.quantities import bore
from rheoduct_jobs.inputs.schema import Schema, Variant
from rheoduct_jobs.json_object import Json


def schedule() -> Choice:
    return Choice(
        "Schedule", SCHEDULES, default="40", hint="A steel schedule, or a series of plastic or sanitary pipe."
    )


class SectionSchema(Schema):
    build: ClassVar[Callable[..., Section]]

    def check(self, data: Json) -> None:
        type(self).build(**data)


class _NominalSize(Quantity):
    """A name for a pipe, which is no length. So it may be said to be in inches, but no other unit converts to it."""

    def in_si(self, text: str, siblings: Mapping[str, Any] | None = None) -> float:
        number, unit = split_quantity(text)
        return number if unit in ('"', "in", "inch") else super().in_si(text)


class Circle(SectionSchema):
    title = "Round pipe"
    one_of = (("diameter",), ("nps", "schedule?"))
    diameter = bore("Bore", optional=True)
    nps = _NominalSize("Nominal size (NPS)", within=(0.125, 65), optional=True, hint="In inches, such as 4 or 1-1/2.")
    schedule = schedule()

    @staticmethod
    def build(**data: Any) -> Section:
        return sections.Circle(**data) if "diameter" in data else sections.Circle.standard(**data)


class Annulus(SectionSchema):
    build = sections.Annulus
    outer_diameter = bore("Outer diameter", hint="The bore of the outer pipe.")
    inner_diameter = bore("Inner diameter", hint="The outside of the inner pipe.")
    eccentricity = Quantity(
        "Eccentricity",
        within=ECCENTRICITY_RANGE,
        default=0.0,
        hint="Offset over mean gap. At 1 the pipes touch.",
    )


class Rectangle(SectionSchema):
    build = sections.Rectangle
    width = bore("Width")
    height = bore("Height")


class Ellipse(SectionSchema):
    build = sections.Ellipse
    width = bore("Width", hint="The full axis.")
    height = bore("Height", hint="The full axis.")


class Slit(SectionSchema):
    build = sections.Slit
    gap = bore("Gap")
    width = Quantity("Width", "m", (1e-7, 1e4), plausible=(1e-4, 20), hint="The side walls are ignored.")


def _ring(label: str) -> Series:
    return Series(Series(Quantity(label, "m", (-1e4, 1e4)), (2, 2)), (3, MAX_VERTICES))


class Polygon(SectionSchema):
    build = sections.Polygon
    points = _ring("Outline (x, y)")
    holes = Series(_ring("Holes (x, y)"), (0, MAX_HOLES), optional=True)

    def doubts(self, data: Json, path: str = "") -> Iterator[Notice]:
        extent = max(max(axis) - min(axis) for axis in zip(*data["points"], strict=True))
        return _EXTENT.doubts(extent, f"The extent of {path}.points")


class Calibrated(SectionSchema):
    title = "Calibrated by measurement"
    build = sections.Calibrated
    area = Quantity("Area", "m2", (1e-14, 1e8), plausible=(1e-10, 25))
    hydraulic_diameter = bore("Hydraulic diameter")
    a = Quantity("Shape number a", within=(1e-3, 100), plausible=(0.05, 0.6))
    b = Quantity("Shape number b", within=(1e-3, 100), plausible=(0.2, 1.2))


_EXTENT = bore()
SCHEMAS = {schema.__name__.lower(): schema() for schema in SectionSchema.__subclasses__()}


def section(label: str = "Section", **options: Any) -> Variant:
    return Variant(label, "shape", SCHEMAS, **options)


def build_section(data: Json) -> Section:
    return type(SCHEMAS[data["shape"]]).build(**{name: value for name, value in data.items() if name != "shape"})


def are_quick(*owners: Json) -> bool:
    """Whether the sections of these inputs need at most a few small finite-element solves, which are then cached."""
    polygons = {
        build_section(owner["section"]) for owner in owners if owner.get("section", {}).get("shape") == "polygon"
    }
    rings = [(polygon.points, *polygon.holes) for polygon in polygons if isinstance(polygon, sections.Polygon)]
    return len(rings) <= 3 and all(sum(map(len, outline)) <= 32 for outline in rings)


def take_arrays(paths: Iterable[str]) -> bool:
    """Of a section's sizes only a round pipe's bore may be an array, since the others change its shape numbers."""
    return all(path.endswith("section.diameter") for path in paths if "section." in path)
