"""The stored form of a chunk's results: columns of values, with each distinct warning kept once.

`messages` and `warnings` are all that a release needs that knows no figures. Warnings that read alike may differ in
digits that they do not quote, so where there are figures each case also lists its `variants`. A variant is the position
of a message, that of a form, and the values of its figures. A form holds the rest of a warning, and many share one.
"""

from operator import itemgetter
from typing import Any, NamedTuple

from rheoduct_jobs.json_object import Json
from rheoduct_jobs.store.database import from_text, to_text

_VALUE, _BESIDE_ITS_VALUE = itemgetter("value"), itemgetter("name", "unit", "digits", "start", "end")


class Record(NamedTuple):
    """The outcome of one case. It has `values` or an `error`."""

    values: dict[str, Any] | None
    warnings: list[Json]
    error: dict[str, str] | None


def encode(records: list[Record]) -> str:
    names = dict.fromkeys(name for record in records for name in record.values or ())
    known: dict[tuple[str, str], int] = {}
    warned = [[known.setdefault((w["code"], w["message"]), len(known)) for w in record.warnings] for record in records]
    has_more = any(len(warning) > 2 for record in records for warning in record.warnings)
    return to_text(
        {
            "values": {name: [(record.values or {}).get(name) for record in records] for name in names},
            "messages": list(known),
            "warnings": warned,
            "errors": [record.error for record in records],
            **(_variants(records, warned) if has_more else {}),
        }
    )


def _variants(records: list[Record], warned: list[list[int]]) -> Json:
    forms: dict[tuple[Any, ...], tuple[int, Json]] = {}
    variants: dict[tuple[float, ...], int] = {}

    def variant(warning: Json, message: int) -> int:
        figures = warning.get("figures", ())
        key = (warning.get("field"), warning.get("origin"), *map(_BESIDE_ITS_VALUE, figures))
        if key not in forms:
            form = {name: item for name, item in warning.items() if name not in ("code", "message")}
            forms[key] = len(forms), form | ({"figures": [{**each, "value": 0} for each in figures]} if figures else {})
        return variants.setdefault((message, forms[key][0], *map(_VALUE, figures)), len(variants))

    of_cases = [list(map(variant, record.warnings, own)) for record, own in zip(records, warned, strict=True)]
    return {"forms": [form for _, form in forms.values()], "variants": list(variants), "case_variants": of_cases}


def _filled(message: Json, form: Json, values: list[float]) -> Json:
    warning = message | form
    if values:
        warning["figures"] = [{**each, "value": value} for each, value in zip(form["figures"], values, strict=True)]
    return warning


class Columns(NamedTuple):
    """What `encode` stored. Each case's `warnings` are positions in `messages`."""

    values: dict[str, list[Any]]
    messages: list[Json]
    warnings: list[list[int]]
    errors: list[dict[str, str] | None]

    @classmethod
    def of(cls, text: str) -> "Columns":
        stored = from_text(text)
        messages = [{"code": code, "message": message} for code, message in stored["messages"]]
        if "variants" in stored:
            forms = stored["forms"]
            messages = [
                _filled(messages[message], forms[form], values) for message, form, *values in stored["variants"]
            ]
        return cls(stored["values"], messages, stored.get("case_variants", stored["warnings"]), stored["errors"])

    def part(self, first: int, size: int) -> "Columns":
        rows = slice(first, first + size)
        values = {name: column[rows] for name, column in self.values.items()}
        return Columns(values, self.messages, self.warnings[rows], self.errors[rows])

    def record(self, row: int) -> Record:
        error = self.errors[row]
        values = None if error else {name: column[row] for name, column in self.values.items()}
        return Record(values, [self.messages[index] for index in self.warnings[row]], error)
