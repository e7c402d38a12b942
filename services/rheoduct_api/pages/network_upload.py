"""Files that are chosen on a network's form."""

import functools

from flask import request

from rheoduct_api.pages import network_form
from rheoduct_api.pages.controls import Control
from rheoduct_api.service import caller
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.network_files import read_network
from rheoduct_jobs.refusals import Fault, Refused

FIELD = "network_files"
RUN = "run files"
"""The action that calculates without showing the rows, of which there may be too many for a form."""


def control() -> Control:
    hint = "An EPANET .inp file, a workbook, or CSV files of nodes, links and pump curves. They replace the rows below."
    return Control("files", FIELD, "Read it from files", hint=hint)


def shown(files: Control, draft: Json) -> Json:
    """The template's variables."""
    notes = draft.get("file_notes", "").splitlines()
    return {"files": files, "keep_fluid": "keep_fluid" in request.form, "file_notes": notes}


def is_asked_for(action: str) -> bool:
    """Files that were chosen but not read are read first, so that nobody takes a result for theirs."""
    return action in ("read", RUN) or (
        action in ("run", "study", "sample", "enter") and any(request.files.getlist(FIELD))
    )


def with_files(draft: Json, action: str) -> Json:
    try:
        read = caller().in_turn(functools.partial(read_network, _chosen()))
    except Refused as refusal:
        raise Refused(Fault(FIELD, fault.message) for fault in refusal.faults) from None
    if "keep_fluid" in request.form:
        read.pop("fluid", None)
    if action != RUN and not network_form.fits(read):
        size = f"{len(read['nodes'])} nodes and {len(read['links'])} links"
        raise Refused.at(FIELD, f"A form cannot hold these {size}. Choose the files again, then Read and calculate.")
    return {name: value for name, value in draft.items() if name != "file_notes"} | read


def _chosen() -> list[tuple[str, bytes]]:
    return [(file.filename, file.read()) for file in request.files.getlist(FIELD) if file.filename]
