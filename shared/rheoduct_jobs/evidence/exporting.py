"""Making a bundle: one ZIP file with all the evidence for a job or a study. It comes in pieces, as it is made."""

import hashlib
import io
import logging
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from sqlalchemy import Connection

from rheoduct_jobs.evidence import seals, signing
from rheoduct_jobs.evidence.bundle import STREAMED, original_name
from rheoduct_jobs.evidence.key_files import CannotSign
from rheoduct_jobs.evidence.seals import as_member
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Conflict
from rheoduct_jobs.store import audit, files, queries, study_queries, study_seals
from rheoduct_jobs.store.database import Store, to_text

log = logging.getLogger("rheoduct.signing")


class Export(NamedTuple):
    """The export is recorded just before its last piece."""

    signed: bool
    pieces: Iterator[bytes]


def export_job(store: Store, job_id: str, actor: str, *, must_sign: bool = False) -> Export:
    from rheoduct_jobs.evidence.calculation_sheet import calculation_sheet

    job = queries.get_job(store, job_id)
    sheet = calculation_sheet(job, job_of=lambda fit: queries.get_job(store, fit))
    members = {"sheet.html": sheet.encode(), "job.json": as_member(job)}
    members |= _history(store, "job", job)
    signed = _can_sign(store, actor, must_sign)
    whole = b"".join(_pack(store, actor, "job", job_id, {name: [text] for name, text in members.items()}, signed))
    return Export(signed, iter([whole]))


def export_study(store: Store, study: Json, table: Iterable[bytes], actor: str, *, must_sign: bool = False) -> Export:
    """`table` is its CSV file. One chunk of cases is in memory at a time."""
    study_id = study["id"]
    if study["status"] != "succeeded":
        raise Conflict(f"Only a finished study can be exported, and this one's status is {study['status']}.")
    with store.read() as connection:
        end = study_seals.last_end(connection, study_id)
        chunks = study_seals.standing_chunks(study_seals.chunk_events(connection, study_id))

    def require_unchanged(connection: Connection) -> None:
        status = study_queries.progress_row(connection, study_id).status
        same = study_seals.result_sha256(study["provenance"], chunks) == study["result_sha256"]
        if not same or status != "succeeded" or study_seals.last_end(connection, study_id) != end:
            raise Conflict("The study was retried during its export. Export it again when it has finished.")

    members: dict[str, Iterable[bytes]] = {"study.json": [as_member(study)]}
    members |= {name: [text] for name, text in _history(store, "study", study).items()}
    members |= {
        "results.csv": table,
        "plan.jsonl": _lines(study_seals.plan_texts(store, study_id)),
        "results.jsonl": _lines(study_seals.stored_results(store, chunks)),
        "chunks.jsonl": _lines(map(to_text, _chunk_events(store, study_id))),
    }
    signed = _can_sign(store, actor, must_sign)
    return Export(signed, _pack(store, actor, "study", study_id, members, signed, require_unchanged))


def _chunk_events(store: Store, study_id: str) -> Iterator[Json]:
    """A slow download must not hold a connection."""
    after = 0
    while True:
        with store.read() as connection:
            batch = study_seals.chunk_batch(connection, study_id, after)
        if not batch:
            return
        yield from batch
        after = batch[-1]["seq"]


def _lines(texts: Iterable[str]) -> Iterator[bytes]:
    return (f"{text}\n".encode() for text in texts)


def _history(store: Store, noun: str, record: Json) -> dict[str, bytes]:
    """What the record drew on, the events of all of them, and their lineage."""
    from rheoduct_jobs.evidence.lineage import prov_json

    members, jobs, stored_files, upstream = {}, [], [], record["provenance"]["upstream"]
    for source in upstream:
        if source["type"] == "job":
            jobs.append(queries.get_job(store, source["id"]))
            members[f"upstream/{source['id']}.json"] = as_member(jobs[-1])
        elif source["type"] == "file":
            stored_files.append(file := files.get_file(store, source["id"]))
            members[f"files/{source['id']}.json"] = as_member(file)
            members[original_name(file)] = files.file_content(store, source["id"])[1]
    with store.read() as connection:
        events = [
            event
            for subject in (record, *upstream)
            for event in audit.events_of(connection, subject["id"], but="study.chunk")
        ]
    lineage = prov_json([(noun, record), *(("job", job) for job in jobs)], stored_files)
    events.sort(key=lambda event: event["seq"])
    return members | {"events.json": as_member(events), "prov.json": lineage.encode()}


def _can_sign(store: Store, actor: str, must_sign: bool) -> bool:
    """Without the key the evidence is still worth having, so it goes out unsigned unless the caller insists."""
    try:
        with store.write() as transaction:
            signing.signer(store, transaction, actor)
    except CannotSign as fault:
        if must_sign:
            raise
        log.warning("A bundle goes out unsigned. %s", fault)
        return False
    return True


class _Outlet(io.RawIOBase):
    """A file that cannot seek, and gives up what was written to it."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, content: Any) -> int:
        self._pieces.append(bytes(content))
        return len(content)

    def take(self) -> bytes:
        taken, self._pieces = b"".join(self._pieces), []
        return taken


def _pack(
    store: Store,
    actor: str,
    noun: str,
    record_id: str,
    members: dict[str, Iterable[bytes]],
    signed: bool,
    last_check: Callable[[Connection], None] | None = None,
) -> Iterator[bytes]:
    # A job's bundle is small, and is written with each size before its member, which more readers understand.
    outlet, whole, hashes = _Outlet(), io.BytesIO(), {}
    with zipfile.ZipFile(whole if noun == "job" else outlet, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, pieces in members.items():
            digest, entry = hashlib.sha256(), zipfile.ZipInfo(name, time.localtime()[:6])
            entry.compress_type = zipfile.ZIP_DEFLATED
            with archive.open(entry, "w", force_zip64=name in STREAMED) as member:
                for piece in pieces:
                    digest.update(piece)
                    member.write(piece)
                    if packed := outlet.take():
                        yield packed
            hashes[name] = digest.hexdigest()
        with store.write() as transaction:
            if last_check:
                last_check(transaction.connection)
            signer = signing.signer(store, transaction, actor) if signed else None
            sealed = seals.seal(transaction, signer, actor, noun, record_id, hashes)
        for name, content in sealed.items():
            archive.writestr(name, content)
    yield whole.getvalue() + outlet.take()
