"""Curves from any two of shear rate, shear stress and viscosity."""

import itertools
import math
import re
import statistics

from rheoduct_jobs.flow_files.fann import is_fann
from rheoduct_jobs.flow_files.series import Series
from rheoduct_jobs.flow_files.table import Curve, Table, Values, times
from rheoduct_jobs.refusals import Refused
from rheoduct_jobs.sheets.numbers import is_number

_AGREEMENT = 1.1


def steady_rows(table: Table, series: Series, rows: list[int]) -> list[int]:
    """The rows with no frequency or modulus, in the block of columns that holds the series."""
    column = min(series.values())
    left = itertools.takewhile(lambda index: table.headings[index].text, range(column, -1, -1))
    right = itertools.takewhile(lambda index: table.headings[index].text, range(column, len(table.headings)))
    for index in (*left, *right):
        if table.headings[index].quantity == "oscillation":
            cells = zip(rows, table.cells(index, rows), strict=True)
            rows = [row for row, cell in cells if not is_number(cell) or not str(cell).strip("0.,")]
    return rows


def read_rheometer(curve: Curve, series: Series) -> None:
    if "shear_rate" not in series:
        curve.shear_stress = curve.take("shear_stress", series["shear_stress"])
        viscosity = curve.take("viscosity", series["viscosity"])
        curve.shear_rate = [times(s, 1 / v) if v else None for s, v in zip(curve.shear_stress, viscosity, strict=True)]
        curve.assumptions.append("The shear rate is the stress over the viscosity.")
    elif "shear_stress" not in series or ("viscosity" in series and _is_empty(curve, series["shear_stress"])):
        curve.shear_rate = curve.take("shear_rate", series["shear_rate"])
        curve.shear_stress = list(map(times, curve.shear_rate, curve.take("viscosity", series["viscosity"])))
        curve.assumptions.append("The stress is the viscosity times the shear rate.")
    else:
        curve.shear_rate = curve.take("shear_rate", series["shear_rate"])
        curve.shear_stress = curve.take("shear_stress", series["shear_stress"])
        if "viscosity" in series:
            _compare_viscosity(curve, series["viscosity"])
        if all(
            curve.table.headings[column].assumed and not curve.table.headings[column].unit for column in series.values()
        ):
            _doubt_bare_columns(curve)
    if "shear_rate" in series and re.search(
        "app|nominal|newton|8 ?[uv]", curve.table.headings[series["shear_rate"]].label
    ):
        curve.warn(
            "The shear rate is an apparent one, and is not corrected. Give bores and flows to have it so.",
            "approximate",
        )
    _note_restarts(curve)


def _is_empty(curve: Curve, column: int) -> bool:
    return all(cell is None for cell in curve.table.cells(column, curve.rows))


def _positive(*columns: Values) -> list[tuple[float, ...]]:
    """The logarithms of the rows that are positive throughout."""
    rows = zip(*columns, strict=True)
    return [tuple(math.log(v) for v in row if v) for row in rows if all(v is not None and v > 0 for v in row)]


def _compare_viscosity(curve: Curve, column: int) -> None:
    """A third column that disagrees shows a wrong unit or a wrong column."""
    try:
        viscosity = Curve(curve.table, curve.rows, curve.options, "").take("viscosity", column)
    except Refused:
        return
    if not (points := _positive(curve.shear_rate, curve.shear_stress, viscosity)):
        return
    gap = statistics.median(stress - rate - thickness for rate, stress, thickness in points)
    if abs(gap) > math.log(_AGREEMENT):
        cause = f"the stress is {math.exp(min(gap, 700)):.3g} times the viscosity times the shear rate"
        if curve.columns[1]["assumed"]:
            raise Refused.at(
                "shear_stress_unit", f"At {curve.table.place}, {cause}. Give the option shear_stress_unit."
            )
        curve.warn(f"The columns disagree: {cause}. The stress was used. Check the units.")


def _doubt_bare_columns(curve: Curve) -> None:
    where = f"The columns at {curve.table.place} have no header"
    if is_fann(curve.shear_rate) and "shear_rate_unit" not in curve.options:
        raise Refused.at(
            "speed_column",
            f"{where}, and the first holds the speeds of a Fann viscometer. Give speed_column=1 if they are rpm, "
            "or shear_rate_column=1 if they are shear rates.",
        )
    points = sorted(_positive(curve.shear_rate, curve.shear_stress))
    if len(points) > 2 and points[-1][0] > points[0][0]:
        slope = (points[-1][1] - points[0][1]) / (points[-1][0] - points[0][0])
        if slope < -0.1:
            raise Refused.at(
                "viscosity_column",
                f"{where}, and the second falls as the first rises. Give viscosity_column=2 and viscosity_unit if it "
                "is a viscosity, or shear_stress_column=2 if it is a stress.",
            )
        if slope > 1.15:
            curve.warn(f"{where}, and read as rate then stress the fluid thickens with shear. Are they the other way?")


def _note_restarts(curve: Curve) -> None:
    rates = [point[0] for point in _positive(curve.shear_rate)]
    if len(rates) > 5 and (span := max(rates) - min(rates)) > 1:
        restarts = sum(abs(after - before) > 0.9 * span for before, after in itertools.pairwise(rates))
        if restarts:
            curve.assumptions.append(f"The {restarts + 1} sweeps are taken as one sample (sample_column).")
