"""Commands for whoever must satisfy an auditor."""

import json
import zipfile
from pathlib import Path
from typing import Annotated

import typer

from rheoduct_cli.backends import Backend, Url, backend, reader
from rheoduct_cli.files import drafted
from rheoduct_cli.ids import whole_id
from rheoduct_cli.local_reading import LocalReader
from rheoduct_cli.options import AsJson, Output, Units
from rheoduct_cli.printing import print_json, print_table, progress_bar
from rheoduct_cli.reports import write
from rheoduct_cli.this_machine import existing_store, local_actor
from rheoduct_jobs.display import approver, figure, pretty_unit
from rheoduct_jobs.json_object import Json

JobId = Annotated[str, typer.Argument(metavar="ID")]
RecordId = Annotated[str, typer.Argument(metavar="ID", help="A job or a study.")]


def replay(job_id: JobId, as_json: AsJson = False, units: Units = "si") -> None:
    """Compute a stored job again here, and compare. Exits non-zero if the result is different."""
    from rheoduct_jobs.evidence.replay import replay as compute_again

    place = LocalReader()
    place.store = existing_store()
    job = place.job(job_id)
    with progress_bar("replay") as watch:
        report = compute_again(place.store, job["id"], local_actor(), watch)
    if as_json:
        print_json(report)
    else:
        print(f"The replay is {report['verdict'].replace('-error-', ' its error ')}.", *report["notes"])
        if rows := [_difference(one, job["result"]["units"], units) for one in report["differences"]]:
            print_table(["", "then", "now", "unit", "within the estimate"], rows)
        if changed := report["versions_changed"]:
            print_table(["changed", "then", "now"], [(name, *versions) for name, versions in changed.items()])
        else:
            print("The source and the versions are unchanged.")
    if report["verdict"] == "different":
        raise typer.Exit(1)


def _difference(found: Json, si_units: Json, units: str) -> tuple[str, str, str, str, bool]:
    """That of a column is named "table.column". Others, such as a count of rows, have no unit."""
    from rheoduct_jobs.views.unit_systems import of_result

    name = found["name"]
    shown = of_result(name, si_units.get(name) or si_units.get(name.rpartition(".")[2], ""), units)
    then, now = (figure(shown(found[when]), 10) for when in ("then", "now"))
    return name, then, now, pretty_unit(shown.unit), found["within"]


def _located(place: Backend, given: str) -> tuple[str, str]:
    """Its collection, and its whole id."""
    record_id = whole_id(place, given, "jobs", "studies")
    return "studies" if place.is_study(record_id) else "jobs", record_id


def approve(
    record_id: RecordId,
    reason: Annotated[str, typer.Option(help="Why it is accepted.")],
    name: Annotated[str | None, typer.Option(help="Your name, for a service without keys.")] = None,
    result_sha256: Annotated[str | None, typer.Option(help="Refuse unless the result has this hash.")] = None,
    url: Url = None,
) -> None:
    """Approve a job's result, or all of a study's."""
    place, said = backend(url), {"reason": reason, "name": name, "result_sha256": result_sha256}
    body = {key: text for key, text in said.items() if text is not None}
    record = place.approve(*_located(place, record_id), body)
    approval = record["approval"]
    print(f"Approved by {approver(approval)}, for the result with SHA-256 {approval['result_sha256']}.")
    if record.get("failed"):
        print(f"{record['failed']} of its {record['total']} cases failed, and can no longer be retried.")


def export(
    record_id: RecordId,
    output: Output = None,
    signed: Annotated[bool, typer.Option("--signed", help="Fail, rather than write an unsigned bundle.")] = False,
    url: Url = None,
) -> None:
    """Write a signed bundle with a job or a study, its inputs, its upstream fit and file, and their audit events."""
    place = backend(url)
    collection, record_id = _located(place, record_id)
    path = output or Path(f"{record_id}.zip")
    with drafted(path) as file:
        place.export(collection, record_id, file, signed)
        try:
            with zipfile.ZipFile(file) as archive:
                is_signed = "signature" in json.loads(archive.read("seal.json"))["data"]
        except (zipfile.BadZipFile, KeyError):
            raise SystemExit("The bundle did not arrive whole. Export it again.") from None
        if signed and not is_signed:
            raise SystemExit("The service is too old to sign a bundle.")
    print(path)
    if not is_signed:
        typer.echo(f"The bundle is NOT signed. To see why: rheoduct audit key show{place.flags}", err=True)


def sheet(job_id: JobId, output: Output = None, units: Units = "si", url: Url = None) -> None:
    """Write a job's calculation sheet, as one printable HTML file."""
    from rheoduct_jobs.evidence.calculation_sheet import calculation_sheet

    job_of = reader(url).job
    job = job_of(job_id)
    write(calculation_sheet(job, units, job_of).encode(), output or Path(f"{job['id']}.html"))
