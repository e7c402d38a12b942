"""A warning as JSON. Only `code` and `message` are always there, and they are all that earlier releases stored."""

from rheoduct.outcomes import Figure, Notice
from rheoduct_jobs.json_object import Json

FILE_NOTES = "file-notes"
"""The `origin` of a routine note on how a flow curve's file was read."""
UNIT_SLIP = "unit-slip"
"""The `origin` of a doubt on an input that may be right, but is more likely in the wrong unit."""
ASSUMED = "Assumed in reading the file: "
FROM_THE_FIT = "From the fit: "


def as_json(notice: Notice) -> Json:
    warning: Json = {"code": notice.code, "message": notice.message}
    if notice.figures:
        warning["figures"] = [
            {"name": name, "value": value, "unit": unit, "digits": digits, "start": start, "end": end}
            for name, value, unit, digits, start, end in notice.figures
        ]
    if notice.field:
        warning["field"] = notice.field
    if notice.origin:
        warning["origin"] = notice.origin
    return warning


def as_notice(warning: Json) -> Notice:
    figures = tuple(Figure._make(figure[key] for key in Figure._fields) for figure in warning.get("figures", ()))
    return Notice(warning["code"], warning["message"], figures, warning.get("field", ""), warning.get("origin", ""))


def file_note(assumption: str) -> Json:
    """One of a stored curve's `assumptions`, as a warning."""
    return as_json(Notice("approximate", ASSUMED + assumption, origin=FILE_NOTES))
