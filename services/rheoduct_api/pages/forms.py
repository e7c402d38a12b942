"""A form for each kind, which runs a job or a study."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from rheoduct_api.pages import drafts, form_units, leads, network_form, network_upload
from rheoduct_api.pages.controls import Builder, Options, place_faults
from rheoduct_api.pages.study_form import StudyForm
from rheoduct_api.pages.unit_choice import choose_units, chosen_units
from rheoduct_api.service import caller, service
from rheoduct_jobs.display import moment
from rheoduct_jobs.inputs.fitted_fluids import FIT_KINDS
from rheoduct_jobs.inputs.pump_table import table_text
from rheoduct_jobs.inputs.pumps import PumpInput
from rheoduct_jobs.inputs.schema import Variant
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.kinds.parts.kind import Kind
from rheoduct_jobs.refusals import Conflict, Fault, Refused
from rheoduct_jobs.running import jobs, studies
from rheoduct_jobs.solving.submissions import JobRequest
from rheoduct_jobs.store import files, queries

routes = Blueprint("form_pages", __name__)
_STUDIES = {"study": "vary", "sample": "sample"}
"""The actions that start a study, each with its key in the body."""


def run_job(body: Json) -> ResponseReturnValue:
    job = jobs.submit(caller(), body)
    return redirect(url_for("job_pages.job", job_id=job["id"]), 303)


@routes.post("/examples/<name>")
def example(name: str) -> ResponseReturnValue:
    return run_job({"kind": name, "inputs": kind_named(name).example, "note": "The built-in example"})


@routes.get("/new/<name>")
def form(name: str) -> str:
    """It starts from the example, from an earlier job (`from`) or from a `file`."""
    kind, system = kind_named(name), chosen_units()
    envelope: Json = {}
    if earlier := request.args.get("from"):
        job = queries.get_job(service().store, earlier)
        draft, remark, keeps_design = leads.lead(job, kind, system, request.args)
        envelope = {"design": job["design"]} if keeps_design else {}
    elif "file" in request.args and "flow_curve" in kind.schema.members:
        draft, remark = {"flow_curve": request.args["file"], "curve": request.args.get("curve", "")}, ""
        envelope = {"note": files.get_file(service().store, request.args["file"])["name"]}
    else:
        draft, remark = form_units.example_in(kind.schema, kind.example, system), leads.EXAMPLE
    return _Form(kind, draft, envelope, StudyForm.read(kind.schema, {}, {}), system).page(remark=remark)


@routes.post("/jobs/<job_id>/lines/<nps>")
def sized_line(job_id: str, nps: str) -> ResponseReturnValue:
    """A sizing has all that a line needs, so that is run at once."""
    job, line = queries.get_job(service().store, job_id), kind_named("pipeline")
    if job["kind"] != "pipe-sizing":
        raise Conflict(f"That job is a {job['kind']}, not a pipe-sizing.")
    inputs, note = leads.lead(job, line, chosen_units(), {"nps": nps}).draft, f"Sized by job {job['id'][:8]}"
    return run_job({"kind": line.name, "inputs": inputs, "design": job["design"], "note": note})


@routes.post("/new/<name>")
def submit(name: str) -> ResponseReturnValue:
    kind, action = kind_named(name), request.form.get("action", "")
    tables, unread = _uploaded_tables()
    draft = drafts.read_draft(kind.schema, request.form.to_dict() | tables, "inputs")
    if action == "picture" and name == "network" and network_form.fits(draft):
        return render_template("network_picture.html", **network_form.preview(draft))
    envelope = {key: request.form.get(key, "").strip() or None for key in ("design", "note")}
    body = {"kind": name, "inputs": (inputs := drafts.as_inputs(draft)), **envelope}
    study = StudyForm.read(kind.schema, inputs, request.form)
    system = choose_units(action.removeprefix("units ")) or form_units.drawn_in(request.form)
    posted = _Form(kind, draft, envelope, study, system)
    if unread:  # A redraw shows only a reply that succeeded.
        return posted.page(unread), 422 if action else 200
    if name == "network" and network_upload.is_asked_for(action):
        return _from_files(posted, action)
    if action == "enter":
        action = next((asking for asking, way in _STUDIES.items() if study.is_filled(way)), "run")
    try:
        if action == "run":
            return run_job(body)
        if way := _STUDIES.get(action):
            started = studies.start(caller(), {**body, way: study.request(way, inputs)})
            return redirect(url_for("study_pages.study", study_id=started["id"]), 303)
    except Refused as refusal:
        return posted.page([study.beside_its_control(fault, inputs) for fault in refusal.faults]), 422
    moved, focus = drafts.edit_rows(kind.schema, draft, action, network_form.new_row)
    study.follow(moved)
    return posted.page(focus=focus or f"units-{system}" * action.startswith("units "), moved=moved)


def _from_files(posted: "_Form", action: str) -> ResponseReturnValue:
    try:
        read = network_upload.with_files(posted.draft, action)
        if action == network_upload.RUN:
            return run_job({"kind": posted.kind.name, "inputs": drafts.as_inputs(read), **posted.envelope})
    except Refused as refusal:
        return posted.page(refusal.faults), 422
    return posted._replace(draft=read).page()


def _uploaded_tables() -> tuple[dict[str, str], list[Fault]]:
    """The text of each file, by the name of the control that it fills, and the faults of those that have none."""
    tables, faults = {}, []
    for name, file in request.files.items():
        if file.filename and name.endswith(drafts.UPLOAD):
            try:
                tables[name.removesuffix(drafts.UPLOAD)] = table_text(file.read())
            except Refused as refusal:
                faults.append(Fault(name, refusal.faults[0].message))
    return tables, faults


def _recent_jobs(member: Variant) -> Options:
    store = service().store
    kinds, unnamed = (("pipeline",), "Line") if isinstance(member, PumpInput) else (FIT_KINDS, "Fit")
    found = queries.latest_jobs(store, kinds, status="succeeded", limit=30)
    if isinstance(member, PumpInput):
        found = [job for job in found if "pump" in queries.get_job(store, job["id"])["inputs"]]
    return [
        (job["id"], f"{(job['note'] or job['design'] or unnamed)[:110]} ({moment(job['created_at'])})") for job in found
    ]


class _Form(NamedTuple):
    kind: Kind
    draft: Json
    envelope: Json
    study: StudyForm
    system: str

    def page(self, faults: Sequence[Fault] = (), **extra: Any) -> str:
        kind, draft, is_network = self.kind, self.draft, self.kind.name == "network"
        if is_network and not network_form.fits(draft):
            sizes, earlier = network_form.sizes(draft), request.args.get("from")
            return render_template("network_too_large.html", sizes=sizes, most=network_form.MOST, earlier=earlier)
        builder = Builder(functools.cache(_recent_jobs), self.system)
        inputs = builder.members(kind.schema, draft, "inputs")
        record = [c for c in builder.members(JobRequest(), self.envelope, "") if c.name in ("design", "note")]
        paths = [
            (c.name.removeprefix("inputs."), label + f" ({c.unit})" * bool(c.unit))
            for top in inputs
            for label, c in top.walk()
            if c.can_vary
        ]
        ways, upload = self.study.controls(drafts.as_inputs(draft), paths, self.system), network_upload.control()
        summary = place_faults([*inputs, *record, *ways["vary"], *ways["sample"], upload], faults)
        if is_network:
            extra |= network_form.arranged(inputs, draft, self.system) | network_upload.shown(upload, draft)
        asked = _STUDIES.get(request.form.get("action", ""))
        return render_template(
            "network_form.html" if is_network else "form.html",
            kind=kind,
            inputs=inputs,
            record=record,
            ways=ways,
            summary=summary,
            system=self.system,
            studying=[way for way in ways if way == asked or self.study.is_filled(way)],
            **extra,
        )
