"""The parts of the OpenAPI document: its schemas, which derive from the kinds, and how a route describes itself."""

import dataclasses
import inspect
from collections.abc import Callable
from http import HTTPStatus
from typing import TypeVar

from flask import Blueprint, Response, current_app, request

from rheoduct.fitting.slip import Slip
from rheoduct_api.openapi_types import as_classes, class_name
from rheoduct_api.openapi_types import ref as ref
from rheoduct_jobs.inputs import stored_loops
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from rheoduct_jobs.kinds.parts.kind import Kind, Output
from rheoduct_jobs.solving.submissions import JobRequest
from rheoduct_jobs.store.models import STATUSES
from rheoduct_jobs.studies.requests import StudyRequest
from rheoduct_jobs.studies.summary import PERCENTILES

TEXT = {"type": "string"}
NUMBER = {"type": "number"}
INTEGER = {"type": "integer"}
OBJECT = {"type": "object"}
BOOLEAN = {"type": "boolean"}
TIME = {"type": "string", "format": "date-time"}
BINARY = {"type": "string", "format": "binary"}
BYTES = "application/octet-stream"
IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "schema": TEXT,
    "description": "The same key with the same body returns what it made the first time.",
}

_View = TypeVar("_View", bound=Callable[..., object])


def nullable(schema: Json) -> Json:
    return {"anyOf": [schema, {"type": "null"}]}


def array(items: Json) -> Json:
    return {"type": "array", "items": items}


def mapping(values: Json) -> Json:
    return {"type": "object", "additionalProperties": values}


def record(optional: Json | None = None, /, **required: Json) -> Json:
    return {"type": "object", "properties": {**required, **(optional or {})}, "required": list(required)}


def page_of(name: str) -> Json:
    return record(items=array(ref(name)), next=nullable(TEXT))


class Routes(Blueprint):
    """The routes under one tag of the document. Each must have an `operation`."""

    def __init__(self, name: str, import_name: str, *, description: str, url_prefix: str | None = None) -> None:
        super().__init__(name, import_name, url_prefix=url_prefix)
        self.description = description


def operation(
    name: str,
    *replies: Json | str,
    status: int = 200,
    body: Json | None = None,
    form: Json | None = None,
    query: Schema | None = None,
    other_keys: Json | None = None,
    idempotent: bool = False,
) -> Callable[[_View], _View]:
    """Describe a route, beside its docstring.

    A reply is a JSON schema, or the media type of a file. `form` has the fields that go with an uploaded `file`,
    and that field itself if it takes several. `other_keys` names and describes the keys that `query` cannot list.
    """
    problem = {"description": "A refusal", "content": {"application/problem+json": {"schema": ref("Problem")}}}
    success: Json = {"description": HTTPStatus(status).phrase, "content": dict(map(_content, replies))}
    if any(isinstance(reply, str) and not reply.startswith("text/") for reply in replies):
        success["content"][BYTES] = {"schema": BINARY}  # Some generators know no other type of file.
    parameters: list[Json] = [IDEMPOTENCY_KEY] if idempotent else []
    for key, field in query.members.items() if query else ():
        parameters.append({"name": key, "in": "query", "required": field.required, "schema": field.json_schema()})
    if other_keys:
        spread = {"in": "query", "style": "form", "explode": True, "example": {}}
        parameters.append({**other_keys, **spread, "schema": mapping({"type": ["string", "number", "boolean"]})})
    described = {"operationId": name, "parameters": parameters, "responses": {str(status): success, "default": problem}}
    sent = dict([_content(body)]) if body else {}
    if form:
        sent["multipart/form-data"] = {"schema": record(form, file=form.get("file", BINARY))}
    if sent:
        described["requestBody"] = {"required": True, "content": sent}

    def describe(view: _View) -> _View:
        summary, _, more = (inspect.getdoc(view) or "").partition("\n\n")
        vars(view)["operation"] = {"summary": summary, **({"description": more} if more else {}), **described}
        return view

    return describe


def _content(form: Json | str) -> tuple[str, Json]:
    if isinstance(form, str):
        return form, {"schema": TEXT if form.startswith("text/") else BINARY}
    return "application/json", {"schema": form}


def label_as_asked(response: Response) -> Response:
    """A file that is described as plain bytes too is called so, for a caller who accepts only those."""
    if response.status_code == 200 and list(request.accept_mimetypes.values()) == [BYTES]:
        described = vars(current_app.view_functions[request.endpoint or ""]).get("operation", {})
        if BYTES in described.get("responses", {}).get("200", {}).get("content", {}):
            response.content_type = BYTES
    return response


