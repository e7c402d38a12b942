"""The system of units that a browser has chosen."""

from flask import request

from rheoduct_api import browser
from rheoduct_jobs.views.unit_systems import SYSTEMS

_COOKIE = "rheoduct_units"


def choose_units(asked: str) -> str:
    """Remember the choice. It is empty if `asked` names no system."""
    if asked not in SYSTEMS:
        return ""
    browser.set_cookie(_COOKIE, asked, 365 * 86400)
    return asked


def chosen_units() -> str:
    """`units` in a page's address chooses, and the choice is remembered."""
    kept = request.cookies.get(_COOKIE, "")
    return choose_units(request.args.get("units", "")) or (kept if kept in SYSTEMS else "si")
