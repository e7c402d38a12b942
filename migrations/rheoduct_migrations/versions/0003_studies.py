"""Studies, their chunks and listed cases; running totals of jobs."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

Serial = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    op.create_table(
        "studies",
        sa.Column("seq", Serial, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("id", "kind", "status", "actor", "created_at")),
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("total", "done", "failed", "next_case", "slots")),
        sa.Column("busy_seconds", sa.Double, nullable=False),
        *(sa.Column(name, sa.Double) for name in ("seconds_per_case", "start_after")),
        *(sa.Column(name, sa.Text) for name in ("design", "note", "idempotency_key", "request_sha256")),
        *(sa.Column(name, sa.Text) for name in ("started_at", "finished_at")),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("units", "provenance", "inputs", "vary", "plan")),
        sa.PrimaryKeyConstraint("seq", name="pk_studies"),
        sa.UniqueConstraint("id", name="uq_studies_id"),
    )
    op.create_index("ix_studies_status", "studies", ["status", "seq"])
    op.create_index("ix_studies_idempotency", "studies", ["actor", "idempotency_key"], unique=True)
    op.create_table(
        "study_chunks",
        *(sa.Column(name, sa.Text, nullable=False) for name in ("id", "study_id", "status", "condemned")),
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("first", "size", "attempts")),
        *(sa.Column(name, sa.Double) for name in ("sent_at", "lease_until", "deadline")),
        *(sa.Column(name, sa.Integer) for name in ("at_case", "failed")),
        *(sa.Column(name, sa.Text) for name in ("lease", "replaces", "results")),
        sa.PrimaryKeyConstraint("id", name="pk_study_chunks"),
    )
    op.create_index("ix_study_chunks_study", "study_chunks", ["study_id", "status", "first"])
    op.create_index("ix_study_chunks_status", "study_chunks", ["status"])
    op.create_index("ix_study_chunks_replaces", "study_chunks", ["replaces"])
    op.create_table(
        "case_blocks",
        sa.Column("study_id", sa.Text, nullable=False),
        sa.Column("first", sa.Integer, nullable=False),
        sa.Column("cases", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("study_id", "first", name="pk_case_blocks"),
    )
    op.create_table(
        "job_tallies",
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("outcome", sa.Text, nullable=False),
        sa.Column("bucket", sa.Integer, nullable=False),
        sa.Column("jobs", sa.BigInteger, nullable=False),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("kind", "outcome", "bucket", name="pk_job_tallies"),
    )