def type_name(kind: Kind) -> str:
    return class_name(kind.name)


def _output(output: Output) -> Json:
    schema = NUMBER if output.unit else TEXT
    return {"title": output.label, "x-unit": output.unit, **(nullable(schema) if output.nullable else schema)}


def _result(kind: Kind) -> Json:
    tables = {
        table: record({name: array(_output(kind.outputs[name])) for name in columns})
        for table, columns in kind.tables.items()
    }
    return record(
        values=record({name: _output(kind.outputs[name]) for name in kind.values}),
        tables=record(tables),
        units=mapping(TEXT),
        error_estimates=mapping(NUMBER),
        warnings=array(ref("Warning")),
    )


_OF_A_WARNING = {
    "figures": array(ref("Figure"))
    | {
        "description": "Each number with a unit that the message quotes, in SI. The message gives it to so many "
        "significant digits, in its Unicode code points from start up to end."
    },
    "field": TEXT | {"description": "The dotted path of the input that the message names."},
    "origin": TEXT | {"description": "file-notes for a note on how a file was read, or unit-slip for a likely one."},
}


def _by_kind(suffix: str) -> Json:
    options = {name: ref(type_name(kind) + suffix) for name, kind in all_kinds().items()}
    names = {name: option["$ref"] for name, option in options.items()}
    return {"oneOf": list(options.values()), "discriminator": {"propertyName": "kind", "mapping": names}}


