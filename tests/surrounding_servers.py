"""What may stand around the service, on loopback: PgBouncer, nginx and a Redis behind TLS."""

import os
import shutil
import signal
import socket
import ssl
import subprocess
from contextlib import suppress
from urllib.parse import quote, urlsplit

from benchmarks.local_servers import LocalServer, find_program
from tests.prerequisites import skip_or_fail


def make_certificates(folder, has_key_usage=True):
    """Writes server.crt and server.key, for 127.0.0.1 alone, and gives their authority's file.

    An authority with no key usage, as many a company's, fails a strict check.
    """
    for name, options in {
        "ca": "-addext keyUsage=critical,keyCertSign" if has_key_usage else "",
        "server": "-CA ca.crt -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 "
        "-addext basicConstraints=CA:FALSE",
    }.items():
        request = (
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 "
            f"-subj /CN={name} -keyout {name}.key -out {name}.crt {options}"
        )
        command = [find_program("openssl"), *request.split()]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder / "ca.crt"


def serving_tls(folder, has_key_usage=True):
    """A server's context, and its authority's file."""
    if not shutil.which("openssl"):
        skip_or_fail("openssl is not installed")
    authority = make_certificates(folder, has_key_usage)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(folder / "server.crt", folder / "server.key")
    return tls, authority


class _Listener(LocalServer):
    _stop_signal = signal.SIGTERM

    def _answers(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self._port)):
            return True
        return False


class LocalPgBouncer(_Listener):
    """In transaction mode, and changing sessions as often as it can."""

    def __init__(self, database_url):
        super().__init__()
        self._behind = urlsplit(database_url)
        self.url = f"postgresql://drar@127.0.0.1:{self._port}{self._behind.path}"

    def _prepare(self):
        self._pgbouncer = find_program("pgbouncer", "/usr/sbin")
        (self._folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={self._behind.port} user=drar\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self._port}\n"
            "unix_socket_dir =\nauth_type = any\n"
            "pool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n"
        )
        if os.geteuid() == 0:  # PgBouncer refuses to run as root.
            self._run_as = {"user": "nobody"}
            shutil.chown(self._folder, "nobody")

    def _command(self):
        return [self._pgbouncer, "pgbouncer.ini"]


class LocalNginx(_Listener):
    def __init__(self, locations):
        super().__init__()
        self._locations = locations
        self.url = f"http://127.0.0.1:{self._port}"

    def _prepare(self):
        self._nginx = find_program("nginx", "/usr/sbin")
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = "".join(f"{kind}_temp_path {kind}; " for kind in kinds)
        (self._folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {}\n"
            f"http {{ access_log off; {folders}\n"
            f"server {{ listen 127.0.0.1:{self._port};\n{self._locations} }} }}\n"
        )

    def _command(self):
        return [self._nginx, "-p", self._folder, "-c", "nginx.conf", "-e", "stderr"]


class LocalTlsRedis(_Listener):
    """Its certificate is for 127.0.0.1 alone, and is signed by the one in `ca_file`."""

    password = "Zq7/Xk4?Wm9#Vj2;Uh5@Tg8"

    def __init__(self):
        super().__init__()
        self.url = f"rediss://:{quote(self.password, safe='')}@127.0.0.1:{self._port}/0"

    def _prepare(self):
        self._redis = find_program("redis-server")
        self.ca_file = make_certificates(self._folder)

    def _command(self):
        options = (
            f"--bind 127.0.0.1 --port 0 --tls-port {self._port} --tls-auth-clients no "
            "--tls-cert-file server.crt --tls-key-file server.key"
        )
        return [self._redis, *options.split(), "--requirepass", self.password, "--save", ""]
