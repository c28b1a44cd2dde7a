import gzip
import json
import socket
import subprocess
import sys

import pytest

import drar
from drar_app.cli import cli
from tests.service_parts import small_request


@pytest.fixture
def command(monkeypatch, tmp_path, capsys):
    """Runs `drar` in a scratch folder. Gives 0, or the message that it exits with."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DRAR_DATA_DIR", str(tmp_path))
    (tmp_path / "good.json.gz").write_bytes(gzip.compress(json.dumps(small_request()).encode()))

    def run(*arguments, **environment):
        monkeypatch.setattr(sys, "argv", ["drar", *arguments])
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        with pytest.raises(SystemExit) as ending:
            cli()
        return ending.value.code and capsys.readouterr().err

    return run


def test_solve_writes_the_result_and_prints_a_summary(command, tmp_path, capsys):
    assert command("solve", "good.json.gz", "--output", "result.json") == 0
    result = json.loads((tmp_path / "result.json").read_text())
    summary = capsys.readouterr().out
    assert "Routed 4 flights on 2 of 2 aircraft" in summary
    assert f"Objective {result['objective']:,.1f}" in summary


def test_solve_can_keep_stdout_for_the_result(command, capsys):
    assert command("solve", "good.json.gz", "--output", "-") == 0
    assert len(json.loads(capsys.readouterr().out)["flights"]) == 4


def test_solve_names_the_file_or_field_at_fault(command, tmp_path):
    (tmp_path / "bad.json").write_text(json.dumps(small_request(min_turn_minutes="35")))
    assert "/min_turn_minutes" in command("solve", "bad.json")
    assert "absent.json: No such file" in command("solve", "absent.json")
    assert "no/r.json: No such file" in command("solve", "good.json.gz", "-o", "no/r.json")


def test_solve_overwrites_neither_its_request_nor_one_output_with_another(command, tmp_path):
    (tmp_path / "alias.json").hardlink_to(tmp_path / "good.json.gz")
    assert "overwrite an input" in command("solve", "good.json.gz", "--report", "alias.json")
    assert "that of --output" in command("solve", "good.json.gz", "-o", "x", "--csv", "./x")


def test_an_output_that_fails_costs_neither_the_old_file_nor_the_others(tmp_path):
    (tmp_path / "request.json").write_text(json.dumps(small_request()))
    (tmp_path / "old.html").write_text("yesterday's")
    # Room for the result but not for the report, as on a disk that fills up.
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))"
    loading = "import drar, drar.report.page, drar_app.cli; drar.compile_kernels()"
    code = f"{loading}; {limit}; drar_app.cli.cli()"
    arguments = ["solve", "request.json", "--report", "old.html", "-o", "result.json"]
    done = subprocess.run(
        [sys.executable, "-B", "-c", code, *arguments], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert done.stderr.endswith("Error: old.html: File too large\n")
    assert "Routed 4 flights" in done.stdout
    assert (tmp_path / "old.html").read_text() == "yesterday's"
    assert {path.name for path in tmp_path.iterdir()} == {"request.json", "old.html", "result.json"}


def test_a_table_given_to_solve_is_sent_to_import(command, tmp_path):
    (tmp_path / "plan.csv").write_text("flight,date\n")
    assert "`drar import`" in command("solve", "plan.csv")


def test_version(command, capsys):
    assert command("--version") == 0
    assert capsys.readouterr().out == f"DRAR {drar.__version__}\n"


def test_set_changes_a_setting_and_keeps_the_others(command, capsys):
    changes = ["--set=model.method=sp", "--set=solver.seed=7", "--set=evaluation.scenarios=9"]
    assert command("solve", "good.json.gz", "-o", "-", *changes) == 0
    result = json.loads(capsys.readouterr().out)
    model, solver = result["settings"]["model"], result["settings"]["solver"]
    assert (model["method"], model["scenarios"], solver["seed"]) == ("sp", "observed", 7)
    assert result["out_of_sample"]["scenarios"] == 9


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("radius=3", "such as model.radius"),
        ("model.radious=3", "Did you mean 'radius'?"),
        ("model.radius=nan", "/model/radius"),
        ("solver.gap", "not NAME=VALUE"),
    ],
)
def test_a_wrong_set_is_explained(command, change, message):
    assert message in command("solve", "good.json.gz", "--set", change)


def test_solve_explains_a_wrong_server(command, monkeypatch):
    assert "should look like http" in command("solve", "good.json.gz", "--server", "127.0.0.1")
    monkeypatch.setattr("drar_app.cli.here_or_remote._SUBMIT_RETRY_SECONDS", 0)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        assert f"No answer from {url}" in command("solve", "good.json.gz", "--server", url)


@pytest.mark.parametrize(
    ("name", "environment", "message"),
    [
        ("worker", {}, "Set DRAR_BROKER_URL"),
        ("migrate", {"DRAR_LEASE_SECONDS": "soon"}, "DRAR_LEASE_SECONDS: "),
        ("migrate", {"DRAR_DATABASE_URL": "mysql://host/drar"}, "DRAR_DATABASE_URL: "),
        ("migrate", {"DRAR_BROKER_URL": "localhost"}, "DRAR_BROKER_URL: "),
        ("migrate", {"DRAR_PATH_PREFIX": "//host/drar"}, "DRAR_PATH_PREFIX: "),
        ("migrate", {"DRAR_PATH_PREFIX": "/v1"}, "DRAR_PATH_PREFIX: "),
        ("migrate", {"DRAR_MAX_FLIGHTS": "0"}, "DRAR_MAX_FLIGHTS: "),
        ("migrate", {"DRAR_API_KEYS": "ops:short"}, "DRAR_API_KEYS: Entry 1"),
        ("worker", {"DRAR_BROKER_URL": "redis://localhost"}, "needs DRAR_DATABASE_URL"),
    ],
)
def test_a_bad_setting_is_named(command, name, environment, message):
    assert message in command(name, **environment)


def test_an_unreachable_database_is_named_without_its_password(command):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{deaf.getsockname()[1]}/drar"
        message = command("migrate", DRAR_DATABASE_URL=f"postgresql://me:secret@{place}")
    assert place in message
    assert "secret" not in message


def test_a_port_in_use_is_named(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}: Address already in use" in command("serve", "--port", str(port))


def test_help_loads_no_heavy_library():
    code = "import sys, drar_app.cli; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "typer" in loaded
    assert not loaded & {"celery", "fastapi", "numba", "numpy", "ortools", "pandas", "sqlalchemy"}
