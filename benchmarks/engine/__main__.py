"""python -m benchmarks.engine FOLDER [SUITE ...]: prints a Markdown table for each suite."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import drar
from benchmarks.engine.hard_cases import cases, checks, costs, live, retiming, weeks
from benchmarks.engine.measurement import Measurement
from benchmarks.engine.suites import Row, Suites
from benchmarks.engine.variations import read_folder

_COLUMNS = [
    "request",
    "setting",
    "flights",
    "seconds",
    "MB",
    "objective",
    "bound",
    "gap",
    "first routing, s",
    "within 2% of the final, s",
    "ended on",
    "remark",
]
_ON_REQUESTS = {suite.__name__: suite for suite in (cases, checks, costs, retiming)}
_OTHERS = [*_ON_REQUESTS, "weeks", "live"]
_USUAL = ["solves", "peer", "growth", "rules", "stops", "startup"]


def _line(name: str, setting: str, run: Measurement) -> str:
    def shown(value: float | None, form: str) -> str:
        return "" if value is None else format(value, form)

    cells = [name, setting, shown(run.flights or None, ","), f"{run.seconds:.2f}"]
    cells += [shown(run.megabytes or None, ".0f"), shown(run.objective, ",.2f")]
    cells += [shown(run.bound, ",.2f"), shown(run.gap, ".3%"), shown(run.first_seconds, ".1f")]
    cells += [shown(run.near_seconds, ".1f"), run.stopped_by, run.remark]
    return f"| {' | '.join(cells)} |"


def _rows(suite: str, arguments: argparse.Namespace) -> Iterator[Row]:
    if suite in ("weeks", "live"):
        if (arguments.folder / "fleets.csv").exists():
            folder = arguments.folder
            yield from weeks(folder, arguments.peer_seconds) if suite == "weeks" else live(folder)
        else:
            print(f"Skipped: {arguments.folder} has no fleets.csv")
    elif not (requests := read_folder(arguments.folder)):
        print(f"Skipped: {arguments.folder} holds no requests")
    elif suite in _ON_REQUESTS:
        yield from _ON_REQUESTS[suite](requests)
    else:
        yield from getattr(Suites(requests, arguments.repeats, arguments.peer_seconds), suite)()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder",
        type=Path,
        help="holds requests, as .json or .json.gz; for weeks and live, BTS records",
    )
    parser.add_argument(
        "suites",
        nargs="*",
        metavar="suite",
        help=f"{' '.join(_OTHERS)}, or by default {' '.join(_USUAL)}",
    )
    parser.add_argument("--repeats", type=int, default=3, help="runs behind each short time")
    parser.add_argument("--peer-seconds", type=float, default=60, help="the peer's time limit")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - {*_USUAL, *_OTHERS}:
        parser.error(f"no suite is called {unknown.pop()}")
    drar.compile_kernels(lambda: print("Compiling the solver first", file=sys.stderr))
    for suite in arguments.suites or _USUAL:
        print(f"\n### {suite}\n\n| {' | '.join(_COLUMNS)} |\n|{' --- |' * len(_COLUMNS)}")
        for row in _rows(suite, arguments):
            print(_line(*row), flush=True)


if __name__ == "__main__":
    main()
