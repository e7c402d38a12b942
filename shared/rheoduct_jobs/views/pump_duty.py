"""A line's pump duty: what a vendor needs to know, short enough for one page."""

from typing import NamedTuple

import numpy as np

from rheoduct.pumps.centrifugal import apparent_viscosity
from rheoduct.pumps.derating import SHEAR_RATE
from rheoduct.units import STANDARD_ATMOSPHERE
from rheoduct_jobs.display import figure, pretty_unit
from rheoduct_jobs.inputs import fluids, pumps
from rheoduct_jobs.inputs.fields import Quantity
from rheoduct_jobs.inputs.schema import Group
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.views import answer
from rheoduct_jobs.views.unit_systems import SYSTEMS, converted, of_result
from rheoduct_jobs.views.warnings import ReadWarning, for_reading

_SHEAR_RATES = (10.0, 100.0, SHEAR_RATE)
_OF_HEAT = ("temperature", "temperature_dependence", "heat_capacity", "thermal_conductivity")
_WARNING_LINES, _LINE_CHARACTERS = 11, 110
"""The room that the page has for warnings."""

Row = tuple[str, str]


class PumpDuty(NamedTuple):
    system: str
    sections: dict[str, list[Row]]
    remark: str
    shortfall: str
    warnings: list[ReadWarning]
    more_warnings: int


class _Figures:
    """A job's values, and any other figure in SI, as text in a system of units."""

    def __init__(self, result: Json, system: str) -> None:
        self._system, self.shown = system, converted(result, system)

    def of(self, number: float, unit: str, name: str = "") -> str:
        shown = of_result(name, unit, self._system)
        return f"{figure(shown(float(number)), 4)} {pretty_unit(shown.unit)}".strip()

    def rows(self, **labels: str) -> list[Row]:
        """Those that the job has. A pure number is a share."""
        values, rows = self.shown["values"], []
        for name, label in labels.items():
            if values.get(name) is None:
                continue
            unit = pretty_unit(self.shown["units"][name])
            text = f"{figure(values[name], 4)} {unit}" if unit else f"{figure(100 * values[name], 3)}%"
            for words, band in (("likely", f"{name}_likely"), ("scatter", name)):
                low, high = (figure(values.get(f"{band}_{end}"), 3) for end in ("low", "high"))
                if low != high:
                    text += f" ({words} {low} to {high})"
                    break
            rows.append((label, text))
        return rows


