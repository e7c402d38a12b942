"""The `fluid` input. Its schemas derive from the library's models, so a new model needs only labels for new fields."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from marshmallow import ValidationError

from rheoduct.duct.settling import require_passage
from rheoduct.findings import Finding
from rheoduct.outcomes import Notice
from rheoduct.rheology import MODELS, Fluid, LoopRange, Solids
from rheoduct.rheology.fluid import DRAG_REDUCTION_RANGE, PARAMETER_RANGES
from rheoduct.rheology.temperature import TemperatureDependence, measured_only_at, range_findings
from rheoduct.sections import Section
from rheoduct.wording import led_by
from rheoduct_jobs.inputs import fitted_fluids, heat, quantities
from rheoduct_jobs.inputs.fields import Input, Quantity, Series, Text
from rheoduct_jobs.inputs.schema import Group, Schema, Variant
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.warning_json import FROM_THE_FIT, as_notice

MAX_POINTS = 5000
PARAMETERS: dict[str, tuple[str, str, tuple[float, float] | None]] = {
    # Label, unit and usual range.
    "viscosity": ("Viscosity", "Pa.s", (1e-5, 1e5)),
    "yield_stress": ("Yield stress", "Pa", (0, 1e6)),
    "plastic_viscosity": ("Plastic viscosity", "Pa.s", (1e-5, 1e5)),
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


class SolidsSchema(Schema):
    density = quantities.density("Grain density")
    size = Quantity("Median size (d50)", "m", (1e-9, 1), plausible=(1e-7, 0.1))


_OTHER_FIELDS: dict[str, Callable[[], Input]] = {
    "density": quantities.density,
    "shear_rate": lambda: Series(Quantity("Shear rates", "1/s"), (2, MAX_POINTS)),
    "shear_stress": lambda: Series(Quantity("Shear stresses", "Pa"), (2, MAX_POINTS)),
}
_ANY_FLUID: dict[str, Callable[[], Input]] = {
    "shear_rate_range": shear_rate_range,
    "static_yield_stress": lambda: Quantity(
        "Static yield stress", "Pa", (0, 1e9), optional=True, hint="The gel strength, for the restart pressure."
    ),
    "vapour_pressure": lambda: quantities.absolute_pressure("Vapour pressure", optional=True, hint="Absolute."),
    "drag_reduction": lambda: Quantity(
        "Drag reduction ΔB",
        within=DRAG_REDUCTION_RANGE,
        plausible=(0, 40),
        optional=True,
        hint="Of a polymer in turbulent flow. It is added to U/u*, and is no percentage. A loop-fit finds it.",
    ),
    "temperature": lambda: quantities.temperature(
        optional=True, hint="At which it is used. Its dependence on temperature shifts its constants to this."
    ),
    "heat_capacity": lambda: Quantity("Heat capacity", "J/kg/K", (1e-6, 1e9), plausible=(100, 1e4), optional=True),
    "thermal_conductivity": lambda: Quantity(
        "Thermal conductivity", "W/m/K", (1e-6, 1e9), plausible=(0.03, 100), optional=True
    ),
    "temperature_dependence": lambda: Group("Dependence on temperature", heat.Dependence(), optional=True),
    "solids": lambda: Group("Solids", SolidsSchema(), optional=True, hint="Only to check whether they settle."),
}
"""Optional fields that every model takes, and a fitted fluid too."""
_FROM_A_FIT = ("measured_temperature", "loop")
"""Keys that cannot be typed, and that the library's fluid needs."""


def parameter(name: str, **options: Any) -> Quantity:
    label, unit, plausible = PARAMETERS[name]
    return Quantity(label, unit, PARAMETER_RANGES[name], plausible=plausible, **options)


def _arguments(data: Json) -> Json:
    """Those of the model's class."""
    given = {name: value for name, value in data.items() if name not in ("temperature", *_FROM_A_FIT)}
    if loop := data.get("loop"):
        given["loop_range"] = LoopRange(
            diameter_range=loop["diameter_range"], wall_stress_range=loop["wall_stress_range"]
        )
    return given | {
        "solids": data.get("solids") and Solids(**data["solids"]),
        "temperature_dependence": _dependence(data),
    }


def _schema(model: type[Fluid]) -> Schema:
    members: dict[str, Any] = {}
    for field in dataclasses.fields(model):
        default = {} if field.default is dataclasses.MISSING else {"default": field.default}
        if field.name in PARAMETERS:
            members[field.name] = parameter(field.name, **default)
        elif field.name not in (*_ANY_FLUID, "loop_range"):
            members[field.name] = _OTHER_FIELDS[field.name]()
    members |= {name: make() for name, make in _ANY_FLUID.items()}

    def check(self: Schema, data: Json) -> None:
        as_used(data, model(**_arguments(data)))

    title = TITLES.get(model.model, model.model.capitalize())
    schema: Schema = type(model.__name__, (Schema,), {**members, "title": title, "check": check})()
    return schema


SCHEMAS = {name: _schema(model) for name, model in MODELS.items()}


class FittedFluid(Schema):
    """How a fit is referred to. It only describes: the fluid that results is validated as any other."""

    title = "A fitted flow curve"
    from_job = Text("Fit", 36, hint="The id of a rheology-fit or loop-fit job.")
    density = quantities.density(optional=True, hint="Needed, unless the fit is of a pipe loop.")
    static_yield_stress = _ANY_FLUID["static_yield_stress"]()
    vapour_pressure = _ANY_FLUID["vapour_pressure"]()
    drag_reduction = _ANY_FLUID["drag_reduction"]()
    temperature = _ANY_FLUID["temperature"]()
    heat_capacity = _ANY_FLUID["heat_capacity"]()
    thermal_conductivity = _ANY_FLUID["thermal_conductivity"]()
    temperature_dependence = Group(
        "Dependence on temperature", heat.FittedDependence(), optional=True, hint="What is left out comes from the fit."
    )
    solids = _ANY_FLUID["solids"]()