def components() -> Json:
    summary: Json = {
        "id": TEXT,
        "kind": TEXT,
        "status": {"type": "string", "enum": list(STATUSES)},
        "progress": NUMBER,
        "design": nullable(TEXT),
        "revision": nullable(INTEGER),
        "note": nullable(TEXT),
        "actor": TEXT,
        "attempts": INTEGER,
        "created_at": TIME,
        "started_at": nullable(TIME),
        "finished_at": nullable(TIME),
        "error": nullable(ref("Warning")),
    }
    study = {name: summary[name] for name in summary if name not in ("revision", "attempts", "error")}
    study |= dict.fromkeys(("total", "done", "failed"), INTEGER)
    study |= {"seconds_remaining": nullable(NUMBER), "start_after": nullable(TIME)}
    computed = {"result_sha256": nullable(TEXT), "source_sha256": TEXT, "versions": mapping(TEXT), "method": TEXT}
    computed |= {"references": array(TEXT), "host": TEXT, "platform": TEXT, "inputs_si_solved": OBJECT}
    waiting = {"waiting": ref("Warning")}
    schemas = {
        "Warning": record(_OF_A_WARNING, code=TEXT, message=TEXT),
        "Figure": record(name=TEXT, value=NUMBER, unit=TEXT, digits=INTEGER, start=INTEGER, end=INTEGER),
        "Problem": record(
            {"errors": array(record(field=TEXT, message=TEXT))}, type=TEXT, title=TEXT, status=INTEGER, detail=TEXT
        ),
        "Provenance": record(
            computed,
            inputs=OBJECT,
            inputs_si=OBJECT,
            inputs_sha256=TEXT,
            inputs_si_sha256=TEXT,
            upstream=array(record(type=TEXT, id=TEXT, sha256=TEXT)),
        ),
        "Kind": record(
            name=TEXT,
            title=TEXT,
            description=TEXT,
            method=TEXT,
            references=array(TEXT),
            input_schema=OBJECT,
            outputs=OBJECT,
            plots=array(TEXT),
            example=ref("JobRequest"),
        ),
        "FlowFile": record(
            id=TEXT,
            name=TEXT,
            sha256=TEXT,
            created_at=TIME,
            curves=array(
                record(
                    {
                        "temperature": NUMBER,
                        "temperature_source": record(origin=TEXT, unit=TEXT, assumed=BOOLEAN),
                        "sample": TEXT,
                        "loop": record(
                            **dict.fromkeys(stored_loops.COLUMNS, array(nullable(NUMBER))),
                            warnings=array(ref("Warning")),
                        ),
                        "slip": record(**{field.name: array(NUMBER) for field in dataclasses.fields(Slip)}),
                    },
                    name=TEXT,
                    shear_rate=array(nullable(NUMBER)),
                    shear_stress=array(nullable(NUMBER)),
                    source=TEXT,
                    columns=array(record(quantity=TEXT, header=TEXT, unit=TEXT, assumed=BOOLEAN)),
                    assumptions=array(TEXT),
                    warnings=array(ref("Warning")),
                )
            ),
        ),
        "Batch": record(items=array(ref("JobRequest"))),
        "Outcomes": record(items=array(ref("Outcome"))),
        "StudySummary": record(**study, approved=BOOLEAN),
        "StudyFigures": record(
            cases=INTEGER,
            failed=INTEGER,
            values=mapping(ref("Spread")),
            failures=array(record(code=TEXT, message=TEXT, count=INTEGER, first_case=INTEGER)),
        ),
        "Spread": record(
            unit=TEXT,
            count=INTEGER,
            **dict.fromkeys((*PERCENTILES, "mean", "sd"), NUMBER),
            histogram=record(edges=array(NUMBER), counts=array(INTEGER)),
            inputs=array(record(input=TEXT, share=NUMBER, trend=nullable(TEXT))),
        ),
        "Study": record(
            waiting | {"sample": OBJECT},
            **study,
            inputs=OBJECT,
            vary=nullable(OBJECT),
            varied=mapping(TEXT),
            units=mapping(TEXT),
            provenance=OBJECT,
            result_sha256=nullable(TEXT),
            approval=nullable(ref("Approval")),
        ),
        "Case": record(
            case=INTEGER,
            inputs=OBJECT,
            values=nullable(OBJECT),
            warnings=array(ref("Warning")),
            error=nullable(ref("Warning")),
        ),
        "Approval": record(actor=TEXT, name=nullable(TEXT), at=TIME, reason=TEXT, result_sha256=TEXT),
        "SigningKey": record(
            public_key=TEXT,
            pem=TEXT,
            keys=array(record(public_key=TEXT, since=TIME, status=TEXT, reason=nullable(TEXT))),
            fault=nullable(TEXT),
        ),
        "Event": record(
            seq=INTEGER, at=TIME, actor=TEXT, action=TEXT, subject=TEXT, data=OBJECT, previous_hash=TEXT, hash=TEXT
        ),
        "Key": record(name=TEXT, role=TEXT, created_at=TIME, revoked_at=nullable(TIME)),
        "Change": record(path=TEXT, before={}, after={}),
        "DesignSummary": record(name=TEXT, latest=INTEGER, approved=BOOLEAN, kind=TEXT, status=TEXT, changed_at=TIME),
        "Design": record(
            name=TEXT,
            latest=INTEGER,
            approved=BOOLEAN,
            next=nullable(TEXT),
            revisions=array(
                record(
                    **{
                        name: summary[name]
                        for name in ("revision", "id", "kind", "status", "actor", "note", "created_at")
                    },
                    approval=nullable(ref("Approval")),
                    values=OBJECT,
                    units=mapping(TEXT),
                    tables_changed=BOOLEAN,
                    changes=record(inputs=array(ref("Change")), results=array(ref("Change"))),
                )
            ),
        ),
        "Outcome": record({"job": ref("Job"), "problem": ref("Problem")}, status=INTEGER),
        "WhatIf": record(
            values=mapping({"type": ["number", "string", "null"]}),
            units=mapping(TEXT),
            error_estimates=mapping(NUMBER),
            warnings=array(ref("Warning")),
        ),
        "Link": record({"token": TEXT, "url": TEXT}, id=TEXT, actor=TEXT, created_at=TIME, revoked_at=nullable(TIME)),
        "JobSummary": record(**summary),
        "JobRequest": _by_kind("Request"),
        "Job": _by_kind("Job"),
    }
    schemas["StudyRequest"] = as_classes(StudyRequest().json_schema(), "Study", schemas)
    for kind in all_kinds().values():
        name = type_name(kind)
        chosen = {"kind": {"type": "string", "const": kind.name}}
        envelope = as_classes(JobRequest().json_schema(), name, schemas)
        envelope["properties"] |= {**chosen, "inputs": ref(f"{name}Inputs")}
        schemas[f"{name}Inputs"] = as_classes(kind.schema.json_schema(), name, schemas)
        schemas[f"{name}Request"] = {**envelope, "examples": [{"kind": kind.name, "inputs": kind.example}]}
        schemas[f"{name}Result"] = _result(kind)
        schemas[f"{name}Job"] = record(
            waiting,
            **summary | chosen,
            inputs={**OBJECT, "description": "As they were sent, by a program or a form, to this version or an older."},
            result=nullable(ref(f"{name}Result")),
            approval=nullable(ref("Approval")),
            provenance=ref("Provenance"),
        )
    return schemas
