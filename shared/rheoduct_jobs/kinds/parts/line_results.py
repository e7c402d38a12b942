"""What the kinds that solve a line have in common: outputs, references and the plot of pressure."""

from typing import Any

import numpy as np

from rheoduct.line.operation import Operation
from rheoduct_jobs.kinds.parts import papers, solids
from rheoduct_jobs.kinds.parts.kind import Output
from rheoduct_jobs.kinds.parts.plots import COLOURS, Plot, Plotted

METHOD = (
    "Kozicki's method joined to Wilson and Thomas's law in pipes; Darby's 3-K method for fittings; a creeping "
    "and an inertial loss in changes of bore; the ice-slurry correlation for bends; "
    "the GITT solution for developing flow."
)
REFERENCES = (
    papers.QUICK_METHOD,
    papers.DUCT_PAPER,
    "The fluids package, for the 3-K and 2-K constants and pipe schedules",
    papers.THREE_K,
    papers.TWO_K,
    papers.BEND_PAPER,
    papers.ENTRANCE_PAPER,
    "IEC 60534-2-1, for valves in viscous flow",
    *solids.REFERENCES,
)
VALUES = ("restart_pressure", "priming_pressure", "inlet_pressure", "lowest_pressure", *solids.OUTPUTS)
OUTPUTS = {
    **solids.OUTPUTS,
    "flow_rate": Output("Flow rate", "m3/s"),
    "pressure_drop": Output("Pressure drop", "Pa"),
    "restart_pressure": Output("Restart pressure", "Pa"),
    "priming_pressure": Output("Pressure to fill the line (gauge)", "Pa"),
    "inlet_pressure": Output("Inlet pressure (gauge)", "Pa"),
    "lowest_pressure": Output("Lowest pressure (gauge)", "Pa"),
    "gauge_pressure": Output("Gauge pressure", "Pa"),
    "hydraulic_power": Output("Hydraulic power", "W"),
    "regime": Output("Regime", ""),
    "position": Output("Position"),
    "element": Output("Element", ""),
    "tag": Output("Tag", ""),
    "distance": Output("Distance", "m"),
    "elevation": Output("Elevation", "m"),
    "mean_velocity": Output("Mean velocity", "m/s"),
    "reynolds": Output("Reynolds number Re′"),
    "loss": Output("Friction loss", "Pa"),
    "pressure": Output("Pressure over the outlet's", "Pa"),
}


def _draw_pressure(figure: Any, plotted: Plotted) -> None:
    table = plotted.result["tables"]["elements"]
    name = "gauge_pressure" if "gauge_pressure" in table else "pressure"
    # Each row is drawn from its own start, so that a pump between two rows shows as a step.
    starts = np.add(table[name], table["pressure_drop"])
    distances = np.column_stack([[0, *table["distance"][:-1]], table["distance"]]).ravel()
    axes = figure.subplots()
    marker = "o" if len(starts) < 40 else ""
    axes.plot(distances, np.column_stack([starts, table[name]]).ravel(), color=COLOURS[0], marker=marker, markersize=4)
    axes.set(xlabel=plotted.axis("distance"), ylabel=plotted.axis(name))


PRESSURE_PLOT = Plot("Pressure along the line", "elements", _draw_pressure)


def error_estimates(solved: Operation) -> dict[str, float]:
    drop = solved.values["pressure_drop"]
    return {"pressure_drop": solved.values["numerical_error"] / abs(drop)} if drop else {}
