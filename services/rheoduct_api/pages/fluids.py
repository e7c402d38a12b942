"""From a rheometer's file to a fit."""

from collections.abc import Mapping

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from rheoduct.fitting import FORMS
from rheoduct_api.pages import form_units
from rheoduct_api.pages.controls import Builder, Control, place_faults
from rheoduct_api.pages.forms import run_job
from rheoduct_api.pages.unit_choice import chosen_units
from rheoduct_api.requests import uploaded_file
from rheoduct_api.service import caller, service
from rheoduct_jobs.flow_files import ReadOptions
from rheoduct_jobs.inputs.fitted_fluids import FIT_KINDS
from rheoduct_jobs.inputs.stored_curves import of_one_sample
from rheoduct_jobs.inputs.stored_loops import bore_by_bore
from rheoduct_jobs.refusals import Fault, Refused
from rheoduct_jobs.running import uploads
from rheoduct_jobs.store import files, queries
from rheoduct_jobs.views import exports
from rheoduct_jobs.views.unit_systems import in_units, of_result

routes = Blueprint("fluid_pages", __name__, url_prefix="/fluids")
_SWEEPS = [("", "All of this curve"), ("up", "Up"), ("down", "Down"), ("both", "Both")]


def _in_form_units(form: Mapping[str, str]) -> dict[str, str]:
    """The options for reading a file, of all that the form has."""
    members, system = ReadOptions().members, form_units.drawn_in(form)
    return {
        name: form_units.with_form_unit(members[name], name, form[name], system) for name in form if name in members
    }


def _start_page(faults: list[Fault]) -> str:
    file = Control(
        "file", "file", "Rheometer file", hint="Or a pipe loop's. CSV, TSV, TXT, XLSX or XLS, as it was saved."
    )
    system = form_units.drawn_in(request.form) if request.form else chosen_units()
    options = Builder(system=system).members(ReadOptions(), _in_form_units(request.form), "")
    folded = Control(
        "group" if any(c.value for c in options) else "folded", "options", "If the file is ambiguous", children=options
    )
    return render_template(
        "fluids.html",
        controls=[file, folded, Control("hidden", "units", "", system)],
        summary=place_faults([file, folded], faults),
        fits=queries.latest_jobs(service().store, FIT_KINDS, limit=15),
    )


@routes.get("")
def start() -> str:
    return _start_page([])


@routes.post("")
def upload() -> ResponseReturnValue:
    try:
        name, content, options = uploaded_file()
        stored = uploads.upload(caller(), name, content, _in_form_units(options))
    except Refused as refusal:
        return _start_page(refusal.faults), 422
    return redirect(url_for(".file", file_id=stored["id"]), 303)


def _position(count: int, field: str = "curve") -> int:
    asked = request.values.get(field, "0")
    return int(asked) if asked.isascii() and asked.isdigit() and len(asked) < 9 and int(asked) < count else 0


def _file_page(file_id: str, faults: list[Fault]) -> str:
    stored, typed = files.get_file(service().store, file_id), request.values
    position = _position(len(stored["curves"]))
    names = [
        (str(index), f"{curve['name']} ({len(curve['shear_rate'])} points)")
        for index, curve in enumerate(stored["curves"])
    ]
    models = [("auto", "Best for design"), *((name, name) for name in FORMS)]
    controls = [
        Control("select", "curve", "Curve", str(position), options=names, reshapes=True),
        Control("select", "model", "Model", typed.get("model", "auto"), options=models),
        Control(
            "text",
            "shear_rate_range.0",
            "Lowest shear rate",
            typed.get("shear_rate_range.0", ""),
            unit="1/s",
            placeholder="all",
        ),
        Control(
            "text",
            "shear_rate_range.1",
            "Highest shear rate",
            typed.get("shear_rate_range.1", ""),
            unit="1/s",
            placeholder="all",
        ),
        Control("select", "sweep", "Sweep to fit", typed.get("sweep", ""), options=_SWEEPS),
        Control(
            "flag",
            "keep_start_up",
            "Keep start-up points",
            "keep_start_up" in typed,
            hint="A transient at the lowest rates is otherwise left out.",
        ),
    ]
    if len(names) > 1:
        others = [("", "A neighbour of the same name, if any"), *(item for item in names if item[0] != str(position))]
        hint = "The curve that holds this sample's sweep the other way."
        controls.insert(
            1, Control("select", "other_sweep", "Other sweep", typed.get("other_sweep", ""), hint, options=others)
        )
    if alike := of_one_sample(stored["curves"], position):
        hint = f"Fit these {len(alike)} curves together: " + "; ".join(stored["curves"][i]["name"] for i in alike[:12])
        controls.insert(1, Control("flag", "together", "All temperatures of this sample", "together" in typed, hint))
    summary = place_faults(controls, faults)
    alone = None if position in bore_by_bore(stored["curves"]) else stored["curves"][position]["name"]
    loop_form = url_for("form_pages.form", name="loop-fit", file=file_id, curve=alone)
    units = chosen_units()
    return render_template(
        "flow_file.html",
        file=stored,
        position=position,
        controls=controls,
        summary=summary,
        loop_form=loop_form,
        warnings=[in_units(warning, units) for warning in stored["curves"][position]["warnings"]],
        degrees=of_result("temperature", "K", "us" if units == "us" else "metric"),
        stress=of_result("wall_stress", "Pa", units),
        speed=of_result("slip_velocity", "m/s", units),
    )


@routes.get("/<file_id>")
def file(file_id: str) -> str:
    return _file_page(file_id, [])


@routes.get("/<file_id>/curve.svg")
def preview(file_id: str) -> Response:
    curves = files.get_file(service().store, file_id)["curves"]
    return Response(exports.measured_svg(curves[_position(len(curves))], chosen_units()), mimetype="image/svg+xml")


@routes.post("/<file_id>")
def fit(file_id: str) -> ResponseReturnValue:
    if request.form.get("action") != "run":
        return _file_page(file_id, [])
    stored = files.get_file(service().store, file_id)
    position = _position(len(stored["curves"]))
    inputs = {"flow_curve": file_id, "curve": stored["curves"][position]["name"], "model": request.form.get("model")}
    if sweep := request.form.get("sweep"):
        inputs["sweep"] = sweep
    if request.form.get("other_sweep"):
        inputs["other_sweep"] = stored["curves"][_position(len(stored["curves"]), "other_sweep")]["name"]
    if "keep_start_up" in request.form:
        inputs["keep_start_up"] = True
    low, high = (request.form.get(f"shear_rate_range.{end}", "").strip() for end in (0, 1))
    if low or high:
        inputs["shear_rate_range"] = [low or 0, high or "1e12"]
    note = f"{stored['name']}: {inputs['curve']}"
    if "together" in request.form and (alike := of_one_sample(stored["curves"], position)):
        del inputs["curve"]
        inputs["curves"], note = [stored["curves"][i]["name"] for i in alike], f"{note}, and its other temperatures"
    try:
        return run_job({"kind": "rheology-fit", "inputs": inputs, "note": note})
    except Refused as refusal:
        places = {"flow_curve": "curve", "temperature": "curve", "shear_rate_range": "shear_rate_range.0"}
        named = [(path.removeprefix("inputs."), message) for path, message in refusal.faults]
        return _file_page(file_id, [Fault(places.get(path, path), message) for path, message in named]), 422
