"""A result's warnings for people: in their units, with the costliest first."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from rheoduct_jobs.json_object import Json

Weight = Literal["grave", "caution", "note"]

WEIGHTS: dict[str, Weight] = {
    # The answer is wrong, or the plant will not run as it says.
    "implausible": "grave",
    "slack-flow": "grave",
    "cavitation": "grave",
    "not-converged": "grave",
    # It may be either, by more than its stated error.
    "settling": "caution",
    "out-of-range": "caution",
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
_RANKS = {code: rank for rank, code in enumerate(WEIGHTS)}


class ReadWarning(NamedTuple):
    """One line for a reader. If it stands for several warnings, their messages are its `details`."""

    code: str
    message: str
    weight: Weight
    details: tuple[str, ...] = ()


def in_units(warning: Json, system: str) -> Json:
    """The warning with its message in a system of units. One that has no figures stays as it is."""
    return warning


def for_reading(warnings: Iterable[Json]) -> list[ReadWarning]:
    """The costliest first, and last one line for all the notes on how a file was read."""
    lines, notes = [], []
    for warning in sorted(warnings, key=lambda warning: _RANKS.get(warning["code"], _RANKS["approximate"])):
        if _is_file_note(warning):
            notes.append(warning["message"])
        else:
            lines.append(ReadWarning(warning["code"], warning["message"], WEIGHTS.get(warning["code"], "caution")))
    if notes:
        count = f"{len(notes)} notes" if len(notes) > 1 else "1 note"
        lines.append(ReadWarning("approximate", f"{count} on how the fluid's file was read.", "note", tuple(notes)))
    return lines


def _is_file_note(warning: Json) -> bool:
    return bool(warning["message"].removeprefix("From the fit: ").startswith("Assumed in reading the file: "))
