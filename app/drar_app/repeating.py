"""A background thread that does one thing at intervals."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context

from drar_app.outages import DATABASE_OUTAGES, outage_cause

logger = logging.getLogger(__name__)


@contextmanager
def repeating(
    name: str, action: Callable[[], None], seconds: float, wake: threading.Event | None = None
) -> Iterator[None]:
    """Call `action` every so many seconds during the block, and at once whenever `wake` is set.

    A call that fails is only logged, and an outage only when it starts and ends.
    """
    alarm, done = wake or threading.Event(), threading.Event()

    def repeat() -> None:
        cut_off = False
        while not done.is_set():
            alarm.wait(seconds)
            alarm.clear()
            if done.is_set():
                return
            try:
                action()
            except (*DATABASE_OUTAGES, ConnectionError) as error:
                if not cut_off:
                    logger.warning("The %s is cut off: %s", name, outage_cause(error))
                cut_off = True
            except Exception:
                logger.exception("The %s failed", name)
            else:
                if cut_off:
                    logger.info("The %s is connected again", name)
                cut_off = False

    thread = threading.Thread(target=copy_context().run, args=[repeat], name=name, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        alarm.set()
        thread.join()
