"""What the routes are given to work with."""

import threading
from typing import Annotated

from anyio import CapacityLimiter
from fastapi import Depends, Request
from sqlalchemy import Engine

from drar_app.checks.pool import CheckPool
from drar_app.database import sessions_on
from drar_app.dispatch import Dispatcher
from drar_app.jobs.endings import Endings
from drar_app.jobs.polls import Polls
from drar_app.settings import Settings


class Context:
    def __init__(
        self, settings: Settings, engine: Engine, dispatcher: Dispatcher, checks: CheckPool
    ) -> None:
        self.settings = settings
        self.engine = engine
        self.dispatcher = dispatcher
        self.checks = checks
        self.sessions = sessions_on(engine)
        self.polls = Polls(engine)
        self.endings = Endings(self.sessions)
        # Wakes the announcer, so that no request ever waits for the broker.
        self.job_queued = threading.Event()
        # Set at shutdown, so that long polls answer instead of being cut off.
        self.closing = threading.Event()
        # Slow work queues for these, and so can't use up the threads that polls need.
        self.body_threads = CapacityLimiter(4)
        self.monitoring_threads = CapacityLimiter(2)


async def context_of(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


CurrentContext = Annotated[Context, Depends(context_of)]
