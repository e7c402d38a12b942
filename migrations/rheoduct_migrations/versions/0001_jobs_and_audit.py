"""Jobs and their audit trail."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

Serial = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    op.create_table(
        "jobs",
        sa.Column("seq", Serial, nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("sent_at", sa.Double),
        sa.Column("lease", sa.Text),
        sa.Column("lease_until", sa.Double),
        sa.Column("deadline", sa.Double),
        sa.Column("progress", sa.Double, nullable=False),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("design", sa.Text),
        sa.Column("revision", sa.Integer),
        sa.Column("note", sa.Text),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("request_sha256", sa.Text),
        sa.Column("created_at", sa.Text, nullable=False),
        sa.Column("started_at", sa.Text),
        sa.Column("finished_at", sa.Text),
        sa.Column("inputs", sa.Text, nullable=False),
        sa.Column("inputs_si", sa.Text, nullable=False),
        sa.Column("provenance", sa.Text, nullable=False),
        sa.Column("error", sa.Text),
        sa.Column("result", sa.Text),
        sa.PrimaryKeyConstraint("seq", name="pk_jobs"),
        sa.UniqueConstraint("id", name="uq_jobs_id"),
    )
    op.create_index("ix_jobs_status", "jobs", ["status", "seq"])
    op.create_index("ix_jobs_kind", "jobs", ["kind", "seq"])
    op.create_index("ix_jobs_kind_status", "jobs", ["kind", "status", "seq"])
    op.create_index("ix_jobs_design", "jobs", ["design", "revision"], unique=True)
    op.create_index("ix_jobs_idempotency", "jobs", ["actor", "idempotency_key"], unique=True)
    op.create_table(
        "audit_events",
        sa.Column("seq", Serial, nullable=False, autoincrement=False),
        sa.Column("at", sa.Text, nullable=False),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("subject", sa.Text, nullable=False),
        sa.Column("data", sa.Text, nullable=False),
        sa.Column("previous_hash", sa.Text, nullable=False),
        sa.Column("hash", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("seq", name="pk_audit_events"),
    )
    op.create_index("ix_audit_events_subject", "audit_events", ["subject", "seq"])
