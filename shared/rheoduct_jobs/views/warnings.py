"""A result's warnings for people: under the labels of their inputs, with the costliest first."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from rheoduct_jobs.inputs.names import NAMED, about
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.views.input_labels import label_at
from rheoduct_jobs.warning_json import ASSUMED, FILE_NOTES, FROM_THE_FIT, UNIT_SLIP

Weight = Literal["grave", "caution", "note"]

WEIGHTS: dict[str, Weight] = {
    # The answer is wrong, or the plant will not run as it says.
    "implausible": "grave",
    "slack-flow": "grave",
    "cavitation": "grave",
    "not-converged": "grave",
    # It may be either, by more than its stated error.
    "out-of-range": "caution",
    "settling": "caution",
    "extrapolated": "caution",
    "time-dependent": "caution",
    "stagnant": "caution",
    "approximate": "caution",
    # How the answer was reached.
    "points-dropped": "note",
    "correlation": "note",
    "corrected-formula": "note",
}
"""Every code, in the order of what it can cost."""
_KEY = re.compile(r"(?<![\w.'(])(?:(?:fluid|pump)\.[a-z_]+|[a-z]+(?:_[a-z]+)+)\b")
"""What may be the path of an input that a warning advises on, unless it is a quoted name or a tag."""
_RANKS = {code: rank for rank, code in enumerate(WEIGHTS)}


class ReadWarning(NamedTuple):
    """One line for a reader. If it stands for several warnings, their messages are its `details`."""

    code: str
    message: str
    weight: Weight
    details: tuple[str, ...] = ()


def for_reading(
    warnings: Iterable[Json], schema: Schema | None = None, inputs: Json | None = None
) -> list[ReadWarning]:
    """The costliest first, and last one line for all the routine notes on how a file was read.

    With the `schema` of the job's kind and its `inputs`, an input is named by its label in place of its path.
    """
    ordered = sorted(warnings, key=lambda warning: _RANKS[_costs_as(warning)])
    from_a_file = any(map(_is_file_note, ordered))
    lines, notes = [], []
    for warning in ordered:
        code, message = warning["code"], _labelled(warning, schema, inputs or {})
        if _is_file_note(warning) or (from_a_file and code == "points-dropped"):
            notes.append(ReadWarning(code, message, "note"))
        else:
            lines.append(ReadWarning(code, message, WEIGHTS[_costs_as(warning)]))
    if len(notes) < 2:
        return lines + notes
    dropped = " Some points were left out." * any(note.code == "points-dropped" for note in notes)
    message = f"{len(notes)} notes on how the fluid's file was read.{dropped}"
    return [*lines, ReadWarning("approximate", message, "note", tuple(note.message for note in notes))]


def _costs_as(warning: Json) -> str:
    """A newer service may have codes that are not known here."""
    if warning.get("origin") == UNIT_SLIP:
        return "implausible"
    return str(warning["code"]) if warning["code"] in WEIGHTS else "approximate"


def _is_file_note(warning: Json) -> bool:
    """In a result that an earlier release stored, only the wording says so."""
    return warning.get("origin") == FILE_NOTES or warning["message"].removeprefix(FROM_THE_FIT).startswith(ASSUMED)


def _labelled(warning: Json, schema: Schema | None, inputs: Json) -> str:
    message: str = warning["message"]
    if not schema:
        return message
    if (path := warning.get("field")) and (label := label_at(schema, inputs, path)) != path:
        part, *keys = path.split(".")
        if part in NAMED:  # The label names the node or the link.
            message = message.removeprefix(about(part, inputs[part][int(keys[0])], ""))
        message = message.replace(path, label, 1)

    def in_advice(key: re.Match[str]) -> str:
        return key[0] if (label := label_at(schema, inputs, key[0])) == key[0] else f"“{label}”"

    return _KEY.sub(in_advice, message)
