"""Start-up and steady pipe flow of a dusty Bingham fluid in a magnetic field, with Hall effect."""

from rheoduct.mhd.flow import MhdFlow, mhd_flow
from rheoduct.mhd.pipe import MhdPipe, mhd_pipe, pipe_groups
from rheoduct.mhd.problem import MAX_TIMES, RANGES

__all__ = ["MAX_TIMES", "RANGES", "MhdFlow", "MhdPipe", "mhd_flow", "mhd_pipe", "pipe_groups"]
