"""The process that shares the compiling."""

import os
import subprocess
import sys
import time
from pathlib import Path

from drar.runtime.second_process import SecondProcess
from tests.end_to_end.processes import ROOT, eventually, is_running


def note_pid():
    Path(os.environ["PID_FILE"]).write_text(str(os.getpid()))


def note_pid_and_hang():
    note_pid()
    time.sleep(600)


def test_it_runs_the_function_and_ends_with_its_block(tmp_path, monkeypatch):
    monkeypatch.setenv("PID_FILE", str(file := tmp_path / "pid"))
    with SecondProcess(note_pid) as second:
        second.start()
        second.wait()
        assert int(file.read_text()) != os.getpid()
    file.write_text("")
    with SecondProcess(note_pid_and_hang) as second:
        second.start()
        pid = eventually(file.read_text)
    assert not is_running(pid)


def test_it_does_not_outlive_a_parent_that_is_killed(tmp_path):
    (file := tmp_path / "pid").touch()
    code = (
        f"from {__name__} import *; "
        "(second := SecondProcess(note_pid_and_hang)).start(); second.wait()"
    )
    environment = os.environ | {"PID_FILE": str(file)}
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, env=environment) as parent:
        try:
            pid = eventually(file.read_text)
        finally:
            parent.kill()
    assert eventually(lambda: not is_running(pid))
