"""A finished job's tables and plots, as files."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from rheoduct_jobs.display import pretty_unit
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts import plots
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.refusals import Conflict, Missing, quoted, suggestion
from rheoduct_jobs.views.unit_systems import converted, of_result


def result_of(job: Json) -> Json:
    if job["result"] is None:
        raise Conflict(f"The job has no result: its status is {job['status']}.")
    return dict(job["result"])


def heading(name: str, unit: str) -> str:
    return name if unit in ("", "1") else f"{name} [{unit}]"


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    """Rows as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and cell.lstrip()[:1] in ("=", "+", "-", "@") else cell for cell in row]
        for row in rows
    )
    return text.getvalue()


def table_csv(job: Json, name: str, units: str = "si") -> str:
    result = converted(result_of(job), units)
    if name not in result["tables"]:
        raise Missing(f"The job has no table {quoted(name)}. {suggestion(name, result['tables'])}")
    table = result["tables"][name]
    header = [heading(column, result["units"][column]) for column in table]
    return csv_text([header, *zip(*table.values(), strict=True)])


def plot_names(job: Json) -> list[str]:
    tables = result_of(job)["tables"]
    return [name for name, plot in kind_named(job["kind"]).plots.items() if plot.table in tables]


def plot_svg(job: Json, name: str, units: str = "si") -> str:
    if name not in plot_names(job):
        raise Missing(f"The job has no plot {quoted(name)}. {suggestion(name, plot_names(job))}")
    kind = kind_named(job["kind"])
    labels = {key: output.label for key, output in kind.outputs.items()}
    plotted = plots.Plotted(converted(job["result"], units), labels, job["provenance"]["inputs_si"])
    return plots.svg(kind.plots[name], plotted)


def measured_svg(curve: Json, units: str = "si") -> str:
    """A curve as it was read from a file. Logarithmic axes cannot show a point that is not positive."""
    stress = of_result("shear_stress", "Pa", units)
    points = [
        point
        for point in zip(curve["shear_rate"], stress(curve["shear_stress"]), strict=True)
        if min(p or 0 for p in point) > 0
    ]

    def draw(figure: Any, plotted: plots.Plotted) -> None:
        axes = figure.subplots()
        axes.plot(*zip(*points, strict=True), "o", color=plots.COLOURS[0], markersize=4, rasterized=len(points) > 1000)
        axes.set(xlabel="Shear rate (1/s)", ylabel=f"Shear stress ({pretty_unit(stress.unit)})")
        plots.scale_axes(axes, log_x=True, log_y=True)

    left_out = len(curve["shear_rate"]) - len(points)
    title = curve["name"][:60] + (f" ({left_out} points that are not positive are not shown)" if left_out else "")
    return plots.svg(plots.Plot(title, "", draw), plots.Plotted({}, {}))
