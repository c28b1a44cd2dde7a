"""What a continuation's `assumptions` say. Each continuation's replace those of the one before."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Literal

from drar.patching.choosing.record import is_decision
from drar.wording.phrases import listed
from drar_documents.errors import quoted
from drar_documents.request.limits import LONGEST_SENTENCE, MOST_ASSUMPTIONS

_MARK = "Continuation: "
_MOST_NAMED, _MOST_OF_NEW_DAYS = 3, 10

_Said = Literal["penalty", "limit", "planned", "formulation", "no_samples", "no_evaluation"]
_SAID: dict[_Said, str] = {
    "penalty": "model.tail_change_penalty is set to 1, so that flights keep their aircraft.",
    "limit": "model.max_changes is dropped, unless the patch gives it, as new days would count.",
    "planned": "nothing of the live day bears on what is left, so this is a planned request.",
    "formulation": "the formulation is now routes, as affine can't weigh when aircraft are ready.",
    "no_samples": "no flight is left with a sample, so the delays are assumed.",
    "no_evaluation": "no flight is left with a sample in evaluation, so that is left out.",
}
_Counted = Literal[
    "unflown",
    "ignored",
    "moved",
    "fleetless",
    "overridden",
    "end_airports",
    "missed_visits",
    "late_visits",
    "past_visits",
    "done_tasks",
    "pinned",
    "crewless",
    "borrowed",
    "called",
    "rebooked",
    "stranded",
]
_COUNTED: dict[_Counted, str] = {
    "unflown": "flights that were cancelled or left unflown are dropped",
    "ignored": "flights of the patch that have left or were cancelled are ignored",
    "moved": "the patch gives flights of the last plan another departure",
    "fleetless": "new flights name no fleet, so any aircraft may fly them",
    "overridden": "the patch gives the start_airport or since_check of aircraft, in place of what "
    "was carried on",
    "end_airports": "aircraft lose their end_airport, as the plan now ends later",
    "missed_visits": "aircraft are elsewhere when a booked visit begins, so that is dropped",
    "late_visits": "aircraft land after a booked check has begun, so that zeroes no counter",
    "past_visits": "aircraft have booked visits in the patch that have ended, which are ignored",
    "done_tasks": "tasks of the patch that are done or under way are ignored",
    "pinned": "flights are pinned to the aircraft that brings in their connection or crew",
    "crewless": "flights are taken out of duties whose crews a cancellation has left elsewhere",
    "borrowed": "new flights take the samples of the same number and route",
    "called": "reserves that have taken over are reserves no more, and have duties of their own",
    "rebooked": "rebooked passengers get itineraries of their own, so their delay counts afresh",
    "stranded": "itineraries lose the passengers who are stranded",
}


class Notes:
    def __init__(self, time: datetime) -> None:
        self._time = time
        self._said: list[_Said] = []
        self._names = defaultdict[_Counted, dict[str, None]](dict)

    def say(self, what: _Said) -> None:
        self._said.append(what)

    def count(self, what: _Counted, *names: str) -> None:
        self._names[what].update(dict.fromkeys(names))

    def after(self, assumptions: Sequence[str], flown: int) -> list[str]:
        own = [
            f"the plan goes on from {self._time.isoformat()}, taking it that the {flown:,} "
            "flight(s) before then, and the checks and tasks, went as the last plan had them.",
            *(_SAID[what] for what in self._said),
            *(
                f"{words} ({len(names):,}: {listed(map(quoted, names), _MOST_NAMED)})."
                for what, words in _COUNTED.items()
                if (names := self._names[what])
            ),
        ]
        return _joined(assumptions, own)


def lasting(assumptions: Sequence[str]) -> list[str]:
    """Without those of an earlier continuation."""
    return [
        sentence
        for sentence in assumptions
        if not (sentence.startswith(_MARK) or is_decision(sentence))
    ]


def with_new_days(assumptions: Sequence[str], of_new_days: Sequence[str]) -> list[str]:
    own = [f"of the new days: {sentence}" for sentence in of_new_days[:_MOST_OF_NEW_DAYS]]
    if (more := len(of_new_days) - len(own)) > 0:
        own.append(f"of the new days, {more} more things were said.")
    return _joined(lasting(assumptions), own)


def _joined(assumptions: Sequence[str], own: list[str]) -> list[str]:
    return [
        *assumptions[: MOST_ASSUMPTIONS - len(own)],
        *((_MARK + s)[:LONGEST_SENTENCE] for s in own),
    ]


def has_said(assumptions: Sequence[str], what: _Said) -> bool:
    return _MARK + _SAID[what] in assumptions
