"""Studies: submit, watch, steer, download."""

from flask import Response, jsonify, request, url_for

from rheoduct_api.openapi import INTEGER, TEXT, Routes, operation, page_of, record, ref
from rheoduct_api.requests import UnitsQuery, WaitQuery, json_body, query, uploaded_file, wait_seconds
from rheoduct_api.service import actor, caller, service
from rheoduct_jobs import limits
from rheoduct_jobs.inputs.documents import parse_json
from rheoduct_jobs.inputs.fields import Choice, Series, Text
from rheoduct_jobs.inputs.schema import Schema
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.running import jobs, studies
from rheoduct_jobs.running.listings import JobsQuery, PageQuery
from rheoduct_jobs.store import study_queries
from rheoduct_jobs.store.models import OPEN
from rheoduct_jobs.studies import plotting, results
from rheoduct_jobs.studies.case_sheets import with_sheet

routes = Routes("studies", __name__, url_prefix="/api/v1/studies", description="Many cases of one kind.")
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class CasesQuery(PageQuery):
    status = Choice("Only these cases", ["failed"], optional=True)
    sort = Text(
        "Sort by", 300, optional=True, hint="A value or a varied input. After a minus sign, the greatest first."
    )
    where = Series(
        Text("Condition", 400), (1, 20), optional=True, hint="Such as mean_velocity>=1.5 m/s, or warnings!=settling."
    )


class SummaryQuery(Schema):
    value = Series(Text("Value", 300), (1, 100), optional=True, hint="By default, every value that is a number.")


class PlotQuery(UnitsQuery):
    value = Text("Value", 200, optional=True)
    x = Text("Varied input along the axis", 200, optional=True)
    by = Text("Varied input with a line for each value", 200, optional=True)


@routes.post("")
@operation(
    "submitStudy",
    ref("Study"),
    status=202,
    body=ref("StudyRequest"),
    form={"study": {**TEXT, "description": "JSON: kind, inputs and so on."}},
    idempotent=True,
)
def submit() -> tuple[Response, int, dict[str, str]]:
    """Queue a study: a grid, a list of cases, or a sheet of them."""
    if request.mimetype == "multipart/form-data":
        request.max_form_memory_size = limits.LARGE_BYTES
        _, content, fields = uploaded_file()
        body = with_sheet(parse_json(fields.pop("study", "null"), "study", limits.LARGE_ITEMS), content, fields)
    else:
        request.max_content_length = limits.FILE_BYTES
        body = json_body(limits.STUDY_ITEMS)
    study = studies.start(caller(), body, request.headers.get("Idempotency-Key"))
    return jsonify(study), 202, {"Location": url_for(".get", study_id=study["id"])}


@routes.get("")
@operation("listStudies", page_of("StudySummary"), query=JobsQuery())
def listing() -> Json:
    """List studies, newest first."""
    return study_queries.list_studies(service().store, **query(JobsQuery()))


@routes.get("/<study_id>")
@operation("getStudy", ref("Study"), query=WaitQuery())
def get(study_id: str) -> Json:
    """Get a study's progress, or wait for its end."""
    store = service().store
    if seconds := wait_seconds():
        service().waiter.wait(
            study_id, lambda: study_queries.study_status(store, study_id) not in OPEN, seconds, actor()
        )
    return studies.current(caller(), study_id)


@routes.post("/<study_id>/cancel")
@operation("cancelStudy", ref("Study"))
def cancel(study_id: str) -> Json:
    """Stop a study, and keep its finished cases."""
    return studies.steer(caller(), study_id, "cancel")


@routes.post("/<study_id>/resume")
@operation("resumeStudy", ref("Study"))
def resume(study_id: str) -> Json:
    """Go on with a cancelled study."""
    return studies.steer(caller(), study_id, "resume")


@routes.post("/<study_id>/retry")
@operation("retryStudy", ref("Study"))
def retry(study_id: str) -> Json:
    """Run the failed cases again."""
    return studies.steer(caller(), study_id, "retry")


@routes.get("/<study_id>/cases")
@operation("listCases", record({"matching": INTEGER}, **page_of("Case")["properties"]), query=CasesQuery())
def cases(study_id: str) -> Json:
    """List the finished cases, also while the study runs: all in order, or those that meet conditions, sorted."""
    options = query(CasesQuery())
    return results.case_page(service().store, study_id, failed=bool(options.pop("status", "")), **options)


@routes.get("/<study_id>/summary")
@operation("summariseStudy", ref("StudyFigures"), query=SummaryQuery())
def summarise(study_id: str) -> Json:
    """Get each value's percentiles and histogram, the inputs that move it most, and the reasons of failed cases."""
    return studies.summarised(caller(), study_id, query(SummaryQuery()).get("value"))


@routes.post("/<study_id>/cases/<int:number>/job")
@operation("rerunCase", ref("Job"), status=202, idempotent=True)
def rerun(study_id: str, number: int) -> tuple[Response, int, dict[str, str]]:
    """Run one case again as a full job, with its tables and plots."""
    job = jobs.rerun_case(caller(), study_id, number, request.headers.get("Idempotency-Key"))
    return jsonify(job), 202, {"Location": url_for("jobs.get", job_id=job["id"])}


def _units() -> str:
    """A download ignores any other key in its query."""
    return str(UnitsQuery().read({"units": request.args.get("units", "si")})["units"])


@routes.get("/<study_id>/results.csv")
@operation("getStudyCsv", "text/csv", query=UnitsQuery())
def csv(study_id: str) -> Response:
    """Download a row for each finished case."""
    store = service().store
    pieces = results.csv_pieces(store, study_queries.get_study(store, study_id), _units())
    return Response(pieces, mimetype="text/csv")


@routes.get("/<study_id>/results.xlsx")
@operation("getStudyXlsx", XLSX, query=UnitsQuery())
def xlsx(study_id: str) -> Response:
    """Download the same as a workbook."""
    store = service().store
    pieces = results.xlsx_pieces(store, study_queries.get_study(store, study_id), _units())
    return Response(pieces, mimetype=XLSX, headers={"Content-Disposition": "attachment; filename=results.xlsx"})


@routes.get("/<study_id>/plot.svg")
@operation("getStudyPlot", "image/svg+xml", query=PlotQuery())
def plot(study_id: str) -> Response:
    """Plot a value against one or two varied inputs."""
    store = service().store
    svg = plotting.study_svg(store, study_queries.get_study(store, study_id), **query(PlotQuery()))
    return Response(svg, mimetype="image/svg+xml")
