"""What a solver can say beside its numbers: a refusal, a failure, a warning, its progress."""

import dataclasses
import math
from collections.abc import Callable
from numbers import Real
from typing import Literal, NamedTuple

WarningCode = Literal[
    "approximate",
    "correlation",
    "out-of-range",
    "extrapolated",
    "corrected-formula",
    "not-converged",
    "implausible",
    "points-dropped",
    "time-dependent",
    "slack-flow",
    "cavitation",
    "settling",
    "stagnant",
]

Progress = Callable[[float], None]
"""Called with the share of the work done, 0 to 1. It may raise to stop the solve."""


def no_progress(share: float) -> None:
    """The progress callback of a caller who is not watching."""


class Figure(NamedTuple):
    """A number that a message quotes to so many significant `digits`, in its characters from `start` up to `end`."""

    name: str
    value: float
    unit: str
    digits: int
    start: int
    end: int


@dataclasses.dataclass(frozen=True)
class Notice:
    """A warning that travels with a result, in its `warnings`. It is not raised or printed.

    Two are equal if their `code` and `message` are.

    Attributes:
        code: Its kind, such as "out-of-range" or "cavitation". A program can rely on it.
        message: What was found, in words that may change between releases.
        figures: Each number with a unit that the message quotes. It has the `name` of its quantity, its `value` in SI,
            and that `unit`. The message gives it to so many `digits`, as `message[start:end]`.
        field: In a job, the dotted path of the input that the message names. Otherwise empty.
        origin: In a job, "file-notes" for a routine note on how a file was read, and "unit-slip" for an input that
            is likely to be in the wrong unit. Otherwise empty.
    """

    code: WarningCode
    message: str
    figures: tuple[Figure, ...] = dataclasses.field(default=(), compare=False, repr=False)
    field: str = dataclasses.field(default="", compare=False, repr=False)
    origin: str = dataclasses.field(default="", compare=False, repr=False)


class InputError(ValueError):
    """An argument that cannot be right. It is a ValueError.

    Attributes:
        field: The argument's name, with its position if it is in a list, such as "elements.2.length".
        message: What is wrong, and what would be right.
    """

    def __init__(self, field: str, message: str) -> None:
        super().__init__(field, message)
        self.field = field
        self.message = message

    def __str__(self) -> str:
        return f"{self.field}: {self.message}"


class SolveError(RuntimeError):
    """Valid inputs for which no trustworthy answer was found. The message gives advice."""


OUT_OF_RANGE = "The flow is beyond the range of floating point. Check the sizes and units of the inputs."


def _require_number(name: str, value: object) -> None:
    if not isinstance(value, float | Real):
        raise InputError(name, f"Must be one number in SI, not {type(value).__name__}. rheoduct.to_si reads units.")


def require_positive(**arguments: float) -> None:
    """Refuse the first argument that is not a finite number above zero."""
    for name, value in arguments.items():
        _require_number(name, value)
        if not 0 < value < math.inf:
            raise InputError(name, f"Must be a finite number above zero, not {value:g}.")


def require_within(low: float, high: float, /, **arguments: float) -> None:
    """Refuse the first argument that is not a finite number from `low` to `high`."""
    for name, value in arguments.items():
        _require_number(name, value)
        if not (low <= value <= high and math.isfinite(value)):
            span = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
            raise InputError(name, f"Must be a finite number {span}, not {value:g}.")
