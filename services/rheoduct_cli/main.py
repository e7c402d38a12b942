"""The entry point: it lists the commands, and turns expected errors into a message and an exit code."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from rheoduct_cli.commands import audit, comparing, evidence, fitting, jobs, keys, servers, simulators, studies
from rheoduct_client import RheoductError
from rheoduct_jobs.refusals import Busy, Conflict, Forbidden, Missing, Refused, SetupError

app = typer.Typer(
    help="Flow of non-Newtonian fluids in pipes and ducts.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_PANELS: dict[str, list[Callable[..., None]]] = {
    "Calculate": [jobs.run, fitting.fit, jobs.kinds, jobs.jobs, jobs.show, comparing.compare],
    "Show how it was done": [evidence.sheet, evidence.approve, evidence.export, evidence.replay],
    "Connect": [simulators.model, simulators.fmu, simulators.openapi],
    "Operate": [servers.serve, servers.api, servers.worker, servers.migrate],
}
for panel, commands in _PANELS.items():
    for command in commands:
        app.command(rich_help_panel=panel)(command)
studies.app.command()(evidence.approve)
studies.app.command()(evidence.export)
app.add_typer(studies.app, name="study", rich_help_panel="Calculate")
app.add_typer(audit.app, name="audit", rich_help_panel="Show how it was done")
app.add_typer(keys.app, name="keys", rich_help_panel="Operate")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib import metadata

        print(f"rheoduct {metadata.version('rheoduct')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", help="Print the version.", callback=_print_version)] = False,
) -> None:
    """The options that come before a command."""


def main() -> None:
    # Two processes with two BLAS threads each run several times slower than with one. Children inherit this.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    # On its way out, Python would take every loaded module apart: a quarter of a short command's time.
    atexit.register(gc.freeze)
    encoding = None
    if sys.platform == "win32":
        signal.signal(signal.SIGBREAK, signal.default_int_handler)
        # A pipe or a file would get the local code page, which lacks the field's symbols, and which `run` cannot read.
        encoding = None if os.environ.get("PYTHONIOENCODING") else "utf-8"
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding=encoding, errors="backslashreplace")  # type: ignore[union-attr]
    try:
        # Expanded, "mud [1].csv" would read "mud 1.csv", and a reason with a % or a ~ in it would change.
        app(prog_name="rheoduct", windows_expand_args=False)
    except Refused as refusal:
        sys.exit("\n".join(["The input is refused.", *(f"  {field}: {message}" for field, message in refusal.faults)]))
    except (RheoductError, Missing, Conflict, Forbidden, Busy, SetupError) as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except Exception as error:
        from rheoduct_jobs.store.database import UNAVAILABLE

        if not isinstance(error, UNAVAILABLE):
            raise
        sys.exit(f"The database is down, full or busy: {getattr(error, 'orig', error)}")
