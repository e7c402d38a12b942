"""Error estimates, from the way the figures change as terms are added."""

from collections.abc import Sequence

import numpy as np

from rheoduct.arrays import Array
from rheoduct.entrance.developed import developed_fre
from rheoduct.entrance.system import SMOOTHING
from rheoduct.entrance.truncation import Truncation

_SAFETY = 1.3
_MARCH_FLOOR = 2e-5
_UNRESOLVED = 0.02
"""A pressure less certain than this marks a wall layer thinner than the series can follow."""


def relative_errors(reported: Truncation, ladder: Sequence[Truncation], x_plus: Array) -> dict[str, Array]:
    """Estimates of |reported − true| / true, shaped like `Truncation.figures`, from three ever longer series.

    Each figure is fitted by c + a/N + b/N². The two terms often differ in sign, so that a figure stands
    still for a doubling or two while it is yet wrong: their sizes are added, and never left to cancel.
    """
    n = reported.flow_index
    values, rungs = reported.figures(x_plus), [rung.figures(x_plus) for rung in ladder]
    fit = np.linalg.inv(np.vander([ladder[-1].terms / rung.terms for rung in ladder], increasing=True))
    errors = {}
    for name, value in values.items():
        series = np.array([rung[name] - rungs[-1][name] for rung in rungs])
        errors[name] = _SAFETY * np.abs(fit[1:] @ series).sum(axis=0) + np.abs(value - rungs[-1][name])

    # A series too short for the wall layer can also stand still, but its pressure gives it away.
    pressure = errors["pressure_coefficient"]
    doubt = pressure / values["pressure_coefficient"]
    for name, floor in (("centreline_ratio", pressure), ("fre", np.minimum(doubt, 1) * values["fre"])):
        errors[name] = np.where(doubt > _UNRESOLVED, np.maximum(errors[name], floor), errors[name])

    # No true figure lies below these.
    least = {"centreline_ratio": 1.0, "fre": developed_fre(n), "pressure_coefficient": 4 * developed_fre(n) * x_plus}
    # Refinement cannot see the smoothing. The entrance length, read off a flat curve, magnifies what is left.
    floor_ = _MARCH_FLOOR + 0.3 * SMOOTHING * max(0.0, 1 - n)
    return {
        name: error / np.maximum(values[name] - error, least.get(name, values[name] / 2))
        + floor_ * (4 if name == "entrance_x_plus" else 1)
        for name, error in errors.items()
    }
