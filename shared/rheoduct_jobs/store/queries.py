"""Reading jobs."""

import re
from collections.abc import Mapping
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, Select, Table, bindparam, false, select

from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Missing, quoted
from rheoduct_jobs.store import audit
from rheoduct_jobs.store.database import Store, from_text
from rheoduct_jobs.store.models import audit_events, jobs, metadata

_SUMMARY: tuple[str, ...] = ("id", "kind", "status", "progress", "design", "revision", "note", "actor", "attempts")
_SUMMARY += ("created_at", "started_at", "finished_at")
_BY_ID = select(jobs).where(jobs.c.id == bindparam("id"))
_APPROVAL = select(audit_events).where(
    audit_events.c.subject == bindparam("id"), audit_events.c.action == "job.approved"
)
_STATUS = select(jobs.c.status).where(jobs.c.id == bindparam("id"))


def by_id(connection: Connection, query: Select[Any], record_id: str, noun: str) -> Row[Any]:
    """The one row of a query that takes an `id`."""
    row = connection.execute(query, {"id": record_id}).first() if re.fullmatch(r"[0-9a-f-]{36}", record_id) else None
    if row is None:
        raise Missing(f"There is no {noun} {quoted(record_id)}.")
    return row


def job_row(connection: Connection, job_id: str) -> Row[Any]:
    return by_id(connection, _BY_ID, job_id, "job")


def approval(event: Json) -> Json:
    return {"actor": event["actor"], "at": event["at"], **event["data"]}


def approval_of(connection: Connection, job_id: str) -> Json | None:
    row = connection.execute(_APPROVAL, {"id": job_id}).first()
    return approval(audit.document(row)) if row else None


def document(row: Mapping[str, Any], approved: Json | None = None) -> Json:
    """A job as clients see it."""
    inputs = from_text(row["inputs"])
    return {
        **{name: row[name] for name in _SUMMARY},
        "inputs": inputs,
        "result": from_text(row["result"]),
        "error": from_text(row["error"]),
        "approval": approved,
        "provenance": {"inputs": inputs, "inputs_si": from_text(row["inputs_si"]), **from_text(row["provenance"])},
    }


def get_job(store: Store, job_id: str) -> Json:
    with store.read() as connection:
        row = job_row(connection, job_id)
        return document(row._asdict(), approval_of(connection, job_id) if row.status == "succeeded" else None)


def job_status(store: Store, job_id: str) -> str:
    with store.read() as connection:
        return str(by_id(connection, _STATUS, job_id, "job").status)


def page(
    store: Store, table: Table, query: Select[Any], *, limit: int, cursor: int | None, **filters: str | None
) -> tuple[list[Row[Any]], str | None]:
    """Rows, newest first, and the cursor of the next page. Paging by key keeps the cost flat as the table grows."""
    if (prefix := filters.pop("id_prefix", None)) is not None:
        query = query.where(_id_starts(store, table, prefix))
    query = query.where(*(table.c[name] == value for name, value in filters.items() if value is not None))
    if cursor is not None:
        query = query.where(table.c.seq < cursor)
    with store.read() as connection:
        rows = list(connection.execute(query.order_by(table.c.seq.desc()).limit(limit + 1)))
    return rows[:limit], str(rows[limit - 1].seq) if len(rows) > limit else None


def _id_starts(store: Store, table: Table, prefix: str) -> ColumnElement[bool]:
    """SQLite's LIKE would not use the index, and PostgreSQL's order of text depends on its locale."""
    if not re.fullmatch(r"[0-9a-f-]+", prefix):
        return false()
    return table.c.id.between(prefix, f"{prefix}~") if store.is_sqlite else table.c.id.startswith(prefix)


def list_jobs(store: Store, *, limit: int = 50, cursor: int | None = None, **filters: str | None) -> Json:
    """A page of jobs, without their inputs, results and provenance."""
    query = select(jobs.c.seq, jobs.c.error, *(jobs.c[name] for name in _SUMMARY))
    rows, following = page(store, jobs, query, limit=limit, cursor=cursor, **filters)
    items = [{**{name: getattr(row, name) for name in _SUMMARY}, "error": from_text(row.error)} for row in rows]
    return {"items": items, "next": following}


def starting_with(store: Store, collection: str, prefix: str, limit: int) -> list[Json]:
    """The id, kind and time of the newest "jobs" or "studies" whose ids start so."""
    table = metadata.tables[collection]
    query = select(table.c.seq, table.c.id, table.c.kind, table.c.created_at)
    return [row._asdict() for row in page(store, table, query, limit=limit, cursor=None, id_prefix=prefix)[0]]


def latest_jobs(store: Store, kinds: tuple[str, ...], *, limit: int, status: str | None = None) -> list[Json]:
    """The newest jobs of any of these kinds, as `list_jobs` gives them."""
    found = [job for kind in kinds for job in list_jobs(store, kind=kind, status=status, limit=limit)["items"]]
    return sorted(found, key=lambda job: job["created_at"], reverse=True)[:limit]


def list_events(store: Store, *, limit: int = 50, cursor: int | None = None, **filters: str | None) -> Json:
    rows, following = page(store, audit_events, select(audit_events), limit=limit, cursor=cursor, **filters)
    return {"items": [audit.document(row) for row in rows], "next": following}
