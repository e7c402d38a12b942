"""A flow curve from flows and pressure drops measured in round tubes."""

import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from rheoduct.arrays import Array
from rheoduct.fitting.tubes import tube_columns
from rheoduct.outcomes import InputError, Notice
from rheoduct.wording import worded

_SAME_RATE = 0.02
"""Flows closer than this share are repeats of one point."""
_BORE_TOLERANCE = 0.03
"""The share by which the wall stresses of two bores may differ at one 8U/D."""
_FITTED_POINTS = 400
COMPARED_BORES = 12


@dataclass(frozen=True)
class CapillaryCurve:
    """Shear rate (1/s) and shear stress (Pa) at the wall, in the order given."""

    shear_rate: Array
    shear_stress: Array
    warnings: tuple[Notice, ...]
    disagreement: Notice | None
    """The one of the warnings that says that the bores do not lie on one curve, if they do not."""


def rabinowitsch_mooney(
    *, diameter: ArrayLike, length: ArrayLike, flow_rate: ArrayLike, pressure_drop: ArrayLike
) -> CapillaryCurve:
    """The true flow curve behind laminar, developed flow in tubes, all in SI.

        τw = Δp D/(4L)        γw = (8U/D)(3n′ + 1)/(4n′)        n′ = d ln τw / d ln(8U/D)

    n′ is the slope of a smooth curve through the points: one for all bores if they agree, else one for each.
    A row that is not positive and finite gives NaN. End losses and wall slip are not corrected.
    """
    bore, tube, flow, drop = tube_columns(
        diameter=diameter, length=length, flow_rate=flow_rate, pressure_drop=pressure_drop
    )
    with np.errstate(all="ignore"):
        nominal, stress = 32 * flow / (math.pi * bore**3), drop * bore / (4 * tube)
        x, y = np.log(nominal), np.log(stress)
    good = np.isfinite(x) & np.isfinite(y) & (bore > 0) & (tube > 0)
    x, y, bore = x[good], y[good], bore[good]
    if distinct_flows(x) < 2:
        raise InputError("flow_rate", "The correction needs two or more different flows with positive pressure drops.")

    sizes, counts = np.unique(bore, return_counts=True)
    bores = {float(size): bore == size for size in np.sort(sizes[np.argsort(-counts)[:COMPARED_BORES]])}
    trends = {size: _trend(x[rows], y[rows]) for size, rows in bores.items() if distinct_flows(x[rows]) > 1}
    disagreement = _disagreement(trends, {size: (x[rows], y[rows]) for size, rows in bores.items()})
    slope = (next(iter(trends.values())) if len(sizes) == 1 else _trend(x, y)).slope(x)
    warnings = [disagreement] if disagreement else []
    if disagreement:
        for size, trend in trends.items():
            slope[bores[size]] = trend.slope(x[bores[size]])
    if np.median(slope) < 0.005:
        raise InputError("pressure_drop", "The wall stress does not rise with the flow. Check the columns and units.")
    for size, rows in bores.items():
        if _steepens(x[rows], y[rows]):
            message = "The pressure drop in the {:.4g diameter in mm} bore steepens as in turbulent flow."
            warnings.append(worded("implausible", f"{message} The correction holds for laminar points only.", size))

    rate = np.full(good.shape, np.nan)
    rate[good] = nominal[good] * (3 * slope + 1) / (4 * slope)
    return CapillaryCurve(rate, np.where(good, stress, np.nan), tuple(warnings), disagreement)


def distinct_flows(x: Array) -> int:
    count, last = 0, -math.inf
    for value in np.sort(x).tolist():
        if value - last > _SAME_RATE:
            count, last = count + 1, value
    return count


def polynomial_merit(rest: Legendre, x: Array, missed: Array) -> float:
    """An information criterion for a polynomial that follows what a law has `missed`. Lower is better."""
    unknowns = rest.degree() + 2
    penalty = 4 * unknowns * len(x) / max(len(x) - unknowns, 1)
    return len(x) * math.log(float(np.mean((missed - rest(x)) ** 2)) + 1e-12) + penalty


