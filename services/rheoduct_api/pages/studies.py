"""The list of studies, and one study."""

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from rheoduct_api.pages import approving, study_table
from rheoduct_api.pages.unit_choice import chosen_units
from rheoduct_api.replies import exported_bundle
from rheoduct_api.requests import filled_query
from rheoduct_api.service import caller, service
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.refusals import Fault, Refused
from rheoduct_jobs.running import jobs, studies
from rheoduct_jobs.running.listings import PageQuery
from rheoduct_jobs.store import study_queries
from rheoduct_jobs.store.models import OPEN
from rheoduct_jobs.studies import plotting
from rheoduct_jobs.studies.shown import ShownStudy

routes = Blueprint("study_pages", __name__, url_prefix="/studies")
_SUMMARISED = 100_000
"""A larger study's page gives its summary only when asked."""


@routes.get("")
def listing() -> str:
    return render_template(
        "studies.html", page=study_queries.list_studies(service().store, **filled_query(PageQuery()))
    )


@routes.get("/<study_id>")
def study(study_id: str, faults: list[Fault] | None = None) -> str:
    found = studies.current(caller(), study_id)
    values, failed = plotting.plottable(found), request.args.get("status") == "failed"
    choices = {"value": values, "x": list(found["varied"]), "by": list(found["varied"])}
    plot = {name: request.args[name] for name, known in choices.items() if request.args.get(name) in known}
    value = plot.get("value") or next((name for name in values if name not in found["varied"]), None)
    wants_summary = "summary" in request.args or (found["status"] not in OPEN and found["total"] <= _SUMMARISED)
    summary = studies.summarised(caller(), study_id, [value] if value else []) if wants_summary else None
    if summary and "sample" in found and (movers := summary["values"].get(value, {}).get("inputs")):
        plot.setdefault("x", movers[0]["input"])
    shown = ShownStudy(found, chosen_units())
    return render_template(
        "study.html",
        study=found,
        kind=kind_named(found["kind"]),
        choices=choices,
        shown=shown,
        plot=plot,
        failed=failed,
        summary=summary,
        **study_table.asked_for(found, shown, failed),
        **(approving.shown(faults) if found["status"] == "succeeded" else {}),
    )


@routes.get("/<study_id>/progress")
def progress(study_id: str) -> ResponseReturnValue:
    found = studies.current(caller(), study_id)
    return (
        render_template("study_progress.html", study=found)
        if found["status"] in OPEN
        else Response(headers={"HX-Refresh": "true"})
    )


@routes.post("/<study_id>/<any(cancel, resume, retry):change>")
def change(study_id: str, change: str) -> ResponseReturnValue:
    studies.steer(caller(), study_id, change)
    return redirect(url_for(".study", study_id=study_id), 303)


@routes.post("/<study_id>")
def approve(study_id: str) -> ResponseReturnValue:
    """It has the page's own address, so that the page's links still work when it is shown again with a fault."""
    try:
        approving.approve("studies", study_id)
    except Refused as refusal:
        return study(study_id, refusal.faults), 422
    return redirect(url_for(".study", study_id=study_id, _anchor="approval"), 303)


@routes.post("/<study_id>/export")
def export(study_id: str) -> Response:
    return exported_bundle("studies", study_id)


@routes.post("/<study_id>/cases/<int:number>")
def rerun(study_id: str, number: int) -> ResponseReturnValue:
    job = jobs.rerun_case(caller(), study_id, number)
    return redirect(url_for("job_pages.job", job_id=job["id"]), 303)
