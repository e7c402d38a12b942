"""The inputs that a line model varies, each with its range."""

import re
from collections.abc import Mapping
from typing import Any

from marshmallow import ValidationError

from rheoduct_jobs import limits
from rheoduct_jobs.inputs.fields import Quantity, Text
from rheoduct_jobs.inputs.paths import WrongPath, field_at, siblings_at
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import quoted

MOST = 2


class Ranges(Text):
    """Dotted paths into the inputs of `varies`, each with its least and its most. A form gives them as text."""

    def __init__(self, label: str, varies: Schema) -> None:
        self.varies = varies
        hint = "One or two more inputs to vary, each with its least and its most, as in fluid.yield_stress: 5 Pa; 20 Pa"
        super().__init__(label, 1000, multiline=True, optional=True, hint=hint)

    def wanted(self) -> str:
        return f'an object of up to {MOST} dotted paths, each with its range, as in {{"fluid.yield_stress": [5, 20]}}'

    def constraints(self) -> Json:
        end = {"anyOf": [{"type": "number"}, {"type": "string", "maxLength": limits.QUANTITY_CHARACTERS}]}
        ends = {"type": "array", "items": end, "minItems": 2, "maxItems": 2}
        return {
            "anyOf": [{"type": "object", "additionalProperties": ends, "maxProperties": MOST}, super().constraints()]
        }

    def as_text(self, value: Any) -> str:
        if not isinstance(value, dict):
            return super().as_text(value)
        return "\n".join(f"{path}: {'; '.join(map(str, _ends(ends)))}" for path, ends in value.items())

    @staticmethod
    def lines(text: str) -> list[tuple[str, list[str]]]:
        """Each path with its ends, as typed."""
        parted = (line.partition(":") for line in text.splitlines() if line.strip())
        return [(path.strip(), [end.strip() for end in re.split(";|, ", ends)]) for path, _, ends in parted]

    def field(self, inputs: Json, path: str) -> Quantity:
        """Raises WrongPath."""
        if not isinstance(field := field_at(self.varies, inputs, path), Quantity):
            raise WrongPath("Only a number that has a range can be varied, and this is not one.")
        if path.endswith(".nps"):
            raise WrongPath("Standard sizes come in steps. Give this pipe a diameter, and vary that.")
        return field

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        if isinstance(value, str):
            lines = self.lines(super()._deserialize(value, attr, data))
            if len(value := dict(lines)) < len(lines):
                raise ValidationError("Give each input once.")
        if not isinstance(value, dict) or len(value) > MOST:
            raise self.wrong(value)
        ranges, faults = {}, {}
        for path, ends in value.items():
            try:
                ranges[path] = self._range(dict(data or {}), str(path), _ends(ends))
            except WrongPath as error:
                faults[str(path)[:200]] = [str(error)]
            except ValidationError as error:
                faults[path] = list(map(str, error.messages))
        if faults:
            raise ValidationError(faults)
        return ranges

    def _range(self, inputs: Json, path: str, ends: list[Any]) -> list[float]:
        field = self.field(inputs, path)
        if len(ends) != 2 or any(isinstance(end, list) for end in ends):
            raise ValidationError(f"Must be the least and the most, not {quoted(ends)}.")
        if mixture := field.mixture(ends, "This range"):
            raise ValidationError(mixture)
        low, high = (field.deserialize(end, path.rpartition(".")[2], siblings_at(inputs, path)) for end in ends)
        if not high - low > 1e-6 * max(abs(low), abs(high)):
            raise ValidationError(f"The least comes first, and must be below the most. They are {low:g} and {high:g}.")
        return [low, high]


def _ends(given: Any) -> list[Any]:
    if isinstance(given, dict) and given.keys() == {"from", "to"}:
        return [given["from"], given["to"]]
    return given if isinstance(given, list) else [given]
