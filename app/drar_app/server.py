"""Runs the API with what lives beside it: checks, background work and any embedded worker."""

import gc
import logging
import signal
import socket
import sys
from contextlib import ExitStack
from ipaddress import ip_address
from types import FrameType

import uvicorn

from drar_app.api import create_api
from drar_app.api_keys import DEFAULT_CLIENT
from drar_app.checks.pool import CheckPool
from drar_app.database import connect
from drar_app.dispatch import Dispatcher
from drar_app.dispatch.embedded import EmbeddedDispatcher
from drar_app.http.context import Context
from drar_app.jobs.lease_repository import LeaseRepository
from drar_app.jobs.sweeper import Sweeper
from drar_app.migrating import migrate, require_current_schema
from drar_app.repeating import repeating
from drar_app.settings import Settings, SetupError
from drar_app.webhooks.courier import delivering

logger = logging.getLogger(__name__)


class ApiServer(uvicorn.Server):
    def __init__(self, context: Context) -> None:
        config = uvicorn.Config(
            create_api(context),
            log_config=None,
            access_log=False,
            server_header=False,
            # Longer than clients and proxies keep a connection, so that they close it first.
            timeout_keep_alive=75,
            timeout_graceful_shutdown=10,
        )
        super().__init__(config)
        self._closing = context.closing

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self._closing.set()
        super().handle_exit(sig, frame)


def run_service(settings: Settings, host: str, port: int) -> None:
    """Serve until SIGINT or SIGTERM."""
    require_keys_beyond_loopback(settings, host)
    _require_clients_behind_webhooks(settings)
    with ExitStack() as stack:
        listener = stack.enter_context(listen(host, port))
        # Uvicorn raises the signal again once it has stopped, and the stack must still unwind.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        engine = connect(settings)
        stack.callback(engine.dispose)
        dispatcher: Dispatcher
        if settings.broker_url:
            from drar_app.dispatch.broker import BrokerDispatcher  # Celery is slow to import.

            require_current_schema(engine)
            dispatcher = BrokerDispatcher(settings)
        else:
            migrate(engine)
            dispatcher = stack.enter_context(EmbeddedDispatcher(settings))
        checks = stack.enter_context(CheckPool(settings.check_processes, settings.limits))
        context = Context(settings, engine, dispatcher, checks)
        _start_background_work(stack, context)
        server = ApiServer(context)
        # A full collection would walk every imported module, and pause all polls meanwhile.
        gc.freeze()
        shown_host = f"[{host}]" if ":" in host else host
        logger.info("Serving on http://%s:%d", shown_host, listener.getsockname()[1])
        server.run([listener])


def _start_background_work(stack: ExitStack, context: Context) -> None:
    leases = LeaseRepository(context.sessions, context.settings)
    seconds = min(context.settings.lease_seconds / 4, 1)

    def announce() -> None:
        context.dispatcher.announce(*leases.startable())

    stack.enter_context(repeating("sweeper", Sweeper(leases, context.settings).sweep, seconds))
    stack.enter_context(repeating("announcer", announce, seconds, wake=context.job_queued))
    stack.enter_context(delivering(context.sessions, context.settings))


def _require_clients_behind_webhooks(settings: Settings) -> None:
    """A misspelt name would get nothing, without a word. Workers have no keys to check it by."""
    keys = settings.api_keys
    clients = set(keys.clients_by_digest.values()) if keys else {DEFAULT_CLIENT}
    for number, client in enumerate(settings.webhooks, start=1):
        if client not in clients:
            raise SetupError(
                f"DRAR_WEBHOOKS: Entry {number} does not start with a client's name. "
                f"The clients are: {', '.join(sorted(clients))}"
            )


def require_keys_beyond_loopback(settings: Settings, host: str) -> None:
    if settings.api_keys or settings.allow_anonymous:
        return
    try:
        # An empty host means every address, as it does to `bind`.
        found = socket.getaddrinfo(host or None, 0, flags=socket.AI_PASSIVE)
    except (OSError, UnicodeError) as error:
        raise SetupError(f"Can't listen on {host}: {error}") from None
    if not all(ip_address(address[0]).is_loopback for *_, address in found):
        raise SetupError(
            f"Anyone who can reach {host or 'this machine'} could read every job. Set "
            "DRAR_API_KEYS, or DRAR_ALLOW_ANONYMOUS=1 if something else checks who is calling"
        )


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        raise SetupError(f"Can't listen on {host} port {port}: {error.strerror}") from None
    # asyncio leaves this off on a socket made here, which adds 40 ms to each answer.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
