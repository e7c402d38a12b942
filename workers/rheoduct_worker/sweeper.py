"""The sweeper recovers work whose worker or message was lost, and starts studies. Any number may run at once."""

import logging
import socket
import time

from rheoduct_jobs.broker import DOWN, JOBS, STUDIES, Broker
from rheoduct_jobs.logs import configure_logging
from rheoduct_jobs.settings import Settings
from rheoduct_jobs.store import chunks, leases, lifecycle
from rheoduct_jobs.store.database import UNAVAILABLE, Store
from rheoduct_jobs.store.models import jobs, study_chunks
from rheoduct_jobs.studies import dispatch

_PERIOD_SECONDS = 1.0
log = logging.getLogger("rheoduct.sweeper")


def sweep(store: Store, broker: Broker) -> None:
    for job_id, status in lifecycle.recover(store, f"sweeper:{socket.gethostname()}").items():
        log.warning("The job's lease ran out. It is now %s.", status, extra={"job_id": job_id})
        if status == "queued":
            broker.send(JOBS, job_id)
        else:
            broker.announce_end(job_id)
    if lapsed := chunks.recover(store):
        log.warning("The leases of %s chunks ran out. They are queued again.", len(lapsed))
        dispatch.send_chunks(broker, lapsed)
    for queue, table in ((JOBS, jobs), (STUDIES, study_chunks)):
        in_broker = broker.queue_length(queue)
        with store.write() as transaction:
            stranded = leases.stranded(transaction, table, in_broker)
        for unit_id in stranded:
            if not broker.send(queue, unit_id):
                break
    dispatch.feed_workers(store, broker)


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
