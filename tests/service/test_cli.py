import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.harness.command import cli
from tests.harness.service import PROBE

EXAMPLES = Path(__file__).parents[2] / "examples"
ELLIPSE = "kind: ellipse-table\ndesign: '[bold]Düse'\ninputs: {aspect_ratios: [0.5], flow_indices: [1]}\n"


def test_help_loads_nothing_heavy():
    script = (
        "from rheoduct_cli.main import main\nimport atexit, sys\natexit.register(lambda: print(*sys.modules))\nmain()"
    )
    loaded = subprocess.run([sys.executable, "-c", script, "--help"], capture_output=True, text=True).stdout.split()
    assert "typer" in loaded
    assert not {"numpy", "flask", "celery", "sqlalchemy"} & set(loaded)


@pytest.mark.parametrize("remote", [False, True])
def test_a_job_is_run_listed_shown_and_saved(tmp_path, request, remote):
    env = {"RHEODUCT_URL": request.getfixturevalue("service").url} if remote else {}
    (tmp_path / "job.yaml").write_text(ELLIPSE, encoding="utf-16")
    job = json.loads(cli(tmp_path, "run", tmp_path / "job.yaml", "--json", env=env).stdout)
    assert f"\n{job['id'][:8]} " in cli(tmp_path, "jobs", env=env).stdout
    shown = cli(tmp_path, "show", job["id"], "--save", tmp_path / "out", env=env).stdout
    assert "16.823" in shown
    assert "[bold]Düse" in shown
    assert (tmp_path / "out" / "friction.csv").read_text().startswith("aspect_ratio,flow_index,fre\n0.5,1.0,16.823")
    assert "<svg" in (tmp_path / "out" / "friction.svg").read_text()
    assert (tmp_path / "rheoduct.db").exists() != remote


def test_a_kinds_example_can_be_piped_into_run(tmp_path):
    assert "mhd-flow" in cli(tmp_path, "kinds").stdout
    assert "diameter" in cli(tmp_path, "kinds", "entrance-flow").stdout
    example = cli(tmp_path, "kinds", "entrance-flow", "--example", cold=True).stdout
    output = cli(tmp_path, "run", "-", input=example, cold=True).stdout
    assert [line.split()[3] for line in output.splitlines() if line.startswith("Pressure drop")] == ["Pa"]


@pytest.mark.parametrize(
    ("text", "arguments", "said"),
    [
        ("kind: entrance-flow\ninputs: {flow_index: 9}", ["run", "-"], "inputs.flow_index"),
        ("kind: [", ["run", "-"], "line 1"),
        ("kind: probe\ninputs: {act: give-up}", ["run", "-"], "Try a smaller x"),
        ("", ["run", "absent.yaml"], "absent.yaml"),
        ("", ["show", "absent"], "no job"),
        ("", ["jobs", "--status", "done"], "succeeded"),
        ("", ["worker"], "RHEODUCT_BROKER_URL"),
    ],
)
def test_a_failure_exits_non_zero_with_its_cause(tmp_path, text, arguments, said):
    done = cli(tmp_path, *arguments, input=text, env=PROBE)
    assert done.returncode == 1
    assert said in done.stdout + done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.name)
def test_each_example_runs(tmp_path, example):
    done = cli(tmp_path, "run", example, "--json")
    assert json.loads(done.stdout)["status"] == "succeeded", done.stderr
