"""A line, solved for its pressure drop, its flow, or its operating point on a pump."""

import dataclasses
import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from rheoduct.arrays import Values
from rheoduct.line import profile
from rheoduct.line.elements import Element, Pipe
from rheoduct.line.layout import place
from rheoduct.line.profile import GRAVITY
from rheoduct.line.pump import Pump
from rheoduct.line.route import Route
from rheoduct.outcomes import Notice, SolveError, require_within
from rheoduct.rheology import Fluid

_STEP = 1e-5
_SLOWEST, _FASTEST = 1e-60, 1e5
"""Bounds in m/s on the search for a flow."""


@dataclass(frozen=True, kw_only=True)
class LineFlow:
    """`pressure_drop` is static, inlet less outlet. `regime` is the most turbulent one in the line.

    `elements` is a table with a row for each element and each change of bore. A figure that does not exist is NaN.
    """

    flow_rate: float
    pressure_drop: float
    pressure_drop_slope: float
    restart_pressure: float
    lift_pressure: float
    hydraulic_power: float
    head: float
    regime: str
    elements: dict[str, list[Any]] = field(repr=False)
    warnings: tuple[Notice, ...]
    numerical_error: float
    """Of the pressure drop at this flow, in Pa. It says nothing of the correlations."""
    efficiency: float = math.nan
    shaft_power: float = math.nan
    head_shortfall: float = math.nan