class FluidInput(Variant):
    """A fluid by its model and constants, or by the fit that found them."""

    reference = FittedFluid()

    def constraints(self) -> Json:
        fitted = {"title": FittedFluid.title, **FittedFluid().json_schema()}
        fitted["properties"] |= {
            name: parameter(name, hint="In place of the fitted value.").json_schema() for name in PARAMETERS
        }
        fitted["properties"]["shear_rate_range"] = shear_rate_range().json_schema()
        return {"oneOf": [*super().constraints()["oneOf"], fitted]}

    def replacements(self, typed: Json) -> dict[str, Input]:
        replaced: dict[str, Input] = {
            name: parameter(name, hint="In place of the fitted value.") for name in PARAMETERS if name in typed
        }
        return replaced | ({"shear_rate_range": shear_rate_range()} if "shear_rate_range" in typed else {})

    def doubts(self, value: Any, path: str) -> Iterator[Notice]:
        if "activation_energy" in value.get("uncertainty", {}).get("names", ()):  # A fitted energy is no slip of units.
            value = {name: item for name, item in value.items() if name != "temperature_dependence"}
        yield from super().doubts(value, path)
        for warning in value.get("fit_warnings", ()):
            notice = dataclasses.replace(as_notice(warning), field="")  # That was an input of the fit.
            yield notice if notice.message.startswith(FROM_THE_FIT) else led_by(FROM_THE_FIT, notice)

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Json:
        if isinstance(value, dict) and (keys := value.keys() & {"file", "loop_fit"}):
            raise ValidationError(
                {min(keys): ["Only `rheoduct run` reads a path. Upload the file, fit it, and give from_job."]}
            )
        if not isinstance(value, dict) or "from_job" not in value:
            return super()._deserialize(value, attr, data)
        typed_fluid = super()._deserialize
        job = fitted_fluids.fit_job(value["from_job"], self.schemas)
        return fitted_fluids.fitted_fluid(value, job, lambda fields: typed_fluid(fields, attr, data))

    def special_values(self, typed: Any, name: str) -> tuple[float, ...]:
        """A constant that is given as it was fitted keeps the fit's band."""
        fitted = (
            fitted_fluids.fit_job(typed["from_job"], self.schemas)["result"]["values"] if "from_job" in typed else {}
        )
        return (fitted[name],) if name in fitted else ()


def fluid(*models: str, **options: Any) -> FluidInput:
    return FluidInput("Fluid", "model", {name: SCHEMAS[name] for name in models or SCHEMAS}, **options)


def _dependence(data: Json) -> TemperatureDependence | None:
    if "measured_temperature" in data:
        return measured_only_at(data["measured_temperature"])
    return TemperatureDependence(**data["temperature_dependence"]) if "temperature_dependence" in data else None


def reference_fluid(data: Json) -> Fluid:
    """With its constants as they were given or fitted, whatever its `temperature`."""
    given = {name: data[name] for name in (*SCHEMAS[data["model"]].fields, *_FROM_A_FIT) if name in data}
    return MODELS[data["model"]](**_arguments(given))


def as_used(data: Json, reference: Fluid) -> Fluid:
    return reference.at_temperature(data["temperature"]) if "temperature" in data else reference


def build_fluid(data: Json) -> Fluid:
    return as_used(data, reference_fluid(data))


def entering(inputs: Json) -> Json:
    """The fluid of a job's inputs, with the `temperature` at which it enters, if that is known."""
    data: Json = inputs["fluid"]
    return {**data, "temperature": inputs["inlet_temperature"]} if "inlet_temperature" in inputs else data


def shifted_constants(data: Json) -> Json:
    """Those that the fluid's `temperature` changes, at that temperature."""
    if not {"temperature", "temperature_dependence"} <= data.keys():
        return {}
    used = build_fluid(data)
    constants = {**used.parameters, "static_yield_stress": used.static_yield_stress}
    return {name: value for name, value in constants.items() if value != data.get(name)}


def temperature_findings(inputs: Json) -> Iterator[Finding]:
    """For the inputs of any kind. A line that follows its heat balance warns of the temperatures that it reaches."""
    data = inputs.get("fluid", {})
    temperature, dependence = data.get("temperature"), _dependence(data)
    if "inlet_temperature" in inputs:
        if temperature is not None:
            unused = (
                "fluid.temperature, {:.5g temperature}, is not used: "
                "the fluid enters at inlet_temperature, {:.5g temperature}."
            )
            inlet = inputs["inlet_temperature"]
            yield Finding("approximate", np.abs(temperature - inlet) > 0.01, unused, (temperature, inlet))
    elif dependence:
        used = dependence.reference_temperature if temperature is None else temperature
        if temperature is not None or "temperature_dependence" in data:
            yield from range_findings(dependence, used, used)
        if temperature is None and "from_job" in data and "temperature_dependence" in data:
            unstated = (
                "No fluid.temperature is given, so the fluid is taken at its reference temperature, {:.5g temperature}."
            )
            yield Finding("approximate", True, unstated, (used,))
    elif temperature is not None:
        unshifted = "The fluid has no temperature_dependence, so its temperature shifts nothing: its constants are used"
        yield Finding("approximate", True, f"{unshifted} as they are given.")


def check_passage(data: Json, sections: Iterable[Section | None]) -> None:
    """Refuse solids that are no smaller than one of these sections. A pipe that is yet to be sized has none."""
    for section in filter(None, sections) if "solids" in data else ():
        require_passage(Solids(**data["solids"]), section.hydraulic_diameter)
