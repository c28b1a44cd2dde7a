import csv
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from drar.reading import read_request
from drar_app.cli import cli
from tests.synthetic import random_request


@pytest.fixture
def sweep(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("request.json").write_text(json.dumps(random_request(4)))
    return lambda *arguments: CliRunner().invoke(cli, ["sweep", "request.json", *arguments])


def test_it_writes_a_row_for_each_setting_and_prints_the_model_to_paste(sweep):
    run = sweep("--gamma", "2,3", "--radius", "1", "--radius", "50", "-o", "all.csv")

    assert run.exit_code == 0, run.output
    rows = list(csv.DictReader(Path("all.csv").read_text().splitlines()))
    assert [row["method"] for row in rows] == ["fifo", "sp", "ro", "ro", *["drar"] * 4]
    [best] = [row for row in rows if row["chosen"] == "true"]
    least = min(float(row["validation_mean_propagated_delay"]) for row in rows)
    assert float(best["validation_mean_propagated_delay"]) == pytest.approx(least)
    pasted = json.loads(f"{{{run.stdout.splitlines()[-1]}}}")
    assert read_request(random_request(4) | pasted).model.method == best["method"]
    assert f"{best['method']} *" in run.stdout


def test_the_csv_alone_goes_to_standard_output(sweep):
    run = sweep("--gamma", "2", "--radius", "1", "--distribution", "gamma", "-o", "-")

    assert len(list(csv.DictReader(run.stdout.splitlines()))) == 4
    assert "independent gamma draws" in run.stderr


@pytest.mark.parametrize(
    "arguments",
    [("--gamma", "2;3"), ("--radius", "nan"), ("--time-limit", "0"), ("--output", "request.json")],
)
def test_a_bad_option_is_named(sweep, arguments):
    run = sweep(*arguments)

    assert run.exit_code == 2
    assert arguments[0] in run.stderr
