"""The first release, taken from git's history: its database and its client meet today's service."""

import io
import os
import shutil
import signal
import subprocess
import tarfile

import pytest

from tests.end_to_end.processes import ROOT, descendants
from tests.holding import HELD

RELEASE = "d3ee8b0"
# Its solver runs as plain Python, which for four flights is far quicker than compiling it.
SERVE = ("python", "-c", "from app.cli import cli; cli()", "serve")
WITHOUT_COMPILING = "\ndrar.compile_kernels = lambda *_: None\n"
CLIENT = """
import sys, drar_client
from pathlib import Path
released, url, finished = sys.argv[1:]
assert drar_client.__file__.startswith(released)
with drar_client.Client(url) as client:
    job = client.submit(Path(released, "app/http/example_request.json").read_bytes())
    assert client.result(client.wait(job.id).id).routes == client.result(finished).routes
    assert client.report(job.id).startswith(b"<!") and client.csv(job.id).count(b"\\n") == 5
    client.delete(job.id)
    try:
        client.job(job.id)
    except drar_client.ServiceError as error:
        print(error.code)
"""


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    archive = shutil.which("git") and subprocess.run(
        ["git", "archive", RELEASE], cwd=ROOT, capture_output=True
    )
    if not archive or archive.returncode:
        pytest.skip(f"commit {RELEASE} is not in this checkout's history")
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)
    holding = (folder / "tests/end_to_end/startup/sitecustomize.py").read_text()
    (folder / "sitecustomize.py").write_text(holding + WITHOUT_COMPILING)
    return folder


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_its_jobs_and_its_client_carry_on(request, processes, released, kind):
    if kind == "postgres":
        processes.environment["DRAR_DATABASE_URL"] = request.getfixturevalue("new_database")()
    processes.environment["DRAR_LEASE_SECONDS"] = "2"
    old, api = processes.serve(SERVE, PYTHONPATH=str(released), NUMBA_DISABLE_JIT="1")
    finished, running, queued = api.submit(), api.submit(name=HELD), api.submit()
    api.searching(running)
    paths = [finished, f"{finished}/result", f"{running}/request", f"{queued}/request"]
    stored = [api.get(path).raise_for_status().json() for path in paths]
    # As in a power cut: the worker gets no chance to hand its job back.
    old.send_signal(signal.SIGSTOP)
    for pid in (*descendants(old), old.pid):
        os.kill(pid, signal.SIGKILL)
    old.wait()

    _, api = processes.serve()
    for path, before in zip(paths, stored, strict=True):
        assert before.items() <= api.get(path).json().items()
    assert api.result(queued)["routes"] == api.result(running)["routes"] == stored[1]["routes"]
    assert api.get(running).json()["attempts"] == 2
    revision = api.post(f"{finished}/revisions", json={"name": "again"}).headers["Location"]
    assert api.result(revision)["changes"] == []
    assert api.get(f"{revision}/differences?from={stored[0]['id']}").json()["tails"] == []

    arguments = [released, str(api.base_url), stored[0]["id"]]
    client = processes.start("python", "-c", CLIENT, *arguments, PYTHONPATH=str(released))
    assert (client.wait(), client.log.read_text()) == (0, "job_not_found\n")
