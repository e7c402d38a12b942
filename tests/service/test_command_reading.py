"""What the command prints for people, the ids that it takes, and what it loads to do so."""

import csv
import json
import re
import sqlite3
import subprocess
import sys
import tomllib
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest

from rheoduct_jobs.kinds.parts.catalogue import all_kinds
from tests.harness.command import cli, environment
from tests.harness.service import PROBE
from tests.test_docs import agrees

ROOT = Path(__file__).parents[2]
PSI, FOOT = 0.45359237 * 9.80665 / 0.0254**2, 0.3048
# Hagen and Poiseuille: 32 μ L U / D² = 32 × 2 × 100 × 1 / 0.01 Pa.
DROP = 640_000
LINE = """
kind: pipeline
inputs:
  fluid: {model: newtonian, density: 1000, viscosity: 2}
  elements: [{type: pipe, section: {shape: circle, diameter: 0.1}, length: 100}]
  flow_rate: 0.007853981633974483
"""


def printed(done):
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    home = tmp_path_factory.mktemp("line")
    job = json.loads(printed(cli(home, "run", "-", "--json", input=LINE, cold=True)))
    return SimpleNamespace(home=home, job=job, id=job["id"], files=sorted(path.name for path in home.iterdir()))


def copy_of(line, home):
    with closing(sqlite3.connect(line.home / "rheoduct.db")) as old:
        old.backup(new := sqlite3.connect(home / "rheoduct.db"))
    return closing(new)


@pytest.mark.parametrize(("units", "unit", "size"), [("si", "Pa", 1), ("metric", "bar", 1e5), ("us", "psi", PSI)])
def test_the_answer_comes_first_in_the_chosen_units(line, units, unit, size):
    status, _, first, *_ = printed(cli(line.home, "show", line.id, "--units", units)).splitlines()
    assert status == f"pipeline succeeded: job {line.id}"
    value, low, high = map(float, re.match(rf"Pressure drop +(\S+) {unit} +likely (\S+) to ([\d.]+)", first).groups())
    assert value == pytest.approx(DROP / size, rel=1e-4)
    assert 0.7 * value < low < value < high < 1.3 * value


def test_tables_are_named_and_printed_only_on_request(line):
    short = printed(cli(line.home, "show", line.id))
    assert "mean_velocity" not in short
    assert all(name in short for name in line.job["result"]["tables"])
    advised = re.search("`rheoduct (.*)`", short)[1].split()
    assert advised == ["show", line.id[:8], "--tables"]
    assert "mean_velocity" in printed(cli(line.home, *advised))


def test_saved_tables_and_plots_follow_the_units_but_json_does_not(line, tmp_path):
    table = printed(cli(line.home, "show", line.id, "--units", "us", "--table", "elements", "--save", tmp_path))
    (pipe,) = csv.DictReader(table.splitlines())
    assert float(pipe["pressure_drop [psi]"]) == pytest.approx(DROP / PSI)
    assert float(pipe["distance [ft]"]) == pytest.approx(100 / FOOT)
    assert (tmp_path / "elements.csv").read_text() == table
    assert "psi" in (tmp_path / "system_curve.svg").read_text()
    assert json.loads((tmp_path / "job.json").read_text()) == line.job
    assert json.loads(printed(cli(line.home, "show", line.id, "--units", "us", "--json"))) == line.job


def test_a_design_that_does_not_work_says_so_in_place_of_an_answer(tmp_path):
    job = json.loads(printed(cli(tmp_path, "kinds", "pipe-sizing", "--example", "--json")))
    assert "is chosen" in printed(cli(tmp_path, "run", "-", "--tables", input=json.dumps(job)))
    job["inputs"]["max_pressure_drop"] = "1 Pa"
    lines = printed(cli(tmp_path, "run", "-", "--tables", input=json.dumps(job))).splitlines()
    assert lines[2].startswith("This does not work. No size")


def test_warnings_follow_the_units_name_inputs_by_label_and_come_before_other_values(tmp_path):
    text = LINE.replace("diameter: 0.1}", "diameter: 30.48}, tag: main")
    for shown in (
        printed(cli(tmp_path, "run", "-", "--units", "us", input=text)).partition("Flow rate")[0],
        cli(tmp_path, "run", "-", "--units", "us", "--table", "elements", input=text).stderr,
    ):
        warning = " ".join(shown.partition("Grave warning (implausible)")[2].split())
        assert "Pipe 0 (main): Bore" in warning
        assert "1200 in" in warning
        assert "elements.0" not in shown


