"""Plots of results, as SVG. matplotlib loads on the first plot."""

import io
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rheoduct_jobs.display import pretty_unit

COLOURS = ["#1f5f8b", "#c2571a", "#2e7d5b", "#8a4f9e", "#a8860b", "#5b6670", "#b03a5b", "#3aa0b0", "#6b4a2f", "#7fa030"]
_STYLE: dict[Any, Any] = {
    "font.size": 11,
    "text.parse_math": False,  # A user's dollar sign stays a dollar sign.
    "svg.fonttype": "none",
    "svg.hashsalt": "rheoduct",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e7ea",
    "legend.frameon": False,
    "legend.fontsize": 10,
}
_drawing = threading.Lock()  # matplotlib's settings are global.


@dataclass(frozen=True)
class Plotted:
    """A result, with the label of each of its names, and the inputs in SI that gave it."""

    result: Mapping[str, Any]
    labels: Mapping[str, str]
    inputs: dict[str, Any] = field(default_factory=dict)

    def axis(self, name: str, label: str = "") -> str:
        unit = pretty_unit(self.result["units"].get(name, ""))
        return (label or self.labels[name]) + (f" ({unit})" if unit else "")


@dataclass(frozen=True)
class Plot:
    """A figure drawn from a result that holds `table`."""

    title: str
    table: str
    draw: Callable[[Any, Plotted], None]


@dataclass(frozen=True)
class Picture:
    """A plot without axes, which writes its own SVG."""

    title: str
    table: str
    write: Callable[[Plotted], str]


def lines(
    title: str,
    table: str,
    x: str,
    *ys: str,
    by: str = "",
    y_label: str = "",
    log_x: bool = False,
    log_y: bool = False,
    mark: bool = False,
) -> Plot:
    """Columns `ys` against `x`: a line for each, and for each value of the column `by`.

    With `mark`, the result's own values of `x` and the first of `ys` are marked.
    """

    def draw(figure: Any, plotted: Plotted) -> None:
        axes = figure.subplots()
        columns = plotted.result["tables"][table]
        groups: dict[Any, list[int]] = {}
        for row in sorted(range(len(columns[x])), key=columns[x].__getitem__):
            groups.setdefault(columns[by][row] if by else None, []).append(row)
        shown = sorted(groups)[:: -(-len(groups) // len(COLOURS)) or 1]
        present = [y for y in ys if y in columns]
        for colour, key in enumerate(shown):
            for style, y in enumerate(present):
                name = plotted.labels[y] if len(present) > 1 else ""
                if by:
                    name = f"{key:.3g}" if style == 0 else "_"
                axes.plot(
                    [columns[x][row] for row in groups[key]],
                    [columns[y][row] for row in groups[key]],
                    color=COLOURS[colour if by else style],
                    linestyle=["-", "--", ":"][style % 3],
                    marker="o" if len(groups[key]) < 13 else "",
                    markersize=4,
                    label=name,
                )
        if mark and None not in (point := [plotted.result["values"][name] for name in (x, ys[0])]):
            mark_point(axes, abs(point[0]), abs(point[1]))
        axes.set(xlabel=plotted.axis(x), ylabel=plotted.axis(ys[0], y_label))
        scale_axes(axes, log_x=log_x, log_y=log_y)
        if by or len(present) > 1:
            dashed = f"\n(dashed: {plotted.labels[present[1]]})" if by and len(present) > 1 else ""
            figure.legend(loc="outside right center", title=plotted.axis(by) + dashed if by else None, title_fontsize=9)

    return Plot(title, table, draw)


def mark_point(axes: Any, x: float, y: float, label: str = "Operating point") -> None:
    axes.plot(x, y, "o", color=COLOURS[1], markersize=7, zorder=5, label=label)
    axes.legend()


def scale_axes(axes: Any, *, log_x: bool = False, log_y: bool = False) -> None:
    """Make an axis logarithmic if its data are positive and span more than a decade."""
    for axis, wanted, (low, high), setter in (
        (axes.xaxis, log_x, axes.dataLim.intervalx, axes.set_xscale),
        (axes.yaxis, log_y, axes.dataLim.intervaly, axes.set_yscale),
    ):
        if wanted and 0 < 10 * low < high:
            setter("log")
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")


def svg(plot: Plot | Picture, plotted: Plotted) -> str:
    if isinstance(plot, Picture):
        return plot.write(plotted)
    import matplotlib
    from matplotlib.figure import Figure

    with _drawing, matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(7, 4.2), layout="constrained")
        figure.suptitle(plot.title, fontsize=12, x=0.01, ha="left")
        plot.draw(figure, plotted)
        text = io.StringIO()
        figure.savefig(text, format="svg", dpi=130, metadata={"Date": None, "Creator": None, "Type": None})
    return text.getvalue()
