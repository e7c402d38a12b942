"""What can be read on this machine without loading the solvers."""

import functools
from typing import TYPE_CHECKING

from rheoduct_cli.descriptions import described_kinds
from rheoduct_cli.ids import whole_id
from rheoduct_cli.this_machine import local_store
from rheoduct_jobs.json_object import Json

if TYPE_CHECKING:
    from rheoduct_jobs.store.database import Store


class LocalReader:
    flags = ""

    @functools.cached_property
    def store(self) -> "Store":
        return local_store()

    def starting_with(self, collection: str, prefix: str, limit: int) -> list[Json]:
        from rheoduct_jobs.store import queries

        return queries.starting_with(self.store, collection, prefix, limit)

    def job(self, job_id: str) -> Json:
        from rheoduct_jobs.store import queries

        return queries.get_job(self.store, whole_id(self, job_id, "jobs"))

    def kinds(self) -> list[Json]:
        return described_kinds()
