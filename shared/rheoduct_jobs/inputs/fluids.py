"""The `fluid` input. Its schemas derive from the library's models, so a new model needs only labels for new fields."""

import dataclasses
from collections.abc import Callable
from typing import Any

from rheoduct.rheology import MODELS, Fluid
from rheoduct.rheology.fluid import PARAMETER_RANGES
from rheoduct_jobs.inputs import quantities
from rheoduct_jobs.inputs.fields import Input, Quantity, Series
from rheoduct_jobs.inputs.schema import Json, Schema, Variant

MAX_POINTS = 5000
PARAMETERS: dict[str, tuple[str, str, tuple[float, float] | None]] = {
    # Label, unit and usual range.
    "viscosity": ("Viscosity", "Pa.s", (1e-5, 1e8)),
    "yield_stress": ("Yield stress", "Pa", (0, 1e6)),
    "plastic_viscosity": ("Plastic viscosity", "Pa.s", (1e-5, 1e8)),
    "consistency": ("Consistency K", "Pa.s^n", None),
    "zero_shear_viscosity": ("Zero-shear viscosity", "Pa.s", None),
    "infinite_shear_viscosity": ("Infinite-shear viscosity", "Pa.s", None),
    "time_constant": ("Time constant λ", "s", None),
    "flow_index": ("Flow index n", "1", (0.05, 3)),
    "yasuda_exponent": ("Yasuda exponent a", "1", None),
    "rate_exponent": ("Rate exponent m", "1", None),
}
TITLES = {
    "newtonian": "Newtonian",
    "power-law": "Power law",
    "herschel-bulkley": "Herschel–Bulkley",
    "carreau-yasuda": "Carreau–Yasuda",
    "table": "Measured points",
}


def shear_rate_range(label: str = "Shear rates measured", hint: str = "The lowest and the highest.") -> Series:
    return Series(Quantity(label, "1/s", quantities.NOT_NEGATIVE), (2, 2), optional=True, hint=hint)


_OTHER_FIELDS: dict[str, Callable[[], Input]] = {
    "density": quantities.density,
    "shear_rate": lambda: Series(Quantity("Shear rates", "1/s"), (2, MAX_POINTS)),
    "shear_stress": lambda: Series(Quantity("Shear stresses", "Pa"), (2, MAX_POINTS)),
    "shear_rate_range": shear_rate_range,
}


def parameter(name: str, **options: Any) -> Quantity:
    label, unit, plausible = PARAMETERS[name]
    return Quantity(label, unit, PARAMETER_RANGES[name], plausible=plausible, **options)


def _schema(model: type[Fluid]) -> Schema:
    members: dict[str, Any] = {}
    for field in sorted(dataclasses.fields(model), key=lambda field: field.name == "shear_rate_range"):
        default = {} if field.default is dataclasses.MISSING else {"default": field.default}
        members[field.name] = (
            parameter(field.name, **default) if field.name in PARAMETERS else _OTHER_FIELDS[field.name]()
        )

    def check(self: Schema, data: Json) -> None:
        model(**data)

    title = TITLES.get(model.model, model.model.capitalize())
    schema: Schema = type(model.__name__, (Schema,), {**members, "title": title, "check": check})()
    return schema


SCHEMAS = {name: _schema(model) for name, model in MODELS.items()}


def fluid(*models: str, optional: bool = False) -> Variant:
    return Variant("Fluid", "model", {name: SCHEMAS[name] for name in models or SCHEMAS}, optional=optional)


def build_fluid(data: Json) -> Fluid:
    return MODELS[data["model"]](**{name: value for name, value in data.items() if name != "model"})
