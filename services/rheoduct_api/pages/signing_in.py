"""Signing in with a key, and out."""

import re

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from rheoduct_api import browser
from rheoduct_api.service import service
from rheoduct_jobs.store import keys, sign_ins

routes = Blueprint("sign_in_pages", __name__)


@routes.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    store = service().store
    with store.read() as connection:
        if not keys.in_use(connection):
            return redirect("/", 303)
    if request.method != "POST":
        return render_template("sign_in.html", refused=False)
    if not (token := sign_ins.begin(store, request.form.get("key", "").strip())):
        return render_template("sign_in.html", refused=True), 401
    browser.set_cookie(browser.SIGNED_IN, token, sign_ins.LIFETIME_SECONDS)
    wanted = request.args.get("next", "")
    return redirect(wanted if re.fullmatch(r"/(?!/)[\w/%?=&.+~-]*", wanted, re.ASCII) else "/", 303)


@routes.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    sign_ins.end(service().store, request.cookies.get(browser.SIGNED_IN, ""))
    browser.set_cookie(browser.SIGNED_IN, "", 0)
    return redirect("/sign-in", 303)
