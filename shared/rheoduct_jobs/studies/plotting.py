"""One value of a study against one or two of its varied inputs."""

import math
import textwrap
from typing import Any

from rheoduct_jobs.display import figure as as_figure
from rheoduct_jobs.display import pretty_unit
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts import plots
from rheoduct_jobs.refusals import Conflict, Refused, quoted, suggestion
from rheoduct_jobs.store.database import Store
from rheoduct_jobs.store.grid import LABEL
from rheoduct_jobs.store.study_queries import Definition, finished_chunks
from rheoduct_jobs.studies.figures import value_names
from rheoduct_jobs.studies.shown import ShownStudy

_MOST_POINTS = 2000


def plottable(study: Json) -> list[str]:
    return [name for name in value_names(study) if study["units"][name]]


def study_svg(
    store: Store, study: Json, value: str | None = None, x: str | None = None, by: str | None = None, units: str = "si"
) -> str:
    """A grid's other inputs are held at their first values. Listed cases are drawn as points."""
    definition, varied, values = Definition(store, study["id"]), study["varied"], plottable(study)
    if not values:
        raise Conflict("No case has a number to plot yet.")
    lengths = {path: len(steps) for path, steps in definition.axes or ()}
    paths = sorted(varied, key=lambda path: (path == LABEL, not varied[path], -lengths.get(path, 0)))
    value, x = value or next((name for name in values if name not in varied), values[0]), x or paths[0]
    if by is None and lengths:
        by = next((path for path in paths if path != x), None)
    for field, name, known in (("value", value, values), ("x", x, paths), ("by", by, paths)):
        if name and name not in known:
            raise Refused.at(field, f"The study has no {quoted(name)}. {suggestion(name, known)}")
    held = {path: steps[0] for path, steps in definition.axes or () if path not in (x, by)}
    shown = ShownStudy(study, units)
    series = _series(store, definition, shown, (value, x, by), held)
    drawn = list(series.items())[:: -(-len(series) // len(plots.COLOURS)) or 1]
    numeric = all(type(place) in (int, float) for _, points in drawn for place, _ in points)

    def draw(figure: Any, plotted: plots.Plotted) -> None:
        axes = figure.subplots()
        handles = []
        for colour, (_, points) in zip(plots.COLOURS, drawn, strict=False):
            points = (
                sorted(points)[:: -(-len(points) // _MOST_POINTS)]
                if numeric
                else [(_short(p), h) for p, h in points[:40]]
            )
            joined = numeric and bool(lengths)
            marker = "" if joined and len(points) > 30 else "o"
            style = {"color": colour, "linestyle": "-" if joined else "", "marker": marker, "markersize": 4}
            handles += axes.plot(*zip(*points, strict=True), **style)
        axes.set(xlabel=_lines(shown.title(x), 56), ylabel=_lines(shown.title(shown.name_of(value)), 36))
        if held:
            axes.set_title(_lines("At " + ", ".join(_setting(shown, held, path) for path in held), 72), fontsize=9)
        if numeric:
            logarithmic = isinstance(span := (study["vary"] or {}).get(x), dict) and span.get("scale") == "log"
            plots.scale_axes(axes, log_x=logarithmic, log_y=logarithmic)
        else:
            axes.tick_params("x", labelrotation=30)
        if by and drawn:
            figure.legend(
                handles,
                [_short(key) for key, _ in drawn],
                loc="outside right center",
                title=_lines(shown.title(by), 20),
                title_fontsize=9,
            )

    count = f"{study['done'] - study['failed']} of {study['total']} cases have a result"
    title = _lines(f"{shown.labels[shown.name_of(value)]}: {count}", 70)
    return plots.svg(plots.Plot(title, "", draw), plots.Plotted({}, {}))


def _series(
    store: Store, definition: Definition, shown: ShownStudy, names: tuple[str, str, str | None], held: Json
) -> dict[Any, list[tuple[Any, float]]]:
    """The points of each line. A case without a figure is a gap in its line."""
    value, x, by = names
    series: dict[Any, list[tuple[Any, float]]] = {}
    for chunk in finished_chunks(store, definition.id, lambda first, size: True):
        settings, column = definition.settings(chunk.first, chunk.size), chunk.columns.values.get(value)
        rows = [row for row in chunk.rows if settings[row].get(x) is not None and held.items() <= settings[row].items()]
        cases = [settings[row] for row in rows]
        heights = shown.value_cells(shown.name_of(value), [column and column[row] for row in rows])
        keys = shown.input_cells(by, cases) if by else [None] * len(rows)
        for key, place, height in zip(keys, shown.input_cells(x, cases), heights, strict=True):
            series.setdefault(key, []).append((place, math.nan if height is None else height))
    return {key: points for key, points in series.items() if not all(math.isnan(height) for _, height in points)}


def _setting(shown: ShownStudy, settings: Json, path: str) -> str:
    [cell] = shown.input_cells(path, [settings])
    unit = pretty_unit(shown.unit(path)) if type(cell) in (int, float) else ""
    return f"{shown.labels[path]} = " + f"{_short(cell)} {unit}".strip().replace(" ", "\N{NO-BREAK SPACE}")


def _lines(text: str, width: int) -> str:
    return textwrap.fill(text, width, max_lines=5, placeholder=" …")


def _short(cell: Any) -> str:
    return "".join(filter(str.isprintable, as_figure(cell, 4)))[:28]
