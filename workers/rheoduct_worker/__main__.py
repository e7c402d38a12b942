"""`python -m rheoduct_worker SLOTS`: the process that `rheoduct serve` and `rheoduct worker` supervise."""

import sys

from rheoduct_jobs.settings import Settings
from rheoduct_worker.app import main

main(Settings.from_environment(), int(sys.argv[1]))
