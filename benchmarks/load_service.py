"""The service under the load benchmark: an API and two workers, on servers of its own."""

import os
import random
import re
import secrets
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import psycopg

from benchmarks.local_servers import LocalPostgres, LocalRedis

WORKERS = 2
LEASE_SECONDS = 3
OWN_COMMAND = Path(sys.executable).with_name("drar")
_STARTUP_SECONDS = 300


class Service:
    def __init__(
        self, command: Path, folder: Path, database_url: str, broker_url: str, clients: int
    ) -> None:
        self._command = command
        self.keys = [secrets.token_hex(16) for _ in range(clients)]
        self._folder = folder
        self._database_url = database_url
        self._environment = {k: v for k, v in os.environ.items() if not k.startswith("DRAR_")} | {
            "DRAR_DATABASE_URL": database_url,
            "DRAR_BROKER_URL": broker_url,
            "DRAR_API_KEYS": ",".join(f"client{n}:{key}" for n, key in enumerate(self.keys)),
            "DRAR_LEASE_SECONDS": str(LEASE_SECONDS),
            "DRAR_THREADS": "1",
        }
        self._logs: dict[subprocess.Popen[bytes], Path] = {}

    def start(self) -> None:
        self._wait_for_line(self._run("migrate"), "up to date")
        self._workers = [self._run("worker") for _ in range(WORKERS)]
        self._start_api()
        self.wait_for_workers()

    def upgrade(self) -> None:
        """To this checkout, in the manual's order. The old API answers the calls that it has."""
        self._command = OWN_COMMAND
        self._wait_for_line(self._run("migrate"), "up to date")
        for worker in self._workers:
            worker.terminate()
        self._workers = [self._run("worker") for _ in range(WORKERS)]
        self._start_api()

    def _start_api(self) -> None:
        api = self._run("serve", "--port", "0")
        self.port = int(self._wait_for_line(api, r"Serving on http://127.0.0.1:(\d+)"))

    def stop(self) -> None:
        for process in self._logs:
            _kill_group(process)

    def wait_for_workers(self) -> None:
        for worker in self._workers:
            self._wait_for_line(worker, "The worker is ready")

    def kill_a_worker(self, draw: random.Random) -> bool:
        """Kills one whole and starts another, or kills only its solver. False if it wasn't up."""
        index = draw.randrange(WORKERS)
        solvers = psutil.Process(self._workers[index].pid).children()
        if not solvers:
            return False
        if draw.random() < 0.5:
            with suppress(psutil.NoSuchProcess):
                solvers[0].kill()
        else:
            _kill_group(self._workers[index])
            self._workers[index] = self._run("worker")
        return True

    def store_old_jobs(self, count: int) -> None:
        """Copies of finished jobs, with their requests and results but without their legs."""
        with psycopg.connect(self._database_url, autocommit=True) as database:
            database.execute(
                """
                WITH model AS (SELECT * FROM jobs WHERE status = 'succeeded' LIMIT 1),
                copies AS (
                    INSERT INTO jobs (id, client, status, stop_requested, progress, attempts,
                                      body_sha256, created_at, started_at, finished_at)
                    SELECT gen_random_uuid(), 'client' || mod(n, %s), status, false, progress, 1,
                           body_sha256, moment, moment, moment
                    FROM model, generate_series(1, %s) AS n,
                         LATERAL (SELECT created_at - n * interval '1 minute') AS at (moment)
                    RETURNING id),
                requests AS (
                    INSERT INTO job_requests SELECT copies.id, gzipped_document
                    FROM copies, model JOIN job_requests ON job_id = model.id)
                INSERT INTO job_results SELECT copies.id, document
                FROM copies, model JOIN job_results ON job_id = model.id
                """,
                [len(self.keys), count],
            )
            # A database that grew over months has no such backlog of housekeeping.
            database.execute("VACUUM ANALYZE")
            database.execute("CHECKPOINT")

    def _run(self, *arguments: str) -> subprocess.Popen[bytes]:
        log = self._folder / f"{len(self._logs)}.log"
        with log.open("wb") as output:
            process = subprocess.Popen(
                [self._command, *arguments],
                env=self._environment,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        self._logs[process] = log
        return process

    def _wait_for_line(self, process: subprocess.Popen[bytes], pattern: str) -> str:
        deadline = time.monotonic() + _STARTUP_SECONDS
        while True:
            ended, log = process.poll() is not None, self._logs[process].read_text()
            if found := re.findall(pattern, log):
                return str(found[0])
            if ended or time.monotonic() > deadline:
                raise RuntimeError(f"{process.args!r} did not start:\n{log}")
            time.sleep(0.1)


@contextmanager
def running_service(clients: int, command: Path = OWN_COMMAND) -> Iterator[Service]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        postgres, redis = stack.enter_context(LocalPostgres()), stack.enter_context(LocalRedis())
        service = Service(command, folder, postgres.url, redis.url, clients)
        stack.callback(service.stop)
        service.start()
        yield service


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
