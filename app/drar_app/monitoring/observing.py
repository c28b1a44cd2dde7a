"""Gives each HTTP request an id, a line in the log and a place in the metrics."""

import logging
import re
import time
from http import HTTPMethod
from uuid import uuid4

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from drar_app.http.error_handlers import problem_response
from drar_app.http.problems import InternalError
from drar_app.logs import log_fields
from drar_app.monitoring.metrics import HTTP_SECONDS

_USABLE_ID = re.compile(r"[A-Za-z0-9_.:-]{1,128}")

logger = logging.getLogger(__name__)


class Observing:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        offered = Headers(scope=scope).get("x-request-id", "")
        request_id = offered if _USABLE_ID.fullmatch(offered) else uuid4().hex
        started, status = time.monotonic(), 0

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                headers = MutableHeaders(scope=message)
                headers["X-Request-ID"] = request_id
                # A shared cache doesn't know that X-API-Key makes an answer private.
                headers.setdefault("Cache-Control", "no-store")
            await send(message)

        with log_fields(request_id=request_id):
            try:
                await self._app(scope, receive, send_with_id)
            except Exception:
                logger.exception("The request failed")
                if not status:
                    await problem_response(InternalError())(scope, receive, send_with_id)
            _record(scope, status, time.monotonic() - started)


def _record(scope: Scope, status: int, seconds: float) -> None:
    # The route's pattern, never the URL: a caller may have put a key there.
    route = getattr(scope.get("route"), "path", "other")
    method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
    HTTP_SECONDS.labels(method, route, status).observe(seconds)
    with log_fields(method=method, route=route, status=status, seconds=round(seconds, 4)):
        logger.info("Answered")
