"""The steps of a run: upload a file, fit it, solve a job."""

from pathlib import Path
from typing import Any

from rheoduct_cli.backends import Backend
from rheoduct_cli.files import read_start
from rheoduct_cli.ids import short_id
from rheoduct_cli.printing import console, progress_bar
from rheoduct_client import JobFailed
from rheoduct_jobs import limits
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Refused


def solved(place: Backend, body: Json) -> Json:
    job = place.submit(body)
    with progress_bar(job["kind"]) as watch:
        return place.finish(job["id"], watch)


def read_upload(path: Path) -> bytes:
    content = read_start(path, limits.FILE_BYTES + 1)
    if len(content) > limits.FILE_BYTES:
        raise Refused.at(str(path), f"A file may be at most {limits.FILE_BYTES} bytes.")
    return content


def uploaded(place: Backend, path: Path, options: Json) -> Json:
    return place.upload(path.name, read_upload(path), options)


def print_reading(curves: list[Json], units: str) -> None:
    """Which columns and units were taken, and what was assumed. It goes to standard error."""
    from rheoduct_jobs.views.unit_systems import of_result

    lines: dict[str, None] = {}
    for curve in curves:
        for column in curve["columns"]:
            unit = f"{column['unit']}{' (assumed)' if column['assumed'] else ''}"
            lines[f"Read {column['quantity'].replace('_', ' ')} from {column['header']!r} in {unit}."] = None
        lines |= dict.fromkeys(curve["assumptions"])
        if len(curves) < 13 and (source := curve.get("temperature_source")):
            guess = " (its unit is assumed)" * source["assumed"]
            degrees = of_result("temperature", "K", "metric" if units == "si" else units)
            lines[f"Read {degrees(curve['temperature']):.4g} {degrees.unit} from {source['origin']}{guess}."] = None
    console(stderr=True).print("\n".join(lines))


def fitted(place: Backend, stored: Json, inputs: Json, units: str) -> Json:
    job = solved(place, {"kind": "rheology-fit", "inputs": {"flow_curve": stored["id"], **inputs}})
    read = job["provenance"]["inputs_si"]
    print_reading(
        [curve for curve in stored["curves"] if curve["name"] in read.get("curves", [read.get("curve")])], units
    )
    return job


def _take_file(place: Backend, holder: Json, folder: Path, path: str) -> Json:
    """Upload the `file` that this object names, and take that key and its `options` out of it."""
    name, options = holder.pop("file"), holder.pop("options", {})
    if not isinstance(name, str) or "\0" in name or not isinstance(options, dict):
        raise Refused.at(path, "Must be a path from the job file's folder, and `options` an object.")
    return uploaded(place, folder / name, options)


def with_loop_file(place: Backend, body: Json, folder: Path, units: str) -> Json:
    """If a loop-fit names a `file`, upload it, and refer to that."""
    inputs = body.get("inputs")
    if body.get("kind") != "loop-fit" or not isinstance(inputs, dict) or "file" not in inputs:
        return body
    if twice := sorted(inputs.keys() & {"loop", "flow_curve"}):
        raise Refused.at(f"inputs.{twice[0]}", "Leave this out, since the points come from the file.")
    rest = dict(inputs)
    stored = _take_file(place, rest, folder, "inputs.file")
    print_reading([{**curve, "assumptions": []} for curve in stored["curves"]], units)  # The job warns of its own.
    return {**body, "inputs": {"flow_curve": stored["id"], **rest}}


def _loop_fitted(place: Backend, inputs: Any, folder: Path, units: str) -> Json:
    if not isinstance(inputs, dict):
        raise Refused.at("inputs.fluid.loop_fit", "Must be the inputs of a loop-fit, such as file and density.")
    body = with_loop_file(place, {"kind": "loop-fit", "inputs": inputs}, folder, units)
    return solved(place, with_fitted_fluid(place, body, folder, units))


