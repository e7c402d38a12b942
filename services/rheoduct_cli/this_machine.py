"""The store that this machine's settings name, and who is using it."""

import getpass
import os
from typing import TYPE_CHECKING

from rheoduct_jobs.refusals import SetupError
from rheoduct_jobs.settings import Settings

if TYPE_CHECKING:
    from rheoduct_jobs.store.database import Store


def local_store(*, create: bool = True) -> "Store":
    from rheoduct_jobs.store.migrate import open_store

    return open_store(Settings.from_environment(), create=create)


def existing_store() -> "Store":
    """An empty store made on the spot would pass any check, and hide a wrong setting."""
    settings = Settings.from_environment()
    if not settings.database_url and not (settings.home / "rheoduct.db").exists():
        raise SetupError(f"There is no store in {settings.home}. Set RHEODUCT_HOME or RHEODUCT_DATABASE_URL.")
    return local_store(create=False)


def local_actor() -> str:
    try:
        return f"local:{getpass.getuser()}"
    except (KeyError, OSError):
        return f"local:{os.getuid()}"
