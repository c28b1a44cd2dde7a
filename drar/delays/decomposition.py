"""Observed arrival delays, split into what each leg inherited and what it added."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from drar.delays.plausibility import Timing, believable_timing
from drar.runtime.arrays import Flags, Floats, Ints
from drar_documents.request import PastFlight

NO_LEG = -1
LEAST_PRIMARY_DELAY = -90
"""A leg that seems to make up this much was given the wrong tail or the wrong date."""
_LONGEST_GUESSED_SLACK = 180


@dataclass(frozen=True)
class Decomposition:
    """The usable legs of a history. For each, propagated + primary is its arrival delay."""

    legs: list[PastFlight]
    propagated: Floats
    primary: Floats
    set_aside: Counter[str]
    """How many records were left out, by reason."""
    without_tail: int
    """How many of the legs have no tail, so that what they inherited is a guess."""


def decompose(
    history: Sequence[PastFlight], turn: float | Callable[[PastFlight], float], change: float = 45.0
) -> Decomposition:
    """`turn` is the minimum turn in minutes, or gives it for the stop after each leg. A crew needs
    `change` minutes to go on with another aircraft."""
    legs, timings, set_aside = _usable(history)
    departure, arrival, delay = np.fromiter(chain(*timings), np.float64).reshape(-1, 3).T
    ready = arrival + (np.array([turn(leg) for leg in legs]) if callable(turn) else turn)

    previous = _previous_on_tail(legs, arrival + delay)
    guessed = _guess_previous(legs, previous, departure, ready)
    # After a swap the slack can be negative: the leg then waited for an aircraft that was on time.
    inherited = np.maximum(0.0, (delay + ready)[previous] - departure)
    propagated = np.where(previous == NO_LEG, 0.0, inherited)
    # A wrong guess shows as a leg that was less late than it should have been.
    propagated[guessed] = np.minimum(propagated, np.maximum(delay, 0.0))[guessed]
    inbound, outbound = _crew_changes(legs, previous, arrival + delay)
    brought = (arrival + delay + change)[inbound] - departure[outbound]
    np.maximum.at(propagated, outbound, brought)

    primary = delay - propagated
    sound = (primary > LEAST_PRIMARY_DELAY) | (propagated == 0)
    set_aside["at odds with the tail's previous leg"] = int((~sound).sum())
    kept = [leg for leg, keep in zip(legs, sound, strict=True) if keep]
    without_tail = sum(leg.aircraft is None for leg in kept)
    return Decomposition(kept, propagated[sound], primary[sound], +set_aside, without_tail)


def _usable(history: Sequence[PastFlight]) -> tuple[list[PastFlight], list[Timing], Counter[str]]:
    legs, timings = [], []
    set_aside: Counter[str] = Counter()
    seen: set[object] = set()
    for leg in history:
        timing = believable_timing(leg)
        if isinstance(timing, str):
            set_aside[timing] += 1
        elif not seen.isdisjoint(identities := _identities(leg, timing)):
            set_aside["duplicated"] += 1
        else:
            seen.update(identities)
            legs.append(leg)
            timings.append(timing)
    return legs, timings, set_aside


def _identities(leg: PastFlight, timing: Timing) -> list[object]:
    """A codeshare repeats a leg under another number, and a swap under another tail."""
    slot = (leg.origin, leg.destination, timing.departure)
    labels = [("tail", leg.aircraft), ("number", leg.number)]
    return [(slot, label) for label in labels if label[1] is not None] or [(slot, timing.delay)]


def _previous_on_tail(legs: Sequence[PastFlight], landed: Floats) -> Ints:
    """The leg that brought each leg's aircraft, unless the tail's records don't connect."""
    previous = np.full(len(legs), NO_LEG, dtype=np.int64)
    latest: dict[str, int] = {}
    for index in np.argsort(landed, kind="stable").tolist():
        leg = legs[index]
        if leg.aircraft is None:
            continue
        before = latest.get(leg.aircraft)
        if before is not None and legs[before].destination == leg.origin:
            previous[index] = before
        latest[leg.aircraft] = index
    return previous


def _crew_changes(legs: Sequence[PastFlight], on_tail: Ints, landed: Floats) -> tuple[Ints, Ints]:
    """The legs from which crews came, and those of other aircraft on which they went on."""
    changes, latest = [], dict[str, int]()
    for index in np.argsort(landed, kind="stable").tolist():
        for crew in legs[index].crews:
            before, latest[crew] = latest.get(crew, NO_LEG), index
            is_change = before not in (NO_LEG, index, on_tail[index])
            if is_change and legs[before].destination == legs[index].origin:
                changes.append((before, index))
    inbound, outbound = np.array(changes, dtype=np.int64).reshape(-1, 2).T
    return inbound, outbound


def _guess_previous(
    legs: Sequence[PastFlight], previous: Ints, departure: Floats, ready: Floats
) -> Flags:
    """Join loose ends first in, first out where a tail is missing. Returns the legs so joined."""
    guessed = np.zeros(len(legs), dtype=np.bool_)
    if all(leg.aircraft is not None for leg in legs):
        return guessed
    # By airport, and by whether the leg has a tail: two legs that both have one are never joined.
    waiting: defaultdict[tuple[str, bool], deque[int]] = defaultdict(deque)
    loose_arrivals = np.setdiff1d(np.arange(len(legs)), previous)
    for index in loose_arrivals[np.argsort(ready[loose_arrivals], kind="stable")].tolist():
        waiting[legs[index].destination, legs[index].aircraft is not None].append(index)
    loose_departures = np.flatnonzero(previous == NO_LEG)
    for index in loose_departures[np.argsort(departure[loose_departures], kind="stable")].tolist():
        leg = legs[index]
        queues = [waiting[leg.origin, tail] for tail in {False, leg.aircraft is None}]
        for queue in queues:
            while queue and ready[queue[0]] < departure[index] - _LONGEST_GUESSED_SLACK:
                queue.popleft()
        first = min(filter(None, queues), key=lambda q: (ready[q[0]], q[0]), default=None)
        if first and ready[first[0]] <= departure[index]:
            previous[index], guessed[index] = first.popleft(), True
    return guessed