def test_two_jobs_are_compared_by_short_ids(line, tmp_path):
    with copy_of(line, tmp_path):
        longer = json.loads(printed(cli(tmp_path, "run", "-", "--json", input=LINE.replace("h: 100", "h: 200"))))
    shown = printed(cli(tmp_path, "compare", line.id[:8], longer["id"][:8], "--units", "metric"))
    assert re.search(r"Pressure drop +bar +6\.4 +12\.8 ", shown)


def test_fits_follow_the_units(tmp_path):
    rows = "".join(f"{rate},{2 * rate},{9 * rate}\n" for rate in (1, 2, 5, 10, 20, 50, 100))
    (tmp_path / "oils.csv").write_text(f"Shear rate [1/s],Shear stress A [Pa],Shear stress B [Pa]\n{rows}")
    fit = ("fit", tmp_path / "oils.csv", "--model", "newtonian", "--units", "us")
    assert re.findall(r"viscosity (\d+) cP", printed(cli(tmp_path, *fit))) == ["2000", "9000"]
    assert re.search(r"\nViscosity +9000 cP", printed(cli(tmp_path, *fit, "--curve", "1")))


def test_a_replay_gives_its_differences_in_the_chosen_units(line, tmp_path):
    result = json.loads(json.dumps(line.job["result"]))
    result["values"]["pressure_drop"] = 50 * PSI
    result["tables"]["elements"]["distance"] = [300 * FOOT]
    with copy_of(line, tmp_path) as store, store:
        for (trigger,) in store.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            store.execute(f"DROP TRIGGER {trigger}")
        store.execute("UPDATE jobs SET result = ?", [json.dumps(result)])
    done = cli(tmp_path, "replay", line.id[:8], "--units", "us")
    rows = {words[0]: words[1:4] for words in map(str.split, done.stdout.splitlines()) if words}
    for name, then, now, unit in ("pressure_drop", 50, DROP / PSI, "psi"), ("elements.distance", 300, 100 / FOOT, "ft"):
        assert (*map(float, rows[name][:2]), rows[name][2]) == (pytest.approx(then), pytest.approx(now), unit)


def test_the_version_is_the_projects(tmp_path):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert printed(cli(tmp_path, "--version")) == f"rheoduct {version}\n"


@pytest.mark.parametrize("remote", [False, True])
@pytest.mark.slow
def test_the_start_of_an_id_will_do(service, tmp_path, remote):
    there = ("--url", service.url) * remote
    job = service.run("probe", {})
    study = service.post("/studies", {"kind": "probe", "inputs": {}, "vary": {"x": [1, 2]}}).json
    service.finish(study["id"], "studies")

    def said(*words):
        return printed(service.cli(*words, *there))

    assert json.loads(said("show", job["id"][:8], "--json"))["id"] == job["id"]
    assert json.loads(said("study", "show", study["id"][:13], "--json"))["id"] == study["id"]
    assert len(json.loads(said("study", "cases", study["id"][:8], "--json"))) == 2
    for collection, record in ("jobs", job), ("studies", study):
        said("approve", record["id"][:8], "--reason", "Checked.", "--name", "A")
        assert service.get(f"/{collection}/{record['id']}").json["approval"]["reason"] == "Checked."
    said("export", study["id"][:8], "-o", tmp_path / "study.zip")
    assert study["id"] in printed(service.cli("audit", "verify", "--bundle", tmp_path / "study.zip"))


@pytest.mark.parametrize("remote", [False, True])
def test_a_start_that_two_ids_share_is_refused(service, remote):
    ids = [service.run("probe", {})["id"] for _ in range(17)]  # More than there are first characters.
    twins = next(found for start in "0123456789abcdef" if len(found := [one for one in ids if one[0] == start]) > 1)
    done = service.cli("show", twins[0][0], *("--url", service.url) * remote)
    assert (done.returncode, done.stdout) == (1, "")
    assert all(one in done.stderr for one in twins[-2:])


@pytest.mark.parametrize("given", ["", "%", "_", "*", "?", ".", "[0-9a-f]"])
def test_a_start_is_never_a_pattern(line, given):
    done = cli(line.home, "show", given)
    assert (done.returncode, done.stderr) == (1, f"There is no job {given!r}.\n")


def test_a_listing_is_filtered_by_the_start_of_the_id(service):
    first, _ = (service.run("probe", {})["id"] for _ in range(2))
    for prefix, expected in (first[:10], [first]), (first, [first]), (first[1:12], []), ("%25", []), ("_", []):
        assert [job["id"] for job in service.get(f"/jobs?id_prefix={prefix}").json["items"]] == expected


