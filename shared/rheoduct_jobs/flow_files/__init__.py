"""Flow curves from the files of rheometers, Fann viscometers and pipe loops."""

from rheoduct_jobs.flow_files.options import ReadOptions
from rheoduct_jobs.flow_files.reading import read_flow_file

__all__ = ["ReadOptions", "read_flow_file"]
