"""One line of a comparison, and what counts as the same."""

import math
from typing import Any, NamedTuple

ABSENT = "–"
ROUNDING = 1e-9
"""Figures within this share of each other are the same, as "4 in" and "101.6 mm" are."""


class Row(NamedTuple):
    label: str
    unit: str
    sides: tuple[str, str]
    change: str = ""
    """From the first side to the second, in per cent."""
    spreads: tuple[str, str] = ("", "")
    """The likely band or the scatter of each side's figure."""


def is_same(a: Any, b: Any) -> bool:
    """Of any two JSON values."""
    if a == b:
        return True
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(is_same(a[key], b[key]) for key in a)
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(is_same, a, b))
    return is_number(a) and is_number(b) and math.isclose(a, b, rel_tol=ROUNDING)


def is_number(value: Any) -> bool:
    return type(value) in (int, float)
