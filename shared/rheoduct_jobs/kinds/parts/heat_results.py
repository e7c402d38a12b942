"""What the kinds that follow a line's temperature have in common: outputs, error estimates and plots."""

from typing import Any

import numpy as np

from rheoduct.line import heat_results
from rheoduct.line.operation import Operation
from rheoduct_jobs.kinds.parts import papers
from rheoduct_jobs.kinds.parts.kind import Output
from rheoduct_jobs.kinds.parts.plots import COLOURS, Plot, Plotted, scale_axes

METHOD = (
    "With an inlet temperature, laminar flow in round pipes marches the energy equation across the radius, "
    "and turbulent flow takes Gnielinski's law."
)
REFERENCE = (
    "The ht package, for heat transfer in turbulent flow, air, insulation and soil. Its laws include "
    f"{papers.GNIELINSKI}; {papers.STILL_AIR}; and {papers.WIND}"
)
_VALUES = {
    "outlet_temperature": Output("Outlet temperature", "K", optional=True),
    "temperature_change": Output("Change in temperature", "K", optional=True),
    "heat_duty": Output("Heat into the fluid", "W", optional=True),
    "restart_temperature": Output("Coldest temperature at a restart", "K", optional=True),
}
VALUES = tuple(_VALUES)
OUTPUTS = {
    **_VALUES,
    "bulk_temperature": Output("Bulk temperature", "K"),
    "wall_temperature": Output("Wall temperature", "K"),
    "temperature": Output("Temperature", "K"),
    "radius_ratio": Output("Radius / that of the wall"),
    "nusselt": Output("Nusselt number", nullable=True),
    "heat_flux": Output("Heat flux into the fluid", "W/m2", nullable=True),
    "outer_coefficient": Output("Outer coefficient", "W/m2/K", nullable=True),
}
TABLES = {"temperature": heat_results.COLUMNS, "temperature_field": heat_results.FIELD_COLUMNS}
ONLY_DRAWN = ("temperature_field",)


def error_estimates(solved: Operation, of_flow: float = 0.0) -> dict[str, float]:
    """As shares. `of_flow` is that of a flow which was solved for, and neither figure moves faster than the flow."""
    values, fluid = solved.values, solved.line.fluid
    if fluid.heat_capacity is None or not np.isfinite(in_kelvin := values.get("temperature_error", np.nan)):
        return {}
    in_watts = values["flow_rate"] * (fluid.density * fluid.heat_capacity * in_kelvin + values["numerical_error"])
    errors = {"temperature_change": in_kelvin, "heat_duty": in_watts}
    return {name: float(error / abs(values[name]) + of_flow) for name, error in errors.items() if values[name]}


def _draw_temperatures(figure: Any, plotted: Plotted) -> None:
    table = {name: np.array(cells, float) for name, cells in plotted.result["tables"]["temperature"].items()}
    passes_heat = np.isfinite(table["nusselt"]).any()
    panels = figure.subplots(2, sharex=True, height_ratios=(2, 1)) if passes_heat else [figure.subplots()]
    panels[0].plot(table["distance"], table["bulk_temperature"], color=COLOURS[0], label="Bulk")
    panels[0].plot(table["distance"], table["wall_temperature"], "--", color=COLOURS[1], label="Wall")
    panels[0].set(ylabel=plotted.axis("bulk_temperature", "Temperature"))
    panels[0].legend()
    if passes_heat:
        panels[1].plot(table["distance"], table["nusselt"], color=COLOURS[2])
        panels[1].set(ylabel="Nusselt")
        scale_axes(panels[1], log_y=True)
        if panels[1].get_yscale() == "linear":  # Otherwise a constant number would show as its rounding.
            panels[1].set_ylim(min(0, np.nanmin(table["nusselt"])), max(1, 1.2 * np.nanmax(table["nusselt"])))
    panels[-1].set(xlabel=plotted.axis("distance"))


def _draw_field(figure: Any, plotted: Plotted) -> None:
    """Each station's rows run from the axis to the wall. A pipe starts at the distance where another has ended."""
    table, axes = plotted.result["tables"]["temperature_field"], figure.subplots()
    distance, radius, temperature = (np.array(table[name]) for name in heat_results.FIELD_COLUMNS)
    stations = np.split(np.arange(radius.size), np.flatnonzero(np.diff(radius) < 0) + 1)
    heights = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 81))
    field = np.array([np.interp(np.abs(heights), radius[rows], temperature[rows]) for rows in stations])
    along = distance[[rows[0] for rows in stations]]
    low, high = field.min(), max(field.max(), field.min() + 0.01)
    # One picture, since a shape for each cell would make a file of megabytes.
    mesh = axes.pcolormesh(
        along, heights, field.T, shading="gouraud", cmap="RdYlBu_r", vmin=low, vmax=high, rasterized=True
    )
    pipes = plotted.result["tables"]["temperature"]
    for position in set(pipes["position"]):
        if plotted.inputs["elements"][position].get("section", {}).get("shape", "circle") != "circle":
            own = np.array(pipes["distance"])[np.equal(pipes["position"], position)]
            axes.axvspan(own[0], own[-1], color="white", zorder=2)
    figure.colorbar(mesh, label=plotted.axis("temperature"))
    axes.set(xlabel=plotted.axis("distance"), ylabel=plotted.axis("radius_ratio"))
    axes.set_yticks([-1, -0.5, 0, 0.5, 1], ["wall", "0.5", "axis", "0.5", "wall"])
    axes.grid(visible=False)


PLOTS = {
    "temperature": Plot("Temperature along the line", "temperature", _draw_temperatures),
    "temperature_field": Plot("Temperature across the round pipes", "temperature_field", _draw_field),
}
