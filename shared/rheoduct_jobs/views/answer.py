"""A result's values for people, and which of them are the answer. It loads no physics, so `show` starts quickly."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from rheoduct_jobs.display import figure, percent, pretty_unit
from rheoduct_jobs.json_object import Json


class ValueRow(NamedTuple):
    name: str
    label: str
    value: str
    unit: str
    spread: str
    """Its likely band, or else the scatter of the fit, or its standard error."""
    error: str
    scatter: str = ""
    """The scatter of the fit, beside a likely band."""

    @property
    def doubts(self) -> str:
        return "; ".join(filter(None, (self.spread, self.scatter, self.error and f"numerical error {self.error}")))


def value_rows(result: Json, label: Callable[[str], str], digits: int = 4) -> list[ValueRow]:
    values, errors, rows = result["values"], result["error_estimates"], []
    for name, value in values.items():
        stem, _, suffix = name.rpartition("_")
        if suffix in ("low", "high", "stderr") and stem.removesuffix("_likely") in values:
            continue
        spreads = [
            f"{words} {figure(values[f'{band}_low'], digits)} to {figure(values[f'{band}_high'], digits)}"
            for words, band in (("likely", f"{name}_likely"), ("scatter of the fit", name))
            if values.get(f"{band}_low") != values.get(f"{band}_high")
        ]
        if values.get(f"{name}_stderr") is not None:
            spreads.append(f"± {figure(values[f'{name}_stderr'], 2)} (standard error)")
        spread, scatter, *_ = *spreads, "", ""
        error, unit = percent(errors[name]) if name in errors else "", pretty_unit(result["units"][name])
        rows.append(ValueRow(name, label(name), figure(value, digits), unit, spread, error, scatter))
    return rows


_OF_A_PUMP = ("pressure_drop", "flow_rate", "head", "shaft_power")


def headline(values: list[ValueRow], inputs: Json) -> list[ValueRow]:
    """The first figures that were not given. A duty was asked for its speed, and a heated line for its outlet.

    A pump's power matters more than the line's regime.
    """
    found = [row for row in values if row.name == "model" or row.name not in inputs]
    if any(row.name == "shaft_power" for row in found):
        found = sorted((row for row in found if row.name != "regime"), key=lambda row: row.name not in _OF_A_PUMP)
    first = sorted(found, key=lambda row: row.name != "required_speed")[:4]
    heated = [row for name in ("outlet_temperature", "restart_pressure") for row in found if row.name == name]
    return [row for row in first if row.name != "regime"][:2] + heated if len(heated) == 2 else first


def shortfall(result: Json) -> str:
    """What a pump or a schedule lacks, if the answer is that nothing fits. The warnings say more."""
    values = result["values"]
    if "shortfall" in values:
        miss = "" if values["shortfall"] is None else f" The nearest misses a limit by {percent(values['shortfall'])}."
        return f"No size of the schedule fits.{miss}"
    return " ".join(_pump_faults(result)) if "flow_rate" in values else ""


def _pump_faults(result: Json) -> Iterator[str]:
    values = result["values"]

    def size(name: str) -> str:
        return f"{figure(abs(values[name]), 4)} {pretty_unit(result['units'][name])}"

    if "head_shortfall" in values and not values["flow_rate"]:
        of_duty = " for its duty" * ("required_speed" in values and "slip_flow_rate" not in values)
        yield f"The pump cannot move the line: it falls short by {size('head_shortfall')} of head{of_duty}."
    elif "flow_shortfall" in values:
        if values.get("relief_margin", 1) <= 0:
            yield f"The relief valve opens, and the flow falls short by {size('flow_shortfall')}."
        if values.get("required_speed", 0) > values["running_speed"]:
            yield (
                f"At its greatest speed, {size('running_speed')}, the pump falls short of its duty by "
                f"{size('flow_shortfall')}. The duty needs {size('required_speed')}."
            )
    if values["flow_rate"] and values.get("restart_margin", 0) < 0:
        yield f"To restart the line takes {size('restart_margin')} more than the relief pressure."
    if "suction_level_needed" in values:
        yield f"The suction side lacks {size('suction_level_needed')} of head, so the pump cavitates or starves."
