"""A finished job, printed and saved as a command's options ask."""

import json
from pathlib import Path

import typer

from rheoduct_cli.files import write_file, write_folder
from rheoduct_cli.printing import print_json
from rheoduct_jobs.json_object import Json


def report(
    job: Json,
    as_json: bool,
    save: Path | None,
    table: str | None = None,
    *,
    units: str = "si",
    tables: bool = False,
    flags: str = "",
) -> None:
    if as_json:
        print_json(job)
    elif table and job["result"]:
        _print_csv(job, table, units)
    else:
        from rheoduct_cli.job_printing import print_job

        print_job(job, units, tables, flags)
    if save and job["result"]:
        save_job(job, save, units)
    if job["status"] in ("failed", "cancelled"):
        raise typer.Exit(1)


def _print_csv(job: Json, table: str, units: str) -> None:
    from rheoduct_cli.job_printing import read_warnings, warning_text
    from rheoduct_jobs.views.exports import table_csv

    print(table_csv(job, table, units).replace("\r\n", "\n"), end="")
    for warning in read_warnings(job, units):
        typer.echo(warning_text(warning, unfolded=True), err=True)


def save_job(job: Json, folder: Path, units: str) -> None:
    from rheoduct_jobs.views import exports

    files = {"job.json": json.dumps(job, indent=2)}
    files |= {f"{name}.csv": exports.table_csv(job, name, units) for name in job["result"]["tables"]}
    files |= {f"{name}.svg": exports.plot_svg(job, name, units) for name in exports.plot_names(job)}
    write_folder(folder, {name: text.encode() for name, text in files.items()})
    typer.echo(f"Saved in {folder}: {', '.join(files)}", err=True)


def write(content: bytes, path: Path) -> None:
    write_file(path, content)
    print(path)
