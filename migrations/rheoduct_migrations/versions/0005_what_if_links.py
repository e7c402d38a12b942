"""Links that open the what-if route of one job."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "what_if_links",
        *(sa.Column(name, sa.Text, nullable=False) for name in ("id", "job_id", "sha256", "actor", "created_at")),
        sa.Column("revoked_at", sa.Text),
        sa.PrimaryKeyConstraint("id", name="pk_what_if_links"),
        sa.UniqueConstraint("sha256", name="uq_what_if_links_sha256"),
    )
    op.create_index("ix_what_if_links_job", "what_if_links", ["job_id"])
