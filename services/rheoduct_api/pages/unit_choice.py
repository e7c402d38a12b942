"""The system of units that a browser has chosen."""

from flask import request

from rheoduct_api import browser
from rheoduct_jobs.views.unit_systems import SYSTEMS

_COOKIE = "rheoduct_units"


def chosen_units() -> str:
    """`units` in a page's address or in its form chooses, and the choice is remembered."""
    if (asked := request.values.get("units", "")) in SYSTEMS:
        browser.set_cookie(_COOKIE, asked, 365 * 86400)
        return asked
    return kept if (kept := request.cookies.get(_COOKIE, "")) in SYSTEMS else "si"
