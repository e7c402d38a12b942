"""A job on a terminal: the answer first, then its warnings, its other values, and its tables if they are asked for."""

import functools
from collections.abc import Iterable

from rich.cells import cell_len, set_cell_size

from rheoduct_cli.descriptions import described_kinds
from rheoduct_cli.ids import short_id
from rheoduct_cli.printing import console, print_table
from rheoduct_jobs.display import percent, pretty_unit
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.cells import Cell
from rheoduct_jobs.views import answer, network_tables
from rheoduct_jobs.views.likely_band import band_advice, band_table
from rheoduct_jobs.views.unit_systems import converted, in_units
from rheoduct_jobs.views.warnings import ReadWarning, for_reading

_ROWS, _DIGITS = 24, 5
_WEIGHTS = {"grave": ("Grave warning", "bold red"), "caution": ("Warning", "yellow"), "note": ("Note", "")}


def print_job(job: Json, units: str = "si", tables: bool = False, flags: str = "") -> None:
    """`flags` are what `show` needs to reach the job's place."""
    screen = console()
    screen.print(f"{job['kind']} {job['status']}: job {job['id']}", soft_wrap=True)
    if job["design"]:
        screen.print(f"Design {job['design']}, revision {job['revision']}")
    if job["note"]:
        screen.print(job["note"])
    if job["error"]:
        screen.print(f"Error ({job['error']['code']}): {job['error']['message']}", style="red")
    if job["result"] is None:
        return
    result = converted(job["result"], units)
    values = answer.value_rows(result, functools.partial(_label, job["kind"]), _DIGITS)
    readable = _readable_tables(job["kind"], result) if tables or not values else {}
    first = []
    if shortfall := answer.shortfall(result):
        screen.print(f"\nThis does not work. {shortfall}", style="bold red")
    elif first := answer.headline(values, job["inputs"]):
        _print_values(first, "bold")
        if advice := band_advice(result):
            screen.print(f"\n{advice}")
    elif readable:  # A table is all the answer that there is.
        name = next(iter(readable))
        _print_rows(name, readable.pop(name), result)
    for warning in read_warnings(job, units):
        screen.print(f"\n{warning_text(warning, tables)}", style=_WEIGHTS[warning.weight][1])
    _print_values([row for row in values if row not in first])
    if tables:
        for name, table in readable.items():
            _print_rows(name, table, result)
    errors = [f"{of} {percent(size)}" for of, size in result["error_estimates"].items() if of not in result["values"]]
    if errors and (tables or not values):
        screen.print(f"\nNumerical error in the tables: {', '.join(errors)}")
    if result["tables"]:
        again = f"rheoduct show {short_id(job['id'])}{flags}" + f" --units {units}" * (units != "si")
        advice = f"`{again} --tables` prints them, and --table NAME prints one as CSV."
        if tables:
            advice = "--table NAME prints all of one as CSV, and --save FOLDER writes them all."
        screen.print(f"\nTables: {', '.join(result['tables'])}.\n{advice}", soft_wrap=True)


def read_warnings(job: Json, units: str) -> list[ReadWarning]:
    """The kind is loaded only for the rare warning that names an input, whose label it knows."""
    warnings = [in_units(warning, units) for warning in job["result"]["warnings"]]
    if not any("field" in warning for warning in warnings):
        return for_reading(warnings)
    from rheoduct_jobs.kinds.parts.catalogue import all_kinds

    kind = all_kinds().get(job["kind"])
    return for_reading(warnings, kind.schema if kind else None, job["inputs"])


def warning_text(warning: ReadWarning, unfolded: bool) -> str:
    text = f"{_WEIGHTS[warning.weight][0]} ({warning.code}): {warning.message}"
    if unfolded:
        return "\n  ".join([text, *warning.details])
    return text + " --tables prints them." * bool(warning.details)


def _label(kind: str, name: str) -> str:
    """A service may be newer than this command, and have values that it does not know."""
    outputs = next((known["outputs"] for known in described_kinds() if known["name"] == kind), None)
    if outputs and name in outputs["values"]:
        return str(outputs["values"][name]["label"])
    cell = Cell.named(name)
    if outputs and (column := outputs["tables"].get(cell.table, {}).get(cell.column)):
        return f"{cell.row}: {column['label']}"
    return name


def _print_values(rows: list[answer.ValueRow], style: str = "") -> None:
    """A long line runs past the terminal's edge rather than part a number from its unit."""
    if not rows:
        return
    labels, figures = _padded(row.label for row in rows), _padded(f"{row.value} {row.unit}".strip() for row in rows)
    lines = (
        f"{label}  {figure}  {row.doubts}".rstrip() for label, figure, row in zip(labels, figures, rows, strict=True)
    )
    console().print("\n" + "\n".join(lines), style=style, soft_wrap=True)


def _padded(cells: Iterable[str]) -> list[str]:
    texts = list(cells)
    width = max(map(cell_len, texts))
    return [set_cell_size(text, width) for text in texts]


def _readable_tables(kind: str, result: Json) -> Json:
    tables = network_tables.readable(result["tables"], _ROWS, _DIGITS) if kind == "network" else result["tables"]
    if "candidates" in tables:
        from rheoduct_jobs.views import sizing_table

        tables = {**tables, "candidates": sizing_table.readable(result)[0]}
    return {name: band_table(table) if name == "likely_band" else table for name, table in tables.items()}


def _print_rows(name: str, table: Json, result: Json) -> None:
    rows = list(zip(*table.values(), strict=True))
    if len(rows) > _ROWS:
        order = ", the unusual ones first" * (name in ("links", "nodes", "pumps"))
        name = f"{name}: {_ROWS} of {len(rows)}{order}"
    header = [f"{column}\n{pretty_unit(result['units'][column])}".strip() for column in table]
    print_table(header, rows[:_ROWS], title=name)
