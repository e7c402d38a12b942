"""Warnings for many points at once. A finding says where it holds, and is put into words only when asked."""

import functools
import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from rheoduct.arrays import Flags, Shape, anywhere
from rheoduct.outcomes import Notice, WarningCode
from rheoduct.wording import Words, say


class Finding(NamedTuple):
    """`text` is a template, or a function, of one point's `figures`. The larger the first figure, the graver the case.

    See `wording` for templates. `places` are the positions of the elements that it is about.
    """

    code: WarningCode
    where: Flags
    text: str | Callable[..., str | Words]
    figures: tuple[Any, ...] = ()
    places: tuple[int, ...] = ()

    def words(self, figures: Sequence[Any]) -> Words:
        said = say(self.text, *figures) if isinstance(self.text, str) else self.text(*figures)
        return Words(said) if isinstance(said, str) else said

    def gravest(self) -> Words:
        """The message at the point where it is gravest."""
        if not any(isinstance(figure, np.ndarray) for figure in self.figures):
            return self.words(self.figures)
        where, *figures = np.broadcast_arrays(self.where, *self.figures)
        point = np.where(where, figures[0], -np.inf).argmax()
        return self.words([figure.flat[point] for figure in figures])

    def by_point(self, shape: Shape) -> tuple[list[Words], list[int]]:
        """Its different messages, and the position among them of each point's. That is -1 where it does not hold."""
        where = np.broadcast_to(self.where, shape)
        rows = list(zip(*(np.broadcast_to(figure, shape)[where].tolist() for figure in self.figures), strict=True))
        known: dict[Words, int] = {}
        found = {row: known.setdefault(self.words(row), len(known)) for row in set(rows) or [()]}
        positions = np.full(shape, -1)
        positions[where] = [found[row] for row in rows] if rows else 0
        return list(known), positions.ravel().tolist()


Naming = Callable[[Sequence[int]], str]
"""From positions to the words that name those elements."""


def summarise(findings: Iterable[Finding], naming: Naming | None = None) -> tuple[Notice, ...]:
    """The warnings of all the points together."""
    said = ((finding, finding.gravest()) for finding in findings if anywhere(finding.where))
    return _merged(said, functools.partial(_notice, naming))


def by_point(findings: Iterable[Finding], shape: Shape, naming: Naming | None = None) -> list[tuple[Notice, ...]]:
    """The warnings that each point would have alone. Points with the same warnings share one tuple."""
    held = [finding for finding in findings if anywhere(finding.where)]
    if not held:
        return [()] * int(np.prod(shape))
    messages, positions = zip(*(finding.by_point(shape) for finding in held), strict=True)
    rows = list(zip(*positions, strict=True))
    notice = functools.cache(functools.partial(_notice, naming and functools.cache(naming)))
    merged = {
        row: _merged([(held[i], messages[i][own]) for i, own in enumerate(row) if own >= 0], notice)
        for row in set(rows)
    }
    return [merged[row] for row in rows]


def _merged(said: Iterable[tuple[Finding, Words]], notice: Callable[..., Notice]) -> tuple[Notice, ...]:
    """Each warning once, with the elements that it is about. Of those that read alike, the first gives the figures."""
    found: dict[tuple[WarningCode, str], tuple[WarningCode, Words, tuple[int, ...]]] = {}
    for finding, words in said:
        key, places = (finding.code, words.message), finding.places
        if key in found:
            words, places = found[key][1], found[key][2] + places
        found[key] = (finding.code, words, places)
    return tuple(itertools.starmap(notice, found.values()))


def _notice(naming: Naming | None, code: WarningCode, words: Words, places: tuple[int, ...]) -> Notice:
    return Notice(code, *(say("{}: {}", naming(places), words) if places and naming else words))
