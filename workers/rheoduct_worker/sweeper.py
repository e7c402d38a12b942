"""The sweeper recovers work whose worker or message was lost. Any number of sweepers may run at once."""

import logging
import socket
import time

from rheoduct_jobs.broker import DOWN, JOBS, Broker
from rheoduct_jobs.logs import configure_logging
from rheoduct_jobs.settings import Settings
from rheoduct_jobs.store import leases, lifecycle
from rheoduct_jobs.store.database import UNAVAILABLE, Store
from rheoduct_jobs.store.models import jobs

_PERIOD_SECONDS = 1.0
log = logging.getLogger("rheoduct.sweeper")


def sweep(store: Store, broker: Broker) -> None:
    for job_id, status in lifecycle.recover(store, f"sweeper:{socket.gethostname()}").items():
        log.warning("The job's lease ran out. It is now %s.", status, extra={"job_id": job_id})
        if status == "queued":
            broker.send(JOBS, job_id)
        else:
            broker.announce_end(job_id)
    in_broker = broker.queue_length(JOBS)
    with store.write() as transaction:
        stranded = leases.stranded(transaction, jobs, in_broker)
    for job_id in stranded:
        if not broker.send(JOBS, job_id):
            break


def main() -> None:
    configure_logging()
    settings = Settings.from_environment()
    store, broker = Store(settings), Broker(settings.broker_url)
    while True:
        try:
            sweep(store, broker)
        except (*UNAVAILABLE, *DOWN) as error:
            log.warning("The sweep will be tried again: %s", error)
        time.sleep(_PERIOD_SECONDS)


if __name__ == "__main__":
    main()
