"""Commands that follow and steer studies."""

from typing import Annotated

import typer

from rheoduct_cli.backends import Url, backend
from rheoduct_cli.ids import short_id
from rheoduct_cli.options import AsJson, Save, Units
from rheoduct_cli.printing import print_json, print_table
from rheoduct_cli.reports import report
from rheoduct_cli.study_reports import follow, print_cases, print_summary, report_study
from rheoduct_jobs import limits

StudyId = Annotated[str, typer.Argument(metavar="ID")]
app = typer.Typer(help="Follow and steer studies. `rheoduct run` starts one.", no_args_is_help=True)


@app.command("list")
def listing(url: Url = None, as_json: AsJson = False) -> None:
    """List studies, newest first."""
    items = backend(url).studies()
    if as_json:
        print_json(items)
    else:
        names = ("kind", "status", "done", "total", "failed")
        print_table(["id", *names], [[short_id(study["id"]), *(study[name] for name in names)] for study in items])


@app.command()
def show(study_id: StudyId, url: Url = None, as_json: AsJson = False, save: Save = None, units: Units = "si") -> None:
    """Show a study, finished or not."""
    place = backend(url)
    report_study(place, place.study(study_id), as_json, save, units)


@app.command()
def cases(
    study_id: StudyId,
    where: Annotated[
        list[str] | None, typer.Option(help="Such as 'mean_velocity>=1.5 m/s'. A bare number is SI. It may repeat.")
    ] = None,
    sort: Annotated[str, typer.Option(metavar="NAME", help="The least first, or with --sort=-NAME the greatest.")] = "",
    column: Annotated[list[str] | None, typer.Option(metavar="NAME", help="A value to show. It may repeat.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=limits.PAGE)] = 12,
    url: Url = None,
    as_json: AsJson = False,
    units: Units = "si",
) -> None:
    """List the cases that meet some conditions, sorted by any value or varied input."""
    place = backend(url)
    found = place.cases(study_id, limit, where=where or (), sort=sort)
    if as_json:
        print_json(found)
    else:
        print_cases(place.study(study_id), found, units, column or (), [sort.removeprefix("-"), *(where or ())])


@app.command()
def summary(study_id: StudyId, url: Url = None, as_json: AsJson = False, units: Units = "si") -> None:
    """Give each value's percentiles and the inputs that move it most, and why cases failed."""
    place = backend(url)
    found = place.summary(study_id)
    if as_json:
        print_json(found)
    else:
        print_summary(place.study(study_id), found, units)


@app.command()
def resume(study_id: StudyId, url: Url = None, as_json: AsJson = False, save: Save = None, units: Units = "si") -> None:
    """Go on with a study that was interrupted or cancelled."""
    place = backend(url)
    follow(place, place.steer_study(study_id, "resume"), as_json, save, units)


@app.command()
def retry(study_id: StudyId, url: Url = None, as_json: AsJson = False, save: Save = None, units: Units = "si") -> None:
    """Run a study's failed cases again."""
    place = backend(url)
    follow(place, place.steer_study(study_id, "retry"), as_json, save, units)


@app.command()
def cancel(study_id: StudyId, url: Url = None) -> None:
    """Stop a study, and keep its finished cases."""
    study = backend(url).steer_study(study_id, "cancel")
    print(f"Cancelled, with {study['done']} of {study['total']} cases done.")


@app.command()
def case(
    study_id: StudyId,
    number: Annotated[int, typer.Argument(min=0)],
    url: Url = None,
    as_json: AsJson = False,
    save: Save = None,
    units: Units = "si",
) -> None:
    """Run one case again as a full job."""
    place = backend(url)
    job = place.finish(place.rerun(study_id, number)["id"], lambda share: None)
    report(job, as_json, save, units=units, flags=place.flags)
