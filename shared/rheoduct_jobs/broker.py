"""The broker. It carries ids and wake-up calls, and may lose or repeat either: the store is the truth."""

import logging
from typing import Any

import redis
from celery import Celery
from kombu.exceptions import KombuError
from redis.backoff import NoBackoff
from redis.retry import Retry

JOBS = "rheoduct.jobs"
STUDIES = "rheoduct.studies"
"""Each is a queue and the task that it carries. Workers look in them in alphabetical order, so jobs come first."""
ENDED = "rheoduct.ended"
"""The channel on which the id of whatever has ended is published."""
DOWN = (redis.RedisError, KombuError, OSError)
PRESENCE_SECONDS = 6
_WORKERS = "rheoduct.workers"
_TIMEOUTS: dict[str, Any] = {"socket_connect_timeout": 2, "socket_timeout": 2}

log = logging.getLogger("rheoduct.broker")


def make_celery(url: str, **transport_options: Any) -> Celery:
    app = Celery("rheoduct", set_as_current=False)
    address = url.replace("unix://", "redis+socket://", 1)
    if url.startswith("rediss://") and "ssl_cert_reqs" not in url:
        address += ("&" if "?" in url else "?") + "ssl_cert_reqs=required"
    app.conf.update(
        broker_read_url=address,
        broker_write_url=address,
        broker_transport_options=transport_options,
        task_ignore_result=True,
        task_publish_retry=False,
    )
    return app


class Broker:
    """Sending never fails: what does not get through is left to the sweeper."""

    def __init__(self, url: str) -> None:
        self.url = url
        self.redis: Any = redis.Redis.from_url(url, decode_responses=True, retry=Retry(NoBackoff(), 1), **_TIMEOUTS)
        self._celery = make_celery(url, max_retries=0, **_TIMEOUTS)

    def send(self, queue: str, unit_id: str) -> bool:
        try:
            self._celery.send_task(queue, (unit_id,), queue=queue, ignore_result=True)
        except DOWN as error:
            log.warning("The broker is down; the sweeper will send this later: %s", error, extra={"job_id": unit_id})
            return False
        return True

    def announce_end(self, unit_id: str) -> None:
        try:
            self.redis.publish(ENDED, unit_id)
        except DOWN:
            log.warning("The broker is down; waiting clients will poll.", extra={"job_id": unit_id})

    def queue_length(self, queue: str) -> int:
        return int(self.redis.llen(queue))

    def mark_present(self, worker: str, slots: int) -> None:
        now = self.redis.time()[0]
        self.redis.zadd(_WORKERS, {f"{slots} {worker}": now + PRESENCE_SECONDS})
        self.redis.zremrangebyscore(_WORKERS, 0, now)

    def mark_absent(self, worker: str, slots: int) -> None:
        self.redis.zrem(_WORKERS, f"{slots} {worker}")

    def workers(self) -> dict[str, int]:
        """The live workers, and how many pool processes each has."""
        present = self.redis.zrangebyscore(_WORKERS, self.redis.time()[0], "+inf")
        return {name: int(slots) for slots, name in (entry.split(" ", 1) for entry in present)}
