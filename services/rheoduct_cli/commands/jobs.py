"""Commands that run jobs and show them."""

from pathlib import Path
from typing import Annotated

import typer

from rheoduct_cli.backends import Url, backend, reader
from rheoduct_cli.ids import short_id, with_whole_ids
from rheoduct_cli.options import AsJson, Save, Tables, Units
from rheoduct_cli.printing import print_example, print_json, print_kind, print_table
from rheoduct_cli.reports import report
from rheoduct_cli.running import (
    solved,
    with_fitted_fluid,
    with_listed_cases,
    with_loop_file,
    with_network_files,
    with_pump_tables,
)
from rheoduct_cli.study_reports import follow
from rheoduct_jobs.refusals import Missing, quoted, suggestion

TableName = Annotated[str | None, typer.Option(metavar="NAME", help="Print only this table, as CSV.")]


def run(
    file: Annotated[Path, typer.Argument(help="YAML or JSON; - for standard input.")],
    url: Url = None,
    as_json: AsJson = False,
    save: Save = None,
    table: TableName = None,
    tables: Tables = False,
    units: Units = "si",
) -> None:
    """Run the job or the study in a file."""
    from rheoduct_cli.job_files import read_job_file

    place = backend(url)
    body = with_whole_ids(place, read_job_file(file))
    body = with_network_files(with_pump_tables(body, file.parent), file.parent)
    body = with_fitted_fluid(place, with_loop_file(place, body, file.parent, units), file.parent, units)
    if {"vary", "cases", "sample"} & body.keys():
        follow(place, place.submit_study(with_listed_cases(body, file.parent)), as_json, save, units)
    else:
        report(solved(place, body), as_json, save, table, units=units, tables=tables, flags=place.flags)


def show(
    job_id: Annotated[str, typer.Argument(metavar="ID", help="A job's id, or the start of it.")],
    url: Url = None,
    as_json: AsJson = False,
    save: Save = None,
    table: TableName = None,
    tables: Tables = False,
    units: Units = "si",
) -> None:
    """Show a stored job."""
    place = reader(url)
    report(place.job(job_id), as_json, save, table, units=units, tables=tables, flags=place.flags)


def jobs(
    url: Url = None,
    kind: str | None = None,
    status: str | None = None,
    design: str | None = None,
    limit: int = 20,
    as_json: AsJson = False,
) -> None:
    """List stored jobs, newest first."""
    items = backend(url).jobs(kind=kind, status=status, design=design, limit=limit)
    if as_json:
        print_json(items)
    elif items:
        rows = [
            (short_id(job["id"]), job["kind"], job["status"], job["created_at"][:19], job["design"] or "")
            for job in items
        ]
        print_table(["id", "kind", "status", "created (UTC)", "design"], rows)
    else:
        print("There are no such jobs.")


def kinds(
    name: Annotated[str | None, typer.Argument(help="A kind to describe.")] = None,
    url: Url = None,
    example: Annotated[bool, typer.Option("--example", help="Print only a job file to start from.")] = False,
    as_json: AsJson = False,
) -> None:
    """List what can be computed, or describe one kind."""
    known = {kind["name"]: kind for kind in reader(url).kinds()}
    if name is None and example:
        raise typer.BadParameter("Name the kind whose example you want.")
    if name is not None and name not in known:
        raise Missing(f"There is no kind {quoted(name)}. {suggestion(name, known)}")
    if as_json:
        print_json(list(known.values()) if name is None else known[name]["example"] if example else known[name])
    elif name is None:
        print_table(["kind", "answers"], [(kind["name"], kind["description"]) for kind in known.values()], wrap=True)
    elif example:
        print_example(known[name])
    else:
        print_kind(known[name])
