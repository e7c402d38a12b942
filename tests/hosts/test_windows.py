"""The command, the client and the library, as `.ci/windows` installs them for a Windows Python under Wine.

Figures are compared with those that the same inputs give on Linux.
"""

import csv
import io
import json
import shutil
import signal
import sqlite3
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import openpyxl
import psutil
import pytest

from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from rheoduct_jobs.line_models.carriers import CARRIERS
from rheoduct_jobs.solving.provenance import software
from tests.harness import wine
from tests.harness.command import cli
from tests.harness.processes import until
from tests.harness.service import PROBE
from tests.harness.wine import windows_path

ENDLESS = b"{kind: probe, inputs: {seconds: 600}}"
WITH_PROBE = {"PYTHONPATH": windows_path(PROBE["PYTHONPATH"])}
ROOT = Path(__file__).parents[2]
NOTE = "Süß, 泥浆, τ₀ ≥ 5 Pa"


class Desk:
    """A user's folder and store, with names that are awkward in a URL and fit no one code page."""

    def __init__(self, root, resident):
        self.resident = resident
        self.folder, self.home = root / "Büro 泥浆 (1)", root / "Jörg's 100% #1 дом"
        self.env = {"RHEODUCT_HOME": windows_path(self.home), "COLUMNS": "100"}
        shutil.copytree(ROOT / "examples", self.folder)

    def run(self, *arguments, code=0, env=None, input=b"", cold=False):
        """With `cold`, by rheoduct.exe itself."""
        env = self.env | (env or {})
        if cold:
            done = wine.run(wine.SCRIPTS / "rheoduct.exe", *arguments, env=env, cwd=self.folder, input=input)
        else:
            cwd = windows_path(self.folder)
            request = {"arguments": arguments, "env": env, "cwd": cwd, "input": input.decode("latin-1")}
            self.resident.stdin.write(json.dumps(request).encode() + b"\n")
            self.resident.stdin.flush()
            reply = self.resident.stdout.readline()
            assert reply, self.resident.stderr.read()
            status, *streams = json.loads(reply)
            done = subprocess.CompletedProcess(arguments, status, *(text.encode("latin-1") for text in streams))
        assert done.returncode == code and b"Traceback" not in done.stderr, done.stderr.decode(errors="replace")
        return done

    def json(self, *arguments, **options):
        return json.loads(self.run(*arguments, "--json", **options).stdout)

    def refusal(self, *arguments, **options):
        return self.run(*arguments, code=1, **options).stderr.decode()

    def python(self, script, *arguments, **options):
        return wine.windows_python("-c", script, *arguments, installed=True, env=self.env, cwd=self.folder, **options)

    def on_linux(self, command, name):
        return json.loads(cli(self.home.with_name("linux"), command, self.folder / name, "--json").stdout)


def assert_agree(job, expected):
    """To six digits, or to the result's own estimate of its error where that is larger."""
    values, errors = expected["result"]["values"], expected["result"]["error_estimates"]
    assert job["result"]["values"] == values | {
        name: pytest.approx(value, rel=max(1e-6, errors.get(name) or 0), abs=1e-9)
        for name, value in values.items()
        if isinstance(value, float)
    }


@pytest.fixture(scope="module")
def resident():
    script = windows_path(Path(__file__).with_name("resident.py"))
    with wine.start(wine.SCRIPTS / "python.exe", "-P", script, env=WITH_PROBE) as process:
        yield process


@pytest.fixture
def desk(tmp_path, resident):
    return Desk(tmp_path, resident)


@pytest.fixture(scope="module")
def used(tmp_path_factory, resident):
    """A desk at which a line was run from a rheometer's file, with its job file as Notepad can save it."""
    desk = Desk(tmp_path_factory.mktemp("used"), resident)
    text = (desk.folder / "sauce-line.yaml").read_text(encoding="utf-8") + f"note: {NOTE}\n"
    (desk.folder / "Soße.yaml").write_text(text, encoding="utf-16", newline="\r\n")
    desk.job = desk.json("run", windows_path(desk.folder / "Soße.yaml"), "--save", "out\\第 1", cold=True)
    return desk


