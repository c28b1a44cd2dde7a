"""Serves the API under DRAR_PATH_PREFIX, whether or not the proxy strips that from the path."""

from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send


class UnderPathPrefix:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        prefix = scope["type"] == "http" and scope["app"].state.context.settings.path_prefix
        if not prefix:
            await self._app(scope, receive, send)
            return
        was_kept = f"{scope['path']}/".startswith(f"{prefix}/")
        path = scope["path"] if was_kept else prefix + scope["path"]

        async def send_without_host(message: Message) -> None:
            # The router's redirects name the host that the proxy called, not the caller's.
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if location := headers.get("Location"):
                    headers["Location"] = urlsplit(location)._replace(scheme="", netloc="").geturl()
            await send(message)

        await self._app({**scope, "root_path": prefix, "path": path}, receive, send_without_host)
