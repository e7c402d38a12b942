"""From a study's request to a submission that is ready to store."""

import math
from collections import Counter
from datetime import UTC, datetime
from typing import Any

import numpy as np

from rheoduct.units import UnitError, split_quantity, to_si
from rheoduct_jobs import limits
from rheoduct_jobs.inputs.fields import Anything, Choice, Count, Input, Quantity, Text, written_unit
from rheoduct_jobs.inputs.names import NAMED, names_in
from rheoduct_jobs.inputs.paths import WrongPath, field_at, keys_of, repeats, siblings_at, with_case
from rheoduct_jobs.inputs.schema import Group, Schema
from rheoduct_jobs.inputs.sources import Sources, drawing_on
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from rheoduct_jobs.kinds.parts.kind import Kind
from rheoduct_jobs.refusals import Clash, Fault, Refused, quoted
from rheoduct_jobs.solving.builds import this_build
from rheoduct_jobs.solving.submissions import JobRequest, without_nulls
from rheoduct_jobs.store.grid import LABEL, changes_of, grid_point
from rheoduct_jobs.store.studies import StudySubmission
from rheoduct_jobs.studies import sampling

_SAMPLES = 24
_SAMPLED_PARTS = 20_000
"""Nodes and links in all samples together, which bounds the time that a request takes."""


class StudyRequest(JobRequest):
    one_of = (("vary",), ("cases",), ("sample",))

    vary = Anything("Inputs to vary", dict, optional=True, hint="Dotted path → a list, or {from, to, count, scale}.")
    cases = Anything("Cases", list, optional=True, hint="Each maps dotted paths to values, and may have a `label`.")
    sample = Group("Cases to draw", sampling.Sample(), optional=True)
    start_after = Text("Start after", 40, optional=True, hint="An ISO 8601 time with its offset.")


def _span_schema() -> Schema:
    end = {"from": Text("From", limits.QUANTITY_CHARACTERS), "to": Text("To", limits.QUANTITY_CHARACTERS)}
    steps = {"count": Count("Count", (1, limits.CASES)), "scale": Choice("Scale", ("linear", "log"), default="linear")}
    schema: Schema = type("Span", (Schema,), {**end, **steps})()
    return schema


_REQUEST, _SPAN = StudyRequest(), _span_schema()


