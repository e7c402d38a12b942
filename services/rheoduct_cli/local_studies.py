"""Studies without a service's address: workers are started here, unless a service on this store already has some."""

import contextlib
import time
from collections.abc import Callable

from rheoduct_cli import embedded, parts
from rheoduct_cli.supervisor import Supervisor
from rheoduct_jobs.inputs.schema import Json
from rheoduct_jobs.refusals import SetupError
from rheoduct_jobs.store import study_queries
from rheoduct_jobs.store.database import Store
from rheoduct_jobs.store.models import OPEN


def see_through(store: Store, study_id: str, watch: Callable[[Json], None]) -> Json:
    """If the service that was doing the work stops, this takes over."""
    settings, supervisor = store.settings, None
    with contextlib.ExitStack() as started:
        while (study := study_queries.get_study(store, study_id))["status"] in OPEN:
            watch(study)
            if supervisor:
                supervisor.tend()
            else:
                with contextlib.suppress(SetupError):  # Another process has this home's broker.
                    url, broker = started.enter_context(embedded.broker(settings))
                    log = started.enter_context((settings.make_home() / "workers.log").open("ab"))
                    members = [*broker, *parts.worker_parts(None)]
                    supervisor = started.enter_context(Supervisor(members, {"RHEODUCT_BROKER_URL": url}, log))
            time.sleep(0.2)
    return study
