"""What the client raises. It never returns a number in place of an error."""

from __future__ import annotations

from typing import Any


class RheoductError(Exception):
    """The base of the client's errors."""


class Unreachable(RheoductError):
    """The service gave no usable answer, even after retries."""


class Refused(RheoductError):
    """The service turned the request down. `fields` maps each field at fault to what would be right."""

    def __init__(self, status: int, problem: dict[str, Any]) -> None:
        self.status = status
        self.problem = problem
        self.fields: dict[str, str] = {fault["field"]: fault["message"] for fault in problem.get("errors", [])}
        faults = [f"  {field}: {message}" for field, message in self.fields.items()]
        super().__init__("\n".join([str(problem.get("detail", f"HTTP {status}")), *faults]))


class JobFailed(RheoductError):
    """A job has no result. `job` is its document."""

    def __init__(self, job: dict[str, Any]) -> None:
        self.job = job
        reason = f": {job['error']['message']}" if job.get("error") else "."
        super().__init__(f"Job {job['id']} has no result. Its status is {job['status']}{reason}")
