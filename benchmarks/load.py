"""The service under load, while its workers are killed: python -m benchmarks.load

It starts its own Postgres, Redis, API and workers on loopback, and stops by itself. It exits with
1 if a job was lost, failed or ended twice; times are only reported. With --released it first puts
an earlier release under the same load, and then upgrades that under load.
"""

import argparse
import gzip
import json
import random
import signal
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import numpy as np
from prometheus_client.parser import text_string_to_metric_families

from benchmarks.load_service import Service, running_service
from benchmarks.synthetic_airline import small_airline, week_of_a_large_airline

_SMALL_JOB = json.dumps(small_airline()).encode()
_POLL_PAUSE_SECONDS = 0.1
_SECONDS_BETWEEN_KILLS = (1, 5)
_TIMED_JOBS = 30


@dataclass
class Client:
    """Uses the standard library's HTTP, which takes the least from the cores that it shares."""

    service: Service
    number: int
    deadline: float
    poll_seconds: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._connect()

    def _connect(self) -> None:
        patience = max(self.deadline - time.monotonic(), 1)
        self._connection = HTTPConnection("127.0.0.1", self.service.port, timeout=patience)

    def call(self, method: str, path: str, body: bytes | None = None) -> bytes:
        if time.monotonic() > self.deadline:
            raise TimeoutError("Out of time, with jobs unfinished")
        if self._connection.port != self.service.port:
            self._connection.close()
            self._connect()
        self._connection.request(method, path, body, {"X-API-Key": self.service.keys[self.number]})
        response = self._connection.getresponse()
        answer = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{method} {path}: {answer.decode()}")
        return answer

    def submit(self, body: bytes = _SMALL_JOB) -> str:
        return f"/v1/jobs/{json.loads(self.call('POST', '/v1/jobs', body))['id']}"

    def poll(self, job: str) -> Any:
        started = time.perf_counter()
        answer = self.call("GET", job)
        self.poll_seconds.append(time.perf_counter() - started)
        return json.loads(answer)

    def run_jobs(self, count: int) -> list[str]:
        """One after another. Gives how each ended."""
        statuses = []
        for _ in range(count):
            job = self.submit()
            while (status := self.poll(job)["status"]) in ("queued", "running"):
                time.sleep(_POLL_PAUSE_SECONDS)
            if status == "succeeded":
                self.call("GET", f"{job}/result")
            statuses.append(status)
        return statuses

    def total(self, metric: str) -> int:
        families = text_string_to_metric_families(self.call("GET", "/metrics").decode())
        return round(sum(s.value for f in families for s in f.samples if s.name == metric))


def time_added_to_a_solve(client: Client, jobs: int) -> None:
    """From the submission to the result in hand, less the solver's own time."""
    added, solves = [], []
    for _ in range(jobs):
        started = time.perf_counter()
        job = client.submit()
        client.call("GET", f"{job}?wait=120")
        solves.append(json.loads(client.call("GET", f"{job}/result"))["solve_seconds"])
        added.append(time.perf_counter() - started - solves[-1])
    print(
        f"Added to a solve of {np.median(solves):.3f} s, over {jobs} jobs in turn: "
        f"median {np.median(added):.3f} s, most {max(added):.3f} s"
    )


