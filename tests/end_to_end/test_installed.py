"""DRAR as a user gets it: built, and installed far from the checkout."""

import json
import os
import shutil
import sysconfig
import venv
from zipfile import ZipFile

import pytest

import drar
from tests.drar.messages.day import day, mvt
from tests.end_to_end.processes import ROOT
from tests.end_to_end.releases import LAST, unpacked
from tests.service_parts import small_request
from tests.synthetic import at

pytestmark = pytest.mark.skipif(
    not os.environ.get("DRAR_TEST_EVERYTHING"),
    reason="installs from the package index; set DRAR_TEST_EVERYTHING=1",
)
PIPS_OWN = {"INSTALLER", "RECORD", "REQUESTED", "direct_url.json"}
GENERATOR = "openapi-python-client==0.29.1"
A_DAY_WITH_THE_CLIENT = """
import json, sys
from importlib.util import find_spec
from pathlib import Path
assert not find_spec("drar") and not find_spec("numpy")
# As on Windows.
sys.modules |= dict.fromkeys(["fcntl", "grp", "pwd", "resource", "termios"])
from drar_client import Client, Result

request, past, messages = json.loads(Path("day.json").read_text())
with Client(sys.argv[1]) as client:
    history = client.store_history([past])
    plan = client.wait(client.submit(request | {"delays": {"history_id": str(history.id)}}).id)
    job = client.wait(client.send_movements(plan.id, messages).id)
    assert isinstance(client.result(job.id), Result) and client.request(job.id).live.flights
    assert client.import_files(Path(sys.argv[2])).readings
    print(client.asm(job.id))
"""
A_JOB_WITH_A_GENERATED_CLIENT = """
import json, sys
from io import BytesIO
from pathlib import Path
from generated import Client
from generated.api.jobs import get_job, submit_job
from generated.api.messages import get_result_asm, send_movements
from generated.api.results import get_result
from generated.models import Request
from generated.types import File

request, _, messages = json.loads(Path("day.json").read_text())
client = Client(sys.argv[1], raise_on_unexpected_status=True)
job = submit_job.sync(client=client, body=Request.from_dict(request), idempotency_key="first")
print(get_job.sync(job.id, client=client, wait=240).status)
print(len(get_result.sync(job.id, client=client).flights))
job = send_movements.sync(job.id, client=client, body=File(BytesIO(messages.encode())))
get_job.sync(job.id, client=client, wait=240)
print(get_result_asm.sync(job.id, client=client))
print(submit_job.sync(client=client, body=Request.from_dict(request | {"flights": []})).code)
"""


def copy_sources(target):
    """Only what .dockerignore lets in, so that this checks the image's build context too."""
    target.mkdir()
    lines = (ROOT / ".dockerignore").read_text().splitlines()
    for name in (line[1:] for line in lines if line.startswith("!")):
        if (ROOT / name).is_dir():
            ignore = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / name, target / name, ignore=ignore)
        else:
            shutil.copy(ROOT / name, target)


def wheel(processes, project="source"):
    processes.shell(f"python -m build --wheel --outdir dist {project}")
    return next((processes.folder / "dist").glob("*.whl"))


def git_url(processes):
    processes.shell(
        "cd source; git init -q; git add .; "
        "git -c user.name=test -c user.email=test@example.org commit -qm sources"
    )
    return f"git+{(processes.folder / 'source').as_uri()}"


