"""Running totals of ended jobs, so that reading the metrics costs the same however many jobs are stored."""

import bisect
from datetime import datetime
from typing import Any

from sqlalchemy import Row, func, select, text

from rheoduct_jobs.store.database import Store, Transaction
from rheoduct_jobs.store.models import OPEN, job_tallies, jobs, studies

BUCKETS = (0.01, 0.1, 1.0, 10.0, 60.0, 600.0)
"""Upper bounds of run time, in s. A tally holds the bucket's position, so these may only be added to at the end."""
_ADD = text(
    """INSERT INTO job_tallies (kind, outcome, bucket, jobs, seconds) VALUES (:kind, :outcome, :bucket, 1, :seconds)
    ON CONFLICT (kind, outcome, bucket)
    DO UPDATE SET jobs = job_tallies.jobs + 1, seconds = job_tallies.seconds + excluded.seconds"""
)


def count(transaction: Transaction, kind: str, outcome: str, started_at: str | None) -> None:
    """`outcome` is succeeded, cancelled, or the code of an error."""
    seconds = max(0.0, transaction.now - datetime.fromisoformat(started_at).timestamp()) if started_at else 0.0
    tally = {"kind": kind, "outcome": outcome, "bucket": bisect.bisect_left(BUCKETS, seconds), "seconds": seconds}
    transaction.connection.execute(_ADD, tally)


def read(store: Store) -> tuple[list[Row[Any]], dict[str, Any]]:
    """The tallies, and the state of the queues."""
    queued = jobs.c.status == "queued"
    queries = {
        "queued": select(func.count()).where(queued),
        "running": select(func.count()).where(jobs.c.status == "running"),
        "oldest": select(jobs.c.created_at).where(queued).order_by(jobs.c.seq).limit(1),
        "cases_waiting": select(func.sum(studies.c.total - studies.c.done)).where(studies.c.status.in_(OPEN)),
        "cases_failed": select(func.sum(studies.c.failed)),
    }
    with store.read() as connection:
        state = {name: connection.execute(query).scalar() for name, query in queries.items()}
        return list(connection.execute(select(job_tallies))), state