def test_a_job_file_may_name_a_fit_by_a_short_id_and_keeps_the_whole(tmp_path):
    fit = json.loads(printed(cli(tmp_path, "fit", ROOT / "examples" / "sauce.csv", "--json")))
    text = LINE.replace("model: newtonian", f"from_job: '{fit['id'][:8]}'").replace(", viscosity: 2", "")
    job = json.loads(printed(cli(tmp_path, "run", "-", "--json", input=text)))
    assert job["inputs"]["fluid"]["from_job"] == fit["id"]
    assert "inputs.fluid.from_job" in cli(tmp_path, "run", "-", input=text.replace(fit["id"][:8], "absent")).stderr


@pytest.mark.parametrize("kind", all_kinds())
@pytest.mark.slow
def test_each_kind_ends_with_an_example_that_runs(tmp_path, kind):
    example = printed(cli(tmp_path, "kinds", kind, "--example"))
    assert printed(cli(tmp_path, "kinds", kind)).endswith(f"\n\n{example}")
    shown = printed(cli(tmp_path, "run", "-", "--units", "us", "--tables", input=example))
    assert shown.startswith(f"{kind} succeeded")


def packages_loaded(home, *arguments):
    script = (
        "import atexit, sys\natexit.register(lambda: print(*sys.modules))\nfrom rheoduct_cli.main import main\nmain()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True, env=environment(home)
    )
    return set(printed(done).splitlines()[-1].split())


@pytest.mark.slow
def test_reading_loads_no_solver(line):
    solving = {"rheoduct.rheology", "scipy.special", "matplotlib", "alembic", "celery", "flask"}
    for arguments in ["kinds"], ["kinds", "pipeline"]:
        assert not packages_loaded(line.home, *arguments) & {*solving, "numpy", "sqlalchemy"}
    assert not packages_loaded(line.home, "show", line.id[:8]) & {*solving, "numpy", "pint"}
    assert not packages_loaded(line.home, "show", line.id, "--units", "us") & solving


def test_a_command_leaves_all_its_work_in_the_stores_own_file(line):
    assert not {"rheoduct.db-wal", "rheoduct.db-shm"} & set(line.files)


@pytest.mark.slow
def test_kept_descriptions_are_never_stale(tmp_path):
    probe, home = tmp_path / "probe", tmp_path / "home"
    (probe / "kinds").mkdir(parents=True)
    for name in "sitecustomize.py", "kinds/probe.py":
        (probe / name).write_text((ROOT / "tests/harness/probe" / name).read_text())

    def described(env):
        return {kind["name"]: kind for kind in json.loads(printed(cli(home, "kinds", "--json", env=env)))}

    expected = json.loads(json.dumps({name: kind.describe() for name, kind in all_kinds().items() if name != "probe"}))
    assert described({}) == described({}) == expected
    title = described({"PYTHONPATH": str(probe)})["probe"]["title"]
    source = probe / "kinds" / "probe.py"
    source.write_text(source.read_text().replace(f'"{title}"', '"Renamed"'))
    assert described({"PYTHONPATH": str(probe)})["probe"]["title"] == "Renamed"


@pytest.mark.parametrize("spoilt", ["cut short", "not an object", "unwritable"])
def test_kinds_are_listed_without_their_file(tmp_path, spoilt):
    (tmp_path / "kinds-cache.json").write_text("[]" if spoilt == "not an object" else '{"a')
    home = tmp_path / "kinds-cache.json" / "home" if spoilt == "unwritable" else tmp_path
    assert "probe" in printed(cli(home, "kinds", env=PROBE))


@pytest.mark.slow
def test_the_manual_shows_what_the_command_prints(tmp_path):
    sessions = re.findall(r"```console\n\$ rheoduct (.*?)\n(.*?)```", (ROOT / "docs/command.md").read_text(), re.DOTALL)
    assert sessions
    job_id = ""
    for command, shown in sessions:
        words = [ROOT / word if word.startswith("examples/") else word for word in command.split()]
        output = printed(cli(tmp_path, *(job_id[:8] if word == "f66e" else word for word in words)))
        job_id = found[1] if (found := re.search(r"succeeded: job (\S+)", output)) else job_id
        assert agrees(*(re.sub(r"\b[0-9a-f]{8}\b[0-9a-f-]*", "ID", text) for text in (shown, output))), output