def with_fitted_fluid(place: Backend, body: Json, folder: Path, units: str) -> Json:
    """If the fluid names a rheometer's `file`, or holds the inputs of a `loop_fit`, fit that first and refer to it."""
    inputs = body.get("inputs")
    if not isinstance(inputs, dict) or not isinstance(inputs.get("fluid"), dict):
        return body
    fluid = dict(inputs["fluid"])
    if "loop_fit" in fluid:
        job = _loop_fitted(place, fluid.pop("loop_fit"), folder, units)
    elif "file" in fluid:
        stored = _take_file(place, fluid, folder, "inputs.fluid.file")
        keys = ("curve", "curves", "other_sweep", "model", "shear_rate_range", "sweep", "keep_start_up")
        job = fitted(place, stored, {key: fluid.pop(key) for key in keys if key in fluid}, units)
    else:
        return body
    if job["result"] is None:
        raise JobFailed(job)
    values = job["result"]["values"]
    found = f" with a drag reduction of {values['drag_reduction']:.3g}" if "drag_reduction" in values else ""
    console(stderr=True).print(f"Fitted {values['model']}{found}: job {short_id(job['id'])}\n", soft_wrap=True)
    return {**body, "inputs": {**inputs, "fluid": {"from_job": job["id"], **fluid}}}


def with_pump_tables(node: Any, folder: Path, path: str = "") -> Any:
    """Wherever a pump names a `file`, and perhaps its `sheet`, put the table's text in their place."""
    if isinstance(node, list):
        return [with_pump_tables(item, folder, f"{path}{index}.") for index, item in enumerate(node)]
    if not isinstance(node, dict):
        return node
    if not (path.endswith(".pump.") and "file" in node):
        return {key: with_pump_tables(value, folder, f"{path}{key}.") for key, value in node.items()}
    from rheoduct_jobs.inputs.pump_table import table_text

    pump = dict(node)
    name, sheet = pump.pop("file"), pump.pop("sheet", None)
    if not isinstance(name, str) or "\0" in name or "curve" in pump:
        raise Refused.at(f"{path}file", "Must be a path from the job file's folder, in place of `curve`.")
    try:
        return {"curve": table_text(read_upload(folder / name), None if sheet is None else str(sheet)), **pump}
    except Refused as refusal:
        raise Refused.at(f"{path}file", refusal.faults[0].message) from None


def with_network_files(body: Json, folder: Path) -> Json:
    """If a network names its `files`, put what they hold in their place. A `fluid` beside them wins over theirs."""
    inputs = body.get("inputs")
    if body.get("kind") != "network" or not isinstance(inputs, dict) or "files" not in inputs:
        return body
    from rheoduct_jobs.network_files import read_network

    names = inputs["files"] if isinstance(inputs["files"], list) else [inputs["files"]]
    if not all(isinstance(name, str) and "\0" not in name for name in names):
        raise Refused.at("inputs.files", "Must be a path from the job file's folder, or a list of them.")
    if twice := sorted(inputs.keys() & {"nodes", "links", "read_from", "file_notes"}):
        raise Refused.at(f"inputs.{twice[0]}", "Leave this out, since it comes from the files.")
    read = read_network([(name, read_upload(folder / name)) for name in names])
    return {**body, "inputs": read | {key: value for key, value in inputs.items() if key != "files"}}


def with_listed_cases(body: Json, folder: Path) -> Json:
    """If `cases` is the path of a sheet, or `{file, …options}`, put the sheet's rows in its place."""
    given = body.get("cases")
    if not isinstance(given, str | dict):
        return body
    from rheoduct_jobs.studies.case_sheets import with_sheet

    options = {"file": given} if isinstance(given, str) else dict(given)
    if not isinstance(name := options.pop("file", None), str) or "\0" in name:
        raise Refused.at("cases", "Must be a list of cases, or the path of a CSV or XLSX sheet.")
    return with_sheet(
        {key: value for key, value in body.items() if key != "cases"}, read_upload(folder / name), options
    )
