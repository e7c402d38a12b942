"""PostgreSQL as others have set it up: other defaults, other encodings, fewer rights, a standby and a pooler."""

import contextlib
import os
import re
import uuid
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

from rheoduct_api.app import create_routes
from rheoduct_jobs.evidence.verification import verify_store
from rheoduct_jobs.refusals import SetupError
from rheoduct_jobs.settings import Settings
from rheoduct_jobs.store import lifecycle, queries
from rheoduct_jobs.store.database import UNAVAILABLE, Store
from rheoduct_jobs.store.migrate import open_store, upgrade_schema
from tests.conftest import require
from tests.harness.backends import PgBouncer, Postgres, run_sql
from tests.harness.command import cli
from tests.harness.processes import until
from tests.harness.service import PROBE, Service

UNUSUAL = {
    "default_transaction_isolation": "serializable",
    "client_encoding": "LATIN1",
    "TimeZone": "Pacific/Chatham",
    "DateStyle": "German, DMY",
    "extra_float_digits": "-10",
    "bytea_output": "escape",
    "standard_conforming_strings": "off",
    "statement_timeout": "300ms",
    "lock_timeout": "1ms",
    "idle_in_transaction_session_timeout": "300ms",
    "synchronous_commit": "off",
}
CURVE = b"shear rate [1/s],shear stress [Pa]\n1,2\n2,4\n4,8\n8,16\n"


def opened(home, url, **options):
    return contextlib.closing(open_store(Settings(home, url), **options))


def submit(store, note=None):
    return lifecycle.submit(store, lifecycle.Submission("probe", {"x": "1 µm τ"}, {"x": 1e-6}, note=note), "tester")[0]


def refusal(home, url):
    done = cli(home, "serve", "--port", 0, env={"RHEODUCT_DATABASE_URL": url})
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (1, "", False), done.stderr
    return done.stderr


def work_hard(service):
    """Forty jobs at once, a study and a file."""
    with ThreadPoolExecutor(20) as pool:
        jobs = list(pool.map(lambda x: service.run("probe", {"x": x}, design="τ₀", note="粘度"), range(40)))
    assert [job["result"]["values"]["square"] for job in jobs] == [x * x for x in range(40)]
    assert sorted(job["revision"] for job in jobs) == list(range(1, 41))
    assert {(job["design"], job["note"]) for job in jobs} == {("τ₀", "粘度")}
    study = service.post("/studies", {"kind": "probe", "inputs": {}, "vary": {"x": list(range(200))}}).json
    assert service.finish(study["id"], "studies")["done"] == 200
    assert service.get(f"/flow-curves/{service.upload(CURVE).json['id']}/file").body == CURVE
    assert service.cli("audit", "verify").returncode == 0
    assert not re.search('"level": "(error|critical)"', service.log), service.log[-3000:]


@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
def test_writers_take_turns_whatever_the_default_isolation(tmp_path, postgres, level):
    url = postgres.new_database(default_transaction_isolation=level)

    def write(number):
        with opened(tmp_path, url) as store:
            return [submit(store) for _ in range(5)]

    open_store(Settings(tmp_path, url)).close()
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(write, range(8)))
    with opened(tmp_path, url) as store:
        assert verify_store(store).seq == 40


def test_unusual_defaults_do_not_reach_a_transaction(tmp_path, postgres):
    with opened(tmp_path, postgres.new_database(**UNUSUAL)) as store:
        for begin in (store.read, store.snapshot):
            with begin() as connection:
                slow = "SELECT 1700000000.123456::float8, pg_sleep(0.4)"
                assert connection.exec_driver_sql(slow).scalar() == 1700000000.123456
        with store.write() as transaction:
            asked = "SELECT current_setting('synchronous_commit'), pg_sleep(0.4)"
            assert transaction.connection.exec_driver_sql(asked).scalar() == "on"
        with store.snapshot() as connection:
            count = "SELECT count(*) FROM jobs"
            before = connection.exec_driver_sql(count).scalar()
            submit(store)
            assert connection.exec_driver_sql(count).scalar() == before


def test_the_service_runs_behind_pgbouncer_on_unusual_defaults_and_leaves_no_trace(tmp_path, postgres):
    require("pgbouncer")
    direct = postgres.new_database(**UNUSUAL, search_path="Plant Data")
    run_sql(direct, 'CREATE SCHEMA "Plant Data"')
    with contextlib.closing(PgBouncer(postgres)) as pooler:
        url = pooler.before(direct)
        with Service(tmp_path, RHEODUCT_DATABASE_URL=url, **PROBE) as service:
            work_hard(service)
        left = """SELECT (SELECT count(*) FROM pg_prepared_statements), (SELECT count(*) FROM pg_locks
            WHERE locktype = 'advisory' AND pid = pg_backend_pid()), current_setting('statement_timeout')"""
        assert [run_sql(url, left) for _ in range(3)] == [[(0, 0, "300ms")]] * 3
    assert run_sql(direct, 'SELECT count(*) FROM "Plant Data".jobs') == [(40,)]


