"""The `pump` input of a line or a link."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from marshmallow import ValidationError

from rheoduct.outcomes import InputError, Notice
from rheoduct.pumps.centrifugal import Pump
from rheoduct.pumps.derating import SHEAR_RATE
from rheoduct.pumps.displacement import DisplacementPump
from rheoduct.pumps.operating import AnyPump
from rheoduct_jobs.inputs import elements, pump_table, quantities, sources
from rheoduct_jobs.inputs.fields import Count, Input, Quantity, Series, Text
from rheoduct_jobs.inputs.schema import Schema, Variant
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Clash, Refused

_POINTS = (2, 200)
_LISTS = ("flow_rate", "head", "efficiency", "npsh_required")
_OF_THE_LINE = ("position", "duty_flow_rate")
"""What stays behind when a pump is taken from an earlier job."""


def _speed(label: str, hint: str) -> Quantity:
    return quantities.rotation(label, plausible=(0.01, 500), optional=True, hint=hint)


def _npsh(**options: Any) -> Quantity:
    return Quantity("NPSH required", "m", (0, 1e4), plausible=(0, 60), **options)


def _efficiency(label: str, least: float, **options: Any) -> Quantity:
    return Quantity(label, within=(least, 1), plausible=(0.02, 1), **options)


def _duty() -> Quantity:
    hint = "The speed that gives this flow is found."
    return quantities.flow_rate(label="Duty flow rate", optional=True, hint=hint)


def _position() -> Count:
    hint = "That of the element after the pump. Those before it are its suction side. By default 0."
    return Count("Position in the line", (0, elements.MAX_ELEMENTS - 1), optional=True, hint=hint)


class CurveTable(Text):
    """A pump's curve as pasted text. In SI it is the pump's lists, and `curve_notes` on how they were read."""

    def __init__(self) -> None:
        hint = "Flow, and head or pressure, on water; efficiency and NPSH if known. Each column's header has its unit."
        super().__init__("Curve as a table", pump_table.LONGEST, multiline=True, optional=True, hint=hint)

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        try:
            table = pump_table.read_table(super()._deserialize(value, attr, data))
        except Refused as refusal:
            raise ValidationError([fault.message for fault in refusal.faults]) from None
        lists = {}
        for name, column in table.lists.items():
            field = SCHEMAS[Pump.type].members[name]
            try:
                lists[name] = field.deserialize(column)
            except ValidationError as error:
                first = next(iter(error.messages.values())) if isinstance(error.messages, dict) else error.messages
                raise ValidationError(f"{field.label}, in SI: {first[0]}") from None
        return {**lists, "curve_notes": list(table.notes)}


class PumpSchema(Schema):
    build: ClassVar[Any]

    def built(self, data: Json) -> AnyPump:
        made: AnyPump = self.build(**{name: data[name] for name in self.fields if name in data})
        return made

    def check(self, data: Json) -> None:
        data.update(data.pop("curve", {}))
        try:
            self.built(data)
        except InputError as error:
            field = "curve" if "curve_notes" in data and error.field in _LISTS else error.field
            raise InputError(field, error.message) from None

    def doubts(self, data: Json, path: str = "") -> Iterator[Notice]:
        yield from super().doubts(data, path)
        for note in data.get("curve_notes", ()):
            yield Notice("approximate", f"{path}.curve: {note}", field=f"{path}.curve")


class Centrifugal(PumpSchema):
    title = "Centrifugal pump"
    build = Pump
    one_of = (("curve",), ("flow_rate", "head", "efficiency?", "npsh_required?"))
    displaces: ClassVar = {"running_speed": ("duty_flow_rate",), "duty_flow_rate": ("running_speed",)}

    curve = CurveTable()
    flow_rate = Series(
        quantities.volume_flow("Flow rates"),
        _POINTS,
        optional=True,
        hint="Of one pump, on water.",
    )
    head = Series(
        Quantity("Heads", "m", (0, 1e6), plausible=(0, 5000)),
        _POINTS,
        optional=True,
        hint="Of one stage, on water.",
    )
    efficiency = Series(_efficiency("Efficiencies", 0), _POINTS, optional=True, hint="0.7, or 70 %.")
    npsh_required = Series(_npsh(), _POINTS, optional=True)
    speed = _speed("Curve's speed", "Such as 1450 rpm. With the efficiencies, it has the curve derated.")
    running_speed = _speed("Running speed", "By default that of the curve.")
    duty_flow_rate = _duty()
    max_speed = _speed("Greatest speed", "The limit on the speed for the duty.")
    stages = Count("Stages", (1, 1000), optional=True)
    series = Count("Pumps in series", (1, 1000), optional=True)
    parallel = Count("Pumps in parallel", (1, 1000), optional=True)
    shear_rate = Quantity(
        "Shear rate in the pump",
        "1/s",
        optional=True,
        hint=f"For the viscosity on which it is derated. By default {SHEAR_RATE:g} 1/s.",
    )
    position = _position()

    def check(self, data: Json) -> None:
        try:
            super().check(data)
        except InputError as error:  # No value of either would do, so a study of one is refused whole.
            clashes = error.field == "running_speed" and "duty_flow_rate" in data
            raise InputError(error.field, Clash(error.message) if clashes else error.message) from None


class Displacement(PumpSchema):
    title = "Displacement pump"
    build = DisplacementPump
    displaces: ClassVar = {"speed": ("duty_flow_rate",), "duty_flow_rate": ("speed",)}

    displacement = Quantity(
        "Displacement", "m3/rev", (1e-15, 1e3), plausible=(0, 0.3), hint="The volume of one turn, such as 0.5 l."
    )
    speed = _speed("Speed", "Such as 200 rpm.")
    duty_flow_rate = _duty()
    max_speed = _speed("Greatest speed", "The limit on the speed for the duty.")
    slip = Quantity(
        "Slip",
        "m3/s/Pa",
        (0, 1),
        plausible=(0, 1e-6),
        optional=True,
        hint="The flow lost for each unit of pressure, on this fluid, such as 0.1 m3/h/bar. By default none.",
    )
    relief_pressure = Quantity(
        "Relief pressure",
        "Pa",
        plausible=(1e4, 1e9),
        optional=True,
        hint="The rise across the pump at which its relief valve opens.",
    )
    efficiency = _efficiency("Overall efficiency", 1e-6, optional=True, hint="0.7, or 70 %.")
    npsh_required = _npsh(optional=True)
    position = _position()


SCHEMAS = {schema.build.type: schema() for schema in PumpSchema.__subclasses__()}


class EarlierPump(Schema):
    """How an earlier pump is referred to. It only describes: the pump that results is validated as any other."""

    title = "The pump of an earlier job"
    from_job = Text("Earlier job", 36, hint="A pipeline job. Its pump comes without its position and duty.")
    position = _position()
    duty_flow_rate = _duty()


class PumpInput(Variant):
    """A pump by its own figures, or by the job that has them."""

    reference = EarlierPump()

    def chosen(self, value: Mapping[str, Any]) -> Any:
        return value.get(self.tag) if "from_job" in value else super().chosen(value)

    def constraints(self) -> Json:
        options = super().constraints()["oneOf"]
        earlier = {"title": self.reference.title, **self.reference.json_schema()}
        for name in {name: None for option in options for name in option["properties"]}:
            earlier["properties"].setdefault(name, {"description": "In place of the earlier pump's."})
        return {"oneOf": [*options, earlier]}

    def replacements(self, typed: Json) -> dict[str, Input]:
        """Several efficiencies, as a list or as text, are a centrifugal pump's. One is a displacement pump's."""
        members = {name: field for schema in SCHEMAS.values() for name, field in schema.members.items()}
        lists = [name for name in _LISTS if re.search(r"[;\n\t]|, ", str(typed.get(name)))]
        members |= {name: SCHEMAS[Pump.type].members[name] for name in lists}
        members["speed"] = _speed("Speed", "A displacement pump's own, or that of a centrifugal pump's curve.")
        usual = ("running_speed", "speed")
        return {name: members[name] for name in (*usual, *typed) if name in members.keys() - self.reference.members}

    def doubts(self, value: Any, path: str) -> Iterator[Notice]:
        yield from super().doubts(value, path)
        if value.get("slip_is_inherited"):
            message = f"{path}.slip is that of the earlier job. It holds only for that job's fluid."
            yield Notice("approximate", message, field=f"{path}.slip")

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Json:
        if isinstance(value, dict) and "file" in value:
            raise ValidationError({"file": ["Only `rheoduct run` reads a path. Give the table's text as `curve`."]})
        if not isinstance(value, dict) or "from_job" not in value:
            return super()._deserialize(value, attr, data)
        earlier = self._earlier(value["from_job"])
        name = earlier.get(self.tag, self.usual)
        if value.get(self.tag, name) != name:
            raise ValidationError({self.tag: [f"The pump of that job is of the type {name}. Leave this out."]})
        schema, given = self.schemas[name], {key: item for key, item in value.items() if key != "from_job"}
        dropped = {*_OF_THE_LINE, *given, *(other for key in given for other in schema.displaces.get(key, ()))}
        if has_new_curve := "curve" in given or "flow_rate" in given:
            dropped.update(_LISTS)
        kept = {key: item for key, item in earlier.items() if key in schema.fields and key not in dropped}
        taken = {self.tag: name, "from_job": value["from_job"], **schema.convert(kept | given, self.tag, kept)}
        if earlier.get("curve_notes") and not has_new_curve:
            taken["curve_notes"] = earlier["curve_notes"]
        return taken | ({"slip_is_inherited": True} if kept.get("slip") else {})

    def _earlier(self, job_id: Any) -> Json:
        def lack(job: Json) -> str:
            return "" if "pump" in job["inputs"] else "That job has no pump."

        provenance = sources.succeeded_job(job_id, ("pipeline",), lack)["provenance"]
        return dict(provenance.get("inputs_si_solved", provenance["inputs_si"])["pump"])


def pump() -> PumpInput:
    return PumpInput("Pump", "type", SCHEMAS, Pump.type, optional=True)


def build_pump(data: Json) -> AnyPump:
    return SCHEMAS[data.get("type", Pump.type)].built(data)
