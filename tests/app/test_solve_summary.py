import json
import re

import openpyxl
from typer.testing import CliRunner

from drar_app.cli import cli
from tests.drar.report.cases import checked, disrupted, retimed


def printed(folder, document, *arguments):
    (path := folder / "request.json").write_text(json.dumps(document))
    run = CliRunner().invoke(cli, ["solve", str(path), *map(str, arguments)])
    assert run.exit_code == 0, run.output
    return re.sub(" +", " ", run.stdout)


def test_checks_terms_and_money_are_summed_up_and_the_workbook_is_written(tmp_path):
    text = printed(tmp_path, checked(), "--workbook", tmp_path / "plan.xlsx")
    assert "The best, at H on Tue 17 Mar 01:30, saves 40.0 min." in text
    assert "Placed 1 check: 1 of W.\nLeast left at the end: 8 cycles (new, check W)." in text
    assert "costs 600 less than the current plan" in text
    assert re.search(r"Dearer aircraft flown 20.0 \S+ 40.0", text)
    assert "Checks" in openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames


def test_moves_come_with_lateness_by_both_timetables(tmp_path):
    text = printed(tmp_path, retimed())
    assert "Moved 1 flight, by 10 minutes in all." in text
    assert "Late by new timetable (min) 20.0 25.0 25.0" in text
    assert "Late by old timetable (min) 25.0 25.0 25.0" in text


def test_a_live_request_is_answered_with_its_actions(tmp_path):
    assert printed(tmp_path, disrupted()).startswith("Cancel 1 flight and swap flights between 2")
