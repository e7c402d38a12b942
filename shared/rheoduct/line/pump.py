"""A pump's curve."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from rheoduct.arrays import Values
from rheoduct.outcomes import InputError


@dataclass(frozen=True, kw_only=True)
class Pump:
    """Head, in m of the pumped fluid, and efficiency, 0 to 1, against flow in m³/s. PCHIP joins the points.

    The curve is used as given: it is not derated for viscosity, and never extrapolated.
    """

    flow_rate: Sequence[float]
    head: Sequence[float]
    efficiency: Sequence[float] | None = None

    def __post_init__(self) -> None:
        flows = np.asarray(self.flow_rate, float)
        if flows.ndim != 1 or flows.size < 2 or not (np.isfinite(flows) & (flows >= 0)).all():
            raise InputError("flow_rate", "Give two or more flows, none of them negative.")
        if np.unique(flows).size < flows.size:
            raise InputError("flow_rate", "Give each flow once.")
        for name, top in (("head", np.inf), ("efficiency", 1.0)):
            if (given := getattr(self, name)) is None:
                continue
            column = np.asarray(given, float)
            if column.shape != flows.shape:
                raise InputError(name, f"Needs one value for each flow: {flows.size}, not {column.size}.")
            if not (np.isfinite(column) & (column >= 0) & (column <= top)).all():
                raise InputError(name, f"Must all be from 0 to {top:g}.")

    @functools.cached_property
    def _curves(self) -> PchipInterpolator:
        order = np.argsort(self.flow_rate)
        columns = np.column_stack([self.head, np.zeros(len(order)) if self.efficiency is None else self.efficiency])
        return PchipInterpolator(np.asarray(self.flow_rate)[order], columns[order], extrapolate=False)

    def head_at(self, flow_rate: Values) -> Values:
        """NaN beyond the curve."""
        return self._curves(flow_rate)[..., 0]

    def efficiency_at(self, flow_rate: float) -> float:
        """NaN where it is unknown or zero."""
        return float(self._curves(flow_rate)[1]) or np.nan
