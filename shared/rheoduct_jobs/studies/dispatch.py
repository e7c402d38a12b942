"""Getting a study's chunks to the workers."""

from rheoduct_jobs.broker import DOWN, STUDIES, Broker
from rheoduct_jobs.store import chunks
from rheoduct_jobs.store.database import Store


def worker_slots(broker: Broker) -> int:
    try:
        return sum(broker.workers().values()) or 1
    except DOWN:
        return 1


def send_chunks(broker: Broker, chunk_ids: list[str]) -> None:
    for chunk_id in chunk_ids:
        if not broker.send(STUDIES, chunk_id):
            break


def feed_workers(store: Store, broker: Broker) -> None:
    """Start whatever is due. The sweeper does this every second, so a caller only saves that wait."""
    send_chunks(broker, chunks.release_all(store, worker_slots(broker)))
