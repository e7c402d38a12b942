"""The command that goes from a rheometer's file to a fluid."""

from pathlib import Path
from typing import Annotated

import typer

from rheoduct_cli.backends import Backend, Url, backend
from rheoduct_cli.options import AsJson, Save, Tables, Units
from rheoduct_cli.printing import console, print_json, print_table
from rheoduct_cli.reports import report, save_job
from rheoduct_cli.running import fitted, print_reading, solved, uploaded
from rheoduct_client import Refused as RefusedThere
from rheoduct_jobs.display import figure, percent, pretty_unit
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Refused


def fit(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, TXT, XLSX or XLS.")],
    curve: Annotated[str | None, typer.Option(help="A name, or a position from 0. By default, every curve.")] = None,
    model: Annotated[str, typer.Option(help="A fluid model, or auto to choose one for design.")] = "auto",
    min_rate: Annotated[str | None, typer.Option(help="Leave out lower shear rates.")] = None,
    max_rate: Annotated[str | None, typer.Option(help="Leave out higher shear rates.")] = None,
    sweep: Annotated[str | None, typer.Option(help="up, down or both. By default, all of the curve.")] = None,
    other_sweep: Annotated[str | None, typer.Option(help="The curve that goes back over --curve.")] = None,
    keep_start_up: Annotated[bool, typer.Option("--keep-start-up", help="Fit a start-up transient too.")] = False,
    together: Annotated[
        bool, typer.Option("--together", help="Fit all temperatures at once: of the file, or of --curve's sample.")
    ] = False,
    option: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="Settles an ambiguous file.")] = None,
    url: Url = None,
    as_json: AsJson = False,
    save: Save = None,
    tables: Tables = False,
    units: Units = "si",
) -> None:
    """Fit a fluid model to the flow curves in a file."""
    from rheoduct_jobs.inputs.stored_curves import temperatures_of

    if any("=" not in item for item in option or ()):
        raise typer.BadParameter("Write --option NAME=VALUE.")
    if other_sweep is not None and curve is None:
        raise typer.BadParameter("--other-sweep needs --curve.")
    place = backend(url)
    stored = uploaded(place, file, dict(item.split("=", 1) for item in option or ()))
    choices = {"model": model, "sweep": sweep, "other_sweep": other_sweep, "keep_start_up": keep_start_up or None}
    inputs: Json = {name: value for name, value in choices.items() if value is not None}
    if min_rate or max_rate:
        inputs["shear_rate_range"] = [min_rate or 0, max_rate or 1e12]
    if together and curve is not None:
        inputs["curves"], curve = temperatures_of(stored["curves"], curve), None
    if together or curve is not None or len(stored["curves"]) == 1:
        job = fitted(place, stored, inputs if curve is None else {**inputs, "curve": curve}, units)
        report(job, as_json, save, units=units, tables=tables, flags=place.flags)
        if not as_json:
            console().print(f"\nUse it as: fluid: {{from_job: {job['id']}, density: ...}}", soft_wrap=True)
    else:
        _fit_all(place, stored, inputs, as_json, save, units)


def _fit_all(place: Backend, stored: Json, inputs: Json, as_json: bool, save: Path | None, units: str) -> None:
    from rheoduct_jobs.views.unit_systems import converted

    print_reading(stored["curves"], units)
    jobs, rows = [], []
    for position, curve in enumerate(stored["curves"]):
        try:
            job = solved(
                place, {"kind": "rheology-fit", "inputs": {"flow_curve": stored["id"], "curve": position, **inputs}}
            )
        except (Refused, RefusedThere) as refusal:
            typer.echo(f"Curve {position} ({curve['name']}) is refused. {refusal}", err=True)
            continue
        jobs.append(job)
        if not job["result"]:
            typer.echo(f"Curve {position} ({curve['name']}) has no fit. {job['error']}", err=True)
            continue
        result = converted(job["result"], units)
        values = result["values"]
        names = [name for name in values if f"{name}_stderr" in values or name == "static_yield_stress"]
        constants = ", ".join(f"{n} {figure(values[n], 4)} {pretty_unit(result['units'][n])}".strip() for n in names)
        codes = ", ".join(dict.fromkeys(warning["code"] for warning in result["warnings"]))
        rows.append((position, curve["name"], values["model"], constants, percent(values["rms_log_error"]), codes))
        if save:
            save_job(job, save / str(position), units)
    if as_json:
        print_json(jobs)
    elif rows:
        print_table(["", "curve", "model", "constants", "scatter", "warnings"], rows, wrap=True)
        console().print("\n--curve POSITION shows one fit in full, with the id that a design needs.")
        if len({round(curve["temperature"]) for curve in stored["curves"] if "temperature" in curve}) > 1:
            console().print("--together fits a sample's temperatures at once, for a design at any of them.")
    if len(rows) < len(stored["curves"]):
        raise typer.Exit(1)