def test_a_writer_that_freezes_in_mid_statement_is_turned_out(tmp_path, postgres):
    url = postgres.new_database()
    with opened(tmp_path, url) as frozen, opened(tmp_path, url) as other:
        with pytest.raises(UNAVAILABLE), frozen.write() as transaction:
            # A message with no Sync after it. The server now counts the session as busy, not idle.
            os.write(transaction.connection.connection.driver_connection.fileno(), b"H\0\0\0\4")
            with contextlib.suppress(*UNAVAILABLE):
                submit(other)
            job = submit(other)
        assert queries.get_job(frozen, job["id"]) == job


def test_no_new_store_is_made_in_latin1(tmp_path, postgres):
    url = postgres.new_database("LATIN1")
    assert re.search("LATIN1.*createdb --encoding UTF8", refusal(tmp_path, url))
    assert run_sql(url, "SELECT to_regclass('jobs')") == [(None,)]


def test_a_store_that_is_already_in_latin1_opens_whole_and_refuses_only_what_it_cannot_hold(tmp_path, postgres):
    url = postgres.new_database("LATIN1")
    with contextlib.closing(Store(Settings(tmp_path, url))) as old:
        upgrade_schema(old, "0001")
        job = submit(old, "Müller")
    assert run_sql(url, "SELECT convert_to(note, 'LATIN1') FROM jobs") == [(b"M\xfcller",)]
    assert cli(tmp_path, "migrate", env={"RHEODUCT_DATABASE_URL": url}).returncode == 0
    with Service(tmp_path, workers=1, RHEODUCT_DATABASE_URL=url, **PROBE) as service:
        kept = service.get(f"/jobs/{job['id']}").json
        assert (kept["note"], kept["inputs"]) == ("Müller", {"x": "1 µm τ"})
        assert service.run("probe", {"x": "2 μm"}, design="Größe")["design"] == "Größe"
        for reply in (
            service.post("/jobs", {"kind": "probe", "inputs": {}, "note": "τ"}),
            service.get("/jobs?design=%CF%84"),
            service.upload(CURVE, "τ.csv"),
        ):
            assert "encoding" in reply.faults["text"]
        assert "LATIN1" in service.log
        assert service.cli("audit", "verify").returncode == 0


def test_sql_ascii_keeps_any_text(tmp_path, postgres):
    url = postgres.new_database("SQL_ASCII")
    with opened(tmp_path, url, serving=True) as store:
        job = submit(store, "τ 粘度")
        assert (queries.get_job(store, job["id"]), verify_store(store).seq) == (job, 1)


def test_a_store_in_sql_ascii_is_read_in_the_encoding_that_wrote_it(tmp_path, postgres):
    url = postgres.new_database("SQL_ASCII", client_encoding="LATIN1")
    with contextlib.closing(Store(Settings(tmp_path, url))) as old:
        upgrade_schema(old)
        job = submit(old, "Müller")
    assert run_sql(url, "SELECT convert_to(note, 'SQL_ASCII') FROM jobs") == [(b"M\xfcller",)]
    with opened(tmp_path, url, serving=True) as store:
        assert queries.get_job(store, job["id"]) == job


def test_a_standby_serves_an_auditor_but_no_service(tmp_path, postgres):
    url = postgres.new_database()
    with opened(tmp_path, url) as store:
        submit(store)
    with contextlib.closing(Postgres(standby_of=postgres)) as standby:
        copy = standby.url(url.rpartition("/")[2])
        assert "standby" in refusal(tmp_path, copy)
        assert cli(tmp_path, "audit", "verify", env={"RHEODUCT_DATABASE_URL": copy}).returncode == 0


def test_a_database_where_no_store_can_be_made_says_why(tmp_path, postgres):
    plain, foreign, user = postgres.new_database(), postgres.new_database(), f"user_{uuid.uuid4().hex}"
    run_sql(plain, f"CREATE ROLE {user} LOGIN", "REVOKE CREATE ON SCHEMA public FROM PUBLIC")
    run_sql(foreign, "CREATE TABLE alembic_version AS SELECT '0001' AS version_num")
    for url, cause in (
        (postgres.new_database(default_transaction_read_only="on"), "default_transaction_read_only"),
        (postgres.new_database(search_path="nowhere"), "search_path"),
        (plain.replace("rheoduct@", f"{user}@"), "CREATE on the schema public"),
        (foreign, "another program"),
    ):
        with pytest.raises(SetupError, match=cause):
            open_store(Settings(tmp_path, url), upgrade=True)


