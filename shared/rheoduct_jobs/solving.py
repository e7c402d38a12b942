"""A solve, and how its end is told: an expected failure carries advice, and a crash is logged."""

import logging

from rheoduct.outcomes import InputError, Progress, SolveError, no_progress
from rheoduct_jobs.inputs.schema import Json
from rheoduct_jobs.kind import Kind
from rheoduct_jobs.provenance import computed_by
from rheoduct_jobs.store.lifecycle import Ending

log = logging.getLogger("rheoduct.solver")


def solve(
    kind: Kind,
    inputs_si: Json,
    progress: Progress = no_progress,
    *,
    tables: bool = True,
    slope: bool = True,
    job_id: str = "",
) -> Ending:
    """Neither sort of failure is retried: the same inputs would fail the same way."""
    try:
        return Ending("succeeded", kind.solve(inputs_si, progress, tables=tables, slope=slope), None, computed_by(kind))
    except SolveError as error:
        code, message = "no-solution", str(error)
    except InputError as error:
        code, message = "invalid-input", f"inputs.{error}"
    except Exception as error:
        log.exception("The solver crashed.", extra={"job_id": job_id})
        code, message = "internal", f"The solver crashed ({type(error).__name__}). The log has the details."
    return Ending("failed", None, {"code": code, "message": message}, computed_by(kind))
