"""Jobs without a service: solved here by the worker's own function, and recorded in the local store."""

import contextlib
import functools
import time
from collections.abc import Callable
from typing import IO, Any

from rheoduct_cli.ids import whole_id
from rheoduct_cli.local_reading import LocalReader
from rheoduct_cli.local_studies import see_through
from rheoduct_cli.this_machine import existing_store, local_actor, refuse_on_windows
from rheoduct_jobs.evidence import signing
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.line_models.carriers import carried
from rheoduct_jobs.refusals import Conflict, Missing
from rheoduct_jobs.running import evidence, jobs, studies, uploads
from rheoduct_jobs.running.caller import Caller
from rheoduct_jobs.running.listings import JobsQuery
from rheoduct_jobs.store import queries, study_queries
from rheoduct_jobs.store.keys import Identity
from rheoduct_jobs.store.models import OPEN
from rheoduct_jobs.studies import plotting, results
from rheoduct_worker.attempts import Runner, run_job


class Local(LocalReader):
    @functools.cached_property
    def caller(self) -> Caller:
        """Whoever can open the store can change anything in it."""
        return Caller(self.store, Identity(local_actor(), "admin"))

    def submit(self, body: Any) -> Json:
        self.kinds()  # They are loaded now, so keeping them for `show` costs little.
        return jobs.submit(self.caller, body)

    def finish(self, job_id: str, watch: Callable[[float], None]) -> Json:
        try:
            run_job(Runner(self.store), job_id, watch)
            while queries.job_status(self.store, job_id) in OPEN:  # A service on the same store has taken it.
                time.sleep(0.1)
        except KeyboardInterrupt:
            with contextlib.suppress(Conflict):
                jobs.cancel(self.caller, job_id)
        return self.job(job_id)

    def upload(self, name: str, content: bytes, options: Json) -> Json:
        return uploads.upload(self.caller, name, content, options)

    def jobs(self, **query: Any) -> list[Json]:
        given = {name: value for name, value in query.items() if value is not None}
        return list(queries.list_jobs(self.store, **JobsQuery().read(given))["items"])

    def submit_study(self, body: Json) -> Json:
        refuse_on_windows("A local study")
        return studies.start(self.caller, body)

    def finish_study(self, study_id: str, watch: Callable[[Json], None]) -> Json:
        return see_through(self.store, study_id, watch)

    def steer_study(self, study_id: str, action: str) -> Json:
        if action != "cancel":
            refuse_on_windows("A local study")
        return studies.steer(self.caller, self._study_id(study_id), action)

    def rerun(self, study_id: str, number: int) -> Json:
        return jobs.rerun_case(self.caller, self._study_id(study_id), number)

    def study(self, study_id: str) -> Json:
        return study_queries.get_study(self.store, self._study_id(study_id))

    def studies(self) -> list[Json]:
        return list(study_queries.list_studies(self.store)["items"])

    def cases(self, study_id: str, limit: int, **choice: Any) -> list[Json]:
        return list(results.case_page(self.store, self._study_id(study_id), limit=limit, **choice)["items"])

    def summary(self, study_id: str) -> Json:
        return studies.summarised(self.caller, self._study_id(study_id))

    def study_file(self, study_id: str, name: str, units: str = "si") -> bytes:
        study = self.study(study_id)
        if name == "plot.svg":
            return plotting.study_svg(self.store, study, units=units).encode()
        pieces = results.csv_pieces if name == "results.csv" else results.xlsx_pieces
        return b"".join(pieces(self.store, study, units))

    def is_study(self, record_id: str) -> bool:
        try:
            return bool(study_queries.study_status(self.store, record_id))
        except Missing:
            return False

    def approve(self, collection: str, record_id: str, body: Json) -> Json:
        return evidence.approve(self.caller, collection, record_id, body)

    def export(self, collection: str, record_id: str, file: IO[bytes], must_sign: bool) -> None:
        file.writelines(evidence.export(self.caller, collection, record_id, must_sign=must_sign).pieces)

    def signing_key(self) -> Json:
        return signing.describe(existing_store(), local_actor())

    def model(self, job_id: str, extension: str) -> bytes:
        return carried(self.job(job_id), extension)

    def _study_id(self, given: str) -> str:
        return whole_id(self, given, "studies")
