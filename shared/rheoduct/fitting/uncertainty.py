"""The covariance of a fit's constants, and what it does to a figure that is computed from them."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from rheoduct.arrays import Array, Values
from rheoduct.outcomes import InputError
from rheoduct.rheology import Fluid

_STEP = 1e-4
_RESOLUTION = 1e-6
"""A combination of constants to which the data are this much less sensitive than to the best is taken as that weak."""


def _sensitivities(fluid: Fluid, names: Sequence[str], figure: Callable[[Fluid], Values]) -> Array:
    """∂figure/∂constant, a row for each constant: by central differences, or one-sided at a bound."""
    low, high = fluid.shear_rate_range or (1.0, 1.0)
    typical = {"yield_stress": fluid.stress(low), "infinite_shear_viscosity": fluid.stress(high) / high}
    rows = []
    for name in names:
        value = getattr(fluid, name)
        step = _STEP * max(value, 0.01 * typical.get(name, 0))
        sides = []
        for moved in (value - step, value + step):
            try:
                sides.append((moved, figure(dataclasses.replace(fluid, **{name: moved}))))
            except InputError:
                sides.append((value, figure(fluid)))
        (below, first), (above, second) = sides
        rows.append((second - first) / ((above - below) or 1.0))
    return np.array(rows)


@dataclass(frozen=True)
class Uncertainty:
    """The linearised covariance of the constants `names`. It reflects scatter, not a wrong model or a bias."""

    names: Sequence[str]
    standard_errors: Sequence[float]
    correlation: Sequence[Sequence[float]]
    degrees_of_freedom: int

    @classmethod
    def of_fit(cls, fluid: Fluid, names: Sequence[str], rate: Array, residuals: Array) -> "Uncertainty":
        """s² (JᵀJ)⁻¹, with J the sensitivity of ln τ."""
        jacobian = _sensitivities(fluid, names, lambda moved: np.log(moved.stress(rate))).T
        scales = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-100)
        _, strengths, directions = np.linalg.svd(jacobian / scales, full_matrices=False)
        spread = directions.T / np.maximum(strengths, _RESOLUTION * strengths[0])
        sizes = np.linalg.norm(spread, axis=1)
        freedom = rate.size - len(names)
        errors = sizes / scales * math.sqrt(residuals @ residuals / freedom)
        return cls(tuple(names), errors.tolist(), (spread @ spread.T / np.outer(sizes, sizes)).tolist(), freedom)

    def band(self, fluid: Fluid, figure: Callable[[Fluid], float]) -> tuple[float, float]:
        """The 95% band of a figure, by the delta method and Student's t, taken in logarithms to keep its sign."""
        value = figure(fluid)
        shifts = _sensitivities(fluid, self.names, figure) * self.standard_errors
        half = float(stdtrit(self.degrees_of_freedom, 0.975)) * math.sqrt(
            abs(shifts @ np.array(self.correlation) @ shifts)
        )
        if value == 0:
            return 0.0, half
        factor = math.exp(min(half / abs(value), 20))
        return min(value / factor, value * factor), max(value / factor, value * factor)
