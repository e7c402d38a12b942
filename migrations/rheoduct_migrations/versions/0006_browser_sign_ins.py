"""Browsers that have signed in, and an index for the list of designs."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "sign_ins",
        sa.Column("sha256", sa.Text, nullable=False),
        sa.Column("key_name", sa.Text, nullable=False),
        sa.Column("expires", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("sha256", name="pk_sign_ins"),
    )
    named = sa.text("design IS NOT NULL")
    op.create_index("ix_jobs_named", "jobs", ["seq", "design", "revision"], sqlite_where=named, postgresql_where=named)
