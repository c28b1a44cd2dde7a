"""A throw-away Postgres and Redis on spare loopback ports, for tests and benchmarks to stop."""

import os
import random
import shutil
import signal
import socket
import subprocess
import time
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, Self

import psycopg
import redis

_STARTUP_SECONDS = 120


class NotInstalledError(Exception):
    pass


class LocalServer(ABC):
    """Runs for the length of a `with` block, in which it can be stopped and started again."""

    url: str
    _stop_signal: signal.Signals

    def __init__(self) -> None:
        self._port = _spare_port()
        self._process: subprocess.Popen[bytes] | None = None
        self._run_as: dict[str, Any] = {}

    def __enter__(self) -> Self:
        self._folder = Path(mkdtemp(prefix="drar-server-"))
        try:
            self._prepare()
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        shutil.rmtree(self._folder)

    def start(self) -> None:
        if self._process is not None:
            return
        log = self._folder / "server.log"
        with log.open("ab") as output:
            self._process = subprocess.Popen(
                self._command(), cwd=self._folder, stdout=output, stderr=output, **self._run_as
            )
        deadline = time.monotonic() + _STARTUP_SECONDS
        while not self._answers():
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"The server did not start:\n{log.read_text()}")
            time.sleep(0.05)

    def stop(self) -> None:
        """As abruptly as a crash."""
        if self._process is not None:
            self._process.send_signal(self._stop_signal)
            self._process.wait()
            self._process = None

    @abstractmethod
    def _prepare(self) -> None: ...

    @abstractmethod
    def _command(self) -> list[str]: ...

    @abstractmethod
    def _answers(self) -> bool: ...


class LocalPostgres(LocalServer):
    _stop_signal = signal.SIGQUIT

    def __init__(self, *, fsync: bool = True) -> None:
        super().__init__()
        self._fsync = fsync
        self.url = self.url_of("postgres")

    def url_of(self, database: str) -> str:
        return f"postgresql://drar@127.0.0.1:{self._port}/{database}"

    def _prepare(self) -> None:
        self._postgres = postgres_program("postgres")
        if os.geteuid() == 0:  # Postgres refuses to run as root.
            self._run_as = {"user": "nobody"}
            shutil.chown(self._folder, "nobody")
        options = ["--username=drar", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"]
        subprocess.run(
            [postgres_program("initdb"), "data", *options],
            cwd=self._folder,
            stdout=subprocess.DEVNULL,
            check=True,
            **self._run_as,
        )

    def _command(self) -> list[str]:
        place = ["-h", "127.0.0.1", "-p", str(self._port), "-k", ""]
        return [str(self._postgres), "-D", "data", *place, f"--fsync={self._fsync}"]

    def _answers(self) -> bool:
        with suppress(psycopg.OperationalError), psycopg.connect(self.url, connect_timeout=5):
            return True
        return False


class LocalRedis(LocalServer):
    """Keeps nothing on disk, so a restart loses every message."""

    _stop_signal = signal.SIGKILL

    def __init__(self) -> None:
        super().__init__()
        self.url = f"redis://127.0.0.1:{self._port}/0"

    def _prepare(self) -> None:
        self._redis = find_program("redis-server")

    def _command(self) -> list[str]:
        return [str(self._redis), "--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]

    def _answers(self) -> bool:
        with suppress(redis.RedisError), redis.Redis.from_url(self.url) as client:
            return bool(client.ping())
        return False


def postgres_program(name: str) -> Path:
    # Debian keeps the server's programs off the PATH.
    packaged = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
    return find_program("initdb", *packaged).resolve().with_name(name)


def find_program(name: str, *other_folders: str) -> Path:
    found = shutil.which(name, path=os.pathsep.join([*os.get_exec_path(), *other_folders]))
    if found is None:
        raise NotInstalledError(f"{name} is not installed")
    return Path(found)


def _spare_port() -> int:
    """Below those that the system hands out, so that it stays free while its server is stopped."""
    for port in random.sample(range(20_000, 32_000), 100):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise OSError("No spare port")
