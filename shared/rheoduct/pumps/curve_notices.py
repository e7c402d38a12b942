"""How far a centrifugal pump's curve can be trusted where it runs."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rheoduct.arrays import Values
from rheoduct.findings import Finding
from rheoduct.pumps.centrifugal import Running
from rheoduct.pumps.derating import LAST_NUMBER
from rheoduct.rheology import Fluid
from rheoduct.wording import Words, say

_PREFERRED = (0.7, 1.2)
"""Of the flow at best efficiency: the preferred operating region of ANSI/HI 9.6.3."""
_SIMILAR = (0.5, 1.2)
"""Of the curve's speed: where we judge the affinity laws to hold."""
_OVERSPEED = 2.5
"""Of the curve's speed. A judgement, which leaves room for a motor of two poles in place of four."""


def curve_findings(
    values: dict[str, Any], fluid: Fluid, running: Running, viscosity: Values, pessimistic: Values
) -> Iterator[Finding]:
    """It adds the figures of the derating to `values`, which hold the flow rate."""
    pump, derating, flow = running.pump, running.derating, values["flow_rate"]
    yield Finding(
        "out-of-range",
        running.speed_ratio > _OVERSPEED,
        "The pump is unlikely to stand {:.3g} times the speed of its curve. Choose one with more head, or more stages.",
        (running.speed_ratio,),
    )
    yield Finding(
        "approximate",
        (running.speed_ratio < _SIMILAR[0]) | (running.speed_ratio > _SIMILAR[1]),
        "The pump turns at {:.0%} of the speed of its curve. So far from it the affinity laws are rough, above all for "
        "efficiency and NPSH. Check the speed with the maker.",
        (running.speed_ratio,),
    )
    if derating is None:
        lacking = " and ".join(f"pump.{name}" for name in ("speed", "efficiency") if getattr(pump, name) is None)
        message = (
            f"The pump curve is not derated for viscosity or solids. To have it derated for viscosity, give {lacking}."
        )
        yield Finding("approximate", True, message)
        return
    share = running.listed_flow(flow) / pump.best_point[0]
    values |= {
        "flow_factor": derating.flow_factor,
        "head_factor": derating.head_factor(share),
        "efficiency_factor": derating.efficiency_factor,
        "derating_viscosity": viscosity,
        "share_of_best_flow": share,
        "pessimistic_flow_rate": pessimistic,
    }
    yield from derating.findings()
    message = "The fluid is too viscous for this centrifugal pump, and no efficiency or shaft power can be given."
    yield Finding("out-of-range", derating.number > LAST_NUMBER, f"{message} Consider a displacement pump.")
    if fluid.shear_rate_range:
        low, high = fluid.shear_rate_range
        yield Finding(
            "extrapolated",
            np.logical_not(fluid.is_newtonian) & ((pump.shear_rate < low) | (pump.shear_rate > high)),
            "The pump is derated on the viscosity at {:.4g shear_rate}, "
            "and the fluid was measured from {:.3g shear_rate} to {:.3g shear_rate}.",
            (pump.shear_rate, low, high),
        )
    yield Finding(
        "correlation",
        (derating.number > 1) & fluid.is_newtonian,
        "The pump curve is derated by ANSI/HI 9.6.7, a correlation for radial pumps, for a viscosity of "
        "{:.4g viscosity}.",
        (viscosity,),
    )
    yield Finding(
        "approximate",
        np.logical_not(fluid.is_newtonian),
        _no_accepted_method,
        (viscosity, pump.shear_rate, pessimistic),
    )
    yield Finding(
        "approximate",
        (flow > 0) & ((share < _PREFERRED[0]) | (share > _PREFERRED[1])),
        "The pump runs at {:.0%} of its flow of best efficiency. "
        f"Outside {_PREFERRED[0]:.0%} to {_PREFERRED[1]:.0%} it wears faster, and the derating is less sure.",
        (share,),
    )
    yield Finding("approximate", fluid.solids is not None, "The pump curve is not derated for solids.")


def _no_accepted_method(viscosity: float, shear_rate: float, pessimistic: float) -> Words:
    method = say(
        "No method is accepted for derating a pump on a non-Newtonian fluid. This is ANSI/HI 9.6.7 on the apparent "
        "viscosity at {:.4g shear_rate}, {:.4g viscosity}, which is reported to miss the head by 5 to 20%.",
        shear_rate,
        viscosity,
    )
    if math.isnan(pessimistic):
        return method
    outcome = say("gives {:.4g flow_rate}", pessimistic) if pessimistic > 0 else "cannot move the line"
    return say("{} At the pessimistic end, on the viscosity at twice its angular speed, the pump {}.", method, outcome)
