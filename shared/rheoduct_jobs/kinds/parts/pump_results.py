"""What a kind that holds a pump says of it: its figures, and its curve on water beside that on the fluid."""

from typing import Any

import numpy as np

from rheoduct.curves import Pchip
from rheoduct.pumps.centrifugal import Running
from rheoduct_jobs.kinds.parts import papers
from rheoduct_jobs.kinds.parts.kind import Output
from rheoduct_jobs.kinds.parts.plots import COLOURS, Plot, Plotted, mark_point

REFERENCES = (papers.PUMP_STANDARD, papers.PUMP_PAPER)
_FIGURES = {
    "head_shortfall": ("Head that the pump lacks", "m"),
    "flow_shortfall": ("Flow that the pump lacks", "m3/s"),
    "efficiency": ("Pump efficiency", "1"),
    "shaft_power": ("Shaft power", "W"),
    "running_speed": ("Running speed", "rev/s"),
    "required_speed": ("Speed that the duty needs", "rev/s"),
    "suction_pressure": ("Suction pressure (gauge)", "Pa"),
    "discharge_pressure": ("Discharge pressure (gauge)", "Pa"),
    "npsh_available": ("NPSH available", "m"),
    "npsh_required": ("NPSH required", "m"),
    "npsh_margin": ("NPSH margin", "m"),
    "suction_level_needed": ("Rise in the supply's level that cures cavitation", "m"),
    "suction_bore_needed": ("Suction bore that cures cavitation", "m"),
    "derating_viscosity": ("Viscosity for the derating", "Pa.s"),
    "flow_factor": ("Derating of flow, C_Q", "1"),
    "head_factor": ("Derating of head, C_H", "1"),
    "efficiency_factor": ("Derating of efficiency, C_η", "1"),
    "share_of_best_flow": ("Flow over that of best efficiency", "1"),
    "pessimistic_flow_rate": ("Pessimistic flow rate", "m3/s"),
    "slip_flow_rate": ("Flow lost by slip", "m3/s"),
    "relief_margin": ("Relief pressure less the pump's rise", "Pa"),
    "restart_margin": ("Relief pressure less the restart pressure", "Pa"),
}
VALUES = tuple(_FIGURES)
OUTPUTS = {
    **{name: Output(label, unit, optional=True) for name, (label, unit) in _FIGURES.items()},
    "water_flow_rate": Output("Flow rate on water", "m3/s"),
    "water_head": Output("Head on water", "m"),
    "water_efficiency": Output("Efficiency on water"),
}
CURVE_COLUMNS = ("flow_rate", "head", "efficiency", "water_flow_rate", "water_head", "water_efficiency")


def curve_table(running: Running) -> dict[str, Any]:
    """The listed points, for all stages and units together at the running speed. Water's follow if it is derated."""
    pump, derating = running.pump, running.derating
    flows, heads, efficiencies, _ = pump.listed
    table = {"flow_rate": running.flow_scale * flows, "head": running.head_scale * running.heads.at(flows)[0]}
    if pump.efficiency is not None:
        table["efficiency"] = efficiencies * (derating.efficiency_factor if derating else 1.0)
    if derating:
        table |= {
            "water_flow_rate": table["flow_rate"] / derating.flow_factor,
            "water_head": running.head_scale * heads,
            "water_efficiency": efficiencies,
        }
    return table


def _draw_curve(figure: Any, plotted: Plotted) -> None:
    table, values = plotted.result["tables"]["pump_curve"], plotted.result["values"]
    names = [name for name in ("head", "efficiency") if name in table]
    panels = figure.subplots(len(names), sharex=True, squeeze=False, height_ratios=[2, 1][: len(names)])[:, 0]
    curves = [("", "On this fluid", "-", COLOURS[0]), ("water_", "On water", "--", COLOURS[5])]
    if "water_head" not in table:
        curves = [("", "Not derated", "-", COLOURS[0])]
    for axes, name in zip(panels, names, strict=True):
        for prefix, label, style, colour in curves:
            flows, listed = (np.array(table[prefix + column], float) for column in ("flow_rate", name))
            between = np.linspace(flows[0], flows[-1], 80)
            axes.plot(between, Pchip.through(flows, listed).at(between)[0], style, color=colour, label=label)
            axes.plot(flows, listed, "o", color=colour, markersize=3)
        axes.set(ylabel=plotted.axis(name), ylim=(0, None))
    panels[0].legend()
    if values["flow_rate"]:
        mark_point(panels[0], values["flow_rate"], values["head"])
    panels[-1].set(xlabel=plotted.axis("flow_rate"))


CURVE_PLOT = Plot("Pump curve", "pump_curve", _draw_curve)
