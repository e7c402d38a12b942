"""Speed, each figure as a ratio to a baseline timed in the same run. `python -m benchmarks [NAME ...]`."""

import os

# Workers use one BLAS thread, so the benchmarks do. This must come before numpy loads.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
