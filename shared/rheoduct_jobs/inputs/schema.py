"""Objects of fields: a schema that finds every fault at once, and the fields that nest one schema in another."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, cast

import marshmallow
from marshmallow import ValidationError

from rheoduct.outcomes import InputError, Notice
from rheoduct_jobs import limits
from rheoduct_jobs.inputs import mass_flows
from rheoduct_jobs.inputs.fields import Input
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Clash, Fault, Refused, quoted, suggestion
from rheoduct_jobs.warning_json import as_json, as_notice

_MIXED = "mixed_lists"
"""The key under which inputs in SI carry the warnings on how they were typed, since a solver sees nothing else."""


class Schema(marshmallow.Schema):
    """Fields, the alternatives among them, and a `check` of their values together."""

    title: ClassVar[str] = ""
    one_of: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Alternative sets of fields, of which exactly one is given. A name that ends in "?" may be left out of its set."""
    displaces: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """For a field, the others that must go when it is set in inputs that were stored, beside its alternatives."""
    checks_presence: ClassVar[bool] = False
    """Whether `check` asks which fields are given. It then waits until none is at fault, as that one seems missing."""

    class Meta:
        register = False

    @property
    def members(self) -> dict[str, Input]:
        return cast(dict[str, Input], self.fields)

    def check(self, data: Json) -> None:
        """Raise InputError if values that are each valid do not fit together."""

    def read(self, raw: object, path: str = "", known: Json | None = None) -> Json:
        """`raw` in SI with its defaults, or a refusal whose fields start with `path`.

        `known` holds fields of `raw` that have been converted before, which saves doing it again. See `unchanged`.
        """
        try:
            with mass_flows.reading(cast(Json, raw)) as reading:
                data = self.convert(raw, known=known)
        except ValidationError as error:
            raise Refused(_faults(error.messages, path)) from None
        if reading.has_mass_flow:
            data[mass_flows.BY_MASS] = True
        fresh = {name: typed for name, typed in cast(Json, raw).items() if name not in (known or ())}
        mixed = [as_json(notice) for notice in self.mixed_lists(fresh, data)]
        return {**data, _MIXED: mixed} if mixed else data

    def unchanged(self, raw: Json, before: Json, before_si: Json) -> Json:
        """The fields of `raw` that are those of `before`, in SI. Empty, if all must be read again."""
        if _MIXED in before_si or mass_flows.BY_MASS in before_si:
            return {}
        return {name: before_si[name] for name, value in raw.items() if value is before.get(name)}

    def convert(self, raw: object, ignore: str = "", known: Json | None = None) -> Json:
        if not isinstance(raw, dict):
            raise ValidationError(f"Must be an object, not {quoted(raw)}.")
        errors = self._alternative_errors(raw)
        clear = not errors
        if known:  # A field and the sibling that it depends on are converted together.
            paired = {key for name, field in self.members.items() if field.sibling for key in (name, field.sibling)}
            known = {name: value for name, value in known.items() if name not in paired}
        data, faults = self._converted(raw, known or {})
        errors.update(faults)
        if clear and not (faults and self.checks_presence):
            for names in self.one_of:
                if names[0] not in raw:  # The defaults of an alternative that was not chosen play no part.
                    data = {name: value for name, value in data.items() if f"{name}?" not in names}
            try:
                self.check(data)
            except InputError as error:
                errors.setdefault(error.field, [error.message])
            except (KeyError, TypeError):
                if not errors:  # Otherwise the check needed a field that is already at fault.
                    raise
        for key in [key for key in raw if key not in self.fields and key != ignore][: limits.FAULTS]:
            errors[str(key)[:80]] = [f"Unknown key. {suggestion(key, self.fields)}"]
        if errors:
            raise ValidationError(errors)
        return data

    def _converted(self, raw: Json, known: Json) -> tuple[Json, dict[str, Any]]:
        """Each field's value or its faults. `load` would do the same, but takes twice as long over a large network."""
        data, errors = {}, {}
        for name, field in self.fields.items():
            if name in known:
                data[name] = known[name]
            elif name in raw or field.required or field.load_default is not marshmallow.missing:
                try:
                    data[name] = field.deserialize(raw.get(name, marshmallow.missing), name, raw)
                except ValidationError as error:
                    errors[name] = error.messages
        return data, errors

    def _alternative_errors(self, raw: Json) -> dict[str, Any]:
        if not self.one_of:
            return {}
        given = [[name for name in names if name.rstrip("?") in raw] for names in self.one_of]
        chosen = [index for index, names in enumerate(given) if names]
        if len(chosen) == 1:
            return {
                name: [f"Missing. With {given[chosen[0]][0].rstrip('?')}, give {self.members[name].wanted()}."]
                for name in self.one_of[chosen[0]]
                if name not in raw and not name.endswith("?")
            }
        options = "; or ".join(", ".join(name for name in names if "?" not in name) for names in self.one_of)
        if not chosen:
            return {self.one_of[0][0]: [f"Missing. Give {options}."]}
        errors = {}
        for index in chosen:
            name, first = given[index][0], self.one_of[index][0]
            belongs = f" {name[:-1]} goes with {first}." if name.endswith("?") else ""
            errors[name.rstrip("?")] = [Clash(f"Give only one of these: {options}.{belongs}")]
        return errors

    def doubts(self, data: Json, path: str = "") -> Iterator[Notice]:
        """Warnings on values, already in SI, that look like unit slips."""
        for warning in data.get(_MIXED, ()):  # Earlier releases kept only its message.
            yield Notice("implausible", warning) if isinstance(warning, str) else as_notice(warning)
        for name, field in self.members.items():
            if name in data:
                yield from field.doubts(data[name], f"{path}.{name}" if path else name)

    def mixed_lists(self, raw: Json, data: Json, path: str = "") -> Iterator[Notice]:
        for name, typed in raw.items():
            if isinstance(typed, (dict, list)) and name in data and name in self.fields:
                yield from self.members[name].mixed_lists(typed, data[name], f"{path}.{name}" if path else name)

    def json_schema(self) -> Json:
        schema: Json = {
            "type": "object",
            "properties": {name: field.json_schema() for name, field in self.members.items()},
            "required": [name for name, field in self.members.items() if field.required],
            "additionalProperties": False,
        }
        if self.one_of:
            schema["oneOf"] = [{"required": [name for name in names if "?" not in name]} for names in self.one_of]
        return schema


