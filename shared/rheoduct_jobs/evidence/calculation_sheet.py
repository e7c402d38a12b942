"""A job's calculation sheet: one HTML file that prints, and loads nothing."""

import base64

import jinja2

from rheoduct_jobs.display import approver, moment
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from rheoduct_jobs.views import answer, exports, presentation
from rheoduct_jobs.views.input_rows import input_rows
from rheoduct_jobs.views.likely_band import band_advice
from rheoduct_jobs.views.pump_duty import pump_duty
from rheoduct_jobs.views.unit_systems import SYSTEMS, converted
from rheoduct_jobs.views.used_fluid import JobOf, UsedFluid
from rheoduct_jobs.views.warnings import for_reading

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("rheoduct_jobs.evidence"), autoescape=True, trim_blocks=True
)
_TEMPLATES.filters.update(approver=approver, moment=moment)
_MOST_ROWS = 120


def calculation_sheet(job: Json, units: str = "si", job_of: JobOf | None = None) -> str:
    """`job_of` gets the fit that the fluid came from, for its name and its measured points."""
    kind, result = kind_named(job["kind"]), converted(exports.result_of(job), units)
    fluid = UsedFluid.of(job, job_of)
    return _TEMPLATES.get_template("calculation_sheet.html").render(
        job=job,
        kind=kind,
        duty=pump_duty(job, units),
        fluid=fluid and fluid.name,
        flow_curve=fluid and _embedded(fluid.svg(units)),
        band_advice=band_advice(result),
        shortfall=answer.shortfall(result),
        warnings=for_reading(result["warnings"], kind.schema, job["inputs"]),
        units=units,
        system=SYSTEMS[units],
        inputs=input_rows(kind, job, units),
        values=presentation.value_rows(kind, result, 5),
        table_errors=presentation.table_errors(kind, result),
        tables=presentation.table_views(kind, result, _MOST_ROWS, 5),
        plots={
            kind.plots[name].title: _embedded(exports.plot_svg(job, name, units)) for name in exports.plot_names(job)
        },
    )


def _embedded(svg: str) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
