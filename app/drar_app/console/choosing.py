"""From a press on a step, an action or an alternative to a revision's patch. A check process does
it."""

import json
import re
from typing import NamedTuple

from drar.patching.choosing import actions, steps
from drar.patching.choosing.record import ACCEPTED, REJECTED, recorded
from drar.patching.revising import Document
from drar.report.live.alternatives import title_of
from drar.report.live.day import Day
from drar.report.live.orders import orders_of
from drar.report.steps import cards_of, sentence_of
from drar_app.checks.tasks import stored_schedule
from drar_app.console.asking import refusal
from drar_app.console.forms import Choice
from drar_app.console.what_if import LONGEST_NAME, SECONDS_FOR_A_WHAT_IF
from drar_app.settings import Limits
from drar_documents.request import Request
from drar_documents.result import Result

_EARLIER_CHOICE = re.compile(r" · ((step|action) \d+|fewest \w+) (accepted|rejected)$")


class _Decided(NamedTuple):
    patch: Document
    title: str
    sentences: list[str]
    """What it is, for the list of decisions."""


def patch(choice: Choice, result: str | None, gzipped_request: bytes, _: Limits) -> bytes:
    request, own = (
        stored_schedule(gzipped_request),
        Result.model_validate_json(result) if result else None,
    )
    if not own or choice.place >= len(getattr(own, f"{choice.kind}s")):
        raise refusal("", f"This run has no such {choice.kind}")
    accepts = choice.verdict == "accept"
    decide = {"step": _step, "action": _action, "alternative": _alternative}[choice.kind]
    decided = decide(request, own, choice.place, accepts)
    ending, seconds = f" · {decided.title} {choice.verdict}ed", request.solver.time_limit_seconds
    name = _EARLIER_CHOICE.sub("", request.name or "Run")[: LONGEST_NAME - len(ending)] + ending
    said = [(ACCEPTED if accepts else REJECTED) + sentence for sentence in decided.sentences]
    more = {
        "name": name,
        "solver": {"time_limit_seconds": min(seconds, SECONDS_FOR_A_WHAT_IF)},
        "assumptions": recorded(request.assumptions, said),
    }
    return json.dumps(decided.patch | more).encode()


def _step(request: Request, result: Result, place: int, accepts: bool) -> _Decided:
    title, cards = f"step {place + 1}", cards_of(result)
    if not accepts:
        document = steps.rejecting_step(request, result.steps[place])
        return _Decided(document, title, [sentence_of(result, cards[place])])
    taken = [*steps.steps_needed(result.steps, place), place]
    document = steps.accepting_step(request, result.steps, place)
    return _Decided(document, title, [sentence_of(result, cards[n]) for n in taken])


def _action(request: Request, result: Result, place: int, accepts: bool) -> _Decided:
    orders = orders_of(Day(request, result))
    number = [order.place for order in orders].index(place)
    order, decide = (
        orders[number],
        actions.accepting_action if accepts else actions.rejecting_action,
    )
    sentence = " ".join([f"{order.title}.", *(f"{step.sentence}." for step in order.steps)])
    document = decide(request, result, result.actions[place])
    return _Decided(document, f"action {number + 1}", [sentence])


def _alternative(request: Request, result: Result, place: int, accepts: bool) -> _Decided:
    if not accepts:
        raise refusal("", "An alternative need not be rejected")
    title = title_of(other := result.alternatives[place]).lower()
    document = actions.accepting_alternative(request, result, other)
    return _Decided(document, title, [f"the plan with the {title}, in whole."])