def test_an_upgrade_from_the_last_release_solves_and_serves(processes):
    processes.environment.pop("PYTHONPATH", None)
    # The cache goes by the sources' content, so the checkout's spares compiling them again.
    processes.environment.setdefault("NUMBA_CACHE_DIR", str(ROOT / "drar" / "__pycache__"))
    folder = processes.folder
    copy_sources(folder / "source")
    built, requirement = wheel(processes), git_url(processes)
    venv.create(folder / "venv")
    # Borrowing this environment's dependencies saves a minute. Its own link to the checkout is a
    # .pth file, which Python does not follow in a folder that is added like this.
    [site_packages] = (folder / "venv").glob("lib/python*/site-packages")
    unpacked(LAST, folder / "released")
    for source in ("./released", requirement):
        processes.shell(f"pip --python venv/bin/python install -q --no-deps --upgrade '{source}'")
    (site_packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    processes.bin = folder / "venv" / "bin"
    shutil.rmtree(folder / "source")
    installed = {path.name for path in site_packages.iterdir()} - {"dependencies.pth"}
    assert [name for name in installed if not name.startswith("drar")] == []
    # The wheel holds the very files that came from git, so what follows is true of both.
    with ZipFile(built) as archive:
        in_wheel = {name: archive.read(name) for name in archive.namelist()}
    from_git = {
        path.relative_to(site_packages).as_posix(): path.read_bytes()
        for path in site_packages.glob("drar*/**/*")
        if path.is_file() and path.suffix != ".pyc"
    }
    differing = {name for name, _ in in_wheel.items() ^ from_git.items()}
    assert {name.rpartition(".dist-info/")[2] for name in differing} <= PIPS_OWN
    code = "import drar_app, drar_client, drar; print(drar_app, drar_client, drar)"
    assert processes.shell(f"python -c '{code}'").count(str(site_packages)) == 3

    # An integrator's project has packages named like our folders, and both must work.
    for name in ("app", "migrations", "workers"):
        (folder / name).mkdir()
        (folder / name / "__init__.py").write_text("OWNER = 'integrator'")
    processes.environment["PYTHONPATH"] = str(folder)
    code = "import app, migrations, workers, drar_app.cli; print(app.OWNER, workers.OWNER)"
    assert processes.shell(f"python -c '{code}'").split() == ["integrator"] * 2
    assert processes.shell("drar --version") == f"DRAR {drar.__version__}\n" != "DRAR 0.1.0\n"
    (folder / "request.json").write_text(json.dumps(small_request()))
    processes.shell("drar solve request.json --output result.json")
    solved = json.loads((folder / "result.json").read_text())
    _, api = processes.serve()
    assert api.result(api.submit())["routes"] == solved["routes"]
    assert len(solved["flights"]) == 4
    example = api.post("/runs/example", headers={"X-DRAR-Console": "1"})
    for path in (example.headers["Console-Next"], "/", "/console.js", "/console.css"):
        api.get(path).raise_for_status()


@pytest.fixture
def outside(processes):
    """Makes an empty environment, beside a synthetic day. Gives pip's command for it."""
    processes.environment.pop("PYTHONPATH", None)
    past = {"origin": "ORD", "destination": "DEN", "actual_arrival": at(-700)}
    past |= {"scheduled_departure": at(-840), "scheduled_arrival": at(-720)}
    messages = mvt("AD1005") + mvt("ED171800", flight="XX301/17.DBBBB.PHX")
    (processes.folder / "day.json").write_text(json.dumps([day(), past, messages]))
    venv.create(processes.folder / "venv")
    return "pip --python venv/bin/python install -q"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_client_alone_runs_a_day(processes, embedded, outside, source):
    folder = processes.folder
    copy_sources(folder / "source")
    if source == "wheel":
        requirement = wheel(processes, "source/client")
    else:
        requirement = f"{git_url(processes)}#subdirectory=client"
    processes.shell(f"{outside} -c '{ROOT}/constraints.txt' '{requirement}'")
    shutil.rmtree(folder / "source")
    [site_packages] = (folder / "venv").glob("lib/python*/site-packages")
    assert sum(path.stat().st_size for path in site_packages.rglob("*")) < 30e6

    (folder / "program.py").write_text(A_DAY_WITH_THE_CLIENT)
    schedule = ROOT / "examples" / "synthetic_schedule.csv"
    printed = processes.shell(f"venv/bin/python program.py {embedded.api.base_url} '{schedule}'")
    assert printed.startswith("ASM")
    assert "XX302/17MAR26" in printed


def test_a_client_that_is_generated_from_the_document_runs_a_day(processes, embedded, outside):
    # Apart from this environment, since the generator asks for another httpx.
    processes.shell(f"{outside} --no-compile {GENERATOR}")
    (processes.folder / "openapi.json").write_bytes(embedded.api.get("/openapi.json").content)
    (processes.folder / "program.py").write_text(A_JOB_WITH_A_GENERATED_CLIENT)
    processes.shell(
        "PATH=$PWD/venv/bin:$PATH openapi-python-client generate "
        "--path openapi.json --meta none --output-path generated"
    )
    printed = processes.shell(f"venv/bin/python program.py {embedded.api.base_url}").split()
    assert (printed[:3], printed[-1]) == (["succeeded", "5", "ASM"], "invalid_request")
