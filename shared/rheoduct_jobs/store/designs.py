"""Designs: the jobs that share a name, as numbered revisions."""

from collections.abc import Callable, Iterator
from typing import Any

from sqlalchemy import func, select

from rheoduct_jobs.inputs.names import NAMED, name_of
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Missing, quoted
from rheoduct_jobs.store import queries
from rheoduct_jobs.store.database import Store
from rheoduct_jobs.store.models import jobs

_MOST_CHANGES = 200
_SHOWN = ("revision", "id", "kind", "status", "actor", "note", "created_at", "approval")


def leaves(document: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Each value by its dotted path. A list of numbers counts as one value. Nodes and links go by their names."""
    if path in NAMED and isinstance(document, list):
        document = {name_of(item): {key: item[key] for key in item if key != "name"} for item in document}
    if isinstance(document, dict) or (isinstance(document, list) and any(isinstance(item, dict) for item in document)):
        for key, item in document.items() if isinstance(document, dict) else enumerate(document):
            yield from leaves(item, f"{path}.{key}" if path else str(key))
    else:
        yield path, document


def _changes(before: Json, after: Json) -> list[Json]:
    old, new = dict(leaves(before)), dict(leaves(after))
    changed = [path for path in {**new, **old} if old.get(path) != new.get(path)]
    rows = [{"path": path, "before": old.get(path), "after": new.get(path)} for path in changed[:_MOST_CHANGES]]
    return rows + [{"path": f"and {len(changed) - len(rows)} more", "before": None, "after": None}] * (
        len(changed) > len(rows)
    )


def _compared(job: Json) -> tuple[Json, Json]:
    """Inputs are compared in SI, so that writing 0.05 for "50 mm" is no change."""
    inputs = {"kind": job["kind"], **job["provenance"]["inputs_si"]}
    if "fluid" in inputs:
        inputs["fluid"] = {
            key: item for key, item in inputs["fluid"].items() if key not in ("uncertainty", "fit_warnings")
        }
    result = job["result"] or {"values": {}, "warnings": []}
    return inputs, {**result["values"], "warnings": sorted({warning["code"] for warning in result["warnings"]})}


def history(
    store: Store,
    name: str,
    describe: Callable[[Json | None, Json], Json],
    *,
    limit: int = 50,
    cursor: int | None = None,
) -> Json:
    """The latest `limit` revisions below `cursor`, oldest first. A design is `approved` if its last revision is.

    `describe` adds to each revision. It is given the job before, if that was read, and the revision's own.
    """
    named = jobs.c.design == name
    query = (
        select(jobs)
        .where(named, jobs.c.revision < min(cursor or 2**31 - 1, 2**31 - 1))
        .order_by(jobs.c.revision.desc())
    )
    with store.read() as connection:
        last = select(jobs.c.id, jobs.c.revision).where(named).order_by(jobs.c.revision.desc()).limit(1)
        if not name.isprintable() or not (latest := connection.execute(last).first()):
            raise Missing(f"There is no design {quoted(name)}.")
        rows = connection.execute(query.limit(limit + 1)).all()[::-1]
        approvals = {job_id: queries.approval_of(connection, job_id) for job_id in {latest.id, *(r.id for r in rows)}}
    revisions, before = [], None
    for row in rows:
        job = queries.document(row._asdict(), approvals[row.id])
        revisions.append({key: job[key] for key in _SHOWN} | describe(before, job))
        before = job
    return {
        "name": name,
        "latest": latest.revision,
        "approved": approvals[latest.id] is not None,
        "revisions": revisions[-limit:],
        "next": str(revisions[1]["revision"]) if len(revisions) > limit else None,
    }


def get_design(store: Store, name: str, **page: Any) -> Json:
    """Its history for programs: what changed in each revision, by path and in SI."""
    units: dict[str, str] = {}

    def describe(before: Json | None, job: Json) -> Json:
        result, changes = job["result"] or {}, map(_changes, _compared(before or job), _compared(job))
        units.update(result.get("units", {}))
        return {
            "values": result.get("values", {}),
            "units": dict(units),
            "tables_changed": before is not None and result.get("tables") != (before["result"] or {}).get("tables"),
            "changes": dict(zip(("inputs", "results"), changes, strict=True)),
        }

    return history(store, name, describe, **page)


def list_designs(store: Store, *, limit: int = 50, cursor: int | None = None) -> Json:
    """Each design by its last revision, most recently changed first."""
    others = jobs.alias()
    last = select(func.max(others.c.revision)).where(others.c.design == jobs.c.design).scalar_subquery()
    columns = (jobs.c[name] for name in ("seq", "id", "design", "revision", "kind", "status", "created_at"))
    query = select(*columns).where(jobs.c.design.is_not(None), jobs.c.revision == last)
    rows, following = queries.page(store, jobs, query, limit=limit, cursor=cursor)
    with store.read() as connection:
        items = [
            {
                "name": row.design,
                "latest": row.revision,
                "kind": row.kind,
                "status": row.status,
                "changed_at": row.created_at,
            }
            | {"approved": queries.approval_of(connection, row.id) is not None}
            for row in rows
        ]
    return {"items": items, "next": following}
