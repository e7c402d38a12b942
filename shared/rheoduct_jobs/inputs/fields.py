"""The fields of an input schema. Each validates, converts to SI, and describes itself as JSON Schema."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from marshmallow import ValidationError, fields, missing

from rheoduct.outcomes import Notice
from rheoduct.units import UnitError, split_quantity, to_si
from rheoduct.wording import quantity, say
from rheoduct_jobs import limits
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import quoted, suggestion

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Input(fields.Field[Any]):
    """A labelled field. It is required unless it has a `default` or is `optional`."""

    sibling = ""
    """The field beside it, if any, that its conversion to SI depends on."""

    def __init__(self, label: str, *, hint: str = "", default: Any = missing, optional: bool = False) -> None:
        super().__init__(required=default is missing and not optional, load_default=default)
        self.label = label
        self.hint = hint
        wanted = self.wanted()
        self.error_messages.update(required=f"Missing. Give {wanted}.", null=f"Must be {wanted}, not null.")

    def wanted(self) -> str:
        """What a right value is, as a noun phrase."""
        raise NotImplementedError

    def constraints(self) -> Json:
        """The JSON Schema keywords that constrain a value."""
        raise NotImplementedError

    def doubts(self, value: Any, path: str) -> Iterator[Notice]:
        """Warnings on a valid value that looks like a slip."""
        return iter(())

    def as_text(self, value: Any) -> str:
        """A typed value, as a form or a sheet shows it."""
        return "" if value is None else str(value)

    def special_values(self, typed: Any, name: str) -> tuple[float, ...]:
        """Values of its member `name` with which this object, as `typed`, converts to more than that number."""
        return ()

    def mixed_lists(self, typed: Any, value: Any, path: str) -> Iterator[Notice]:
        """A warning for each list that mixes bare numbers with other units, which only its `typed` form can show."""
        return iter(())

    def deserialize(self, value: Any, attr: Any = None, data: Any = None, **kwargs: Any) -> Any:
        """No field has marshmallow's validators or hooks, so a value that is given skips the search for them."""
        if value is None or value is missing:
            return super().deserialize(value, attr, data)
        return self._deserialize(value, attr, data)

    def json_schema(self) -> Json:
        schema = {"title": self.label, **self.constraints()}
        if self.allow_none:
            schema["anyOf"].append({"type": "null"})
        if self.hint:
            schema["description"] = self.hint
        if self.load_default is not missing:
            schema["default"] = self.load_default
        return schema

    def wrong(self, value: object, reason: str = "") -> ValidationError:
        return ValidationError(f"Must be {self.wanted()}, not {quoted(value)}. {reason}".strip())


