"""Reading the body and the query string of a request."""

from collections.abc import Collection
from typing import Any

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from rheoduct_jobs import limits
from rheoduct_jobs.inputs.documents import bounded, parse_json
from rheoduct_jobs.inputs.fields import Choice, Quantity, Series
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from rheoduct_jobs.refusals import Fault, Refused
from rheoduct_jobs.solving.submissions import is_large
from rheoduct_jobs.views.unit_systems import SYSTEMS


class WaitQuery(Schema):
    wait = Quantity(
        "Wait", "s", (0, 86400), default=0, hint=f"Return at its end, or after at most {limits.WAIT_SECONDS} s."
    )


class UnitsQuery(Schema):
    units = Choice("Units", SYSTEMS, default="si")


def json_body(most: int = limits.ITEMS) -> Any:
    data = request.get_data()
    # A chunked body is cut at the limit rather than refused.
    if request.content_length is None and len(data) == request.max_content_length:
        raise RequestEntityTooLarge
    return parse_json(data, most=most)


def uploaded_files() -> list[tuple[str, bytes]]:
    """The name and content of each multipart `file`."""
    request.max_content_length = limits.FILE_BYTES + limits.BODY_BYTES
    return [(file.filename or "", file.read()) for file in request.files.getlist("file")]


def job_body() -> Any:
    """Only a job of a large kind may pass the usual limits. A long body that names none is not even parsed."""
    request.max_content_length = limits.LARGE_BYTES
    data = request.get_data()
    is_long, body = len(data) > limits.BODY_BYTES, None
    if not is_long or any(kind.large and f'"{name}"'.encode() in data for name, kind in all_kinds().items()):
        body = json_body(limits.LARGE_ITEMS)
    if is_large(body):
        return body
    if is_long:
        request.max_content_length = limits.BODY_BYTES
        raise RequestEntityTooLarge
    return bounded(body, "body")


def uploaded_file() -> tuple[str, bytes, dict[str, str]]:
    """The name and content of the multipart `file`, and the other fields that are filled in."""
    files = uploaded_files()
    if len(files) != 1:
        raise Refused.at(
            "file", "Send one file, with its file name, as the field `file` of a multipart/form-data body."
        )
    return *files[0], {name: value for name, value in request.form.items() if value}


def query_items(lists: Collection[str] = ()) -> dict[str, Any]:
    """Only the keys in `lists` may repeat."""
    given = dict(request.args.lists())
    if repeated := [Fault(name, "Give it only once.") for name in given.keys() - lists if len(given[name]) > 1]:
        raise Refused(sorted(repeated))
    return {name: values if name in lists else values[0] for name, values in given.items()}


def query(schema: Schema) -> Json:
    return schema.read(query_items([name for name, field in schema.members.items() if isinstance(field, Series)]))


def filled_query(schema: Schema) -> Json:
    """For a page. A form sends its empty fields too, and any page may be asked for in other units."""
    return schema.read({name: value for name, value in query_items().items() if value and name != "units"})


_WAIT = WaitQuery()


def wait_seconds() -> float:
    return float(min(query(_WAIT)["wait"], limits.WAIT_SECONDS))
