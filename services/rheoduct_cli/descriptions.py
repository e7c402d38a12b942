"""The kinds' descriptions, kept in a file in the home.

A kind is declared beside its solver, so to describe it loads NumPy, SciPy and all the physics. The file spares a
command that. It is used only if it was made from the very source that is installed, and it need not be there.
"""

import contextlib
import functools
import hashlib
import json
import os
from importlib import metadata
from pathlib import Path

import rheoduct
import rheoduct_jobs
from rheoduct_jobs import kinds
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.settings import home_folder

_LIBRARIES = ("fluids", "ht")
"""Those whose tables give an input its choices."""


@functools.cache
def described_kinds() -> list[Json]:
    path, source = home_folder() / "kinds-cache.json", _source_sha256()
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
        return list(json.loads(path.read_bytes())[source])
    from rheoduct_jobs.kinds.parts.catalogue import all_kinds

    described = [kind.describe() for kind in all_kinds().values()]
    with contextlib.suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        _replace(path, json.dumps({source: described}))
    return described


def _source_sha256() -> str:
    digest = hashlib.sha256(repr([metadata.version(name) for name in _LIBRARIES]).encode())
    for folder in (*rheoduct.__path__, *rheoduct_jobs.__path__, *kinds.__path__):
        for path in sorted(map(str, Path(folder).rglob("*.py"))):
            with contextlib.suppress(FileNotFoundError), open(path, "rb") as file:  # An editor's lock is a dead link.
                digest.update(os.fsencode(path) + b"\0" + file.read() + b"\0")
    return digest.hexdigest()


def _replace(path: Path, text: str) -> None:
    """Another command may be reading it."""
    draft = path.with_suffix(f".{os.getpid()}")
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
