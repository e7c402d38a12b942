"""Curves from the flows and pressure drops of a capillary or a pipe loop."""

import math
import re

import numpy as np

from rheoduct.arrays import Array
from rheoduct.fitting.capillary import rabinowitsch_mooney
from rheoduct.fitting.slip import mooney_slip
from rheoduct.fitting.tubes import Tubes
from rheoduct.outcomes import InputError, Notice
from rheoduct.units import UnitError, split_quantity, to_si
from rheoduct.wording import worded
from rheoduct_jobs.columns.column_units import factor
from rheoduct_jobs.columns.headings import heading, unbracketed
from rheoduct_jobs.flow_files.series import Series
from rheoduct_jobs.flow_files.table import Curve, times, words_of
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Refused, quoted
from rheoduct_jobs.sheets.numbers import split_cell
from rheoduct_jobs.warning_json import as_json, file_note

_IN_PARTS = re.compile(
    r"""(?<![\w.,/-])(?:\d+ ?(?:'|ft) ?-? ?\d[\d./ -]*(?:"|in)|(?:\d+[ -])?\d+/\d+|(?:\d+ ?)?[½¼¾⅛⅜⅝⅞])"""
)

_LAMINAR = (
    "The flow is taken to be laminar and developed, and the pressure drop to be wall friction alone. "
    "The shear rates have the Rabinowitsch–Mooney correction."
)
_USUAL_DENSITY = 1000.0
"""It serves only to tell turbulent points, if the options give none."""


def read_pipe_loop(curve: Curve, series: Series) -> None:
    def column(quantity: str) -> Array:
        if quantity in series:
            if quantity in curve.options:
                curve.assumptions.append(f"The option {quantity} is not used: the table has that column.")
            return np.array(curve.take(quantity, series[quantity]), dtype=float)
        return np.full(len(curve.rows), _constant(curve, quantity))

    with np.errstate(all="ignore"):
        diameter = column("diameter")
        if "flow_rate" in series:
            flow_rate = column("flow_rate")
        elif "mass_flow" in series:
            flow_rate = column("mass_flow") / column("density")
        else:
            flow_rate = column("velocity") * math.pi * diameter**2 / 4
    if "pressure_drop" in series:
        length, drop = column("length"), column("pressure_drop")
    else:
        length, drop = np.ones(len(curve.rows)), column("pressure_gradient")
    curve.tubes = {"diameter": diameter, "length": length, "flow_rate": flow_rate, "pressure_drop": drop}
    try:
        wall = rabinowitsch_mooney(**curve.tubes)
    except InputError as error:
        raise Refused.at("file", f"The table at {curve.table.place} gives no flow curve. {error.message}") from None
    curve.source = "capillary"
    curve.shear_rate = [times(value, 1) for value in wall.shear_rate.tolist()]
    curve.shear_stress = [times(value, 1) for value in wall.shear_stress.tolist()]
    curve.assumptions.append(_LAMINAR)
    curve.of_wall.append(_LAMINAR)
    for notice in wall.warnings:
        _warn([curve], _with_slip(notice, [curve], curve.tubes) if notice is wall.disagreement else notice)


def compare_bores(curves: list[Curve]) -> None:
    """Look for wall slip across curves that each have a bore of their own."""
    bores = [bore for curve in curves for bore in set(curve.tubes["diameter"].tolist()) if bore > 0]
    if not 1 < len(curves) == len(bores) == len(set(bores)):
        return
    together = {name: np.concatenate([curve.tubes[name] for curve in curves]) for name in curves[0].tubes}
    try:
        notice = rabinowitsch_mooney(**together).disagreement
    except InputError:
        notice = Notice("implausible", "The bores disagree: taken together, their wall stress does not rise with 8U/D.")
    if notice:
        notice = _with_slip(notice, curves, together)
        _warn(curves, worded(notice.code, "{} This assumes that the file's tables are of one fluid.", notice))


def loop_facts(curve: Curve, assumptions: list[str]) -> Json:
    """The measurements behind a curve from tubes, with what is to be said of them whatever their regime."""
    if not curve.tubes:
        return {}
    assumed = [file_note(text) for text in assumptions if text not in curve.of_wall]
    warnings = [warning for warning in curve.warnings if warning["message"] not in curve.of_wall]
    points = {name: [times(value, 1) for value in column.tolist()] for name, column in curve.tubes.items()}
    return {"loop": {**points, "warnings": warnings + assumed}} | ({"slip": curve.slip} if curve.slip else {})


def _warn(curves: list[Curve], notice: Notice) -> None:
    for curve in curves:
        curve.warnings.append(as_json(notice))
        curve.of_wall.append(notice.message)


def _with_slip(disagreement: Notice, curves: list[Curve], columns: dict[str, Array]) -> Notice:
    """Give these curves Mooney's slip velocity, from the points that are laminar, if those show one."""
    tubes = Tubes(**columns)
    tubes = tubes.only(tubes.usable)
    with np.errstate(all="ignore"):
        laminar = ~tubes.seem_turbulent(curves[0].options.get("density", _USUAL_DENSITY))
        slip = mooney_slip(tubes.only(laminar))
    if slip is None:
        turbulence = " Some points look turbulent, which parts the bores too: loop-fit sorts them." * (
            not laminar.all()
        )
        return worded(disagreement.code, "{}{}", disagreement, turbulence)
    for curve in curves:
        curve.slip = {name: column.tolist() for name, column in vars(slip).items()}
    return worded(disagreement.code, "{} {}", disagreement, slip.summary)


def _in_decimals(line: str) -> str:
    """A fraction, or feet and inches, as one number. Its first part alone would pass for the whole."""

    def decimal(match: re.Match[str]) -> str:
        try:
            number, unit = split_quantity(match[0])
        except UnitError:
            return match[0]
        return f"{number:.8f} {unit}"

    return _IN_PARTS.sub(decimal, line)


def _constant(curve: Curve, quantity: str) -> float:
    """A value from the options, or from a line above the table such as "Bore: 25 mm"."""
    if quantity in curve.options:
        return float(curve.options[quantity])
    for row in reversed(curve.table.above):
        line = "\t".join(words_of(cell) for cell in row if cell is not None)[:400]
        for name, value, unit in re.findall(
            r"([^\t:=,;]+)[:=\s]+([0-9](?:[0-9.,]*[0-9])?(?:e-?\d+)?)\s*([^\s,;]*)", _in_decimals(line)
        ):
            head = heading(name.strip(), unbracketed(unit))
            if head.quantity != quantity or head.label or not head.unit:
                continue
            try:
                parts = split_cell(value, curve.table.mark)
                number = to_si(parts[0] if parts else value, "1") * factor(head.unit, quantity)
            except UnitError:
                continue
            curve.assumptions.append(
                f"The {quantity} is {quoted(f'{value} {head.unit}')}, from the line {quoted(line)}."
            )
            return number
    raise Refused.at(
        quantity,
        f"The table at {curve.table.place} has flows and pressure drops but no {quantity}. "
        f"Give the option {quantity} with its unit, or add the column.",
    )
