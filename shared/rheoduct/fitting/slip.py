"""The velocity at which a fluid slides along the wall, from laminar flow in several bores."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre
from numpy.polynomial.legendre import legvander
from scipy.optimize import least_squares

from rheoduct.arrays import Array
from rheoduct.fitting.capillary import COMPARED_BORES, distinct_flows, polynomial_merit
from rheoduct.fitting.tubes import Tubes
from rheoduct.rheology import HerschelBulkley
from rheoduct.wording import Words, say

_LEVELS = 7
_GRID = 800
_WIDEST = 25
"""No instrument spans this many powers of e."""
_LEAST_SCATTER = 0.002
_USUAL_SCATTER = 0.02
"""Of ln τw, where too few points are left over to show their own."""
_LEAST_SPREAD = 0.05
"""Bores that differ by less than this share are as one."""


@dataclass(frozen=True)
class Slip:
    """Mooney's slip velocity (m/s) and its standard error, at some wall stresses (Pa).

    `bores` counts those that were measured at each stress, and `slip_share` is the share of the flow that slip carries
    in the narrowest of them.
    """

    wall_stress: Array
    slip_velocity: Array
    slip_velocity_stderr: Array
    slip_share: Array
    bores: Array

    @property
    def summary(self) -> Words:
        template = "{:.3g velocity} ± {:.2g velocity} at {:.3g shear_stress}"
        low, high = (
            say(template, self.slip_velocity[i], self.slip_velocity_stderr[i], self.wall_stress[i]) for i in (0, -1)
        )
        return say("Mooney's slip velocity goes from {} to {}.", low, high)


def _baselines(x: Array, y: Array, bore: Array, sizes: list[float]) -> tuple[Array, Array]:
    """A grid of y = ln τw, and for each bore x = ln(8U/D) on it, for the nearest fluid that slides by a power law.

    That fluid is Herschel–Bulkley. It only carries the bend where shear takes over from slip, as no polynomial can.
    """
    grid = np.linspace(y.min() - 0.5, y.max() + 0.5, _GRID)
    stress, narrowness = np.exp(grid - y.mean()), min(sizes) / np.array(sizes)[:, None]

    def curves(law: Array) -> Array:
        yield_stress, log_consistency, index, log_slip, power = law.tolist()
        fluid = HerschelBulkley(
            density=1.0, yield_stress=yield_stress, consistency=math.exp(log_consistency), flow_index=index
        )
        rate = np.maximum(fluid.rate(stress), 1e-30)
        sheared = 4 * rate * fluid.rate_moment(3, rate)
        return np.asarray(x.mean() + np.log(sheared + math.exp(log_slip) * stress**power * narrowness))

    def misses(law: Array) -> Array:
        own = zip(sizes, curves(law), strict=True)
        return np.concatenate([np.interp(x[bore == size], curve, grid) - y[bore == size] for size, curve in own])

    least, index = math.exp(y.min() - y.mean()), float(np.clip(np.std(y) / np.std(x), 0.2, 2))
    bounds = [0, -20, 0.1, -30, 0.1], [stress[-1], 20, 4, 10, 8]
    starts = [0.01 * least, 0, index, -1, 1 / index], [0.7 * least, -0.7, 0.7, -1, 1], [1, -1.5, 0.7, -0.3, 1.5]
    with np.errstate(all="ignore"):
        fits = [least_squares(misses, start, bounds=bounds, max_nfev=60) for start in starts]
    return grid, curves(min(fits, key=lambda fit: fit.cost).x)


class _Bore:
    """A smooth curve of y against x through one bore's points: its baseline, plus a polynomial for what that misses."""

    def __init__(self, size: float, x: Array, y: Array, baseline: tuple[Array, Array]) -> None:
        self.size, self.x, flows = size, np.linspace(x.min(), x.max(), _GRID), distinct_flows(x)
        missed = y - np.interp(x, *baseline)
        rests = [Legendre.fit(x, missed, degree, full=True)[0] for degree in range(max(1, min(flows - 3, 7)))]
        rest = min(rests, key=lambda rest: polynomial_merit(rest, x, missed))
        self.y = np.maximum.accumulate(np.interp(self.x, *baseline) + rest(self.x))
        self.terms = min(max(3, rest.degree() + 1), flows)
        self.squares, self.freedom = float(np.sum((missed - rest(x)) ** 2)), x.size - self.terms
        self._inverse = np.linalg.pinv(self._basis(x))

    def _basis(self, x: Array) -> Array:
        return np.asarray(legvander(np.interp(x, self.x[[0, -1]], [-1, 1]), self.terms - 1))

    def at(self, level: float) -> tuple[float, float]:
        """8U/D at this ln τw, and its standard error for each unit of scatter in ln τw."""
        x = np.interp([level], self.y, self.x)
        rate, leverage = math.exp(x[0]), np.linalg.norm(self._basis(x) @ self._inverse)
        return rate, float(rate * leverage / max(np.interp(x[0], self.x, np.gradient(self.y, self.x)), 1e-3))