def test_a_line_is_run_from_a_file_and_saved(used):
    assert_agree(used.job, used.on_linux("run", "sauce-line.yaml"))
    assert used.job["provenance"]["platform"].startswith("Windows") and used.job["note"] == NOTE
    saved = used.folder / "out" / "第 1"
    assert json.loads((saved / "job.json").read_bytes()) == used.job
    assert b"</svg>" in next(saved.glob("*.svg")).read_bytes()
    for name, table in used.job["result"]["tables"].items():
        content = (saved / f"{name}.csv").read_bytes()
        assert content.count(b"\r") == content.count(b"\n") == 1 + len(next(iter(table.values())))


def test_a_crlf_checkout_has_the_same_source_hash(used):
    installed = wine.SCRIPTS.parent / "Lib" / "site-packages" / "rheoduct" / "__init__.py"
    assert b"\r\n" in installed.read_bytes()
    assert used.job["provenance"]["source_sha256"] == software()["source_sha256"]


def test_a_pipe_gets_utf_8_unless_a_code_page_is_asked_for(used):
    assert NOTE in used.run("show", used.job["id"]).stdout.decode()
    old = used.run("show", used.job["id"], env={"PYTHONIOENCODING": "cp437"}).stdout.decode("cp437")
    assert "Süß, \\u6ce5\\u6d46, τ" in old and "Pressure drop" in old


def test_a_printed_table_is_the_saved_one(used):
    printed = used.run("show", used.job["id"], "--table", "elements").stdout
    assert printed == (used.folder / "out" / "第 1" / "elements.csv").read_bytes()


def test_the_evidence_of_a_job(used):
    job_id = used.job["id"]
    assert [job["kind"] for job in used.json("jobs")] == ["pipeline", "rheology-fit"]
    used.run("approve", job_id, "--reason", reason := "~ 5% over %COLUMNS%")
    used.run("sheet", job_id, "-o", "Blatt ü.html")
    sheet = (used.folder / "Blatt ü.html").read_text(encoding="utf-8")
    assert NOTE in sheet and reason in sheet
    used.run("export", job_id)
    assert b"The bundle verifies" in used.run("audit", "verify", "--bundle", f"{job_id}.zip").stdout
    assert used.json("replay", job_id)["verdict"] == "identical"
    for arguments in (["--bundle", used.folder / f"{job_id}.zip"], []):
        assert " verifies" in cli(used.home, "audit", "verify", *arguments).stdout, "on Linux too"


def test_a_file_that_excel_holds_stops_a_save_before_anything_is_written(used):
    (folder := used.folder / "held").mkdir()
    for name in ("job.json", "elements.csv"):
        (folder / name).write_bytes(b"earlier")
    script = """import _winapi, sys
_winapi.CreateFile(sys.argv[1], _winapi.GENERIC_READ, 1, 0, _winapi.OPEN_EXISTING, 0, 0)  # Others may only read.
print(flush=True)
sys.stdin.read()"""
    with wine.start(wine.PYTHON, "-c", script, windows_path(folder / "elements.csv")) as holder:
        holder.stdout.readline()
        said = used.refusal("show", used.job["id"], "--save", "held")
    assert "held\\elements.csv is read-only, or open in another program" in said
    assert [path.read_bytes() for path in folder.iterdir()] == [b"earlier"] * 2


@pytest.mark.parametrize(("name", "cause"), [("Aux.zip", "for a device"), ("line 2:1.zip", "cannot hold :")])
def test_a_name_that_would_lose_the_file_is_refused(used, name, cause):
    assert cause in used.refusal("export", used.job["id"], "-o", name)