def _faults(messages: Any, path: str) -> Iterator[Fault]:
    if isinstance(messages, dict):
        for key, inner in messages.items():
            yield from _faults(inner, f"{path}.{key}".strip("."))
    else:
        for message in messages:
            yield Fault(path or "body", message)


class Group(Input):
    """A nested object."""

    def __init__(self, label: str, schema: Schema, **options: Any) -> None:
        self.schema = schema
        super().__init__(label, **options)

    def wanted(self) -> str:
        return "an object with " + ", ".join(self.schema.fields)

    def constraints(self) -> Json:
        return self.schema.json_schema()

    def doubts(self, value: Any, path: str) -> Iterator[Notice]:
        return self.schema.doubts(value, path)

    def mixed_lists(self, typed: Any, value: Any, path: str) -> Iterator[Notice]:
        return self.schema.mixed_lists(typed, value, path)

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Json:
        return self.schema.convert(value)


class Variant(Input):
    """A nested object whose `tag` key chooses its schema. If there is a `usual` one, the tag may be left out."""

    reference: Schema | None = None
    """The keys with which it is taken `from_job`, if it can be."""

    def __init__(self, label: str, tag: str, schemas: Mapping[str, Schema], usual: str = "", **options: Any) -> None:
        self.tag = tag
        self.schemas = schemas
        self.usual = usual
        super().__init__(label, **options)

    def chosen(self, value: Mapping[str, Any]) -> Any:
        """The name of the schema that `value` asks for."""
        return value.get(self.tag, self.usual or None)

    def wanted(self) -> str:
        return f"an object whose {self.tag} is one of {', '.join(self.schemas)}"

    def other_members(self) -> dict[str, Input]:
        """Keys that it takes beside its tag and those of its schemas."""
        return {"from_job": self.reference.members["from_job"]} if self.reference else {}

    def replacements(self, typed: Json) -> dict[str, Input]:
        """The fields that a form shows beside those of the `reference`, to replace what the job gave."""
        return {}

    def constraints(self) -> Json:
        options = []
        for name, schema in self.schemas.items():
            option = {"title": schema.title or name, **schema.json_schema()}
            option["properties"] = {self.tag: {"type": "string", "const": name}, **option["properties"]}
            if name != self.usual:
                option["required"].insert(0, self.tag)
            options.append(option)
        return {"oneOf": options}

    def doubts(self, value: Any, path: str) -> Iterator[Notice]:
        return self.schemas[self.chosen(value)].doubts(value, path)

    def mixed_lists(self, typed: Any, value: Any, path: str) -> Iterator[Notice]:
        return self.schemas[self.chosen(value)].mixed_lists(typed, value, path)

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Json:
        if not isinstance(value, dict):
            raise self.wrong(value)
        name = self.chosen(value)
        if not isinstance(name, str) or name not in self.schemas:
            fault = "Missing." if name is None else f"{quoted(name)} is not known here."
            raise ValidationError({self.tag: [f"{fault} {suggestion(name or '', self.schemas)}"]})
        tagged = {self.tag: name} if self.tag in value else {}
        return {**tagged, **self.schemas[name].convert(value, ignore=self.tag)}
