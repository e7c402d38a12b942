"""Access keys, and triggers that keep finished records as they are."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

# Table: (when a row may no longer change, what makes a new row collide with an old one).
_FROZEN = {
    "audit_events": ("TRUE", "seq = NEW.seq"),
    "jobs": (
        "OLD.status NOT IN ('queued', 'running')",
        "seq = NEW.seq OR id = NEW.id OR (design = NEW.design AND revision = NEW.revision)"
        " OR (actor = NEW.actor AND idempotency_key = NEW.idempotency_key)",
    ),
    "flow_files": ("TRUE", "id = NEW.id"),
    "study_chunks": ("OLD.status = 'finished'", "id = NEW.id"),
    "case_blocks": ("TRUE", "study_id = NEW.study_id AND first = NEW.first"),
    "access_keys": ("OLD.revoked_at IS NOT NULL", "name = NEW.name OR sha256 = NEW.sha256"),
}


def upgrade() -> None:
    op.create_table(
        "access_keys",
        *(sa.Column(name, sa.Text, nullable=False) for name in ("name", "role", "sha256", "created_at")),
        sa.Column("revoked_at", sa.Text),
        sa.PrimaryKeyConstraint("name", name="pk_access_keys"),
        sa.UniqueConstraint("sha256", name="uq_access_keys_sha256"),
    )
    op.create_index("ix_jobs_actor", "jobs", ["actor", "status"])
    if op.get_bind().dialect.name == "sqlite":
        _sqlite_triggers()
    else:
        _postgresql_triggers()


def _sqlite_triggers() -> None:
    for table, (frozen, collides) in _FROZEN.items():
        # INSERT OR REPLACE deletes a row without firing the delete trigger.
        replaces = f"EXISTS (SELECT 1 FROM {table} WHERE {collides})"
        for action, when in (("update", frozen), ("delete", "TRUE"), ("insert", replaces)):
            op.execute(
                f"CREATE TRIGGER {table}_{action} BEFORE {action} ON {table} WHEN {when} "
                f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
            )


def _postgresql_triggers() -> None:
    op.execute(
        "CREATE FUNCTION rheoduct_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
        "RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only', ERRCODE = 'restrict_violation'; END $$"
    )
    for table, (frozen, _) in _FROZEN.items():
        for action, scope in (("update", f"ROW WHEN ({frozen})"), ("delete", "ROW"), ("truncate", "STATEMENT")):
            op.execute(
                f"CREATE TRIGGER {table}_{action} BEFORE {action} ON {table} "
                f"FOR EACH {scope} EXECUTE FUNCTION rheoduct_refuse()"
            )
