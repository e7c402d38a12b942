"""Where a command's jobs go: to a service by its address, or to the store on this machine."""

import time
from collections.abc import Callable
from typing import IO, Annotated, Any, Protocol
from urllib.parse import quote

import typer

from rheoduct_cli.ids import Index, short_id, whole_id
from rheoduct_cli.local_reading import LocalReader
from rheoduct_client import Client, Refused, Unreachable
from rheoduct_jobs.json_object import Json

Url = Annotated[
    str | None, typer.Option(envvar="RHEODUCT_URL", help="A running service. Without it, the local store is used.")
]


class Reader(Index, Protocol):
    flags: str
    """What another command needs to reach the same place."""

    def job(self, job_id: str) -> Json: ...
    def kinds(self) -> list[Json]: ...


class Backend(Reader, Protocol):
    """An id may be short, but for those of `finish`, `finish_study`, `is_study`, `approve` and `export`."""

    def submit(self, body: Any) -> Json: ...
    def finish(self, job_id: str, watch: Callable[[float], None]) -> Json: ...
    def upload(self, name: str, content: bytes, options: Json) -> Json: ...
    def jobs(self, **query: Any) -> list[Json]: ...
    def submit_study(self, body: Json) -> Json: ...
    def finish_study(self, study_id: str, watch: Callable[[Json], None]) -> Json: ...
    def steer_study(self, study_id: str, action: str) -> Json: ...
    def rerun(self, study_id: str, number: int) -> Json: ...
    def study(self, study_id: str) -> Json: ...
    def studies(self) -> list[Json]: ...
    def cases(self, study_id: str, limit: int, **choice: Any) -> list[Json]: ...
    def summary(self, study_id: str) -> Json: ...
    def study_file(self, study_id: str, name: str, units: str = "si") -> bytes: ...
    def is_study(self, record_id: str) -> bool: ...
    def approve(self, collection: str, record_id: str, body: Json) -> Json: ...
    def export(self, collection: str, record_id: str, file: IO[bytes], must_sign: bool) -> None: ...
    def signing_key(self) -> Json: ...
    def model(self, job_id: str, extension: str) -> bytes: ...


def reader(url: str | None) -> Reader:
    """It starts much sooner than a `backend`."""
    return Remote(url) if url else LocalReader()


def backend(url: str | None) -> Backend:
    if url:
        return Remote(url)
    from rheoduct_cli.local import Local

    return Local()


class Remote:
    def __init__(self, url: str) -> None:
        self.flags = f" --url {url}"
        self._client = Client(url, timeout=600, patience=20)

    def submit(self, body: Any) -> Json:
        return dict(self._client.request("POST", "/jobs", body))

    def finish(self, job_id: str, watch: Callable[[float], None]) -> Json:
        try:
            return self._client.wait(job_id, on_progress=lambda job: watch(job.progress)).document
        except KeyboardInterrupt:
            raise SystemExit(f"The job goes on. See it with: rheoduct show {short_id(job_id)}{self.flags}") from None

    def upload(self, name: str, content: bytes, options: Json) -> Json:
        return self._client.upload(name, content, **options)

    def starting_with(self, collection: str, prefix: str, limit: int) -> list[Json]:
        try:
            return list(self._client.request("GET", f"/{collection}", id_prefix=prefix, limit=limit)["items"])
        except Refused as refusal:
            if refusal.status != 422:
                raise
            raise SystemExit("The service is too old to look up a short id. Give all of it, from --json.") from None

    def job(self, job_id: str) -> Json:
        return self._client.job(whole_id(self, job_id, "jobs")).document

    def jobs(self, **query: Any) -> list[Json]:
        return list(self._client.request("GET", "/jobs", **query)["items"])

    def kinds(self) -> list[Json]:
        return list(self._client.request("GET", "/kinds")["items"])

    def submit_study(self, body: Json) -> Json:
        return dict(self._client.request("POST", "/studies", body))

    def finish_study(self, study_id: str, watch: Callable[[Json], None]) -> Json:
        while True:
            try:
                return self._client.wait_study(study_id, on_progress=lambda study: watch(study.document)).document
            except Unreachable as error:  # A night's study outlasts a restart of the service.
                typer.echo(f"{error} Still waiting; Ctrl-C stops watching.", err=True)
                time.sleep(5)

    def steer_study(self, study_id: str, action: str) -> Json:
        return dict(self._client.request("POST", f"/studies/{quote(self._study_id(study_id), safe='')}/{action}"))

    def rerun(self, study_id: str, number: int) -> Json:
        return self.steer_study(study_id, f"cases/{number}/job")

    def study(self, study_id: str) -> Json:
        return self._client.study(self._study_id(study_id)).document

    def studies(self) -> list[Json]:
        return list(self._client.request("GET", "/studies")["items"])

    def cases(self, study_id: str, limit: int, **choice: Any) -> list[Json]:
        return self._client.study_cases(self._study_id(study_id), limit=limit, **choice)

    def summary(self, study_id: str) -> Json:
        return self._client.study_summary(self._study_id(study_id))

    def study_file(self, study_id: str, name: str, units: str = "si") -> bytes:
        asked = None if units == "si" else units  # An older service takes none.
        return self._client.download(f"/studies/{self._study_id(study_id)}/{name}", units=asked)

    def is_study(self, record_id: str) -> bool:
        try:
            return bool(self.study(record_id).get("kind"))
        except Refused as refusal:
            if refusal.status != 404:
                raise
            return False

    def approve(self, collection: str, record_id: str, body: Json) -> Json:
        return dict(self._client.request("POST", f"/{collection}/{quote(record_id, safe='')}/approval", body))

    def export(self, collection: str, record_id: str, file: IO[bytes], must_sign: bool) -> None:
        if collection == "jobs":
            file.write(self._client.export(record_id, signed=must_sign))
        else:
            self._client.export_study(record_id, file, signed=must_sign)

    def signing_key(self) -> Json:
        return self._client.signing_key()

    def model(self, job_id: str, extension: str) -> bytes:
        return self._client.download(f"/jobs/{whole_id(self, job_id, 'jobs')}/model.{extension}")

    def _study_id(self, given: str) -> str:
        return whole_id(self, given, "studies")
