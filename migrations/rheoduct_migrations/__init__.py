"""Alembic revisions of the store. A released revision is never edited."""

from pathlib import Path


def revisions() -> list[str]:
    """Revision ids, oldest first. Each file's name starts with its id, so Alembic need not load to list them."""
    return sorted(path.name[:4] for path in (Path(__file__).parent / "versions").glob("[0-9]*.py"))
