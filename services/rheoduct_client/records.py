"""The service's documents, as dictionaries with a few conveniences."""

from __future__ import annotations

import importlib
from typing import Any

from rheoduct_client.errors import JobFailed


class Job:
    """A job. `document` is all that the service sent. Asking for the result of a job that has none raises JobFailed."""

    def __init__(self, document: dict[str, Any]) -> None:
        self.document = document
        self.id: str = document["id"]
        self.status: str = document["status"]
        self.progress: float = document["progress"]

    @property
    def result(self) -> dict[str, Any]:
        if self.document["result"] is None:
            raise JobFailed(self.document)
        return dict(self.document["result"])

    @property
    def values(self) -> dict[str, Any]:
        """The result's values, in SI."""
        return dict(self.result["values"])

    @property
    def warnings(self) -> list[dict[str, str]]:
        return list(self.result["warnings"])

    def dataframe(self, table: str) -> Any:
        """A table as a pandas DataFrame, with its units in `attrs["units"]`."""
        tables = self.result["tables"]
        if table not in tables:
            raise KeyError(f"The job has no table {table!r}. It has: {', '.join(tables)}.")
        frame = importlib.import_module("pandas").DataFrame(tables[table])
        frame.attrs["units"] = {name: self.result["units"][name] for name in tables[table]}
        return frame

    def __repr__(self) -> str:
        return f"<Job {self.id} {self.document['kind']} {self.status}>"


class Study:
    """A study's progress. `done` includes `failed`, and `document` is all that the service sent."""

    def __init__(self, document: dict[str, Any]) -> None:
        self.document = document
        self.id: str = document["id"]
        self.status: str = document["status"]
        self.total: int = document["total"]
        self.done: int = document["done"]
        self.failed: int = document["failed"]
        self.seconds_remaining: float | None = document["seconds_remaining"]

    def __repr__(self) -> str:
        return f"<Study {self.id} {self.status}: {self.done} of {self.total} done, {self.failed} failed>"
