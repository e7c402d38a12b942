"""Which items of one list are which of another."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rheoduct_jobs.json_object import Json
from rheoduct_jobs.store.designs import leaves
from rheoduct_jobs.views.comparison.rows import is_number, is_same

Pair = tuple[int | None, int | None]
"""A position in each list, or None in the list that lacks the item."""
_PAIRED, _REMOVED, _ADDED = range(3)


def by_names(a: list[Json], b: list[Json]) -> list[Pair]:
    """Nodes or links, whose order means nothing."""
    first, second = ({item["name"]: position for position, item in enumerate(items)} for items in (a, b))
    return [(first.get(name), second.get(name)) for name in second | first]


def in_order(a: list[Json], b: list[Json]) -> list[Pair]:
    """The elements of two lines. One that was put in or taken out leaves the others with their own partners."""
    shorter = min(len(a), len(b))
    head = next((count for count in range(shorter) if not is_same(a[count], b[count])), shorter)
    tail = next((count for count in range(shorter - head) if not is_same(a[~count], b[~count])), shorter - head)
    between = _aligned(a[head : len(a) - tail], b[head : len(b) - tail], head)
    return [
        *((position, position) for position in range(head)),
        *reversed(list(between)),
        *((len(a) - count, len(b) - count) for count in range(tail, 0, -1)),
    ]


def _aligned(a: list[Json], b: list[Json], start: int) -> Iterator[Pair]:
    """From the last to the first: the pairs that are worth most in all, by dynamic programming.

    Only items of one type pair. A pair is worth less for each field that differs, and more if both have one tag.
    """
    codes = _codes(a + b)
    best, moves = np.zeros(len(b) + 1), np.empty((len(a), len(b)), np.int8)
    for row, own in enumerate(codes[: len(a)]):
        equal = codes[len(a) :] == own
        worth = 1 / (1 + (~equal).sum(axis=1)) + (equal[:, 1] & bool(own[1]))
        paired = np.where(equal[:, 0], best[:-1] + worth, -1)
        now = np.maximum.accumulate(np.maximum(paired, best[1:]))
        moves[row] = np.select([now == paired, now == best[1:]], [_PAIRED, _REMOVED], _ADDED)
        best[1:] = now
    i, j = len(a), len(b)
    while i or j:
        move = moves[i - 1, j - 1] if i and j else _REMOVED if i else _ADDED
        i, j = i - int(move != _ADDED), j - int(move != _REMOVED)
        yield None if move == _ADDED else start + i, None if move == _REMOVED else start + j


def _codes(items: list[Json]) -> NDArray[np.int32]:
    """A row for each item, with a number for each field's value: its type, its tag, and the rest. 0 is for none."""
    flat = [dict(leaves(item)) for item in items]
    paths = dict.fromkeys(["type", "tag", *(path for fields in flat for path in fields)])
    known = {repr(None): 0}

    def code(value: Any) -> int:
        return known.setdefault(f"{value:.9g}" if is_number(value) else repr(value), len(known))

    return np.array([[code(fields.get(path)) for path in paths] for fields in flat], np.int32)
