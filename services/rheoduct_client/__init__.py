"""A client of the rheoduct service. It needs only the standard library, so it runs inside a simulator."""

from rheoduct_client.client import Client
from rheoduct_client.errors import JobFailed, Refused, RheoductError, Unreachable
from rheoduct_client.records import Job, Study

__all__ = ["Client", "Job", "JobFailed", "Refused", "RheoductError", "Study", "Unreachable"]