class Quantity(Input):
    """A number in SI, or text with a unit. Outside `plausible` it is accepted with a warning."""

    def __init__(
        self,
        label: str,
        unit: str = "1",
        within: tuple[float, float] = (1e-12, 1e12),
        *,
        plausible: tuple[float, float] | None = None,
        **options: Any,
    ) -> None:
        self.unit = unit
        self.within = within
        self.plausible = plausible
        if "^n" in unit:
            self.sibling = "flow_index"
        super().__init__(label, **options)

    def _with_unit(self, number: float) -> str:
        return f"{number:g}" if self.unit == "1" else f"{number:g} {self.unit}"

    def wanted(self) -> str:
        return f"a number from {self.within[0]:g} to {self._with_unit(self.within[1])}"

    def constraints(self) -> Json:
        number = {"type": "number", "minimum": self.within[0], "maximum": self.within[1]}
        return {"anyOf": [number, {"type": "string", "maxLength": limits.QUANTITY_CHARACTERS}], "x-unit": self.unit}

    def doubts(self, value: Any, path: str) -> Iterator[Notice]:
        if self.plausible and value and not self.plausible[0] <= abs(value) <= self.plausible[1]:
            name = "temperature" if self.unit == "K" else path.rstrip(".0123456789").rpartition(".")[2]
            low = quantity(name, self.plausible[0], self.unit, bare=True)
            given, high = (quantity(name, number, self.unit) for number in (value, self.plausible[1]))
            template = "{} is {}, outside the usual {} to {}. Check its unit: outside a form, a bare number is SI."
            yield Notice("implausible", *say(template, path, given, low, high), field=path)

    def in_si(self, text: str, siblings: Mapping[str, Any] | None = None) -> float:
        """What `text` means beside these fields, as they were typed, whatever its size. Raises UnitError."""
        return to_si(text, self.unit, flow_index=self._flow_index(siblings))

    def needs_unit(self, unit: str) -> bool:
        """Whether a bare number in SI cannot stand for a value in `unit`."""
        return False

    def spanned_by(self, figures: Iterable[Any]) -> "Quantity":
        """The field in whose unit a range or a distribution is laid out, if these are its typed figures."""
        return self

    def mixture(self, typed: list[Any], path: str) -> str:
        """A warning if these values have bare numbers beside another unit, as when only the last has its unit.

        Zero is the same in any unit, so it may stay bare.
        """
        units = {written_unit(item) for item in typed if isinstance(item, str)} - {""}
        others = sorted(unit for unit in units if not self._is_own(unit))
        if not (others and any(map(bare_number, typed))):
            return ""
        bare = "plain fractions" if self.unit == "1" else f"in {self.unit}"
        return f"{path} mixes bare numbers, which are {bare}, with {others[0]}. Give every number its unit."

    def _is_own(self, unit: str) -> bool:
        try:
            return math.isclose(self.in_si(f"1 {unit}"), 1)
        except UnitError:
            return False

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> float:
        number = value
        if isinstance(value, str):
            if len(value) > limits.QUANTITY_CHARACTERS:
                raise self.wrong(value, f"The limit is {limits.QUANTITY_CHARACTERS} characters.")
            try:
                number = self.in_si(value, data)
            except UnitError as error:
                raise self.wrong(value, str(error)) from None
        elif isinstance(value, bool) or not isinstance(value, int | float):
            raise self.wrong(value)
        if not self.within[0] <= number <= self.within[1]:
            is_percentage = self.unit == "1" and self.within[1] <= 1 < number <= 100
            raise self.wrong(value, f'For a percentage, write "{number:g} %".' * is_percentage)
        return float(number) + 0.0

    def _flow_index(self, data: Mapping[str, Any] | None) -> float | None:
        if not self.sibling or not data:
            return None
        try:
            return to_si(str(data.get(self.sibling))[: limits.QUANTITY_CHARACTERS], "1")
        except UnitError:
            return None


def written_unit(value: Any) -> str:
    """The unit that a typed value carries. It is empty for a bare number, and for what is not a number."""
    try:
        return split_quantity(value[: limits.QUANTITY_CHARACTERS])[1] if isinstance(value, str) else ""
    except UnitError:
        return ""


def bare_number(value: Any) -> float | None:
    """The number, if a typed value is one without a unit."""
    try:
        number, unit = split_quantity(str(value)[: limits.QUANTITY_CHARACTERS])
    except UnitError:
        return None
    return None if unit else number


def flattened(value: Any) -> list[Any]:
    """The items of a list, or of a list of lists, in order."""
    return [leaf for item in value for leaf in flattened(item)] if isinstance(value, list) else [value]


class Count(Input):
    """A whole number."""

    def __init__(self, label: str, within: tuple[int, int], **options: Any) -> None:
        self.within = within
        super().__init__(label, **options)

    def wanted(self) -> str:
        return f"a whole number from {self.within[0]} to {self.within[1]}"

    def constraints(self) -> Json:
        return {"type": "integer", "minimum": self.within[0], "maximum": self.within[1]}

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> int:
        number = int(value) if isinstance(value, str) and re.fullmatch(r" *[0-9]{1,18} *", value) else value
        if type(number) not in (int, float) or not self.within[0] <= number <= self.within[1]:
            raise self.wrong(value)
        if number != math.floor(number):
            raise self.wrong(value)
        return int(number)


class Flag(Input):
    """True or false."""

    @staticmethod
    def from_text(text: str) -> bool | str:
        """What a cell or a query means. Any other text is left for validation to refuse."""
        return _FLAGS.get(text.strip().lower(), text)

    def wanted(self) -> str:
        return "true or false"

    def constraints(self) -> Json:
        return {"type": "boolean"}

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> bool:
        if not isinstance(value, bool):
            raise self.wrong(value)
        return value


class Choice(Input):
    """One of a set of names. A whole number stands for its digits, as in a pipe schedule."""

    def __init__(self, label: str, names: Iterable[str], *, unchosen: str = "Automatic", **options: Any) -> None:
        self.unchosen = unchosen
        """What a form calls it when an optional one is left out."""
        self.names = tuple(names)
        super().__init__(label, **options)

    def wanted(self) -> str:
        return "one of " + ", ".join(self.names)

    def constraints(self) -> Json:
        return {"type": "string", "enum": list(self.names)}

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> str:
        name = f"{value:g}" if type(value) in (int, float) else value
        if not isinstance(name, str) or name not in self.names:
            raise ValidationError(f"{quoted(value)} is not known. {suggestion(value, self.names)}")
        return name