def pump_duty(job: Json, units: str) -> PumpDuty | None:
    """For a line with a pump, or one that needs a pump for its given flow. No vendor works in Pa and m³/s."""
    provenance, values = job["provenance"], job["result"]["values"]
    inputs = provenance.get("inputs_si_solved", provenance["inputs_si"])
    if job["kind"] != "pipeline":
        return None
    if "pump" not in inputs and not (inputs.get("flow_rate", 0) > 0 and values["pressure_drop"] > 0):
        return None
    system = "metric" if units == "si" else units
    figures = _Figures(job["result"], system)
    sections = {
        "Duty": _duty(figures, inputs),
        "Fluid": _fluid(figures, inputs),
        "Suction": _suction(figures, inputs),
        "Pump": _pump(figures, inputs["pump"]) if "pump" in inputs else [],
    }
    unchosen = "No pump is chosen. It is taken to stand at the line's inlet, with its supply at the outlet's pressure."
    together = "Flow, head and power are those of all the pumps together."
    remarks = {
        unchosen: "pump" not in inputs,
        together: any(inputs.get("pump", {}).get(name, 1) > 1 for name in ("series", "parallel")),
        "A likely band joins every error that we know of.": "pressure_drop_likely_low" in values,
        "Scatter is only that of the fluid's fit.": any("(scatter" in text for _, text in sections["Duty"]),
        "Heads are of this fluid. No figure includes a design margin.": True,
    }
    remark = " ".join(text for text, holds in remarks.items() if holds)
    warnings = for_reading(figures.shown["warnings"], kind_named(job["kind"]).schema, job["inputs"])
    lines = np.cumsum([1 + len(warning.message) // _LINE_CHARACTERS for warning in warnings])
    count = int((lines <= _WARNING_LINES).sum())
    filled = {title: rows for title, rows in sections.items() if rows}
    shortfall = answer.shortfall(figures.shown)
    return PumpDuty(SYSTEMS[system], filled, remark, shortfall, warnings[:count], len(warnings) - count)


def _duty(figures: _Figures, inputs: Json) -> list[Row]:
    asked = inputs.get("pump", {}).get("duty_flow_rate")
    moves = figures.shown["values"]["flow_rate"] > 0
    return [
        *([("Flow asked for", figures.of(asked, "m3/s"))] if asked else []),
        *figures.rows(
            flow_rate="Flow",
            pessimistic_flow_rate="Flow, with pessimistic derating",
            head="Differential head" if moves else "Head to start the flow",
            pressure_drop="Differential pressure" if moves else "Pressure to start the flow",
            discharge_pressure="Discharge pressure, gauge",
            **({} if "pump" in inputs else {"inlet_pressure": "Discharge pressure, gauge"}),
            restart_pressure="Differential pressure to restart",
            restart_temperature="Coldest, after a long stop",
            hydraulic_power="Hydraulic power",
            shaft_power="Shaft power",
        ),
    ]


def _suction(figures: _Figures, inputs: Json) -> list[Row]:
    rows = figures.rows(
        suction_pressure="Suction pressure, gauge",
        npsh_available="NPSH available",
        npsh_required="NPSH required",
        npsh_margin="NPSH margin",
    )
    if "npsh_available" not in figures.shown["values"]:
        return [*rows, ("NPSH available", "not calculated")]
    if not inputs["pump"].get("position"):
        rows.append(("Suction pipe", "none is counted"))
    atmosphere = inputs.get("atmospheric_pressure", STANDARD_ATMOSPHERE)
    return [*rows, ("Atmosphere, absolute", figures.of(atmosphere, "Pa"))]


def _fluid(figures: _Figures, inputs: Json) -> list[Row]:
    given = fluids.entering(inputs)
    schema, built = fluids.SCHEMAS[given["model"]], fluids.build_fluid(given)
    rows = [("Rheology", schema.title + ", fitted" * ("from_job" in given))]
    if known := given.get("temperature", getattr(built.temperature_dependence, "reference_temperature", None)):
        label = "Temperature" + " at the line's inlet" * ("inlet_temperature" in inputs)
        rows.append((label, figures.of(known, "K", "temperature")))
    fluid = {name: value for name, value in given.items() if name not in _OF_HEAT} | fluids.shifted_constants(given)
    for name, field in schema.members.items():
        if isinstance(field, Quantity) and name in fluid:
            label = field.label + ", absolute" * (name == "vapour_pressure")
            rows.append((label, figures.of(fluid[name], field.unit, name)))
        elif isinstance(field, Group) and name in fluid:
            rows += [
                (f"{field.label}: {inner.label.lower()}", figures.of(fluid[name][key], inner.unit, f"{name}_{key}"))
                for key, inner in field.schema.members.items()
                if isinstance(inner, Quantity) and key in fluid[name]
            ]
    rows += figures.rows(deposition_velocity="Deposition velocity in the line")
    rows += [("Vapour pressure", "not given")] * ("vapour_pressure" not in fluid)
    if not built.is_newtonian:
        low, high = built.shear_rate_range or (0, np.inf)
        for rate in _SHEAR_RATES:
            viscosity = figures.of(float(apparent_viscosity(built, rate)), "Pa.s")
            rows.append((f"Viscosity at {rate:g} 1/s", viscosity + ", extrapolated" * (not low <= rate <= high)))
    return rows


def _pump(figures: _Figures, pump: Json) -> list[Row]:
    schema = pumps.SCHEMAS[pump.get("type", "centrifugal")]
    rows = [("Type", schema.title)]
    rows += [(schema.members[name].label, str(pump[name])) for name in ("stages", "series", "parallel") if name in pump]
    rows += figures.rows(running_speed="Running speed")
    if "flow_shortfall" in figures.shown["values"]:
        rows += figures.rows(required_speed="Speed that the duty needs")
    for name in ("max_speed", "displacement", "relief_pressure"):
        if name in pump and isinstance(field := schema.members[name], Quantity):
            rows.append((field.label + ", differential" * (field.unit == "Pa"), figures.of(pump[name], field.unit)))
    rows += figures.rows(
        relief_margin="Margin to relief, running",
        restart_margin="Margin to relief, at restart",
        slip_flow_rate="Slip",
        efficiency="Efficiency",
        share_of_best_flow="Share of best-efficiency flow",
        derating_viscosity="Viscosity for the derating",
        flow_factor="Flow, of that on water",
        head_factor="Head, of that on water",
        efficiency_factor="Efficiency, of that on water",
    )
    return rows + [("Curve", "not derated")] * ("head" in pump and "flow_factor" not in figures.shown["values"])
