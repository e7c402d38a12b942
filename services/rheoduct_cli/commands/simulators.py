"""Commands that connect other programs."""

from pathlib import Path
from typing import Annotated

import typer

from rheoduct_cli.backends import Url, backend
from rheoduct_cli.options import Output
from rheoduct_cli.printing import print_json
from rheoduct_cli.reports import write
from rheoduct_client.client import DEFAULT_URL
from rheoduct_jobs.line_models.carriers import CARRIERS
from rheoduct_jobs.settings import Settings


def fmu(job_id: Annotated[str, typer.Argument(metavar="JOB")], output: Output = None, url: Url = None) -> None:
    """Write a stored pipeline as an FMI 2 co-simulation unit, which calls the service.

    A line-model job gives the unit that `rheoduct model` writes, which needs no service.
    """
    source = backend(url)
    if (job := source.job(job_id))["kind"] == "line-model":
        unit = source.model(job["id"], "fmu")
    else:
        from rheoduct_cli.fmu.build import build_fmu

        unit = build_fmu(job, url or Settings.from_environment().public_url or DEFAULT_URL)
    write(unit, output or Path(f"{job['id']}.fmu"))


def model(
    job_id: Annotated[str, typer.Argument(metavar="JOB")],
    output: Annotated[Path, typer.Option("--output", "-o", help="A file that ends in .fmu, .xlsx or .py.")],
    url: Url = None,
) -> None:
    """Write a line-model job as an FMU, a workbook or a Python file, which need no service."""
    if (extension := output.suffix.lower().lstrip(".")) not in CARRIERS:
        raise typer.BadParameter(f"The name must end in .{', .'.join(CARRIERS)}.", param_hint="--output")
    write(backend(url).model(job_id, extension), output)


def openapi() -> None:
    """Print the OpenAPI document."""
    from rheoduct_api.api_docs import document
    from rheoduct_api.app import create_routes

    print_json(document(create_routes(), Settings.from_environment().public_url))