def read_study(body: Any, sources: Sources) -> StudySubmission:
    """A wrong path, too many cases, or a fault that every case has is refused. Other invalid cases fail one by one."""
    request = _REQUEST.read(without_nulls(body, "design", "note", "start_after", "vary", "cases", "sample"))
    _refuse_unstorable({name: request[name] for name in ("inputs", "vary", "cases", "sample") if name in request}, "")
    kind, inputs = all_kinds()[request["kind"]], request["inputs"]
    cases = None
    if "vary" in request:
        axes = _axes(kind, inputs, request["vary"])
        paths, total = list(axes), math.prod(map(len, axes.values()))
        plan: Json = {"axes": [[path, values] for path, values in axes.items()]}
    elif sample := request.get("sample"):
        paths, total, plan = list(sample["inputs"]), sample["count"], {"sample": sample}
        fixed = {path: _fixed_siblings(inputs, path, sample["inputs"]) for path in paths}
        sampled = fields_of(kind, inputs, paths, "sample.inputs")
        cases = sampling.drawn(sample, {path: _spanned(sampled[path], sample["inputs"][path]) for path in paths}, fixed)
    else:
        cases = _cases(request["cases"])
        paths, total, plan = (
            list(dict.fromkeys(path for case in (max(cases, key=len), *cases) for path in case)),
            len(cases),
            {},
        )
    fields = fields_of(kind, inputs, [path for path in paths if path != LABEL or cases is None], "cases")
    plan["paths"] = [[path, getattr(fields.get(path), "unit", "")] for path in paths]
    parts = sum(len(names_in(inputs, part)) for part in NAMED)
    picks = np.unique(
        np.linspace(0, total - 1, np.clip(_SAMPLED_PARTS // (parts or 1), 2, _SAMPLES)).astype(int)
    ).tolist()
    samples = [cases[index] if cases else grid_point(plan["axes"], index) for index in picks]
    return StudySubmission(
        kind=kind.name,
        inputs=inputs,
        vary=request.get("vary"),
        plan=plan,
        cases=cases,
        total=total,
        design=request.get("design"),
        note=request.get("note"),
        start_after=_moment(request.get("start_after")),
        upstream=_try_out(kind, inputs, samples, list(fields), sources),
        build=this_build(),
    )


def fields_of(kind: Kind, inputs: Json, paths: list[str], where: str) -> dict[str, Input]:
    if not 0 < len(paths) <= limits.VARIED:
        raise Refused.at(where, f"Must set from 1 to {limits.VARIED} inputs, not {len(paths)}.")
    fields, faults = {}, [Fault(f"{where}.{path[:200]}", fault) for path, fault in repeats(inputs, paths).items()]
    for path in paths:
        try:
            fields[path] = field_at(kind.schema, inputs, path, frozenset(paths))
        except WrongPath as error:
            faults.append(Fault(f"{where}.{path[:200]}", str(error)))
    if faults:
        raise Refused(faults)
    return fields


def _axes(kind: Kind, inputs: Json, vary: Json) -> dict[str, list[Any]]:
    fields = fields_of(kind, inputs, list(vary), "vary")
    spans, faults = {}, []
    for path, given in vary.items():
        if isinstance(given, dict):
            ends = {end: repr(given[end]) for end in ("from", "to") if type(given.get(end)) in (int, float)}
            try:
                spans[path] = _SPAN.read({**given, **ends}, f"vary.{path}")
            except Refused as refusal:
                faults += refusal.faults
        elif not isinstance(given, list) or not given:
            faults.append(
                Fault(f"vary.{path}", f"Must be a list of values or {{from, to, count}}, not {quoted(given)}.")
            )
    if faults:
        raise Refused(faults)
    if (total := math.prod(spans[path]["count"] if path in spans else len(vary[path]) for path in vary)) > limits.CASES:
        raise Refused.at("vary", f"A study may have at most {limits.CASES} cases. This grid has {total}.")
    return {
        path: _range(fields[path], spans[path], _fixed_siblings(inputs, path, vary), f"vary.{path}")
        if path in spans
        else vary[path]
        for path in vary
    }


def _fixed_siblings(inputs: Json, path: str, vary: Json) -> Json:
    parent = path.rpartition(".")[0]
    return {
        name: value for name, value in siblings_at(inputs, path).items() if f"{parent}.{name}".lstrip(".") not in vary
    }


def _spanned(field: Any, given: Any) -> Any:
    """The field for a range or a distribution. One of mass flows stays by mass, since the density may vary too."""
    parts = list(given.values()) if isinstance(given, dict) else []
    figures = [figure for part in parts for figure in (part.values() if isinstance(part, dict) else [part])]
    return field.spanned_by(figures) if isinstance(field, Quantity) else field


def _range(field: Input, span: Json, siblings: Json, where: str) -> list[Any]:
    """Bare numbers in SI, or text where the field needs a unit: in that of the ends, if they have the same."""
    if not isinstance(field, Quantity | Count):
        raise Refused.at(where, "This input is not a number, so give a list of values.")
    field, ends = _spanned(field, span), {}
    for end in ("from", "to"):
        try:
            ends[end] = field.in_si(span[end], siblings) if isinstance(field, Quantity) else to_si(span[end], "1")
        except UnitError as error:
            raise Refused.at(f"{where}.{end}", f"Must be {field.wanted()}, not {quoted(span[end])}. {error}") from None
    if isinstance(field, Count):
        return [round(min(max(step, -1e15), 1e15)) for step in _steps(ends, span, where)]
    unit = written_unit(span["from"])
    if field.needs_unit(unit) and unit == written_unit(span["to"]):
        ends = {end: split_quantity(span[end])[0] for end in ends}
    else:
        unit = field.unit if field.needs_unit(field.unit) else ""
    # Twelve digits turn 0.30000000000000004 back into what was meant.
    return [f"{step:.12g} {unit}" if unit else float(f"{step:.12g}") for step in _steps(ends, span, where)]


def _steps(ends: dict[str, float], span: Json, where: str) -> list[float]:
    for end, number in ends.items():
        if not abs(number) < 1e30 or (span["scale"] == "log" and number <= 0):
            raise Refused.at(f"{where}.{end}", "Must be finite, and above zero on a log scale.")
    steps = (np.geomspace if span["scale"] == "log" else np.linspace)(ends["from"], ends["to"], span["count"])
    # A rounding error at a crossing becomes zero.
    steps[np.abs(steps) < (1e-13 * max(map(abs, ends.values())) if span["scale"] == "linear" else 0)] = 0
    return list(steps.tolist())


def _cases(given: list[Any]) -> list[Json]:
    if not 0 < len(given) <= limits.CASES:
        raise Refused.at("cases", f"Must be a list of 1 to {limits.CASES} cases, not {len(given)}.")
    if wrong := [index for index, case in enumerate(given) if not isinstance(case, dict)]:
        raise Refused(Fault(f"cases.{index}", "Must be an object that maps dotted paths to values.") for index in wrong)
    return [_flat(case) for case in given]


def _flat(case: Json, prefix: str = "") -> Json:
    """A nested object changes only the fields that it has, unless it names a model, shape or type of its own."""
    flat: Json = {}
    for key, value in case.items():
        merges = isinstance(value, dict) and value and {"model", "shape", "type", "from_job"}.isdisjoint(value)
        flat |= _flat(value, f"{prefix}{key}.") if merges else {prefix + key: value}
    return flat


def _refuse_unstorable(value: Any, path: str) -> None:
    """Cases are validated only as they run, so what JSON or the database cannot hold must be stopped here."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(key, str):
                _refuse_unstorable(key, path)
            _refuse_unstorable(item, f"{path}.{key}" if path else str(key))
    elif isinstance(value, float) and not math.isfinite(value):
        raise Refused.at(path, "Must be a finite number.")
    elif isinstance(value, str) and not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
        raise Refused.at(path, "Must be valid Unicode text.")


def _moment(text: str | None) -> float | None:
    if text is None:
        return None
    try:
        moment = datetime.fromisoformat(text)
        if moment.tzinfo and 1971 < moment.year < 3000:
            return moment.astimezone(UTC).timestamp()
    except ValueError:
        pass
    raise Refused.at(
        "start_after", f"Must be a time with its offset, such as 2030-01-31T18:00+01:00, not {quoted(text)}."
    )


def _try_out(kind: Kind, inputs: Json, samples: list[Json], paths: list[str], sources: Sources) -> list[Json]:
    """Validate a spread of cases, lest a slip in the fixed inputs cost a night. Returns what they draw on."""
    seen: Counter[Fault] = Counter()
    with drawing_on(sources) as upstream:
        for case in samples:
            try:
                kind.schema.read(with_case(kind.schema, inputs, changes_of(case)), "inputs")
            except Refused as refusal:
                seen.update(set(refusal.faults))
    varied = tuple(".".join(["inputs", *keys_of(inputs, path), ""]) for path in paths)
    everywhere = [fault for fault, count in seen.items() if count == len(samples)]
    if fixed := [
        fault for fault in everywhere if not f"{fault.field}.".startswith(varied) or isinstance(fault.message, Clash)
    ]:
        raise Refused(sorted(fixed))
    return list({(item["type"], item["id"]): item for item in upstream}.values())
