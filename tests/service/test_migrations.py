import sqlite3

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

import rheoduct_migrations
from rheoduct_jobs.evidence.verification import verify_store
from rheoduct_jobs.refusals import SetupError
from rheoduct_jobs.settings import Settings
from rheoduct_jobs.store import lifecycle, queries
from rheoduct_jobs.store.database import Store
from rheoduct_jobs.store.migrate import open_store, upgrade_schema
from rheoduct_jobs.store.models import metadata


def test_the_migrations_make_the_models(store):
    with store.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection, opts={"compare_type": True}), metadata) == []


def test_file_names_give_alembics_order():
    scripts = ScriptDirectory(rheoduct_migrations.__path__[0]).walk_revisions()
    assert [script.revision for script in scripts][::-1] == rheoduct_migrations.revisions()


def test_a_newer_store_is_refused(store):
    with store.write() as transaction:
        transaction.connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(SetupError, match="newer"):
        open_store(store.settings, upgrade=True)


def test_a_file_that_is_no_database_is_named_and_left_alone(tmp_path):
    (tmp_path / "rheoduct.db").write_text("not a database, " * 100)
    with pytest.raises(SetupError, match=r"rheoduct\.db"):
        open_store(Settings(tmp_path))
    assert (tmp_path / "rheoduct.db").read_text() == "not a database, " * 100


def test_the_embedded_store_keeps_a_write_ahead_log(tmp_path):
    open_store(Settings(tmp_path)).close()
    assert sqlite3.connect(tmp_path / "rheoduct.db").execute("PRAGMA journal_mode").fetchone() == ("wal",)


def test_an_old_store_opens_whole_after_its_upgrade(settings):
    old = Store(settings)
    upgrade_schema(old, "0001")
    job = lifecycle.submit(old, lifecycle.Submission("probe", {"x": "1 m"}, {"x": 1.0}), "tester")[0]
    old.close()
    if settings.database_url:
        with pytest.raises(SetupError, match="rheoduct migrate"):
            open_store(settings)
    store = open_store(settings, upgrade=bool(settings.database_url))
    assert (queries.get_job(store, job["id"]), verify_store(store).seq) == (job, 1)
    store.close()
    if not settings.database_url:
        [backup] = settings.home.glob("*.backup")
        assert sqlite3.connect(backup).execute("SELECT version_num, id FROM alembic_version, jobs").fetchall() == [
            ("0001", job["id"])
        ]
