"""The sheets of an XLSX or XLS workbook.

The parser runs in a child process. On a damaged or sparse workbook it can panic, loop or ask for terabytes, and a
failed allocation aborts its process with no exception to catch.
"""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from rheoduct_jobs.refusals import Refused
from rheoduct_jobs.sheets import limits
from rheoduct_jobs.sheets.sheet import Sheet, tidied

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNREADABLE = "The workbook is damaged, has a password, or is not XLSX or XLS. Save it again, or export it as CSV."


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def read_workbook(data: bytes) -> list[Sheet]:
    if data.startswith(_ZIP):
        _check_archive(data)
    bounds = limits.WORKBOOK_MEMORY, limits.MAX_SHEETS, limits.MAX_ROWS, limits.MAX_CELLS, limits.MAX_UNPACKED_BYTES
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_child.py")), *map(str, bounds)]
    try:
        child = subprocess.run(command, input=data, capture_output=True, timeout=limits.WORKBOOK_SECONDS)
    except subprocess.TimeoutExpired:
        raise limits.too_large(f"{limits.WORKBOOK_SECONDS} s of reading, or is damaged") from None
    if any(sign in child.stderr for sign in (b"Cell limit", b"memory allocation", b"MemoryError")):
        raise limits.too_large(f"{limits.MAX_CELLS} cells (the empty ones between count), or is damaged")
    if child.returncode:
        raise Refused.at("file", _UNREADABLE)
    answer = json.loads(child.stdout)
    if isinstance(answer, str):
        raise limits.too_large(answer)
    return [Sheet(name, [tidied(row) for row in rows]) for name, rows in answer]


def _check_archive(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            # Unpacking shows a wrong checksum, and with it a size that was understated.
            sound = unpacked > limits.MAX_UNPACKED_BYTES or archive.testzip() is None
    except Exception:  # Each decompressor has errors of its own.
        sound = False
    if not sound:
        raise Refused.at("file", _UNREADABLE)
    if unpacked > limits.MAX_UNPACKED_BYTES:
        raise limits.too_large(f"{limits.MAX_UNPACKED_BYTES >> 20} MiB unpacked")
