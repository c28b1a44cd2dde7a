"""`make demo`: starts the embedded service, routes the synthetic airline on it, and stops."""

import json
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import drar

DRAR = Path(sys.executable).with_name("drar")
REQUEST = Path(__file__).with_name("hub_and_spokes.json")
REPORT = Path("report.html")
# The example names no crews. Assumed ones leave no swap worth making, but new times still pay.
CHOICES = {"crews": {"assume": "follow_current_plan"}, "retiming": {}}
_TICK_SECONDS = 5


@contextmanager
def embedded_service() -> Iterator[str]:
    """Yields the address of a service on a free port, whose data is thrown away afterwards."""
    with TemporaryDirectory() as folder:
        log = Path(folder, "service.log")
        environment = {k: v for k, v in os.environ.items() if not k.startswith("DRAR_")}
        with log.open("w") as log_file:
            service = subprocess.Popen(
                [DRAR, "serve", "--port", "0"],
                env=environment | {"DRAR_DATA_DIR": folder},
                stderr=log_file,
            )
        try:
            while not (started := re.search(r'Serving on (\S+?)"', log.read_text())):
                if service.poll() is not None:
                    sys.exit(f"The service did not start:\n{log.read_text()}")
                time.sleep(0.1)
            yield started[1]
        finally:
            service.terminate()
            service.wait()


def compile_in_view() -> None:
    """The worker would compile too, but unseen, while the job sat in the queue."""
    done, started = threading.Event(), time.monotonic()

    def tick() -> None:
        print("Compiling the solver. This happens once, and takes up to a minute.", flush=True)
        while not done.wait(_TICK_SECONDS):
            print(f"  still compiling, {time.monotonic() - started:.0f} s", flush=True)

    print("Loading the solver.", flush=True)
    try:
        drar.compile_kernels(threading.Thread(target=tick).start)
    finally:
        done.set()


def main() -> None:
    compile_in_view()
    request = json.dumps(json.loads(REQUEST.read_bytes()) | CHOICES)
    with embedded_service() as url:
        print(f"Started the service at {url}, for a synthetic airline.", flush=True)
        command: list[str | Path] = [DRAR, "solve", "-", "--server", url, "--report", REPORT]
        solving = subprocess.run(command, input=request, text=True)
    if solving.returncode:
        sys.exit(solving.returncode)
    print(f"\nOpen the report: {REPORT.resolve().as_uri()}")
    print("The service has stopped. `make serve` starts one that stays.")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
