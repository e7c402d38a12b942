"""The thread that watches over an attempt: it renews the lease, and tells the solver when to stop."""

import logging
import os
import threading
import time
from collections.abc import Callable
from typing import Literal

from rheoduct_jobs.store.database import UNAVAILABLE

Reason = Literal["lost", "time-limit", "shutdown"]
_BEAT_SECONDS = 0.5
_GRACE_SECONDS = 3.0

log = logging.getLogger("rheoduct.worker")


class Interrupted(BaseException):
    """Raised inside a solver, through its progress callback. Solvers' own `except Exception` lets it pass."""


class Heartbeat:
    """While it is entered, `renew(progress)` is called every half second.

    When the attempt must stop, `on_stop(reason)` records that, and the solver's next report raises Interrupted.
    If the process is `expendable` and the solver does not report soon, the process exits, and the pool replaces it.
    """

    def __init__(
        self,
        renew: Callable[[float], bool],
        on_stop: Callable[[Reason], None],
        *,
        time_limit: float,
        shutting_down: Callable[[], bool],
        expendable: bool,
    ) -> None:
        self._renew = renew
        self._on_stop = on_stop
        self._deadline = time.monotonic() + time_limit
        self._shutting_down = shutting_down
        self._expendable = expendable
        self._progress = 0.0
        self._stopped = False
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> "Heartbeat":
        self._thread.start()
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> bool:
        self._done.set()
        if self._stopped:
            self._thread.join()
        return isinstance(error, Interrupted)

    def report(self, share: float) -> None:
        if self._stopped:
            raise Interrupted
        if share > self._progress:
            self._progress = min(float(share), 0.99)

    def _watch(self) -> None:
        while not self._done.wait(_BEAT_SECONDS):
            try:
                if reason := self._reason_to_stop():
                    self._on_stop(reason)
                    self._stopped = True
                    break
            except UNAVAILABLE as error:
                log.warning("The lease could not be renewed: %s", error)
        if not self._done.wait(_GRACE_SECONDS) and self._expendable:
            os._exit(1)

    def _reason_to_stop(self) -> Reason | None:
        if time.monotonic() > self._deadline:
            return "time-limit"
        if self._shutting_down():
            return "shutdown"
        return None if self._renew(self._progress) else "lost"
