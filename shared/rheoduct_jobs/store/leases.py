"""Leases on units of work: whoever holds one is the only one who may end that unit."""

import functools
import secrets
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row, Table, Update, bindparam, func, select

from rheoduct_jobs.settings import Settings
from rheoduct_jobs.store.database import Store, Transaction

MAX_ATTEMPTS = 3
RESEND_AFTER_SECONDS = 3.0
RELEASED = {"lease": None, "lease_until": None, "deadline": None}


@dataclass(frozen=True)
class Lease:
    table: Table
    id: str
    token: str


@functools.cache
def _claim_statement(table: Table) -> Update:
    queued = (table.c.id == bindparam("target")) & (table.c.status == "queued")
    return table.update().where(queued).values(status="running", attempts=table.c.attempts + 1).returning(table)


@functools.cache
def _held_statement(table: Table) -> Update:
    return table.update().where((table.c.id == bindparam("target")) & (table.c.lease == bindparam("token")))


def claim(
    transaction: Transaction, settings: Settings, table: Table, unit_id: str, **values: Any
) -> tuple[Lease, Row[Any]] | None:
    """Take a queued unit with one atomic update. A second delivery finds nothing to take."""
    lease = Lease(table, unit_id, secrets.token_hex(8))
    terms = {
        "lease": lease.token,
        "lease_until": transaction.now + settings.lease_seconds,
        "deadline": transaction.now + settings.time_limit,
    }
    row = transaction.connection.execute(_claim_statement(table), {"target": unit_id, **terms, **values}).first()
    return (lease, row) if row else None


def update_if_held(transaction: Transaction, lease: Lease, /, **values: Any) -> bool:
    parameters = {"target": lease.id, "token": lease.token, **values}
    return transaction.connection.execute(_held_statement(lease.table), parameters).rowcount == 1


def renew(store: Store, lease: Lease, **values: Any) -> bool:
    """False if the lease has gone: the unit was cancelled, or given to another worker."""
    with store.write() as transaction:
        return update_if_held(transaction, lease, lease_until=transaction.now + store.settings.lease_seconds, **values)


def lapsed(transaction: Transaction, table: Table) -> list[tuple[Lease, Row[Any]]]:
    query = select(table).where(table.c.status == "running", table.c.lease_until < transaction.now)
    return [(Lease(table, row.id, row.lease), row) for row in transaction.connection.execute(query)]


def overran(row: Row[Any]) -> bool:
    """Whether a lapsed unit was still alive at its deadline, as opposed to having lost its worker before."""
    return bool(row.deadline <= row.lease_until)


def stranded(transaction: Transaction, table: Table, in_broker: int) -> list[str]:
    """Ids to send again: as many of the longest-waiting units as the broker has too few messages for.

    The broker so never holds more messages than there are queued units, however long the backlog. If the wrong
    unit is sent again, the shortfall returns once that duplicate is consumed, and by then the lost one is the oldest.
    """
    waiting = (table.c.status == "queued") & (table.c.sent_at < transaction.now - RESEND_AFTER_SECONDS)
    missing = transaction.connection.execute(select(func.count()).where(waiting)).scalar_one() - in_broker
    if missing <= 0:
        return []
    oldest = select(table.c.id).where(waiting).order_by(table.c.sent_at).limit(missing)
    return list(transaction.connection.execute(oldest).scalars())
