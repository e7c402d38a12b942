"""The stored form of a chunk's results: columns of values, with each distinct warning kept once.

Warnings that read alike may differ in digits that they do not quote, so the values of their figures are kept by case.
What else a warning has beside its code and message is its form, which many share. A chunk that has no such warning has
no forms, like those of earlier releases.
"""

from typing import Any, NamedTuple

from rheoduct_jobs.json_object import Json
from rheoduct_jobs.store.database import from_text, to_text


class Record(NamedTuple):
    """The outcome of one case. It has `values` or an `error`."""

    values: dict[str, Any] | None
    warnings: list[Json]
    error: dict[str, str] | None


def encode(records: list[Record]) -> str:
    names = dict.fromkeys(name for record in records for name in record.values or ())
    known: dict[tuple[str, str, int], int] = {}
    forms: dict[tuple[Any, ...], tuple[int, Json]] = {}
    form_of, warned, figures = [], [], []
    for record in records:
        positions, values = [], []
        for warning in record.warnings:
            key = (warning["code"], warning["message"], len(warning))
            if (position := known.get(key)) is None:
                position = known[key] = len(known)
                form_of.append(_form_number(warning, forms))
            positions.append(position)
            if "figures" in warning:
                values += [figure["value"] for figure in warning["figures"]]
        warned.append(positions)
        figures.append(values)
    stored: Json = {
        "values": {name: [(record.values or {}).get(name) for record in records] for name in names},
        "messages": [key[:2] for key in known],
        "warnings": warned,
        "errors": [record.error for record in records],
    }
    if any(form for _, form in forms.values()):
        stored |= {"forms": [form for _, form in forms.values()], "form_of": form_of, "figures": figures}
    return to_text(stored)


def _form_number(warning: Json, forms: dict[tuple[Any, ...], tuple[int, Json]]) -> int:
    """Its position among the `forms`, to which it is added if it is new."""
    figures = [{**figure, "value": None} for figure in warning.get("figures", ())]
    key = (warning.get("field"), warning.get("origin"), *[tuple(figure.values()) for figure in figures])
    if key not in forms:
        form = {name: figures if name == "figures" else item for name, item in warning.items()}
        del form["code"], form["message"]
        forms[key] = len(forms), form
    return forms[key][0]


class Columns(NamedTuple):
    """What `encode` stored. Each case's `warnings` are positions in `messages`, whose figures lack their values."""

    values: dict[str, list[Any]]
    messages: list[Json]
    warnings: list[list[int]]
    errors: list[dict[str, str] | None]
    figures: list[list[float]]

    @classmethod
    def of(cls, text: str) -> "Columns":
        stored = from_text(text)
        messages = [{"code": code, "message": message} for code, message in stored["messages"]]
        for message, form in zip(messages, stored.get("form_of", ()), strict=False):
            message.update(stored["forms"][form])
        return cls(stored["values"], messages, stored["warnings"], stored["errors"], stored.get("figures", []))

    def part(self, first: int, size: int) -> "Columns":
        rows = slice(first, first + size)
        values = {name: column[rows] for name, column in self.values.items()}
        return Columns(values, self.messages, self.warnings[rows], self.errors[rows], self.figures[rows])

    def record(self, row: int) -> Record:
        error, warnings = self.errors[row], [self.messages[index] for index in self.warnings[row]]
        values = None if error else {name: column[row] for name, column in self.values.items()}
        if self.figures and self.figures[row]:
            own = iter(self.figures[row])
            warnings = [
                {**each, "figures": [{**figure, "value": next(own)} for figure in each["figures"]]}
                if "figures" in each
                else each
                for each in warnings
            ]
        return Record(values, warnings, error)
