"""Home, the list of jobs, and one job."""

import functools
import itertools
from typing import Any

from flask import Blueprint, Response, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from rheoduct_api.pages import approving
from rheoduct_api.pages.unit_choice import chosen_units
from rheoduct_api.replies import exported_bundle, new_link
from rheoduct_api.requests import filled_query
from rheoduct_api.service import caller, service
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import all_kinds, kind_named
from rheoduct_jobs.line_models.carriers import CARRIERS
from rheoduct_jobs.refusals import Fault, Refused
from rheoduct_jobs.running import jobs
from rheoduct_jobs.running.listings import JobsQuery
from rheoduct_jobs.store import links, queries
from rheoduct_jobs.store.models import OPEN, STATUSES
from rheoduct_jobs.views import answer, exports, presentation, sizing_table
from rheoduct_jobs.views.input_rows import InputRow, input_rows
from rheoduct_jobs.views.likely_band import band_advice
from rheoduct_jobs.views.unit_systems import converted
from rheoduct_jobs.views.used_fluid import UsedFluid
from rheoduct_jobs.views.warnings import for_reading

routes = Blueprint("job_pages", __name__)
_MOST_ASKED = ("pipeline", "pipe-sizing", "network", "duct-flow", "rheology-fit", "loop-fit")
_MOST_ROWS = 200
_MOST_INPUTS = 1500


@routes.get("/")
def home() -> str:
    kinds = sorted(all_kinds().values(), key=lambda kind: (*_MOST_ASKED, kind.name).index(kind.name))
    return render_template("home.html", offered=kinds, jobs=queries.list_jobs(service().store, limit=8)["items"])


@routes.get("/jobs")
def listing() -> str:
    filters = filled_query(JobsQuery())
    return render_template(
        "jobs.html", page=queries.list_jobs(service().store, **filters), filters=filters, statuses=STATUSES
    )


def _page(job: Json, faults: list[Fault] | None = None, **extra: Any) -> str:
    kind, units = kind_named(job["kind"]), chosen_units()
    inputs = list(itertools.islice(input_rows(kind, job, units), _MOST_INPUTS + 1))
    if len(inputs) > _MOST_INPUTS:
        inputs[-1] = InputRow(0, "… and more", "The rest are on the calculation sheet, and in the job's JSON.")
    fluid = UsedFluid.of(job, functools.partial(queries.get_job, service().store))
    shown: Json = {"inputs": inputs, "fluid": fluid}
    if job["result"]:
        result = converted(job["result"], units)
        values = presentation.value_rows(kind, result)
        shown |= {
            "values": values,
            "headline": answer.headline(values, job["inputs"]),
            "band_advice": band_advice(result),
            "shortfall": answer.shortfall(result),
            "warnings": for_reading(result["warnings"], kind.schema, job["inputs"]),
            "table_errors": presentation.table_errors(kind, result),
            "tables": presentation.table_views(kind, result, _MOST_ROWS),
            "plots": exports.plot_names(job),
            **approving.shown(faults),
            "sizes": sizing_table.sizes_to_offer(result) if kind.name == "pipe-sizing" else [],
            "carriers": CARRIERS,
            "links": links.listing(service().store, job["id"]) if kind.quick(job["provenance"]["inputs_si"]) else None,
        }
    return render_template("job.html", job=job, kind=kind, units=units, **shown, **extra)


def _back_to(job_id: str, anchor: str | None = None) -> ResponseReturnValue:
    return redirect(url_for(".job", job_id=job_id, _anchor=anchor), 303)


@routes.get("/jobs/<job_id>")
def job(job_id: str) -> str:
    return _page(jobs.current(caller(), job_id))


@routes.get("/jobs/<job_id>/job.json")
def job_file(job_id: str) -> Json:
    """The inputs as they were typed, for `rheoduct run`."""
    found = queries.get_job(service().store, job_id)
    return {name: found[name] for name in ("kind", "design", "inputs") if found[name] is not None}


@routes.get("/jobs/<job_id>/progress")
def progress(job_id: str) -> ResponseReturnValue:
    found = jobs.current(caller(), job_id)
    return (
        render_template("job_progress.html", job=found)
        if found["status"] in OPEN
        else Response(headers={"HX-Refresh": "true"})
    )


@routes.post("/jobs/<job_id>/cancel")
def cancel(job_id: str) -> ResponseReturnValue:
    jobs.cancel(caller(), job_id)
    return _back_to(job_id)


@routes.post("/jobs/<job_id>/approve")
def approve(job_id: str) -> ResponseReturnValue:
    try:
        approving.approve("jobs", job_id)
    except Refused as refusal:
        return _page(queries.get_job(service().store, job_id), refusal.faults), 422
    return _back_to(job_id, "approval")


@routes.post("/jobs/<job_id>/export")
def export(job_id: str) -> Response:
    return exported_bundle("jobs", job_id)


@routes.post("/jobs/<job_id>/links")
def link(job_id: str) -> str:
    return _page(queries.get_job(service().store, job_id), new_link=new_link(job_id)["url"])


@routes.post("/jobs/<job_id>/links/<link_id>/revoke")
def revoke_link(job_id: str, link_id: str) -> ResponseReturnValue:
    jobs.revoke_link(caller(), job_id, link_id)
    return _back_to(job_id, "links")
