"""A line's pressure drop over a range of flow and of other inputs, and the rule that joins its points."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from rheoduct.arrays import Array, Values

CHORD = 1e-6
"""The slope at rest is the chord to this share of the greatest flow, since the true one may be infinite or zero."""


@dataclass(frozen=True)
class LineTable:
    """One curve for each combination of the knots of `axes`, which are those of the other inputs. On each,

        pressure drop = base + exp(level)        at        ln Q = knot + shift

    `base` is the drop at rest, so the level of a power law is a straight line. `shift` follows the flow at which
    turbulence sets in, so the curves all bend at the same knot. `slopes` are those of `levels` in ln Q.

    `base` and `shift` have the shape of the axes, and `levels` and `slopes` have a last axis of `knots` too.
    """

    flow_range: tuple[float, float]
    axes: tuple[Array, ...]
    knots: Array
    base: Array
    shift: Array
    levels: Array
    slopes: Array

    def at(self, flow_rate: Values, *parameters: Values) -> tuple[Array, Array]:
        """The pressure drop and its slope in the flow. The arguments broadcast, and their ranges are not checked.

        The curves around a point are blended linearly into one, which therefore rises as they do.
        """
        corners = self._corners(parameters)

        def blend(figures: Array, *knot: Any) -> Array:
            return np.asarray(sum(weight * figures[(*place, *knot)] for place, weight in corners))

        flow = np.where(np.equal(flow_rate, 0), CHORD * self.flow_range[1], flow_rate)
        x = np.log(flow) - blend(self.shift)
        k = np.clip(np.searchsorted(self.knots, x, "right") - 1, 0, self.knots.size - 2)
        ends = [(self.knots[knot], blend(self.levels, knot), blend(self.slopes, knot)) for knot in (k, k + 1)]
        level, slope = joined(x, *ends)
        excess = np.exp(level)
        moves = np.not_equal(flow_rate, 0)
        return blend(self.base) + moves * excess, np.where(moves, slope, 1.0) * excess / flow

    def _corners(self, parameters: tuple[Values, ...]) -> list[tuple[tuple[Any, ...], Any]]:
        sides = []
        for axis, value in zip(self.axes, parameters, strict=True):
            row = np.clip(np.searchsorted(axis, value, "right") - 1, 0, axis.size - 2)
            share = (value - axis[row]) / (axis[row + 1] - axis[row])
            sides.append([(row, 1 - share), (row + 1, share)])
        return [
            (
                tuple(row for row, _ in corner),
                np.prod(np.broadcast_arrays(1.0, *(share for _, share in corner)), axis=0),
            )
            for corner in itertools.product(*sides)
        ]


def joined(x: Array, first: tuple[Array, Array, Array], second: tuple[Array, Array, Array]) -> tuple[Array, Array]:
    """The value and the slope between two points, each an x, a value and a slope. Beyond them it is straight.

    It is the rational quadratic of Gregory and Delbourgo (1982). Unlike a cubic it rises for any positive slopes, so
    blended curves need no repair.
    """
    (x0, y0, m0), (x1, y1, m1) = first, second
    inside = np.clip(x, x0, x1)
    t, secant = (inside - x0) / (x1 - x0), (y1 - y0) / (x1 - x0)
    both = t * (1 - t)
    below = secant + (m0 + m1 - 2 * secant) * both
    slope = (secant / below) ** 2 * (m1 * t * t + 2 * secant * both + m0 * (1 - t) ** 2)
    return y0 + (y1 - y0) * (secant * t * t + m0 * both) / below + slope * (x - inside), slope