def test_a_path_that_yaml_took_for_escapes_is_explained(desk):
    job = b'{kind: pipeline, inputs: {fluid: {file: "C:\\tests\\new.csv"}}}'
    assert "a backslash starts an escape" in desk.refusal("run", "-", input=job)


def test_a_workbook_is_fitted_and_its_name_is_no_pattern(desk):
    book = openpyxl.Workbook()
    book.active.title = "Süß 泥"
    for row in [("Shear rate (1/s)", "Shear stress (Pa)"), *((rate, 3 * rate**0.5) for rate in (1, 3, 10, 30, 99))]:
        book.active.append(row)
    book.save(desk.folder / "mud [1].xlsx")
    (desk.folder / "mud 1.xlsx").write_bytes(b"another file")
    values = desk.json("fit", "mud [1].xlsx", "--model", "power-law")["result"]["values"]
    assert (values["consistency"], values["flow_index"]) == pytest.approx((3, 0.5))


def test_the_limits_of_the_workbook_child(desk):
    """Wine takes the limit on memory, and checks the size of its structure, but does not enforce it."""
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(desk.folder / "sparse.xlsx")
    script = """import pathlib
from rheoduct_jobs.sheets import limits, read_sheets, workbook_child
for limits.WORKBOOK_SECONDS in (100, 0.001):
    try:
        read_sheets(pathlib.Path("sparse.xlsx").read_bytes())
    except Exception as refusal:
        print(refusal)
workbook_child.limit_memory(limits.WORKBOOK_MEMORY)"""
    cells, seconds = desk.python(script).splitlines()
    assert "limit of 5000000 cells" in cells and "limit of 0.001 s" in seconds


def test_a_network_from_files_in_another_folder(desk):
    text = (desk.folder / "network-files" / "sludge-ring.yaml").read_text(encoding="utf-8")
    for name in ("nodes.csv", "links.csv", "pumps.csv"):
        text = text.replace(name, f"network-files\\{name}")
    job, expected = desk.json("run", "-", input=text.encode()), desk.on_linux("run", "network-files/sludge-ring.yaml")
    flows = [one["result"]["tables"]["links"]["flow_rate"] for one in (job, expected)]
    assert flows[0] == pytest.approx(flows[1], rel=1e-5, abs=1e-9)
    assert job["inputs"] == expected["inputs"]


@pytest.mark.parametrize("name", all_kinds())
def test_the_example_of_a_kind_agrees_with_linux(desk, name):
    (desk.folder / "job.yaml").write_bytes(desk.run("kinds", name, "--example").stdout)
    assert_agree(desk.json("run", "job.yaml"), desk.on_linux("run", "job.yaml"))


def test_a_line_model_is_exported_as_on_linux(desk):
    job = desk.json("run", "line-model.yaml")
    for extension in CARRIERS.keys() - {"fmu"}:
        desk.run("model", job["id"], "-o", f"line.{extension}")
    cli(desk.home, "model", job["id"], "-o", desk.folder / "linux.py")
    assert (desk.folder / "line.py").read_bytes() == (desk.folder / "linux.py").read_bytes()
    assert "its extra 'fmu'" in desk.refusal("model", job["id"], "-o", "line.fmu")


def test_an_fmu_from_a_service_on_linux_loads(desk, service):
    job = desk.json("run", "line-model.yaml", "--url", service.url)
    desk.run("model", job["id"], "-o", "line.fmu", "--url", service.url)
    zipfile.ZipFile(desk.folder / "line.fmu").extractall(desk.folder)
    (library,) = desk.folder.glob("binaries/win64/*.dll")
    script = """import ctypes, sys
version = ctypes.CDLL(sys.argv[1]).fmi2GetVersion
version.restype = ctypes.c_char_p
print(version().decode())"""
    assert desk.python(script, windows_path(library)) == "2.0\n"


