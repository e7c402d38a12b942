"""The pages as a whole: their routes, what their templates may call, and errors as pages."""

from urllib.parse import urlencode

from flask import Flask, Response, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from rheoduct_api import browser, proxy
from rheoduct_api.pages import comparing, fluids, forms, jobs, records, signing_in, studies
from rheoduct_api.pages.unit_choice import chosen_units
from rheoduct_api.problems import as_problem
from rheoduct_jobs import display
from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from rheoduct_jobs.store.keys import ANONYMOUS
from rheoduct_jobs.store.models import OPEN
from rheoduct_jobs.views import presentation
from rheoduct_jobs.views.unit_systems import SYSTEMS


def register(app: Flask) -> None:
    for module in (jobs, forms, fluids, studies, records, comparing, signing_in):
        app.register_blueprint(module.routes)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(
        approver=display.approver,
        figure=display.figure,
        moment=display.moment,
        duration=display.duration,
        unit=display.pretty_unit,
    )
    app.jinja_env.globals.update(
        csrf_token=browser.csrf_token,
        own_address=browser.own_address,
        public_root=proxy.public_root,
        address_with=_address_with,
        chosen_units=chosen_units,
        systems=SYSTEMS,
        kinds=all_kinds(),
        label_of=presentation.label_of,
        may=_may,
        OPEN=OPEN,
        ANONYMOUS=ANONYMOUS,
    )
    app.after_request(browser.send_cookies)
    app.register_error_handler(Exception, _as_page_or_problem)


def _address_with(**changes: object) -> str:
    """This page's query with some keys set. Keys that repeat are kept."""
    return f"?{urlencode(request.args.to_dict(flat=False) | changes, doseq=True)}"


def _may(owner: str | None = None) -> bool:
    """Whether to offer a change: any, or one to what belongs to `owner`. The guard has the last word."""
    who = g.get("identity")
    return bool(who and who.has("engineer") and (owner in (None, who.name) or who.has("admin")))


def _as_page_or_problem(error: Exception) -> ResponseReturnValue:
    problem = as_problem(error)
    if not browser.is_page():
        return problem
    if problem.status_code == 401:
        if "HX-Request" in request.headers:
            return Response(status=401, headers={"HX-Refresh": "true"})
        wanted = browser.own_address() + f"?{request.query_string.decode('latin-1')}".removesuffix("?")
        return redirect(url_for("sign_in_pages.sign_in", next=wanted if request.method == "GET" else None), 303)
    headers = {name: value for name, value in problem.headers if name in ("Retry-After", "Allow")}
    return render_template("error.html", problem=problem.json), problem.status_code, headers
