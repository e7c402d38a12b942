"""The inverse of a rising function, for one value or an array of them."""

import math
from collections.abc import Callable

import numpy as np

from rheoduct.arrays import Array, Values
from rheoduct.outcomes import SolveError

Rising = Callable[[Values], tuple[Values, Values]]
"""x ↦ (y, dy/dx). Both are logarithms in every use, so a step of 1 is a modest one."""

_STEPS = 200
_SMALL_STEP = 1e-8  # Newton's next step would be its square.
_NARROW = 1e-13
_TABLE = 1024
_LOST = "No flow state was found within the range of floating point. Check the sizes and units of the inputs."


def with_slope(function: Callable[[Values], Values]) -> Rising:
    """A function together with its slope by a forward difference."""

    def both(x: Values) -> tuple[Values, Values]:
        y = function(x)
        return y, (function(x + 1e-6) - y) * 1e6

    return both


def invert(function: Rising, target: Values, guess: Values) -> Values:
    """The x at which the function reaches `target`.

    Newton's method, held inside the bracket that its own steps have found, so that it cannot be lost on a curve that
    is nearly flat. A long array starts from a table of the inverse, and then needs one step.
    """
    if not isinstance(target, np.ndarray) or target.ndim == 0:
        return _invert_one(function, float(target), float(guess))
    flat = target.ravel()
    start = np.broadcast_to(guess, target.shape).ravel()
    if flat.size > 4 * _TABLE and (low := flat.argmin()) != (high := flat.argmax()):
        start = _from_table(function, flat, flat[[low, high]], start[[low, high]])
    return _invert_many(function, flat, start).reshape(target.shape)


def _invert_one(function: Rising, target: float, x: float) -> float:
    low, high, reach, last = -math.inf, math.inf, 4.0, math.inf
    for _ in range(_STEPS):
        y, slope = function(x)
        miss = target - float(y)
        if miss == 0:
            return x
        if math.isnan(miss):
            break
        low, high = (x, high) if miss > 0 else (low, x)
        step = miss / float(slope) if 0 < slope < math.inf else math.copysign(math.inf, miss)
        if abs(step) < _SMALL_STEP:
            return x + step
        if high - low < _NARROW * (1 + abs(x)):
            return x
        if abs(step) > reach:
            step, reach = math.copysign(reach, miss), reach * 1.5
        if high - low < math.inf and (not low < x + step < high or abs(step) > 0.9 * last):
            step = (low + high) / 2 - x
        x, last = x + step, abs(step)
    raise SolveError(_LOST)


def _invert_many(function: Rising, target: Array, x: Array) -> Array:
    found = np.empty(target.size)
    open_ = np.arange(target.size)
    low: Values = -np.inf
    high: Values = np.inf
    last: Values = np.inf
    for count in range(_STEPS):
        y, slope = function(x)
        miss = target - y
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            step = miss / np.maximum(slope, 1e-300)
            done = np.abs(step) < _SMALL_STEP
            if count == 0 and done.all():
                return np.asarray(x + step)
            if np.isnan(miss).any():
                break
            low, high = np.where(miss > 0, x, low), np.where(miss > 0, high, x)
            found[open_] = np.where(done, x + step, x)
            done |= high - low < _NARROW * (1 + np.abs(x))
            reach = 4.0 + 2 * count
            step = np.where(np.abs(step) < reach, step, np.copysign(reach, miss))
            astray = (high - low < np.inf) & (~((low < x + step) & (x + step < high)) | (np.abs(step) > 0.9 * last))
            step = np.where(astray, (low + high) / 2 - x, step)
        if done.all():
            return found
        open_, target, x, low, high, last = (part[~done] for part in (open_, target, x + step, low, high, np.abs(step)))
    raise SolveError(_LOST)


def _from_table(function: Rising, target: Array, ends: Array, guesses: Array) -> Array:
    """Cubic interpolation in the inverse, tabulated at even steps of y."""
    width = (ends[1] - ends[0]) / _TABLE
    x = _invert_many(
        function, ends[0] + width * np.arange(-1, _TABLE + 3), np.linspace(guesses[0], guesses[1], _TABLE + 4)
    )
    before, at, after, beyond = x[:-3], x[1:-2], x[2:-1], x[3:]
    position = (target - ends[0]) / width
    cell = position.astype(np.intp)
    t = position - cell
    cubic, square = (beyond - before) / 6 + (at - after) / 2, (before + after) / 2 - at
    return np.asarray(((cubic[cell] * t + square[cell]) * t + (after - at - square - cubic)[cell]) * t + at[cell])
