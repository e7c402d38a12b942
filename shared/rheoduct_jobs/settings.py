"""Settings, from the environment."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from rheoduct_jobs import addresses, urls
from rheoduct_jobs.refusals import SetupError


@dataclass(frozen=True)
class Settings:
    home: Path
    database_url: str = field(default="", repr=False)
    """Empty for SQLite in `home`."""
    broker_url: str = field(default="", repr=False)
    """Empty for the embedded broker."""
    time_limit: float = 600.0
    lease_seconds: float = 15.0
    queue_limit: int = 10_000
    signing_key_file: str = ""
    """Empty for signing-key.pem in `home`."""
    public_url: str = ""
    """Empty to go by each request's own address."""
    trusted_proxies: tuple[addresses.Network, ...] = ()
    request_seconds: float = 20.0

    @classmethod
    def from_environment(cls) -> "Settings":
        if broker_url := os.environ.get("RHEODUCT_BROKER_URL", ""):
            urls.broker_options(broker_url)
        if database_url := os.environ.get("RHEODUCT_DATABASE_URL", ""):
            urls.database_url(database_url)
        return cls(
            home=home_folder(),
            database_url=database_url,
            broker_url=broker_url,
            time_limit=_number("RHEODUCT_TIME_LIMIT", cls.time_limit),
            lease_seconds=_number("RHEODUCT_LEASE_SECONDS", cls.lease_seconds),
            queue_limit=int(_number("RHEODUCT_QUEUE_LIMIT", cls.queue_limit)),
            signing_key_file=os.environ.get("RHEODUCT_SIGNING_KEY_FILE", ""),
            public_url=addresses.public_url(os.environ.get("RHEODUCT_PUBLIC_URL", "")),
            trusted_proxies=addresses.trusted_proxies(os.environ.get("RHEODUCT_TRUSTED_PROXIES", "")),
            request_seconds=_number("RHEODUCT_REQUEST_SECONDS", cls.request_seconds),
        )

    def make_home(self) -> Path:
        try:
            self.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise SetupError(f"Cannot use {self.home} as RHEODUCT_HOME: {error.strerror}.") from None
        return self.home


def home_folder() -> Path:
    return Path(os.environ.get("RHEODUCT_HOME") or "~/.rheoduct").expanduser().absolute()


def _number(name: str, default: float) -> float:
    text = os.environ.get(name) or str(default)
    try:
        if 1 <= float(text) <= 1e9:
            return float(text)
    except ValueError:
        pass
    raise SetupError(f"{name} must be a number from 1 to 1e9, not {text!r}.")
