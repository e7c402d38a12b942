"""Reading a flow-curve file, beside one a tenth of its size."""

import io
from collections.abc import Iterator
from functools import partial

import openpyxl

from benchmarks.timing import Comparison, times
from rheoduct_jobs.flow_files import read_flow_file

HEADER = ["Shear rate [1/s]", "Shear stress [Pa]"]


def _points(count: int) -> list[list[float]]:
    return [[point + 0.5, round(4 + (point + 0.5) ** 0.6, 4)] for point in range(count)]


def _one_table(count: int) -> bytes:
    return "\n".join(f"{rate},{stress}" for rate, stress in [HEADER, *_points(count)]).encode()


def _many_tests(count: int) -> bytes:
    table = "\n".join(f"{rate}\t{stress}" for rate, stress in [HEADER, *_points(25)]).replace(".", ",")
    return "".join(f"Test:\tMud {test}\n{table}\n\n" for test in range(count // 25)).encode("utf-16")


def _workbook(count: int) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [HEADER, *_points(count)]:
        sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def compare() -> Iterator[Comparison]:
    for layout, make in ("one CSV table", _one_table), ("tests in UTF-16", _many_tests), ("XLSX", _workbook):
        large, small = (partial(read_flow_file, make(count), {}) for count in (50_000, 5000))
        assert sum(len(curve["shear_rate"]) for curve in large()) == 50_000
        # Ten small readings are timed together and in turn with the large one, so both meet the same load.
        rounds = [(times(large, 1)[0], sum(times(small, 10)) / 10) for _ in range(3)]
        ours, baseline = map(min, zip(*rounds, strict=True))
        yield Comparison(f"Reading 50 000 points beside 5000, {layout}", ours, baseline, 12)