def mooney_slip(tubes: Tubes) -> Slip | None:
    """From laminar points. At one wall stress, Mooney's relation is a straight line in 1/D:

        8U/D = Φ(τw) + 8 u_s/D

    It is fitted by weighted least squares, at stresses that two or more bores reached. None if there are no such
    stresses, or if on the whole the slip is within twice its error of zero.
    """
    x, y = np.log(tubes.nominal_rate), np.log(tubes.wall_stress)
    fullest = sorted(tubes.bores(), key=lambda bore: -bore[1].sum())[:COMPARED_BORES]
    usable = {size: rows for size, rows in fullest if distinct_flows(x[rows]) > 1}
    if len(usable) < 2 or max(np.ptp(x), np.ptp(y)) > _WIDEST:
        return None
    grid, baselines = _baselines(x, y, tubes.diameter, list(usable))
    bores = [
        _Bore(size, x[rows], y[rows], (own, grid)) for (size, rows), own in zip(usable.items(), baselines, strict=True)
    ]
    freedom = sum(bore.freedom for bore in bores)
    scatter = math.sqrt(sum(bore.squares for bore in bores) / freedom) if freedom > 1 else _USUAL_SCATTER
    low, high = sorted(bore.y[0] for bore in bores)[1], sorted(bore.y[-1] for bore in bores)[-2]
    rows = []
    for level in np.linspace(low, high, _LEVELS).tolist() if low < high else ():
        reached = [bore for bore in bores if bore.y[0] <= level <= bore.y[-1]]
        if reached and np.ptp(np.log([bore.size for bore in reached])) > _LEAST_SPREAD:
            rows.append((math.exp(level), *_line(reached, level, max(scatter, _LEAST_SCATTER)), len(reached)))
    if not rows:
        return None
    slip = Slip(*map(np.array, zip(*rows, strict=True)))
    if not np.isfinite(rows).all():
        return None
    return slip if np.mean(slip.slip_velocity / slip.slip_velocity_stderr) > 2 else None


def _line(bores: list[_Bore], level: float, scatter: float) -> tuple[float, float, float]:
    """The slip velocity, its error and its share. Bores that do not lie on one line widen the error."""
    rate, error = np.transpose([bore.at(level) for bore in bores])
    x, weight = np.array([8 / bore.size for bore in bores]), 1 / (scatter * error) ** 2
    across, up = x - np.average(x, weights=weight), rate - np.average(rate, weights=weight)
    information = weight @ across**2
    slope = weight @ (across * up) / information
    misfit = weight @ (up - slope * across) ** 2 / max(len(bores) - 2, 1)
    return slope, math.sqrt(max(misfit, 1) / information), slope * x.max() / rate[x.argmax()]
