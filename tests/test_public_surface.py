import subprocess
import sys

from tests.public_surface import RECORD, surface


def test_nothing_public_is_taken_away_or_added_by_accident():
    recorded, present = set(RECORD.read_text().splitlines()), set(surface())
    assert recorded - present == set(), "programs rely on these"
    assert present - recorded == set(), "to keep these for good: python -m tests.public_surface"


def test_the_library_and_the_client_load_nothing_heavy():
    code = "import sys, drar, drar_client; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"fastapi", "jinja2", "matplotlib", "numba", "numpy", "ortools", "scipy"}


def test_the_public_modules_of_models_come_with_the_library():
    names = "drar.request.Retiming, drar.result.Risk, drar.differences.FigureDifference"
    printed = subprocess.check_output([sys.executable, "-c", f"import drar; print({names})"])
    assert printed.count(b"<class") == 3
