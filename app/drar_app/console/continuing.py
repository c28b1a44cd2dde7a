"""From the form that continues a run to a continuation. A check process does it."""

import gzip
import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from drar.continuation import new_days_of
from drar.patching.revising import Document, without_delays
from drar_app.checks import tasks
from drar_app.console.clocks import on_clock
from drar_app.console.forms import GoingOn
from drar_app.console.uploads import import_parts
from drar_app.console.what_if import LONGEST_NAME, period_of
from drar_app.console.wording import plainly
from drar_app.http.multipart import Part, read_parts
from drar_app.imports.tasks import read_choices, run_import
from drar_app.settings import Limits
from drar_documents.errors import InvalidRequestError, fault_at
from drar_documents.request import Request

_NAME_JOINT = " · from "
_JSON_OBJECT = re.compile(rb"(\xef\xbb\xbf|\xff\xfe)?[\s\0]*\{")
_IN_EVERY_REQUEST = {"flights", "aircraft", "delays"}


@dataclass(frozen=True)
class Offer:
    period: str
    clock: str
    """The airport whose local time the form takes."""
    start: datetime


def offer(result: str | None, gzipped_request: bytes, _: Limits) -> Offer:
    """The start of the second day, unless a live run is past it."""
    if result is None:
        raise InvalidRequestError([fault_at("no_result", "This run has no plan to continue")])
    request = tasks.stored_schedule(gzipped_request)
    clock, first_day = _busiest(request), min(one.departure.date() for one in request.flights)
    start = on_clock(
        clock, datetime.combine(first_day + timedelta(days=1), time()), request.flights
    )
    if request.live and request.live.now > start:
        # The form has no seconds.
        start = (request.live.now + timedelta(seconds=59)).astimezone(start.tzinfo)
    return Offer(period_of(request), clock, start)


def checked_request(
    content_type: str, gzipped_request: bytes, result: str, body: bytes, limits: Limits
) -> tasks.CheckedRequest:
    parts, stored = read_parts(content_type, body), json.loads(gzip.decompress(gzipped_request))
    asked, parent = GoingOn.of_parts(parts), without_delays(stored)
    start = on_clock(_busiest(parent), asked.continue_from, parent.flights)
    ending = f"{_NAME_JOINT}{start:%d %b %H:%M}"
    name = (parent.name or "Run").partition(_NAME_JOINT)[0][: LONGEST_NAME - len(ending)] + ending
    news = _news([part for part in parts if part.name not in GoingOn.model_fields], stored, limits)
    # Merged part by part, since a merge patch would act on the nulls of the other.
    for section, own in asked.patch().items():
        given = news.get(section)
        news[section] = (given if isinstance(given, dict) else {}) | own
    continuation = {"from": start.isoformat(), "patch": {"name": name} | news}
    return tasks.continue_plan(gzipped_request, result, json.dumps(continuation).encode(), limits)


def _busiest(request: Request) -> str:
    return Counter(flight.origin for flight in request.flights).most_common(1)[0][0]


def _news(parts: Sequence[Part], parent: Document, limits: Limits) -> Document:
    files = [part for part in parts if part.filename]
    schedule = next((part.content for part in files if part.name == "schedule"), None)
    if schedule is None or _JSON_OBJECT.match(schedule):
        if others := [part.name for part in files if part.name != "schedule"]:
            message = "This is read only with a schedule that is a table or an SSIM file"
            raise InvalidRequestError([fault_at("unsupported", message, others[0])])
        document = {} if schedule is None else tasks.read_changes(schedule, limits)
        assert isinstance(document, dict)
        return new_days_of(document, parent) if document.keys() >= _IN_EVERY_REQUEST else document
    imported, request = run_import(read_choices(import_parts(parts)), limits)
    # This form shows no reading, so the report must tell what was set aside.
    # The run's own delays stay, so it is no news that these files have none.
    warnings = (line for line in imported.warnings if "--history" not in line)
    said = [" ".join(plainly(line).split())[:500] for line in warnings]
    said = [*said, *request.get("assumptions", ())][:50]
    return new_days_of(request | {"assumptions": said}, parent)