class _Trend:
    """y = ln τw against x = ln(8U/D): a tube law, plus a polynomial for what that law misses.

    The law is that of τ^(1/q) = τy^(1/q) + (Kγ^n)^(1/q), with q the `root`: 1 is Herschel–Bulkley, 2 is like Casson.
    It carries the sharp bend near a yield stress. The polynomial's degree is chosen by an information
    criterion, so it follows clean data and leaves noise alone.
    """

    def __init__(self, x: Array, y: Array, root: int) -> None:
        self.root = root
        if len(x) > _FITTED_POINTS:
            runs = np.array_split(np.argsort(x), _FITTED_POINTS)
            x, y = np.array([x[run].mean() for run in runs]), np.array([y[run].mean() for run in runs])
        self.span = float(x.min()), float(x.max())
        self.origin = float(x.mean()), float(y.min())
        distinct = distinct_flows(x)
        index = float(np.clip(np.polyfit(x - x.mean(), y, 1)[0], 1e-3, 5))
        self.law = np.array([0.0, y.mean() - y.min() - index * math.log((3 * index + 1) / (4 * index)), index])
        if distinct > 2 and index > 1e-3:
            bounds = [0, -np.inf, 0.02], [1.5, np.inf, 6]
            starts = [0.01, self.law[1], max(index, 0.05)], [0.8, self.law[1] - 1, 0.7]
            fits = [
                least_squares(lambda law: self._tube(law, x)[0] - y, start, bounds=bounds, gtol=1e-12, max_nfev=60)
                for start in starts
            ]
            self.law = min(fits, key=lambda fit: fit.cost).x
        missed = y - self._tube(self.law, x)[0]
        merit = functools.partial(polynomial_merit, x=x, missed=missed)
        degrees = [0, *range(3, min(distinct - 3, 9))]
        self.rest = min((Legendre.fit(x, missed, degree, full=True)[0] for degree in degrees), key=merit)
        self.scatter = math.sqrt(float(np.sum((missed - self.rest(x)) ** 2)) / max(len(x) - 3, 1))
        self.count = len(x)
        self.merit = merit(self.rest)

    def _tube(self, law: Array, x: Array) -> tuple[Array, Array]:
        """ln τw and n′ of the law (τy, ln K, n), by Newton's method on ln(τw^(1/q) − τy^(1/q))."""
        yield_stress, log_consistency, index = law
        q, target = self.root, x - self.origin[0]
        excess = (log_consistency + index * target) / q
        log_yield = math.log(max(yield_stress, 1e-300)) / q
        k = np.arange(3 * q)
        weights = 4 * q * np.array([math.comb(3 * q - 1, int(term)) for term in k]) / (q / index + k + 1)
        for _ in range(40):
            sheared = np.maximum(np.exp(excess - np.logaddexp(excess, log_yield)), 1e-30)
            ratio = (sheared[:, None] ** (k + 1) * (1 - sheared[:, None]) ** k[::-1]) @ weights  # 8U/D over γw
            slope = ratio / (4 - 3 * ratio)
            step = ((q * excess - log_consistency) / index + np.log(ratio) - target) * slope / (q * sheared)
            excess = excess - step
            if np.abs(step).max() < 1e-12:
                break
        return q * np.logaddexp(excess, log_yield) + self.origin[1], slope

    def value(self, x: Array) -> Array:
        return np.asarray(self._tube(self.law, x)[0] + self.rest(np.clip(x, *self.span)))

    def slope(self, x: Array) -> Array:
        law = self._tube(self.law, x)[1]
        return np.asarray(np.maximum(law + self.rest.deriv()(x), law / 4))


def _trend(x: Array, y: Array) -> _Trend:
    """The Herschel–Bulkley trend, unless the other is clearly better."""
    plain = _Trend(x, y, 1)
    if distinct_flows(x) < 5:
        return plain
    rounded = _Trend(x, y, 2)
    return rounded if rounded.merit < plain.merit - 6 else plain


def _disagreement(trends: dict[float, _Trend], points: dict[float, tuple[Array, Array]]) -> Notice | None:
    """A warning on the two bores that differ most at equal 8U/D, if scatter does not explain it."""
    gaps = []
    for (size, trend), (other, (x, y)) in itertools.product(trends.items(), points.items()):
        reach = 0.7 if trend.count > 3 else 0.0
        shared = (x >= trend.span[0] - reach) & (x <= trend.span[1] + reach)
        if other != size and shared.any():
            gap = float(np.mean(y[shared] - trend.value(x[shared])))
            scatter = max(trend.scatter, trends.get(other, trend).scatter)
            if abs(gap) > max(_BORE_TOLERANCE, 3.5 * scatter * math.sqrt(2 / shared.sum())):
                gaps.append((abs(gap), *((other, size) if gap < 0 else (size, other))))
    if not gaps:
        return None
    gap, lower, higher = max(gaps)
    cause = "wall slip" if lower < higher else "end losses, turbulence or a wrong bore more than to wall slip"
    message = (
        "The bores disagree: at equal 8U/D the wall stress is {:.0%} lower in the {:.4g diameter in mm} bore than in "
        "the {:.4g diameter in mm} bore. That points to {}."
    )
    return worded("implausible", message, -math.expm1(-gap), lower, higher, cause)


def _steepens(x: Array, y: Array) -> bool:
    """Whether the fastest points climb like turbulent flow, and the slower ones do not."""
    order = np.argsort(x)
    x, y = x[order], y[order]
    knee = int(np.searchsorted(x, x[-1] - 0.15)) - 1
    if knee < 1 or x[knee] - x[0] < 0.15:
        return False
    return bool((y[-1] - y[knee]) / (x[-1] - x[knee]) > 1.5 and (y[knee] - y[0]) / (x[knee] - x[0]) < 1.15)
