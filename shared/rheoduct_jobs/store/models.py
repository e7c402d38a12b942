"""The tables. JSON is kept as text, so that it reads back exactly as it was hashed."""

from typing import Any

from sqlalchemy import BigInteger, Column, Double, Index, Integer, LargeBinary, MetaData, Table, Text

metadata = MetaData(naming_convention={"uq": "uq_%(table_name)s_%(column_0_N_name)s", "pk": "pk_%(table_name)s"})
Serial = BigInteger().with_variant(Integer, "sqlite")

STATUSES = ("queued", "running", "succeeded", "failed", "cancelled")
OPEN = ("queued", "running")


def _lease_columns() -> list[Column[Any]]:
    """What `leases` needs of a unit of work. Times are seconds since the epoch, by the store's clock."""
    return [
        Column("status", Text, nullable=False),
        Column("attempts", Integer, nullable=False),
        Column("sent_at", Double),
        Column("lease", Text),
        Column("lease_until", Double),
        Column("deadline", Double),
    ]


jobs = Table(
    "jobs",
    metadata,
    Column("seq", Serial, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("kind", Text, nullable=False),
    *_lease_columns(),
    Column("progress", Double, nullable=False),
    Column("actor", Text, nullable=False),
    Column("design", Text),
    Column("revision", Integer),
    Column("note", Text),
    Column("idempotency_key", Text),
    Column("request_sha256", Text),
    Column("created_at", Text, nullable=False),
    Column("started_at", Text),
    Column("finished_at", Text),
    Column("inputs", Text, nullable=False),
    Column("inputs_si", Text, nullable=False),
    Column("provenance", Text, nullable=False),
    Column("error", Text),
    Column("result", Text),
    Index("ix_jobs_status", "status", "seq"),
    Index("ix_jobs_kind", "kind", "seq"),
    Index("ix_jobs_kind_status", "kind", "status", "seq"),
    Index("ix_jobs_design", "design", "revision", unique=True),
    Index("ix_jobs_idempotency", "actor", "idempotency_key", unique=True),
)

audit_events = Table(
    "audit_events",
    metadata,
    Column("seq", Serial, primary_key=True, autoincrement=False),
    Column("at", Text, nullable=False),
    Column("actor", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("data", Text, nullable=False),
    Column("previous_hash", Text, nullable=False),
    Column("hash", Text, nullable=False),
    Index("ix_audit_events_subject", "subject", "seq"),
)

flow_files = Table(
    "flow_files",
    metadata,
    Column("id", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("sha256", Text, nullable=False),
    Column("actor", Text, nullable=False),
    Column("created_at", Text, nullable=False),
    Column("options", Text, nullable=False),
    Column("curves", Text, nullable=False),
    Column("content", LargeBinary, nullable=False),
    Index("ix_flow_files_sha256", "sha256"),
)
