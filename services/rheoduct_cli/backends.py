"""Where a command's jobs go: to a service by its address, or to the store on this machine."""

from collections.abc import Callable
from typing import Annotated, Any, Protocol

import typer

from rheoduct_client import Client

Json = dict[str, Any]
Url = Annotated[
    str | None, typer.Option(envvar="RHEODUCT_URL", help="A running service. Without it, the local store is used.")
]


class Backend(Protocol):
    def submit(self, body: Any) -> Json: ...
    def finish(self, job_id: str, watch: Callable[[float], None]) -> Json: ...
    def upload(self, name: str, content: bytes, options: Json) -> Json: ...
    def job(self, job_id: str) -> Json: ...
    def jobs(self, **query: Any) -> list[Json]: ...
    def kinds(self) -> list[Json]: ...


def backend(url: str | None) -> Backend:
    if url:
        return Remote(url)
    from rheoduct_cli.local import Local

    return Local()


class Remote:
    def __init__(self, url: str) -> None:
        self._url = url
        self._client = Client(url, patience=20)

    def submit(self, body: Any) -> Json:
        return dict(self._client.request("POST", "/jobs", body))

    def finish(self, job_id: str, watch: Callable[[float], None]) -> Json:
        try:
            return self._client.wait(job_id, on_progress=lambda job: watch(job.progress)).document
        except KeyboardInterrupt:
            raise SystemExit(f"The job goes on. See it with: rheoduct show {job_id} --url {self._url}") from None

    def upload(self, name: str, content: bytes, options: Json) -> Json:
        return self._client.upload(name, content, **options)

    def job(self, job_id: str) -> Json:
        return self._client.job(job_id).document

    def jobs(self, **query: Any) -> list[Json]:
        return list(self._client.request("GET", "/jobs", **query)["items"])

    def kinds(self) -> list[Json]:
        return list(self._client.request("GET", "/kinds")["items"])
