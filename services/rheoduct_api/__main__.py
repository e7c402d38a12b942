"""`python -m rheoduct_api DESCRIPTOR PROCESSES`: the process that `rheoduct serve` and `rheoduct api` supervise."""

import sys

from rheoduct_api.server import Server
from rheoduct_jobs.settings import Settings

Server(Settings.from_environment(), int(sys.argv[1]), int(sys.argv[2])).run()
