"""Browsers that have signed in. The cookie holds a token of its own, never the key, and dies with the key."""

import time

from sqlalchemy import Connection, bindparam, select

from rheoduct_jobs.store import keys
from rheoduct_jobs.store.database import Store
from rheoduct_jobs.store.models import access_keys, sign_ins

LIFETIME_SECONDS = 12 * 3600
_HOLDER = (
    select(access_keys.c.name, access_keys.c.role)
    .join_from(sign_ins, access_keys, access_keys.c.name == sign_ins.c.key_name)
    .where(
        sign_ins.c.sha256 == bindparam("sha256"),
        sign_ins.c.expires > bindparam("now"),
        access_keys.c.revoked_at.is_(None),
    )
)


def begin(store: Store, key: str) -> str | None:
    """A token, or None if the key is not valid."""
    with store.read() as connection:
        if not (who := keys.holder(connection, key)):
            return None
    token = keys.new_secret("session")
    with store.write() as transaction:
        transaction.connection.execute(sign_ins.delete().where(sign_ins.c.expires < transaction.now))
        row = {"sha256": keys.digest(token), "key_name": who.name, "expires": transaction.now + LIFETIME_SECONDS}
        transaction.connection.execute(sign_ins.insert(), row)
    return token


def holder(connection: Connection, token: str) -> keys.Identity | None:
    row = connection.execute(_HOLDER, {"sha256": keys.digest(token), "now": time.time()}).first()
    return keys.Identity(*row) if row else None


def end(store: Store, token: str) -> None:
    with store.write() as transaction:
        transaction.connection.execute(sign_ins.delete().where(sign_ins.c.sha256 == keys.digest(token)))
