"""Runs a function in a fresh Python process, whose work the caller can also do without."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Self

from drar.runtime.collecting import collecting_seldom
from drar.runtime.signals import raise_held

_LOOK_SECONDS = 0.1


class SecondProcess:
    """It ends with the `with` block, or with this process. Its failure is passed over."""

    def __init__(self, function: Callable[[], None]) -> None:
        self._name = function.__module__, function.__name__
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            with self._process:
                self._process.kill()

    def start(self) -> None:
        # In a frozen or embedded program, the executable is not Python.
        if not os.path.basename(sys.executable or "").lower().startswith("python"):  # noqa: PTH119
            return
        with suppress(OSError):
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, *self._name],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )

    def wait(self) -> None:
        while self._process and self._process.poll() is None:
            raise_held()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_LOOK_SECONDS)


def _end_with_the_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    with collecting_seldom():
        getattr(import_module(sys.argv[1]), sys.argv[2])()
    os._exit(0)  # Freeing all that it holds would take seconds.
