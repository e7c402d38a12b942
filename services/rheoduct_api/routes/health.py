"""Liveness and readiness."""

import contextlib

from flask import Response, jsonify
from flask_smorest import Blueprint

from rheoduct_api.openapi import TEXT, mapping, operation, record
from rheoduct_api.problems import problem
from rheoduct_api.service import service
from rheoduct_jobs.broker import DOWN
from rheoduct_jobs.store import audit
from rheoduct_jobs.store.database import UNAVAILABLE

routes = Blueprint("health", __name__, description="For monitors.")


@routes.get("/healthz")
@routes.doc(**operation("getHealth", record(status=TEXT)))
def alive() -> dict[str, str]:
    """Answer if the API process is alive."""
    return {"status": "ok"}


@routes.get("/readyz")
@routes.doc(**operation("getReadiness", record(status=TEXT, checks=mapping({"type": "boolean"}))))
def ready() -> Response:
    """Answer 200 if the database, the broker and a worker all answer, else 503."""
    checks = {"database": False, "broker": False, "worker": False}
    with contextlib.suppress(*UNAVAILABLE), service().store.read() as connection:
        audit.head(connection)
        checks["database"] = True
    with contextlib.suppress(*DOWN):
        checks.update(worker=bool(service().broker.workers()), broker=True)
    if silent := [name for name, answers in checks.items() if not answers]:
        return problem(503, f"No answer from: {', '.join(silent)}.", {"Retry-After": "1"}, checks=checks)
    return jsonify(status="ok", checks=checks)
