"""What the kinds that solve a line have in common: outputs, references and the plot of pressure."""

from typing import Any

from rheoduct.line.pipeline import LineFlow
from rheoduct.line.profile import COLUMNS
from rheoduct_jobs.kind import Output
from rheoduct_jobs.papers import BEND_PAPER, DUCT_PAPER, ENTRANCE_PAPER
from rheoduct_jobs.plots import COLOURS, Plot, Plotted

ELEMENT_COLUMNS = (*COLUMNS, "pressure_drop", "pressure")
METHOD = (
    "Kozicki's method joined to Wilson and Thomas's law in pipes; Darby's 3-K method for fittings; Hooper's for "
    "changes of bore; the ice-slurry correlation for bends; the GITT solution for developing flow."
)
REFERENCES = (
    "The fluids package, for the 3-K constants, Hooper's formulas and pipe schedules",
    BEND_PAPER,
    DUCT_PAPER,
    ENTRANCE_PAPER,
)
OUTPUTS = {
    "flow_rate": Output("Flow rate", "m3/s"),
    "pressure_drop": Output("Pressure drop", "Pa"),
    "restart_pressure": Output("Restart pressure", "Pa"),
    "hydraulic_power": Output("Hydraulic power", "W"),
    "regime": Output("Regime", ""),
    "position": Output("Position"),
    "element": Output("Element", ""),
    "distance": Output("Distance", "m"),
    "elevation": Output("Elevation", "m"),
    "mean_velocity": Output("Mean velocity", "m/s"),
    "reynolds": Output("Reynolds number Re′"),
    "loss": Output("Friction loss", "Pa"),
    "pressure": Output("Pressure over the outlet's", "Pa"),
}


def _draw_pressure(figure: Any, plotted: Plotted) -> None:
    table = plotted.result["tables"]["elements"]
    axes = figure.subplots()
    inlet = table["pressure"][0] + table["pressure_drop"][0]
    marker = "o" if len(table["pressure"]) < 40 else ""
    axes.plot([0, *table["distance"]], [inlet, *table["pressure"]], color=COLOURS[0], marker=marker, markersize=4)
    axes.set(xlabel=plotted.axis("distance"), ylabel=plotted.axis("pressure"))


PRESSURE_PLOT = Plot("Pressure along the line", "elements", _draw_pressure)


def error_estimates(flow: LineFlow) -> dict[str, float]:
    return {"pressure_drop": flow.numerical_error / abs(flow.pressure_drop)} if flow.pressure_drop else {}
