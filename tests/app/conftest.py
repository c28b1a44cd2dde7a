import threading
from functools import partial

import httpx
import pytest

from drar_app.checks.pool import CheckPool
from drar_app.http.context import Context
from drar_app.server import ApiServer, listen
from drar_app.settings import Limits, Settings
from drar_workers.running import prepare_kernels
from tests.app.contract import assert_documented


class ReachableDispatcher:
    def fault(self):
        return None


@pytest.fixture(scope="session")
def running_api():
    """One server and one pool for all these tests; `api` gives them a fresh context for each."""
    with CheckPool(2, Limits()) as checks, listen("127.0.0.1", 0) as listener:
        server = ApiServer(Context(Settings(), None, None, checks))
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=server.run, args=([listener],))
        # As a worker does. The collection after each job then skips the solver and the routes.
        prepare_kernels()
        thread.start()
        yield server.config.app, url, checks
        server.should_exit = True
        thread.join()


class Api(httpx.Client):
    context: Context

    def configure(self, **settings):
        self.context.settings = Settings(**settings)
        self.context.checks.limits = self.context.settings.limits


@pytest.fixture
def api(running_api, store):
    """A client of the API, with no worker behind it: `store.run_next` plays that part."""
    application, url, checks = running_api
    with Api(base_url=url, timeout=240, trust_env=False, verify=False) as client:
        client.context = Context(store.settings, store.engine, ReachableDispatcher(), checks)
        client.configure()
        client.event_hooks["response"] = [partial(assert_documented, application.openapi())]
        application.state.context = client.context
        yield client
