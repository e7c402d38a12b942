"""95% bands from a fitted fluid's covariance, as result values."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence

from rheoduct.fitting import Uncertainty
from rheoduct.line.elements import Element
from rheoduct.line.pipeline import LineFlow, Pipeline
from rheoduct.rheology import Fluid
from rheoduct_jobs.inputs.fluids import build_fluid
from rheoduct_jobs.inputs.schema import Json
from rheoduct_jobs.kind import Output


def band(fluid: Json, figure: Callable[[Fluid], float]) -> tuple[float, float] | None:
    """None unless the fluid is that of a fit."""
    if "uncertainty" not in fluid:
        return None
    return Uncertainty(**fluid["uncertainty"]).band(build_fluid(fluid), figure)


def named(name: str, *ends: float) -> dict[str, float]:
    return {f"{name}_low": min(ends), f"{name}_high": max(ends)}


def outputs(declared: Mapping[str, Output], *names: str) -> dict[str, Output]:
    return {
        f"{name}_{end}": dataclasses.replace(declared[name], label=f"{declared[name].label}, 95% {end}")
        for name in names
        for end in ("low", "high")
    }


def of_line(fluid: Json, elements: Sequence[Element], flow: LineFlow) -> dict[str, float]:
    """Bands on the pressure drop at this flow and on the restart pressure. The lift is certain, and left out."""
    values: dict[str, float] = {}
    lift = flow.lift_pressure
    for name, flow_rate in (("pressure_drop", flow.flow_rate), ("restart_pressure", 0.0)):

        def friction(moved: Fluid, flow_rate: float = flow_rate) -> float:
            return float(Pipeline(moved, elements).pressure_drop(flow_rate)) - lift

        if (ends := band(fluid, friction)) and any(ends):  # A model with no yield stress has no band on it.
            values |= named(name, lift + ends[0], lift + ends[1])
    return values
