"""Short ids. Wherever a command takes an id, any start of it will do that no other id shares."""

from typing import Any, Protocol

from rheoduct_jobs.display import moment
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Conflict, Missing, quoted

_WHOLE, _SHORT = 36, 8
_MOST_NAMED = 10
_NOUNS = {"jobs": "job", "studies": "study"}


class Index(Protocol):
    def starting_with(self, collection: str, prefix: str, limit: int) -> list[Json]:
        """The newest of the "jobs" or the "studies" whose ids start so."""


def short_id(record_id: str) -> str:
    return record_id[:_SHORT]


def whole_id(place: Index, given: str, *collections: str) -> str:
    """The id that starts with `given`, among the "jobs", the "studies" or both. A whole id is not looked up."""
    if len(given) == _WHOLE:
        return given
    could_start_one = 0 < len(given) < _WHOLE and set(given) <= set("0123456789abcdef-")
    found = [
        (_NOUNS[collection], record)
        for collection in (collections if could_start_one else ())
        for record in place.starting_with(collection, given, _MOST_NAMED + 1)
    ]
    if not found:
        raise Missing(f"There is no {' or '.join(map(_NOUNS.__getitem__, collections))} {quoted(given)}.")
    if len(found) > 1:
        lines = [f"{one['id']}  {one['kind']} {noun}, {moment(one['created_at'])}" for noun, one in found]
        lines[_MOST_NAMED:] = ["and more"] * (len(lines) > _MOST_NAMED)
        raise Conflict("\n  ".join([f"More than one id starts with {quoted(given)}. Give more of it:", *lines]))
    return str(found[0][1]["id"])


def with_whole_ids(place: Index, node: Any, key: str = "") -> Any:
    """A job file with each `from_job` made whole, since what is stored must name one job for good."""
    if isinstance(node, dict):
        return {name: with_whole_ids(place, item, name) for name, item in node.items()}
    if isinstance(node, list):
        return [with_whole_ids(place, item, key) for item in node]
    if not isinstance(node, str) or key.rpartition(".")[2] != "from_job":
        return node
    try:
        return whole_id(place, node, "jobs")
    except Missing:
        return node  # Validation refuses it, and names its field.
