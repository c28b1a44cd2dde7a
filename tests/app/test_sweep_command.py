import csv
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from drar.reading import read_request
from drar_app.cli import cli
from tests.drar.report.cases import retimed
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


def retimed_rows(sweep, *arguments, **changes):
    document = retimed() | {"evaluation": {"samples": {"a": [30, 30], "b": [-10, -10]}}} | changes
    Path("request.json").write_text(json.dumps(document))
    run = sweep(*arguments, "-o", "-")
    assert run.exit_code == 0, run.output
    assert "flights moved" in run.stderr
    return list(csv.DictReader(run.stdout.splitlines()))


@pytest.mark.parametrize("arguments", [("--move-penalty", "0,20"), ("--minute-penalty", "2,0")])
def test_it_shows_delay_against_flights_moved(sweep, arguments):
    rows = retimed_rows(sweep, *arguments)

    names = ["moved_flights", "shifted_minutes", "test_mean_propagated_delay"]
    assert [row["method"] for row in rows] == ["fifo", "sp", "sp", "sp"]
    assert [[float(row[name]) for name in names] for row in rows] == [
        *[[0, 0, 30]] * 3,
        [1, 10, 20],
    ]
    assert {float(row["test_lateness_by_old_timetable"]) for row in rows} == {25}


def test_fifo_keeps_the_old_times_in_a_grid_of_models(sweep):
    rows = retimed_rows(sweep, "--gamma", "2", "--radius", "1")

    assert [(row["method"], row["moved_flights"]) for row in rows] == [
        ("fifo", "0"),
        ("sp", "1"),
        ("ro", "1"),
        ("drar", "1"),
    ]


def test_rows_at_the_old_times_are_left_out_if_only_moves_make_a_routing(sweep):
    rows = retimed_rows(sweep, min_turn_minutes=35)

    assert [float(row["move_penalty"]) for row in rows] == [5, 2, 1, 0.5, 0]


@pytest.mark.parametrize(
    "arguments",
    [
        ("--move-penalty", "1"),
        ("--minute-penalty", "1", "--gamma", "2"),
        ("--gamma", "2;3"),
        ("--radius", "nan"),
        ("--time-limit", "0"),
        ("--output", "request.json"),
    ],
)
def test_a_bad_option_is_named(sweep, arguments):
    run = sweep(*arguments)

    assert run.exit_code == 2
    assert arguments[0] in run.stderr