class Text(Input):
    """Printable text. Line breaks and tabs are allowed if it is `multiline`."""

    def __init__(self, label: str, longest: int, *, multiline: bool = False, **options: Any) -> None:
        self.longest = longest
        self.multiline = multiline
        super().__init__(label, **options)

    def wanted(self) -> str:
        return f"text of 1 to {self.longest} characters"

    def constraints(self) -> Json:
        return {"type": "string", "minLength": 1, "maxLength": self.longest}

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> str:
        if not isinstance(value, str) or not value.strip() or len(value) > self.longest:
            raise self.wrong(value)
        visible = re.sub(r"[\t\r\n]", "", value) if self.multiline else value
        if re.search("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", visible):
            raise self.wrong(value, "It holds a control character.")
        return value


class Series(Input):
    """A list of one kind of item."""

    def __init__(self, item: Input, length: tuple[int, int], label: str = "", **options: Any) -> None:
        self.item = item
        self.length = length
        self.sibling = item.sibling
        super().__init__(label or item.label, **options)

    @property
    def innermost(self) -> Input:
        return self.item.innermost if isinstance(self.item, Series) else self.item

    def wanted(self) -> str:
        low, high = self.length
        return f"a list of {low if low == high else f'{low} to {high}'} items, each {self.item.wanted()}"

    def constraints(self) -> Json:
        low, high = self.length
        return {"type": "array", "items": self.item.json_schema(), "minItems": low, "maxItems": high}

    def doubts(self, value: Any, path: str) -> Iterator[Notice]:
        for index, item in enumerate(value):
            for notice in self.item.doubts(item, f"{path}.{index}"):
                yield notice
                if isinstance(self.item, Quantity | Series):
                    return  # A list of numbers is in one unit, so one warning serves.

    def mixed_lists(self, typed: Any, value: Any, path: str) -> Iterator[Notice]:
        if isinstance(self.innermost, Quantity):
            if message := self.innermost.mixture(flattened(typed), path):
                yield Notice("implausible", message, field=path)
        else:
            for index, pair in enumerate(zip(typed, value, strict=True)):
                yield from self.item.mixed_lists(*pair, f"{path}.{index}")

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> list[Any]:
        if not isinstance(value, list):
            raise self.wrong(value)
        if not self.length[0] <= len(value) <= self.length[1]:
            raise ValidationError(f"Must be {self.wanted()}. This list has {len(value)}.")
        items = []
        errors: dict[int, Any] = {}
        for index, item in enumerate(value):
            try:
                items.append(self.item.deserialize(item, attr, data))
            except ValidationError as error:
                errors[index] = error.messages
                if len(errors) == limits.FAULTS:
                    break
        if errors:
            raise ValidationError(errors)
        return items


class QuantityOrSeries(Quantity):
    """One number, or a list of them, which `series` then reads."""

    def __init__(self, *args: Any, length: tuple[int, int], hint: str = "", **options: Any) -> None:
        self.series = Series(Quantity(*args, **options), length, hint=hint)
        super().__init__(*args, hint=hint, **options)

    def wanted(self) -> str:
        return f"{super().wanted()}, or a list of them"

    def constraints(self) -> dict[str, Any]:
        single = super().constraints()
        return {**single, "anyOf": [*single["anyOf"], self.series.constraints()]}

    def doubts(self, value: Any, path: str) -> Iterator[Notice]:
        return self.series.doubts(value, path) if isinstance(value, list) else super().doubts(value, path)

    def mixed_lists(self, typed: Any, value: Any, path: str) -> Iterator[Notice]:
        return self.series.mixed_lists(typed, value, path)

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        if isinstance(value, list):
            return self.series.deserialize(value, attr, data)
        return super()._deserialize(value, attr, data)


def as_given(field: Input, value: Any) -> Input:
    """The field that describes this value: for a list in place of one number, that of the list."""
    return field.series if isinstance(field, QuantityOrSeries) and isinstance(value, list) else field


class Anything(Input):
    """An object or a list whose content is validated elsewhere."""

    def __init__(self, label: str, shape: type, **options: Any) -> None:
        self.shape = shape
        super().__init__(label, **options)

    def wanted(self) -> str:
        return "a list" if self.shape is list else "an object"

    def constraints(self) -> Json:
        return {"type": "object" if self.shape is dict else "array"}

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        if not isinstance(value, self.shape):
            raise self.wrong(value)
        return value
