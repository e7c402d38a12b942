import sqlite3

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

import rheoduct_migrations
from rheoduct_jobs.refusals import SetupError
from rheoduct_jobs.settings import Settings
from rheoduct_jobs.store.migrate import open_store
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
