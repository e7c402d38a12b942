"""Run every `bench_*` module, or those named, and print a Markdown table."""

import importlib
import signal
import sys
from pathlib import Path

signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that a run that is ended stops its services.
names = sys.argv[1:] or sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
print("| What | rheoduct | Baseline | Ratio | Target | Result |\n|---|---|---|---|---|---|")
for name in names:
    for comparison in importlib.import_module(f"benchmarks.bench_{name}").compare():
        print(comparison, flush=True)