class Pipeline:
    """Elements in series. The pressure drop is continuous in flow, but for a yield stress's jump at zero.

    It rises with flow too, unless an expansion recovers more pressure than the rest of the line loses.
    """

    def __init__(self, fluid: Fluid, elements: Sequence[Element]) -> None:
        self.fluid = fluid
        self._placed = place(elements)
        self._lift = fluid.density * GRAVITY * math.fsum(e.rise for e in elements if isinstance(e, Pipe))
        self._forward = Route(fluid, self._placed, reverse=False)

    @functools.cached_property
    def _backward(self) -> Route:
        return Route(self.fluid, self._placed, reverse=True)

    @functools.cached_property
    def restart_pressure(self) -> float:
        """The limit of the pressure drop as the flow falls to zero from above."""
        return self._lift + self._forward.drop(0)

    def pressure_drop(self, flow_rate: ArrayLike) -> Values:
        """The bare figure, for a flow or an array of flows, without its warnings."""
        if np.ndim(flow_rate):
            return np.vectorize(self.pressure_drop, otypes=[float])(flow_rate)
        flow = float(flow_rate)  # type: ignore[arg-type]
        require_within(-1e9, 1e9, flow_rate=flow)
        return self._lift + (self._forward.drop(flow) if flow >= 0 else -self._backward.drop(-flow))

    def at_flow(self, flow_rate: float, *, slope: bool = True) -> LineFlow:
        """Without `slope`, two of the three solves are saved, and the slope is NaN."""
        require_within(-1e9, 1e9, flow_rate=flow_rate)
        size, route = abs(flow_rate), self._forward if flow_rate >= 0 else self._backward
        states = route.states(size) if size else None
        table = profile.element_table(route, states, reverse=flow_rate < 0)
        drop = math.fsum(table["pressure_drop"]) if size else self.restart_pressure
        rise = math.nan
        if slope and size:
            rise = (route.drop(size * (1 + _STEP)) - route.drop(size * (1 - _STEP))) / (2 * _STEP * size)
        warnings = [*profile.by_element(route.notices(states)), *profile.vacuum_notices(table)]
        warnings += self._forward.restart_notices(sum(table["loss"]))
        if rise < 0:
            message = (
                "Here the pressure drop falls with flow, as an expansion recovers pressure. It may fit several flows."
            )
            warnings.append(Notice("implausible", message))
        return LineFlow(
            flow_rate=float(flow_rate),
            pressure_drop=drop,
            pressure_drop_slope=rise,
            restart_pressure=self.restart_pressure,
            lift_pressure=self._lift,
            hydraulic_power=drop * flow_rate + 0.0,
            head=drop / (self.fluid.density * GRAVITY),
            regime=max(table["regime"], key=("at-rest", "laminar", "transitional", "turbulent").index),
            elements=table,
            warnings=tuple(warnings),
            numerical_error=route.numerical_error(states, table["loss"][:: -1 if flow_rate < 0 else 1]),
        )

    def at_pressure_drop(self, pressure_drop: float) -> LineFlow:
        """At rest, `elements` shows the line on the point of restarting. Of several flows, the slowest is given."""
        require_within(-1e15, 1e15, pressure_drop=pressure_drop)
        if pressure_drop >= self._lift:
            flow = self.at_flow(_flow_for(self._forward, pressure_drop - self._lift))
        else:
            flow = self.at_flow(0.0 - _flow_for(self._backward, self._lift - pressure_drop))
        warnings = flow.warnings
        if flow.flow_rate < 0 <= pressure_drop:
            message = (
                f"The flow runs backward: the lift alone takes {self._lift:.5g} Pa, and no check valve is modelled."
            )
            warnings += (Notice("implausible", message),)
        head = pressure_drop / (self.fluid.density * GRAVITY)
        return dataclasses.replace(flow, pressure_drop=float(pressure_drop), head=head, warnings=warnings)

    def with_pump(self, pump: Pump) -> LineFlow:
        """Where the pump's ρgH equals the line's pressure drop. Of several such flows, the fastest is given."""
        weight = self.fluid.density * GRAVITY

        def spare(flow_rate: float) -> float:
            return float(pump.head_at(flow_rate) - self.pressure_drop(flow_rate) / weight)

        flows = np.union1d(pump.flow_rate, np.linspace(min(pump.flow_rate), max(pump.flow_rate), 17))
        margins = np.array([spare(flow) for flow in flows])
        if margins[-1] > 0:
            raise SolveError(
                f"At the end of its curve, {flows[-1]:.4g} m3/s, the pump has {margins[-1]:.4g} m of head to spare. "
                "Extend the curve, throttle the line or choose a smaller pump."
            )
        warnings = [
            Notice("approximate", "The pump curve is used as given. It is not derated for viscosity or solids.")
        ]
        if margins.max() < 0:
            shortfall = -float(margins.max())
            message = (
                f"The pump cannot reach the line: it falls short by {shortfall:.4g} m of head "
                f"({shortfall * weight:.4g} Pa) where it comes closest, at {flows[margins.argmax()]:.4g} m3/s."
            )
            if flows[0] > 0:
                raise SolveError(f"{message} Its curve says nothing of flows below {flows[0]:.4g} m3/s.")
            flow = self.at_flow(0.0)
            stalled = (*flow.warnings, *warnings, Notice("out-of-range", message))
            return dataclasses.replace(flow, head_shortfall=shortfall, warnings=stalled)
        last = min(np.flatnonzero(margins >= 0)[-1], len(flows) - 2)
        flow = self.at_flow(brentq(spare, flows[last], flows[last + 1], xtol=1e-30, rtol=1e-13, maxiter=500))
        if margins[:last].min(initial=0) < 0:
            message = "At lower flows the pump has less head than the line needs. It may not start, or may surge."
            warnings.append(Notice("out-of-range", message))
        if flow.flow_rate < 0.02 * flows[-1]:
            message = f"The pump runs at only {flow.flow_rate / flows[-1]:.1%} of its curve. Are its flows in m3/s?"
            warnings.append(Notice("implausible", message))
        efficiency = pump.efficiency_at(flow.flow_rate)
        return dataclasses.replace(
            flow,
            efficiency=efficiency,
            shaft_power=flow.hydraulic_power / efficiency,
            warnings=(*flow.warnings, *warnings),
        )


def _flow_for(route: Route, drop: float) -> float:
    """Bracket the flow from below, so that the first root is found even where the line is not monotonic."""
    if drop <= route.drop(0):
        return 0.0

    def miss(log_speed: float) -> float:
        return route.drop(math.exp(log_speed) * route.narrowest) - drop

    low = math.log(0.01)
    while miss(low) > 0:
        low -= 4
        if low < math.log(_SLOWEST):
            return 0.0
    stride = 0.15 if any(step.type == "expansion" for step in route.steps) else 1.5
    while miss(low + stride) < 0:
        low += stride
        if low > math.log(_FASTEST):
            raise SolveError(
                f"No flow loses {drop:.5g} Pa in this line. It needs more resistance, such as an entrance."
            )
    return math.exp(brentq(miss, low, low + stride, xtol=1e-13)) * route.narrowest
