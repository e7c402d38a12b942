"""Add a folder to tests/released, with what a user of this version would have stored. Run it once for each release."""

import contextlib
import importlib.metadata
import sqlite3
import tempfile
from pathlib import Path

from rheoduct_jobs.evidence.bundle import verify_bundle
from rheoduct_jobs.kinds.parts.catalogue import kind_named
from tests.harness.service import Service

ROOT = Path(__file__).parents[2]
PIPE = {"type": "pipe", "section": {"shape": "circle", "nps": "5"}, "length": "800'", "rise": "30 ft", "tag": "riser"}
CURVE = "Flow [gpm]; Head [ft]; Efficiency [%]\n0; 68; 0\n150; 64; 52\n300; 54; 70\n450; 36; 64"
SAMPLE = {"count": 8, "seed": 1, "inputs": {"fluid.density": {"uniform": {"from": "1.2 SG", "to": "1.3 SG"}}}}


def made(reply):
    assert reply.status in (200, 201, 202), reply.body
    return reply


def use(service, folder):
    service.headers, checker = service.make_key("designer", "engineer"), service.make_key("checker", "engineer")
    file = made(service.upload((ROOT / "examples" / "mud.csv").read_bytes(), "mud.csv")).json
    fit = service.run("rheology-fit", {"flow_curve": file["id"]})
    line = {"fluid": {"from_job": fit["id"], "density": "10.5 ppg"}, "elements": [PIPE], "outlet_pressure": "0 psig"}
    service.run("pipeline", line | {"flow_rate": "85 t/h"}, design="Mud transfer")
    pumped = line | {"pump": {"curve": CURVE, "speed": "1750 rpm"}}
    job = service.run("pipeline", pumped, design="Mud transfer")
    service.run("network", kind_named("network").example)
    study = made(service.post("/studies", {"kind": "pipeline", "inputs": pumped, "sample": SAMPLE})).json
    service.finish(study["id"], "studies")
    made(service.post(f"/jobs/{job['id']}/links"))
    for path, name in ((f"/studies/{study['id']}", "study-bundle.zip"), (f"/jobs/{job['id']}", "bundle.zip")):
        made(service.post(f"{path}/approval", {"reason": "Checked."}, checker))
        (folder / name).write_bytes(made(service.post(f"{path}/export?signed=true")).body)
    (folder / "public.pem").write_text(service.cli("audit", "key", "show").stdout)


def main():
    folder = ROOT / "tests" / "released" / importlib.metadata.version("rheoduct")
    folder.mkdir()
    with tempfile.TemporaryDirectory() as home:
        with Service(home) as service:
            use(service, folder)
        with contextlib.closing(sqlite3.connect(Path(home, "rheoduct.db"))) as store:
            (folder / "store.sql").write_text("\n".join(store.iterdump()) + "\n")
    (folder / "checkpoint.txt").write_text(f"{verify_bundle(folder / 'bundle.zip')[1]}\n")


if __name__ == "__main__":
    main()
