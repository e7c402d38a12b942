"""Checks on arguments that may differ between points."""

import math
from numbers import Integral

import numpy as np

from rheoduct.arrays import Flags, Shape, Values, anywhere, shape_of
from rheoduct.findings import Finding
from rheoduct.outcomes import OUT_OF_RANGE, InputError, SolveError, require_positive, require_within


def as_values(name: str, given: object) -> Values:
    """A float, or a new array of floats."""
    if type(given) is float:
        return given
    try:
        values = np.array(given)
        if values.dtype.kind != "c" and (values.dtype.kind != "O" or None not in values.ravel().tolist()):
            return values.astype(float) if values.ndim else float(values)
    except (TypeError, ValueError):
        pass
    raise InputError(name, "Must be a number in SI, or an array of them. rheoduct.to_si reads units.")


def within(low: float, high: float, /, **argument: object) -> Values:
    """One argument as `Values`, each of which must be finite and from `low` to `high`."""
    ((name, given),) = argument.items()
    values = as_values(name, given)
    for end in _ends(values):
        require_within(low, high, **{name: end})
    return values


def keep_within(owner: object, low: float, high: float, *names: str) -> None:
    """Check these fields of a frozen dataclass, and store a list as an array. A field that is None stays so."""
    for name in names:
        value = getattr(owner, name)
        if not (value is None or (type(value) in (float, int) and low <= value <= high and value < math.inf)):
            object.__setattr__(owner, name, within(low, high, **{name: value}))


def keep_positive(owner: object, *names: str) -> None:
    """As `keep_within`, for fields that must be given, and above zero."""
    for name in names:
        value = getattr(owner, name)
        if not (type(value) in (float, int) and 0 < value < math.inf):
            object.__setattr__(owner, name, values := as_values(name, value))
            for end in _ends(values):
                require_positive(**{name: end})


def _ends(values: Values) -> tuple[float, ...]:
    if isinstance(values, np.ndarray):
        return (float(values.min()), float(values.max())) if values.size else ()
    return (values,)


def refuse_where(wrong: Flags, field: str, template: str, *figures: Values) -> None:
    """Raise InputError if any point is wrong, in the words of such a point."""
    if anywhere(wrong):
        raise InputError(field, Finding("implausible", wrong, template, figures).gravest().message)


def require_single(**arguments: object) -> None:
    """Refuse a fluid or a section that holds arrays, where a method solves only one."""
    for name, subject in arguments.items():
        if shape_of(subject):
            raise InputError(name, "This method takes one number for each constant and size, not an array.")


def require_solved(values: Values) -> None:
    """Fail on the NaN that marks a point with no root, where a method cannot leave that point out."""
    if anywhere(np.isnan(values)):
        raise SolveError(OUT_OF_RANGE)


def points_of(*subjects: object) -> Shape:
    """`shape_of`, for arguments that a caller gave."""
    try:
        return shape_of(*subjects)
    except ValueError as error:
        raise InputError("arrays", f"Every array must broadcast to one shape. Numpy says: {error}") from None


def require_whole(least: int, /, **arguments: object) -> None:
    for name, value in arguments.items():
        if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
            raise InputError(name, f"Must be a whole number of at least {least}, not {value!r}.")
