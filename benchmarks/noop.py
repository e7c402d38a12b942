"""A Celery worker with one task that does nothing: the floor under any queued job."""

import sys

from celery import Celery


def make_app(url: str) -> Celery:
    app = Celery("noop", broker=url, backend=url)
    app.conf.update(worker_prefetch_multiplier=1, task_acks_late=True)

    def noop() -> None:
        return None

    app.task(name="noop")(noop)
    return app


if __name__ == "__main__":
    flags = ["--concurrency=2", "--without-mingle", "--without-gossip", "--without-heartbeat"]
    make_app(sys.argv[1]).start(["--quiet", "worker", *flags])
