"""The manual's commands and programs, run as they are written."""

import json
import re
import shutil
import sys
from pathlib import Path

import pytest

from drar.formats import InputFile, Mapping, import_request
from drar_app.http.problems import ApiError
from drar_app.settings import Limits, Settings
from tests.end_to_end.processes import ROOT
from tests.prerequisites import skip_or_fail

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.fixture
def follow(processes, embedded):
    """Runs a page's blocks in order, from what looks like a checkout, with the service up."""
    if not shutil.which("curl"):
        skip_or_fail("curl is not installed")
    (processes.folder / "examples").symlink_to(ROOT / "examples")
    (processes.folder / "app").symlink_to(ROOT / "app")
    (processes.folder / ".venv").symlink_to(Path(sys.prefix))

    def run(page, language):
        # `make` installs, tests or serves, all of which is under way already.
        steps = [block for block in blocks(page, language) if not block.startswith("make ")]
        script = "\n".join(steps).replace("http://127.0.0.1:8000", str(embedded.api.base_url))
        if language == "python":
            script = f"python -P - <<'END'\n{script}\nEND"
        return processes.shell(script)

    return run


def written(processes, name):
    return (processes.folder / name).read_text()


def test_the_guide_to_planning_a_week(processes, follow):
    printed = follow("docs/plan-a-week.md", "sh")
    many, few, _ = map(int, re.findall(r"current plan: (\d+) new connections", printed))
    assert 0 < few <= 20 < many
    assert len(written(processes, "result.csv").splitlines()) > 7 * 102
    assert "<h1" in written(processes, "report.html")


def test_the_guide_to_running_a_day(follow):
    printed = follow("docs/run-a-day.md", "sh")
    assert printed.count('"status":"succeeded"') == 2
    assert printed.endswith(blocks("docs/run-a-day.md", "text")[0])


def test_the_guide_to_integrating(processes, follow):
    printed = follow("docs/integrate.md", "sh")
    result, problem = map(json.loads, blocks("docs/integrate.md", "json"))
    assert result.items() <= json.loads(written(processes, "result.json")).items()
    assert problem.items() <= json.loads(printed[printed.rindex('{"type"') :]).items()
    assert re.match(r"succeeded [1-9]\d* changes\nbefore=", follow("docs/integrate.md", "python"))


def test_the_python_page(processes, follow):
    follow("docs/python.md", "python")
    assert ">SY 2026-07-01</h1>" in written(processes, "report.html")


def test_the_demo(processes):
    printed = processes.shell(f"python '{ROOT}/examples/demo.py'")
    assert "Routed 102 flights" in printed
    assert re.search(r"Moved [1-9]\d* flights", printed)
    assert ">Hub and spokes (synthetic)</h1>" in written(processes, "report.html")


def test_the_examples_are_what_their_generator_writes(processes):
    shutil.copy(ROOT / "examples" / "hub_and_spokes.py", processes.folder)
    processes.shell("python hub_and_spokes.py")
    for name in ("hub_and_spokes.json", "synthetic_ontime.csv"):
        assert written(processes, name) == (ROOT / "examples" / name).read_text()


def test_every_error_code_and_setting_is_listed():
    text = "".join(page.read_text() for page in PAGES)
    rows = [f"| {error.status} | `{error.code}` |" for error in ApiError.__subclasses__()]
    names = {*Settings.model_fields, *Limits.model_fields} - {"limits"}
    rows += [f"| `DRAR_{name.upper()}` |" for name in names]
    assert [row for row in rows if row not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_mapping_on_its_page_reads_the_table_that_it_describes():
    table = b"Week 12\nDate,Route,STD,Block,Status,Gate\n01.07.2026,OSL-CPH,0540,110,OK,B7\n"
    mapping = Mapping.from_json(blocks("docs/mappings.md", "json")[0])
    [flight] = import_request(InputFile("plan.csv", table), mapping=mapping).request.flights
    assert f"{flight.departure:%d %b %H:%M} {flight.arrival:%H:%M}" == "01 Jul 07:40 08:50"
