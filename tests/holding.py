"""Searches that last, hang or crash on demand, so that no test has to race the solver."""

import os
import signal
import time
from pathlib import Path

import drar

HELD = "held"
"""A job whose name starts so runs until it is stopped, or until a file of its name appears."""
HANGS = "hangs"
CRASHES = "crashes"
FAILS_TO_START = "fails to start"
"""While a file of this name exists, the solver can't be loaded."""

_solve, _evaluate, _compile_kernels = drar.solve, drar.evaluate, drar.compile_kernels


def solve_or_hold(request, *, on_progress=None, should_stop=None, threads=None):
    _misbehave_if_asked(request)
    if (request.name or "").startswith(HELD):
        on_progress(drar.Progress(objective=50, lower_bound=40, gap=0.2, elapsed_seconds=0))
        while not should_stop() and not Path(request.name).exists():
            time.sleep(0.01)
    return _solve(request, on_progress=on_progress, should_stop=should_stop, threads=threads)


def evaluate_or_hang(request):
    _misbehave_if_asked(request)
    return _evaluate(request)


def compile_or_fail(on_compile=None):
    if Path(FAILS_TO_START).exists():
        raise OSError(FAILS_TO_START)
    _compile_kernels(on_compile)


def _misbehave_if_asked(request):
    if request.name == CRASHES:
        os.kill(os.getpid(), signal.SIGKILL)
    if request.name == HANGS:
        Path(HANGS).touch()
        while True:
            sum(range(10_000))
