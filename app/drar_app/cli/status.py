"""What a long command is doing, on one line of the terminal."""

import os
import sys
import threading
import time
from typing import Self

_CLEAR_LINE = "\r\x1b[K"
_REDRAW_SECONDS = 0.2


class StatusLine:
    """Lives for a `with` block. Where standard error is no terminal, only `say` writes to it."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._is_live = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._writing = threading.Lock()
        self._done = threading.Event()
        # A thread keeps the clock ticking through steps that have no news.
        self._drawing = threading.Thread(target=self._draw, daemon=True)

    def __enter__(self) -> Self:
        self._drawing.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._drawing.join()
        self._write("")

    def show(self, text: str) -> None:
        """Returns at once, so a search may call it."""
        self._text = text

    def say(self, line: str) -> None:
        """A line that stays."""
        self._write(f"{line}\n")

    def warn(self, message: str) -> None:
        self.say(f"Warning: {message}")

    def _draw(self) -> None:
        started = time.monotonic()
        while self._is_live and not self._done.wait(_REDRAW_SECONDS):
            # A line that wraps can't be cleared.
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            self._write(f"{time.monotonic() - started:4.0f} s  {self._text}"[: width - 1])

    def _write(self, text: str) -> None:
        with self._writing:
            print(_CLEAR_LINE * self._is_live + text, end="", file=sys.stderr, flush=True)


def load_solver(status: StatusLine) -> None:
    import drar

    status.show("Loading the solver")
    drar.compile_kernels(lambda: status.say("Compiling the solver; this happens once."))
