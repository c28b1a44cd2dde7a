"""Sends signals at random moments of solves, sweeps and backtests, each in a fork of this process.

`python -m tests.end_to_end.signal_storm COUNT` prints how each run ended, as JSON.
"""

import json
import os
import random
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

import drar
import drar.backtest
import drar.sweep
from drar_app.cli import cli
from tests.drar.backtest.operations import operated
from tests.synthetic import random_request

_LATEST_SIGNAL_SECONDS = 0.25
_LONGEST_RUN_SECONDS = 240


def solve_until_interrupted(ready):
    request = drar.read_request(Path("request.json"))
    # One handler raises a BaseException, and the other an ordinary one that libraries catch.
    signal.signal(signal.SIGTERM, lambda *_: (_ for _ in ()).throw(TimeoutError))
    try:
        ready()
        while True:
            drar.solve(request)
            drar.evaluate(request)
    except (KeyboardInterrupt, TimeoutError):
        sys.exit(130)


def sweep(ready):
    ready()
    cli(["sweep", "request.json", "--gamma", "1,2,3,4,5,6", "--radius", "1,2,3,4,5,6"])


def backtest(ready):
    ready()
    cli(["backtest", "operations.csv"])


def ending(work, number, seconds):
    reading, writing = os.pipe()
    if not (child := os.fork()):
        code = 1
        # A run that misses its signal must not go on for ever, even as an orphan.
        signal.alarm(_LONGEST_RUN_SECONDS)
        try:
            log = os.open("log", os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
            os.dup2(log, 1), os.dup2(log, 2)
            work(lambda: os.write(writing, b"!"))
        except SystemExit as stop:
            code = stop.code
        except KeyboardInterrupt:  # It came before the command had begun.
            code = 130
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(code)
    os.close(writing)
    os.read(reading, 1)
    os.close(reading)
    time.sleep(seconds)
    os.kill(child, number)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    log = Path("log").read_text()
    if code in (0, 130, -signal.SIGINT) and "Traceback" not in log:
        return "clean"
    return f"{work.__name__} ended with {code}: {log[-2000:]}"


def write_inputs():
    request = random_request(1, tails=12, legs=8, airports=3, model={"risk_weight": 50})
    Path("request.json").write_text(json.dumps(request))
    rows = ["flight,tail,origin,destination,scheduled_departure,scheduled_arrival,actual_arrival"]
    for leg in operated()[0]:
        times = (moment.isoformat() for moment in (leg.departure, leg.arrival, leg.actual_arrival))
        rows.append(",".join([leg.number, leg.aircraft, leg.origin, leg.destination, *times]))
    Path("operations.csv").write_text("\n".join(rows))


def main(count):
    # A shell starts its background jobs with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    drar.compile_kernels()
    rng = random.Random(0)
    kinds = [
        (solve_until_interrupted, signal.SIGINT, 1),
        (solve_until_interrupted, signal.SIGTERM, 1),
        (sweep, signal.SIGINT, 2),
        (backtest, signal.SIGINT, 4),
    ]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        write_inputs()
        endings = Counter(
            ending(work, number, rng.uniform(0, stretch * _LATEST_SIGNAL_SECONDS))
            for work, number, stretch in (kinds[run % len(kinds)] for run in range(count))
        )
    print(json.dumps(endings))


if __name__ == "__main__":
    main(int(sys.argv[1]))