def test_two_commands_upgrade_a_released_store_once(desk):
    release, store = ROOT / "tests" / "released" / "0.1.0", desk.folder / "old.db"
    with closing(sqlite3.connect(store)) as connection:
        connection.executescript((release / "store.sql").read_text(encoding="utf-8"))
    desk.env["RHEODUCT_DATABASE_URL"] = f"sqlite:///{windows_path(store)}"
    arguments = ("audit", "verify", "--checkpoint", windows_path(release / "checkpoint.txt"))
    with ThreadPoolExecutor() as pool:
        for done in pool.map(lambda _: desk.run(*arguments, cold=True), range(2)):
            assert b"through the checkpoint" in done.stdout
    assert len(list(desk.folder.glob("*.backup"))) == 1


def test_the_time_limit(desk):
    job = desk.json("run", "-", input=ENDLESS, env={"RHEODUCT_TIME_LIMIT": "1"}, code=1)
    assert (job["status"], job["error"]["code"]) == ("failed", "time-limit")


def test_ctrl_c_cancels_the_job(desk):
    def solving():
        with suppress(sqlite3.Error), closing(sqlite3.connect(desk.home / "rheoduct.db")) as connection:
            return connection.execute("SELECT 1 FROM jobs WHERE progress > 0").fetchone()

    (file := desk.folder / f"{desk.folder.parent.parent.name}-endless.yaml").write_bytes(ENDLESS)
    with ThreadPoolExecutor() as pool:
        running = pool.submit(desk.json, "run", windows_path(file), env=WITH_PROBE, code=1, cold=True)
        until(lambda: (desk.home / "rheoduct.db").exists() and solving(), 200)
        # Wine turns SIGINT into Ctrl-C. A console sends that to the launchers too, and they are not Unix parents.
        for process in psutil.process_iter(["cmdline"]):
            if windows_path(file) in (process.info["cmdline"] or ()):
                process.send_signal(signal.SIGINT)
        assert running.result()["status"] == "cancelled"


@pytest.mark.parametrize("command", ["serve", "api", "worker", "run study.yaml", "study resume any"])
def test_what_needs_linux_says_what_to_do(desk, command):
    (sentence,) = desk.refusal(*command.split()).splitlines()
    assert "does not run on Windows" in sentence and "--url" in sentence
    assert not desk.home.exists()


def test_the_command_uses_a_service_on_linux(desk, service):
    there = ("--url", service.url)
    job = desk.json("run", "sauce-line.yaml", *there)
    assert job["provenance"]["platform"].startswith("Linux")
    assert desk.json("show", job["id"], *there) == service.call("GET", f"/api/v1/jobs/{job['id']}").json
    desk.run("export", job["id"], "-o", "line.zip", *there)
    assert cli(desk.home, "audit", "verify", "--bundle", desk.folder / "line.zip").returncode == 0
    desk.run("fmu", job["id"], "-o", "line.fmu", *there)
    assert {"modelDescription.xml", "resources/rheoduct_client/client.py"} <= set(
        zipfile.ZipFile(desk.folder / "line.fmu").namelist()
    )
    assert b"240 of 240 cases done" in desk.run("run", "study.yaml", "--save", "study", *there).stdout
    rows = csv.reader(io.StringIO((desk.folder / "study" / "results.csv").read_text(encoding="utf-8")))
    assert len(list(rows)) == 241 and not (desk.home / "rheoduct.db").exists()


def test_the_client_uses_a_service_on_linux(desk, service):
    script = """import sys
from rheoduct_client import Client
inputs = {"fluid": {"model": "newtonian", "density": 1000, "viscosity": 1}, "flow_rate": 1e-4}
job = Client(sys.argv[1]).run("duct-flow", {**inputs, "section": {"shape": "circle", "diameter": 0.1}})
print(job.document["result"]["values"]["pressure_gradient"])"""
    assert float(desk.python(script, service.url)) == pytest.approx(128 * 1e-4 / (3.14159265 * 0.1**4))
