"""Curves from the speeds and dial readings of a Fann 35 viscometer."""

import re

from rheoduct.units import conversion
from rheoduct_jobs.flow_files.series import Series
from rheoduct_jobs.flow_files.table import Curve, Readings, times, words_of
from rheoduct_jobs.refusals import Refused
from rheoduct_jobs.sheets import Row

RATE_PER_RPM = 1.7023
"""1/s, with rotor R1 and bob B1."""
STRESS_PER_DEGREE = 0.511
"""Pa, with bob B1 and spring F1."""
SPEEDS = {0.9, 1, 1.8, 2, 3, 6, 10, 20, 30, 60, 90, 100, 180, 200, 300, 600}

_LABEL = re.compile(
    r"((?:θ|ϴ|ø|φ|theta|r|n|dial|rpm|fann|reading|dr|at|@|[ _-])*)([0-9]{1,3}(?:[.,][0-9])?)"
    r"((?:rpm|r/min|dial|reading|deg|°|lbf?/100 ?ft[2²]|[ _()\[\]:-])*)",
    re.IGNORECASE,
)


def _speed(text: str) -> tuple[float, bool] | None:
    """The speed in a header such as θ600 or 600 rpm, and whether anything but the number says so."""
    match = _LABEL.fullmatch(text) if len(text) < 40 else None
    if not match or (speed := float(match[2].replace(",", "."))) not in SPEEDS:
        return None
    return speed, bool((match[1] + match[3]).strip(" -"))


def labelled_speed(text: str) -> bool:
    return bool((found := _speed(text)) and found[1])


def speed_columns(row: Row) -> dict[int, float]:
    """The speed of each column, if the row heads a table with a column for each speed."""
    found = {column: speed for column, cell in enumerate(row) if (speed := _speed(words_of(cell)))}
    speeds = {column: speed for column, (speed, _) in found.items()}
    labelled = all(label for _, label in found.values())
    if re.search("rate|1/s", words_of(row[0]), re.IGNORECASE):
        return {}
    return speeds if {300, 600} <= set(speeds.values()) and (labelled or len(set(speeds.values())) > 3) else {}


def is_fann(speeds: Readings) -> bool:
    given = {speed for speed in speeds if speed is not None}
    return {300, 600} <= given <= SPEEDS


def read_long(curve: Curve, series: Series) -> None:
    """A row for each speed."""
    if "speed" in series:
        speeds = curve.take("speed", series["speed"])
        _require_fann(curve, series, speeds)
        curve.shear_rate = _rates(curve, speeds)
    else:
        curve.shear_rate = curve.take("shear_rate", series["shear_rate"])
    if "dial" in series:
        curve.shear_stress = _stresses(curve, curve.take("dial", series["dial"]))
    elif "shear_stress" in series:
        curve.shear_stress = curve.take("shear_stress", series["shear_stress"])
    else:
        curve.shear_stress = list(map(times, curve.shear_rate, curve.take("viscosity", series["viscosity"])))
    curve.source = "fann" if "dial" in series or "rate_per_rpm" not in curve.options else "rheometer"


def read_wide(curve: Curve) -> None:
    """One row, with a column for each speed."""
    speeds = speed_columns(curve.table.sheet.rows[curve.table.top])
    quantity = curve.table.headings[next(iter(speeds))].quantity
    readings = [curve.take(quantity, column)[0] for column in speeds]
    curve.shear_stress = _stresses(curve, readings) if quantity == "dial" else readings
    curve.shear_rate = _rates(curve, list(speeds.values()))
    curve.source = "fann"


def _require_fann(curve: Curve, series: Series, speeds: Readings) -> None:
    """Refuse speeds from another instrument, whose constants differ."""
    table = curve.table
    context = " ".join(words_of(cell) for row in [*table.above, table.sheet.rows[table.top]] for cell in row).lower()
    named = "dial" in series and not table.headings[series["dial"]].assumed
    other = re.search("brookfield|spindle", context) and "fann" not in context
    if other or not (named or is_fann(speeds)):
        for option in ("rate_per_rpm", "stress_per_degree")[: 1 + ("dial" in series)]:
            if option not in curve.options:
                raise Refused.at(
                    option,
                    f"The table at {table.place} has speeds and no shear rates, and does not look like a Fann 35's. "
                    f"Give the option {option} for this instrument, or name the shear_rate_column.",
                )


def _rates(curve: Curve, speeds: Readings) -> Readings:
    if "rate_per_rpm" not in curve.options:
        curve.assumptions.append(f"Fann 35 with rotor R1 and bob B1: {RATE_PER_RPM} 1/s per rpm (rate_per_rpm).")
    return [times(speed, curve.options.get("rate_per_rpm", RATE_PER_RPM)) for speed in speeds]


def _stresses(curve: Curve, readings: Readings) -> Readings:
    if "stress_per_degree" not in curve.options:
        field_units = f"{STRESS_PER_DEGREE * conversion('Pa', 'lbf/100ft2'):.4g} lbf/100ft2"
        curve.assumptions.append(
            f"Fann 35 with spring F1: {STRESS_PER_DEGREE} Pa per degree, or {field_units} (stress_per_degree)."
        )
    return [times(reading, curve.options.get("stress_per_degree", STRESS_PER_DEGREE)) for reading in readings]
