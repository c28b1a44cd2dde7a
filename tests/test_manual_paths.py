"""Every file, folder and module that the manual names in backticks exists."""

import re
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FOLDERS = (
    ".ci",
    "app",
    "benchmarks",
    "client",
    "docs",
    "drar",
    "examples",
    "migrations",
    "tests",
    "workers",
)
NOT_PATHS = {"multipart/form-data", "stopped_by", "gap", "time_limit", "no_progress"}
# Lower case and relative, which leaves out URLs, pointers, dates and time zones.
PATH = re.compile(r"\.?[a-z_][a-z0-9_]*/[\w./-]*|\w+\.py")
# The engine's page also has bare names of modules: in a table's first column, or in brackets.
BARE_MODULES = re.compile(r"(?m)(?:^\| |\()((?:`\w+`(?:, )?)+)(?: \||\))")


@cache
def endings():
    """Each path from any of its folders on, and for a module also without `.py`."""
    found = {*FOLDERS}
    for path in (path for folder in FOLDERS for path in (ROOT / folder).rglob("*")):
        if "__pycache__" not in (parts := path.relative_to(ROOT).parts) and has_content(path):
            for start in range(len(parts)):
                ending = "/".join(parts[start:])
                found |= {ending, ending.removesuffix(".py")}
    return found


def has_content(path):
    """A package that was removed leaves its cache behind."""
    return path.is_file() or any(each.name != "__pycache__" for each in path.iterdir())


def missing(text, has_bare_modules=False):
    quoted = re.findall(r"`([^`\n]+)`", re.sub(r"(?ms)^```.*?^```", "", text))
    paths = {name for name in quoted if PATH.fullmatch(name)}
    if has_bare_modules:
        paths.update(re.findall(r"\w+", " ".join(BARE_MODULES.findall(text))))
    return {path for path in paths - NOT_PATHS if path.rstrip("/") not in endings()}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_paths_that_a_page_names_exist(page):
    assert missing(page.read_text(encoding="utf-8"), page.name == "engine.md") == set()


def test_a_short_path_is_resolved_and_a_stale_one_is_found():
    text = "`problem/rules`, `drar_app/http/`, `/v1/jobs`, `risk/rules`, `drar/gone.py`, `gone.py`"
    assert missing(text) == {"risk/rules", "drar/gone.py", "gone.py"}
    assert missing("| `search`, `gone` | by `gap` (`tuning`, `lost`) |", True) == {"gone", "lost"}
