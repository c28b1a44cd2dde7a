"""Each release, taken from git's history: its database and its client meet today's service."""

import os
import signal
from types import SimpleNamespace

import pytest

from tests.end_to_end.processes import descendants
from tests.end_to_end.releases import APP_PACKAGES, unpacked
from tests.holding import HELD

# Its solver runs as plain Python, which for four flights is far quicker than compiling it.
WITHOUT_COMPILING = "\ndrar.compile_kernels = lambda *_: None\n"
CLIENT = """
import sys, drar, drar_client
from pathlib import Path
released, url, finished = sys.argv[1:]
assert drar_client.__file__.startswith(released) and drar.__file__.startswith(released)
[example] = Path(released, "app").glob("**/http/example_request.json")
with drar_client.Client(url) as client:
    job = client.submit(example.read_bytes())
    assert client.result(client.wait(job.id).id).routes == client.result(finished).routes
    assert client.report(job.id).startswith(b"<!") and client.csv(job.id).count(b"\\n") == 5
    if hasattr(client, "revise"):
        revision = client.wait(client.revise(job.id, {"retiming": {}}).id)
        assert client.result(revision.id).objective <= client.result(job.id).objective
        assert client.differences(job.id, revision.id).figures
        imported = client.import_files(Path(released, "examples/synthetic_schedule.csv"))
        assert client.solve(imported.request).routes
    client.delete(job.id)
    try:
        client.job(job.id)
    except drar_client.ServiceError as error:
        print(error.code)
"""


@pytest.fixture(scope="module", params=APP_PACKAGES)
def released(request, tmp_path_factory):
    folder = unpacked(request.param, tmp_path_factory.mktemp("released"))
    holding = (folder / "tests/end_to_end/startup/sitecustomize.py").read_text()
    (folder / "sitecustomize.py").write_text(holding + WITHOUT_COMPILING)
    roots = [folder, *(folder / name for name in ("app", "workers", "migrations"))]
    package = APP_PACKAGES[request.param]
    return SimpleNamespace(
        folder=folder,
        serve=("python", "-c", f"from {package}.cli import cli; cli()", "serve"),
        path=os.pathsep.join(map(str, roots[:1] if package == "app" else roots)),
    )


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_its_jobs_and_its_client_carry_on(request, processes, released, kind):
    if kind == "postgres":
        processes.environment["DRAR_DATABASE_URL"] = request.getfixturevalue("new_database")()
    processes.environment["DRAR_LEASE_SECONDS"] = "2"
    old, api = processes.serve(released.serve, PYTHONPATH=released.path, NUMBA_DISABLE_JIT="1")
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
    assert api.get(f"{finished}/report").text.count('class="bar leg') == 4
    assert api.result(queued)["routes"] == api.result(running)["routes"] == stored[1]["routes"]
    assert api.get(running).json()["attempts"] == 2
    revision = api.post(f"{finished}/revisions", json={"name": "again"}).headers["Location"]
    assert api.result(revision)["changes"] == []
    assert api.get(f"{revision}/differences?from={stored[0]['id']}").json()["tails"] == []

    arguments = [released.folder, str(api.base_url), stored[0]["id"]]
    client = processes.start("python", "-c", CLIENT, *arguments, PYTHONPATH=released.path)
    assert (client.wait(), client.log.read_text()) == (0, "job_not_found\n")
