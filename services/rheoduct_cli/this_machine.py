"""The store that this machine's settings name, who is using it, and what it cannot run."""

import getpass
import os
import sys
import weakref
from typing import TYPE_CHECKING

from rheoduct_jobs.refusals import SetupError
from rheoduct_jobs.settings import Settings

if TYPE_CHECKING:
    from rheoduct_jobs.store.database import Store


def local_store(*, create: bool = True) -> "Store":
    from rheoduct_jobs.store.migrate import open_store

    store = open_store(Settings.from_environment(), create=create)
    weakref.finalize(store, store.engine.dispose)  # Also at exit. Closing moves SQLite's log into the store's own file.
    return store


def existing_store() -> "Store":
    """An empty store made on the spot would pass any check, and hide a wrong setting."""
    settings = Settings.from_environment()
    if not settings.database_url and not (settings.home / "rheoduct.db").exists():
        raise SetupError(f"There is no store in {settings.home}. Set RHEODUCT_HOME or RHEODUCT_DATABASE_URL.")
    return local_store(create=False)


def local_actor() -> str:
    try:
        return f"local:{getpass.getuser()}"
    except (KeyError, OSError, ImportError):
        if sys.platform == "win32":
            return f"local:{os.getlogin()}"
        return f"local:{os.getuid()}"


def refuse_on_windows(what: str) -> None:
    """The broker, the API's server and the workers' pool all need a Unix."""
    if sys.platform == "win32":
        raise SetupError(
            f"{what} does not run on Windows: start `rheoduct serve` on Linux or in WSL, "
            "and give its address to the commands here with --url."
        )
