"""A duct's shape numbers from measurements of Newtonian flow."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rheoduct.arrays import Array
from rheoduct.blending import LAMINAR_LIMIT
from rheoduct.checks import require_single
from rheoduct.notebook.shown import Result, to_frame
from rheoduct.outcomes import InputError, Notice, require_positive
from rheoduct.quantities import takes_quantities
from rheoduct.rounding import ROUNDING

_SCATTER_LIMIT = 0.1


@dataclass(frozen=True)
class Calibration(Result):
    """What `calibrate` gives. Its table is "points".

    Attributes:
        a, b: The shape numbers, as means over the points.
        a_stderr, b_stderr: Their standard errors, which are NaN for a single point. They come from the scatter, so they
            leave out any error in the viscosity or the diameter.
        a_points, b_points: What each point gives alone.
        warnings: A tuple of `Notice`. Read them before you rely on the figures.
    """

    a: float
    b: float
    a_stderr: float
    b_stderr: float
    a_points: Array
    b_points: Array
    warnings: tuple[Notice, ...]

    _headline = ("a", "b", "a_stderr", "b_stderr")
    _columns = ("a_points", "b_points")
    to_frame = to_frame


@takes_quantities
def calibrate(
    *,
    hydraulic_diameter: float,
    viscosity: float,
    pressure_gradient: ArrayLike,
    mean_velocity: ArrayLike,
    max_velocity: ArrayLike,
    density: float | None = None,
) -> Calibration:
    """A duct's shape numbers, from measurements of laminar Newtonian flow in it.

        a = τw/(2μ·8Umax/Dh)      a + b = τw/(μ·8U/Dh)      τw = G·Dh/4

    They are averaged over the points with equal weights, as suits errors that are a share of the reading.

    Args:
        hydraulic_diameter (m): Dh, four times the area over the wetted perimeter.
        viscosity (Pa·s): μ of the liquid that was used.
        pressure_gradient (Pa/m): G at each point.
        mean_velocity, max_velocity (m/s): U and Umax at each point.
        density (kg/m³): If it is given, the points are checked for turbulence.

    Returns:
        A `Calibration`, whose `a` and `b` make a `Calibrated` section.

    Source:
        Kozicki, Chou and Tiu (1966).
    """
    require_positive(hydraulic_diameter=hydraulic_diameter, viscosity=viscosity)
    require_single(density=np.asarray(density))
    columns = {"pressure_gradient": pressure_gradient, "mean_velocity": mean_velocity, "max_velocity": max_velocity}
    gradient, mean, peak = arrays = [np.atleast_1d(np.asarray(column, float)) for column in columns.values()]
    for name, column in zip(columns, arrays, strict=True):
        if column.shape != (gradient.size,) or not column.size:
            raise InputError(name, f"Needs one value for each pressure gradient: {gradient.size}, not {column.size}.")
        if not (np.isfinite(column) & (column > 0)).all():
            raise InputError(name, "Must all be finite and above zero.")
    if (low := np.flatnonzero(peak < mean)).size:
        raise InputError(f"max_velocity.{low[0]}", f"Must be at least the mean velocity, {mean[low[0]]:g} m/s.")
    scale = gradient * hydraulic_diameter**2 / (32 * viscosity)
    a = scale / (2 * peak)
    b = scale / mean - a
    least = ROUNDING * float(np.mean(a + b))  # Points that agree to the last bit have no scatter.
    errors = [float(np.std(x, ddof=1) / np.sqrt(x.size)) + least if x.size > 1 else np.nan for x in (a, b)]

    warnings = []
    if (scatter := float(np.ptp(a + b) / np.mean(a + b))) > _SCATTER_LIMIT:
        message = f"a + b varies by {scatter:.0%} among the points. In developed laminar Newtonian flow it is constant."
        warnings.append(Notice("implausible", message))
    if (
        density
        and (reynolds := float(np.max(density * mean * hydraulic_diameter / viscosity / (a + b)))) > LAMINAR_LIMIT
    ):
        warnings.append(Notice("out-of-range", f"Re′ reaches {reynolds:.4g}. Calibrate in laminar flow only."))
    if not 0.3 <= np.mean(a + b) <= 1.6:
        message = f"a + b is {np.mean(a + b):.3g}; most ducts have 0.5 to 1.5. Check the units and the regime."
        warnings.append(Notice("implausible", message))
    return Calibration(float(a.mean()), float(b.mean()), errors[0], errors[1], a, b, tuple(warnings))
