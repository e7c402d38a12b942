"""What each release stored must open whole, and verify. Never remake these files: add a folder for a release."""

import functools
import importlib.metadata
import sqlite3
from pathlib import Path

import pytest

from rheoduct_jobs.evidence.bundle import verify_bundle
from rheoduct_jobs.evidence.calculation_sheet import calculation_sheet
from rheoduct_jobs.evidence.checkpoints import Checkpoint
from rheoduct_jobs.evidence.replay import replay
from rheoduct_jobs.evidence.verification import verify_store
from rheoduct_jobs.settings import Settings
from rheoduct_jobs.store import queries, study_queries
from rheoduct_jobs.store.migrate import open_store
from rheoduct_jobs.studies import results
from tests.harness.command import cli

RELEASED = Path(__file__).parents[1] / "released"


def test_this_version_has_its_folder():
    assert (RELEASED / importlib.metadata.version("rheoduct")).is_dir(), "run python -m tests.harness.release"


@pytest.mark.parametrize("key", sorted(RELEASED.glob("*/public.pem")), ids=lambda path: path.parent.name)
@pytest.mark.parametrize("bundle", ["bundle.zip", "study-bundle.zip"])
def test_a_released_signature_still_holds(key, bundle, tmp_path):
    assert cli(tmp_path, "audit", "verify", "--bundle", key.with_name(bundle), "--public-key", key).returncode == 0


@pytest.mark.parametrize("release", sorted(RELEASED.iterdir()), ids=lambda path: path.name)
def test_a_released_store_and_bundle_open_and_verify(release, tmp_path):
    sqlite3.connect(tmp_path / "rheoduct.db").executescript((release / "store.sql").read_text())
    store, kept = open_store(Settings(tmp_path)), Checkpoint.parse((release / "checkpoint.txt").read_text())
    assert verify_store(store, kept).seq >= kept.seq
    exported, seal, *_ = verify_bundle(release / "bundle.zip")
    job = queries.get_job(store, exported["id"])
    assert (seal, {name: job[name] for name in exported}) == (kept, exported)
    assert job["provenance"]["result_sha256"] in calculation_sheet(job)
    assert replay(store, job["id"], "tester")["notes"] == [], "its inputs are still accepted"
    for listed in queries.list_jobs(store)["items"]:
        job_of = functools.partial(queries.get_job, store)
        assert listed["id"] in calculation_sheet(job_of(listed["id"]), "us", job_of)
    [study] = study_queries.list_studies(store)["items"]
    assert len(list(results.rows(store, study_queries.get_study(store, study["id"])))) == 1 + study["total"]
    store.close()
