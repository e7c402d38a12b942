"""Designs and the audit trail."""

from flask import Blueprint, render_template

from rheoduct_api.pages.unit_choice import chosen_units
from rheoduct_api.requests import filled_query
from rheoduct_api.service import service
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.running.listings import AuditQuery, PageQuery
from rheoduct_jobs.store import designs, queries
from rheoduct_jobs.views.comparison import compare

routes = Blueprint("record_pages", __name__)


@routes.get("/designs")
def listing() -> str:
    return render_template("designs.html", page=designs.list_designs(service().store, **filled_query(PageQuery())))


@routes.get("/designs/<text:name>")
def design(name: str) -> str:
    page, units = filled_query(PageQuery()), chosen_units()

    def describe(before: Json | None, job: Json) -> Json:
        return {"compared": before and compare(before, job, units)}

    return render_template("design.html", design=designs.history(service().store, name, describe, **page))


@routes.get("/audit")
def trail() -> str:
    filters = filled_query(AuditQuery())
    return render_template("audit.html", page=queries.list_events(service().store, **filters), filters=filters)
