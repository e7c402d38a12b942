"""Error estimates, from the way the figures change as terms are added."""

from collections.abc import Sequence

import numpy as np

from rheoduct.arrays import Array
from rheoduct.entrance.developed import developed_fre
from rheoduct.entrance.system import SMOOTHING
from rheoduct.entrance.truncation import Truncation

_SAFETY = 1.5
_NEIGHBOURS = (0.6, 0.8, 1.0, 1.3, 1.8)
"""Multiples of a station's x⁺ over which its error is taken, since truncations can agree by chance at one point."""
_UNRESOLVED = 0.02
"""A pressure less certain than this marks a wall layer thinner than the series can follow."""
_MARCH_FLOOR = 5e-5


def relative_errors(reported: Truncation, ladder: Sequence[Truncation], x_plus: Array) -> dict[str, Array]:
    """Estimates of |reported − true| / true, shaped like `Truncation.figures`, from three ever longer series."""
    n = reported.flow_index
    values, finest = reported.figures(x_plus), ladder[-1].figures(x_plus)
    nearby = [_truncation_errors(ladder, multiple * x_plus) for multiple in _NEIGHBOURS]
    errors = {
        name: _SAFETY * np.max([near[name] for near in nearby], axis=0) + np.abs(value - finest[name])
        for name, value in values.items()
    }

    # A series too short for the wall layer can stand still at a wrong value, but its pressure gives it away.
    doubt = errors["pressure_coefficient"] / values["pressure_coefficient"]
    unresolved = {
        "centreline_ratio": np.abs(values["centreline_ratio"] - 1) + errors["pressure_coefficient"],
        "fre": np.minimum(doubt, 1) * values["fre"],
        "pressure_coefficient": 2 * errors["pressure_coefficient"],
    }
    for name, error in unresolved.items():
        errors[name] = np.where(doubt > _UNRESOLVED, np.maximum(errors[name], error), errors[name])

    # No true figure lies below these.
    fre = developed_fre(n)
    least: dict[str, float | Array] = {"centreline_ratio": 1.0, "fre": fre, "pressure_coefficient": 4 * fre * x_plus}
    # Refinement cannot see the smoothing. The entrance length, read off a flat curve, magnifies what is left.
    floor = _MARCH_FLOOR + 0.3 * SMOOTHING * max(0.0, 1 - n)
    return {
        name: error / np.maximum(values[name] - error, least.get(name, values[name] / 2))
        + floor * (4 if name == "entrance_x_plus" else 1)
        for name, error in errors.items()
    }


def _truncation_errors(ladder: Sequence[Truncation], x_plus: Array) -> dict[str, Array]:
    """|a/N| + |b/N²| at the last rung, from the fit c + a/N + b/N² through all three.

    The two terms often differ in sign, so that a figure stands still for a doubling or two while it is
    yet wrong: their sizes are added, and never left to cancel.
    """
    rungs = [rung.figures(x_plus) for rung in ladder]
    fit = np.linalg.inv(np.vander([ladder[-1].terms / rung.terms for rung in ladder], increasing=True))[1:]
    return {
        name: np.abs(fit @ np.array([rung[name] - last for rung in rungs])).sum(axis=0)
        for name, last in rungs[-1].items()
    }