def test_lost_rights_and_a_read_only_spell_show_at_the_start_and_in_readiness(tmp_path, postgres):
    owner, user = postgres.new_database(), f"user_{uuid.uuid4().hex}"
    open_store(Settings(tmp_path, owner)).close()
    run_sql(  # As on the operations page.
        owner,
        f"CREATE ROLE {user} LOGIN",
        f"GRANT SELECT, INSERT, UPDATE ON ALL TABLES IN SCHEMA public TO {user}",
        f"GRANT DELETE ON sign_ins TO {user}",
        f"GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO {user}",
    )
    url = owner.replace("rheoduct@", f"{user}@")
    hang_up = f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE usename = '{user}'"
    read_only = f"ALTER ROLE {user} SET default_transaction_read_only ="
    with Service(tmp_path, workers=1, RHEODUCT_DATABASE_URL=url, **PROBE) as service:
        for harm, mend, cause in (
            ([f"REVOKE INSERT ON jobs FROM {user}"], f"GRANT INSERT ON jobs TO {user}", "INSERT on jobs"),
            ([f"REVOKE ALL ON jobs_seq_seq FROM {user}"], f"GRANT USAGE ON jobs_seq_seq TO {user}", "on jobs_seq_seq"),
            ([f"{read_only} on", hang_up], f"{read_only} off", "read-only"),
        ):
            run_sql(owner, *harm)
            ready = service.call("GET", "/readyz")
            assert (ready.status, ready.json["checks"]["database"], cause in ready.json["detail"]) == (503, False, True)
            assert service.post("/jobs", {"kind": "probe", "inputs": {}}).status == 503
            assert cause in refusal(tmp_path / "second", url)
            run_sql(owner, mend)
            service.wait_until_ready()
            job = until(
                lambda: (reply := service.post("/jobs", {"kind": "probe", "inputs": {}})).status == 202 and reply
            )
            assert service.finish(job.json["id"])["status"] == "succeeded"


NUMBERS = ["-1", str(2**31 - 1), str(2**31), "9999999999", str(2**53), str(2**63), "9" * 30, "9" * 5000]
TEXTS = ["%00", "a%00b", "%ED%A0%80", "%FF", "%25", "'", "%5C", quote("τ😀"), "0" * 35 + "%00"]
QUERIES = ("limit", "design", "subject", "action", "kind", "status", "token", "from", "file", "fit", "pump", "sort")
QUERIES += ("id_prefix",)


def test_no_number_or_text_in_a_path_or_a_query_is_a_server_error(settings):
    with Service(settings.home, workers=1, RHEODUCT_DATABASE_URL=settings.database_url, **PROBE) as service:
        study = service.post("/studies", {"kind": "probe", "inputs": {}, "vary": {"x": [1, 2]}}).json
        known = {
            "study_id": service.finish(study["id"], "studies")["id"],
            "job_id": service.run("probe", {}, design="probe")["id"],
            "file_id": service.upload(CURVE).json["id"],
            "number": "0",
            "change": "cancel",
        }
        beyond = service.get(f"/studies/{study['id']}/cases?cursor=9999999999")
        assert (beyond.status, beyond.json["items"]) == (200, [])
        for collection, whole in ("jobs", known["job_id"]), ("studies", known["study_id"]):
            for start, found in (whole[:10], [whole]), (whole[1:12], []), ("%25", []):
                assert [item["id"] for item in service.get(f"/{collection}?id_prefix={start}").json["items"]] == found
        requests = set()
        for rule in create_routes().url_map.iter_rules():

            def path(rule=rule, **values):
                return re.sub(r"<(?:[^>]*:)?(\w+)>", lambda at: {**known, **values}.get(at[1], "probe"), rule.rule)

            for method in rule.methods & {"GET", "POST"}:
                requests |= {(method, path(**{name: bad})) for name in rule.arguments for bad in NUMBERS + TEXTS}
            if "GET" in rule.methods and not re.search(r"\.|static|docs|kinds|metrics", rule.rule):
                requests |= {("GET", f"{path()}?cursor={bad}") for bad in NUMBERS}
                requests |= {("GET", f"{path()}?{name}={bad}") for name in QUERIES for bad in ("a%00b", "%ED%A0%80")}
        assert len(requests) > 1000
        assert [request for request in sorted(requests) if service.call(*request).status >= 500] == []