def run_load(
    service: Service, jobs: int, draw: random.Random, deadline: float, upgrade: bool = False
) -> bool:
    """True if every job succeeded, and was counted as ending once."""
    clients = [Client(service, n, deadline) for n in range(len(service.keys))]

    def endings_and_retries() -> np.ndarray[Any, Any]:
        names = ("drar_jobs_finished_total", "drar_job_retries_total")
        return np.array([Client(service, 0, deadline).total(name) for name in names])

    before, kills, started = endings_and_retries(), 0, time.perf_counter()
    with ThreadPoolExecutor(len(clients)) as pool:
        runs = [pool.submit(c.run_jobs, len(range(c.number, jobs, len(clients)))) for c in clients]
        while wait(runs, timeout=draw.uniform(*_SECONDS_BETWEEN_KILLS)).not_done:
            kills += service.kill_a_worker(draw)
            if upgrade:
                service.upgrade()
                upgrade = False
                print(f"Upgraded, with {sum(not run.done() for run in runs)} clients still at work")
    seconds = time.perf_counter() - started
    statuses = Counter(status for run in runs for status in run.result())
    endings, retries = endings_and_retries() - before
    print(
        f"{jobs} jobs from {len(clients)} clients: {statuses['succeeded']} succeeded, "
        f"{statuses['failed']} failed, {jobs - statuses.total()} lost, {endings} endings counted; "
        f"{kills} kills, {retries} retries; {jobs / seconds:.1f} jobs a second"
    )
    print(f"  {_latency([seconds for client in clients for seconds in client.poll_seconds])}")
    service.wait_for_workers()
    return bool(statuses["succeeded"] == jobs == endings) and not upgrade


def poll_during_large_requests(service: Service, deadline: float) -> None:
    request = week_of_a_large_airline()
    print(f"{len(request['flights']):,} flights, {len(request['delays']['history']):,} records:")
    body = gzip.compress(json.dumps(request).encode())
    del request  # Or collecting garbage here would count as the service's time.
    sender = Client(service, 0, deadline)
    job = sender.submit()

    def submit_and_drop() -> None:
        sender.call("DELETE", sender.submit(body))

    for name, action in (
        ("evaluation", lambda: sender.call("POST", "/v1/evaluations", body)),
        ("submission", submit_and_drop),
    ):
        poller, started = Client(service, 0, deadline), time.perf_counter()
        with ThreadPoolExecutor(1) as pool:
            sending = pool.submit(action)
            while wait([sending], timeout=0.01).not_done:
                poller.poll(job)
        sending.result()
        print(f"  {name} in {time.perf_counter() - started:.1f} s; {_latency(poller.poll_seconds)}")


def _latency(seconds: list[float]) -> str:
    median, p99, most = np.percentile(seconds, [50, 99, 100]) * 1000
    return (
        f"{len(seconds):,} polls: median {median:.0f} ms, 99th percentile {p99:.0f} ms, "
        f"most {most:.0f} ms"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=500)
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--stored", type=int, default=100_000, help="jobs stored for a second run")
    parser.add_argument("--no-large", action="store_true", help="skip the large requests")
    parser.add_argument("--max-seconds", type=float, default=900)
    parser.add_argument("--seed", type=int, default=0, help="of the kills")
    parser.add_argument("--released", type=Path, help="the `drar` command of an earlier release")
    options = parser.parse_args()
    if min(options.jobs, options.clients) < 1:
        parser.error("--jobs and --clients must be 1 or more")
    # So that the servers are stopped too.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    draw, deadline = random.Random(options.seed), time.monotonic() + options.max_seconds
    sound = True
    if options.released:
        print("The earlier release:")
        with running_service(options.clients, options.released) as service:
            time_added_to_a_solve(Client(service, 0, deadline), min(options.jobs, _TIMED_JOBS))
            run_load(service, options.jobs, random.Random(options.seed), deadline)
            sound = run_load(service, options.jobs, random.Random(options.seed), deadline, True)
        print("This checkout:")
    with running_service(options.clients) as service:
        time_added_to_a_solve(Client(service, 0, deadline), min(options.jobs, _TIMED_JOBS))
        sound &= run_load(service, options.jobs, draw, deadline)
        if options.stored:
            service.store_old_jobs(options.stored)
            print(f"With {options.stored:,} more jobs stored:")
            sound &= run_load(service, options.jobs, draw, deadline)
        if not options.no_large:
            poll_during_large_requests(service, deadline)
    sys.exit(0 if sound else 1)


if __name__ == "__main__":
    main()
