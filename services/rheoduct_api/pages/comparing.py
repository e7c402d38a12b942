"""Two jobs side by side, and the choice of them."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from rheoduct_api.pages.unit_choice import chosen_units
from rheoduct_api.service import service
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Missing, quoted
from rheoduct_jobs.store import queries
from rheoduct_jobs.views import comparison

routes = Blueprint("compare_pages", __name__)
_OFFERED = 15


@routes.get("/compare")
def compare() -> ResponseReturnValue:
    found: list[Json] = []
    try:
        for typed in filter(None, (request.args.get(side, "").strip() for side in "ab")):
            found.append(_job(typed))
    except Missing as missing:
        return _choice(found, str(missing)), 422
    if len(found) < 2:
        return _choice(found)
    compared = comparison.compare(found[0], found[1], chosen_units(), with_same="same" in request.args)
    return render_template("compare.html", jobs=found, compared=compared)


def _job(typed: str) -> Json:
    """By its id, or by a start of it that no other shares."""
    alike = queries.starting_with(service().store, "jobs", typed, 2)
    if len(alike) > 1:
        raise Missing(f"More than one id starts with {quoted(typed)}. Give more of it.")
    return queries.get_job(service().store, alike[0]["id"] if alike else typed)


def _choice(found: list[Json], fault: str = "") -> str:
    """The latest jobs, with those of the first one's kind before the others."""
    store, first = service().store, found[0] if found else None
    alike = queries.list_jobs(store, kind=first["kind"], limit=_OFFERED)["items"] if first else []
    offered = {job["id"]: job for job in (*alike, *queries.list_jobs(store, limit=_OFFERED)["items"])}
    others = [job for job in offered.values() if not first or job["id"] != first["id"]]
    return render_template("compare_choice.html", first=first, offered=others, fault=fault)
