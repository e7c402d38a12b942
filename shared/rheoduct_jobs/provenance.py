"""What computed a result: the code, the libraries, the method and the machine."""

import functools
import hashlib
import platform
import socket
from importlib import metadata
from pathlib import Path
from typing import Any

import rheoduct
from rheoduct_jobs.kind import Kind

_LIBRARIES = ("rheoduct", "numpy", "scipy", "pint", "fluids", "scikit-fem", "shapely")


@functools.cache
def software() -> dict[str, Any]:
    """The hash covers the physics library and the code that turns a job's inputs into calls of it."""
    jobs = Path(__file__).parent
    digest = hashlib.sha256()
    for root in (Path(rheoduct.__file__).parent, jobs / "inputs", jobs / "kinds"):
        for path in sorted([*root.rglob("*.py"), *root.rglob("*.json")]):
            source = path.read_bytes().replace(b"\r\n", b"\n")
            digest.update(f"{path.relative_to(root.parent).as_posix()}\0{len(source)}\0".encode() + source)
    return {
        "source_sha256": digest.hexdigest(),
        "versions": {"python": platform.python_version(), **{name: metadata.version(name) for name in _LIBRARIES}},
        "platform": platform.platform(),
    }


def computed_by(kind: Kind) -> dict[str, Any]:
    return {**software(), "method": kind.method, "references": list(kind.references), "host": socket.gethostname()}
