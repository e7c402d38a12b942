"""Designs and the audit trail."""

from flask import Blueprint, render_template

from rheoduct_api.requests import filled_query
from rheoduct_api.service import service
from rheoduct_jobs.listings import AuditQuery, PageQuery
from rheoduct_jobs.store import designs, queries

routes = Blueprint("record_pages", __name__)


@routes.get("/designs")
def listing() -> str:
    return render_template("designs.html", page=designs.list_designs(service().store, **filled_query(PageQuery())))


@routes.get("/designs/<text:name>")
def design(name: str) -> str:
    return render_template("design.html", design=designs.get_design(service().store, name, **filled_query(PageQuery())))


@routes.get("/audit")
def trail() -> str:
    filters = filled_query(AuditQuery())
    return render_template("audit.html", page=queries.list_events(service().store, **filters), filters=filters)
