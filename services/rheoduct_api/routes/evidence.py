"""Designs, approval, the audit trail, calculation sheets, bundles and the key that signs them."""

import functools

from flask import Response, request

from rheoduct_api.access import SELF_CONTAINED
from rheoduct_api.openapi import Routes, operation, page_of, ref
from rheoduct_api.replies import exported_bundle
from rheoduct_api.requests import UnitsQuery, json_body, query
from rheoduct_api.service import actor, caller, service
from rheoduct_jobs.evidence import signing
from rheoduct_jobs.evidence.calculation_sheet import calculation_sheet
from rheoduct_jobs.inputs.fields import Flag
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.running import evidence
from rheoduct_jobs.running.listings import AuditQuery, PageQuery
from rheoduct_jobs.solving.submissions import ApprovalRequest
from rheoduct_jobs.store import designs, queries

routes = Routes("evidence", __name__, url_prefix="/api/v1", description="How a result was reached, and who signed.")


class ExportQuery(Schema):
    signed = Flag("Refuse, rather than give an unsigned bundle", default=False)


def _must_sign() -> bool:
    given = {"signed": Flag.from_text(request.args["signed"])} if "signed" in request.args else {}
    return bool(ExportQuery().read(given)["signed"])


@routes.get("/designs")
@operation("listDesigns", page_of("DesignSummary"), query=PageQuery())
def listing() -> Json:
    """List designs, most recently changed first."""
    return designs.list_designs(service().store, **query(PageQuery()))


@routes.get("/designs/<text:name>")
@operation("getDesign", ref("Design"), query=PageQuery())
def design(name: str) -> Json:
    """Get a design's revisions, with what changed in each."""
    return designs.get_design(service().store, name, **query(PageQuery()))


@routes.post("/jobs/<job_id>/approval")
@operation("approveJob", ref("Job"), body=ApprovalRequest().json_schema())
def approve(job_id: str) -> Json:
    """Approve a result."""
    return evidence.approve(caller(), "jobs", job_id, json_body())


@routes.post("/studies/<study_id>/approval")
@operation("approveStudy", ref("Study"), body=ApprovalRequest().json_schema())
def approve_study(study_id: str) -> Json:
    """Approve all the results of a finished study. It can then no longer be retried."""
    return evidence.approve(caller(), "studies", study_id, json_body())


@routes.get("/jobs/<job_id>/sheet.html")
@operation("getSheet", "text/html", query=UnitsQuery())
def sheet(job_id: str) -> Response:
    """Get the calculation sheet."""
    job_of = functools.partial(queries.get_job, service().store)
    page = calculation_sheet(job_of(job_id), **query(UnitsQuery()), job_of=job_of)
    return Response(page, headers={"Content-Security-Policy": SELF_CONTAINED})


@routes.post("/jobs/<job_id>/export")
@operation("exportJob", "application/zip", query=ExportQuery())
def export(job_id: str) -> Response:
    """Make a bundle of all the evidence for a result. The export is itself recorded.

    The header `Rheoduct-Signed` is `false` if the machine that answers lacks the store's signing key.
    """
    return exported_bundle("jobs", job_id, must_sign=_must_sign())


@routes.post("/studies/<study_id>/export")
@operation("exportStudy", "application/zip", query=ExportQuery())
def export_study(study_id: str) -> Response:
    """Make a bundle of all the evidence for a finished study, as for a job. It is sent as it is made."""
    return exported_bundle("studies", study_id, must_sign=_must_sign())


@routes.get("/signing-key")
@operation("getSigningKey", ref("SigningKey"))
def signing_key() -> Json:
    """Get the public key that checks bundles and checkpoints, and the keys before it.

    `fault` says why the machine that answers cannot sign, if it cannot. A store with no key makes its first.
    """
    return signing.describe(service().store, actor())


@routes.get("/audit")
@operation("listEvents", page_of("Event"), query=AuditQuery())
def trail() -> Json:
    """List audit events, newest first."""
    return queries.list_events(service().store, **query(AuditQuery()))
