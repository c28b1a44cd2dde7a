"""How fast the tails in a file turn."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import timedelta

from drar.formats.assembly.notes import Notes
from drar.problem.turns import TurnTable
from drar.tails.leg import Leg
from drar.tails.recorded import counted_aircraft, successions, turn_after
from drar.wording.phrases import counted
from drar_documents.request import Request, TurnTime

_USUAL_TURN_MINUTES: float = Request.model_fields["min_turn_minutes"].default
_SHORTEST_REAL_TURN = timedelta(minutes=10)
_SHARE_OF_TURNS_TOO_SHORT = 0.02
_SHARE_OF_AIRCRAFT_SPARED = 0.05
_STEP_MINUTES = 5.0
_MINUTE = timedelta(minutes=1)
_NOT_COVERED = -1


def turn_shown_by(legs: Sequence[Leg], turn_times: Sequence[TurnTime], notes: Notes) -> float:
    """The usual turn, or less if the tails' turns show that it is too long for this fleet."""
    turns = sorted(ground for _, ground in _planned_turns(legs, turn_times))
    if not turns:
        return _USUAL_TURN_MINUTES
    # The very shortest are not plans: they come from swaps on the day.
    short = turns[int(len(turns) * _SHARE_OF_TURNS_TOO_SHORT)]
    minutes = min(_USUAL_TURN_MINUTES, short // timedelta(minutes=_STEP_MINUTES) * _STEP_MINUTES)
    quicker = minutes - _STEP_MINUTES
    if turns[0] < timedelta(minutes=minutes):
        # A few quick turns at the busiest hour can be what lets the fleet fly its schedule.
        too_many = _lacking(legs, TurnTable(minutes, turn_times))
        too_many -= math.floor(_SHARE_OF_AIRCRAFT_SPARED * len(_tails(legs)))
        if too_many > 0 and _lacking(legs, TurnTable(quicker, turn_times)) < too_many:
            minutes = quicker
    if minutes < _USUAL_TURN_MINUTES:
        notes.assume(
            f"The minimum turn is set to {minutes:g} minutes, as the tails' own turns are often "
            f"under the usual {_USUAL_TURN_MINUTES:g}",
            "Set it with --min-turn",
        )
    return minutes


def with_own_short_turns(
    legs: Sequence[Leg], minutes: float, turn_times: Sequence[TurnTime], notes: Notes
) -> list[Leg]:
    """A minimum that is only inferred yields to the few quicker turns that the tails do plan."""
    pairs = list(successions(legs))
    # Where tails jump or overlap, records show swaps on the day, and their turns were never plans.
    is_whole = all(a.destination == b.origin and a.arrival < b.departure for a, b in pairs)
    if not is_whole and any(leg.actual_arrival for leg in legs):
        return list(legs)
    quick = {
        leg: replace(leg, turn_minutes=ground / _MINUTE)
        for leg, ground in _planned_turns(legs, turn_times)
        if minutes / 2 <= ground / _MINUTE < minutes
    }
    if quick:
        notes.assume(
            f"Kept the tail's own ground time, which is under the minimum turn of {minutes:g} "
            f"minutes, after {counted(len(quick), 'flight')}",
            f"The first is {next(iter(quick)).label()}. --min-turn holds for all",
        )
    return [quick.get(leg, leg) for leg in legs]


def _lacking(legs: Sequence[Leg], turns: TurnTable) -> int:
    """How many more aircraft than tails it takes to fly the tails' legs."""
    fleets = (
        [leg for leg in legs if leg.aircraft and leg.fleet == fleet]
        for fleet in {leg.fleet for leg in legs}
    )
    return sum(max(counted_aircraft(own, turns) - len(_tails(own)), 0) for own in fleets)


def _tails(legs: Iterable[Leg]) -> set[str]:
    return {leg.aircraft for leg in legs if leg.aircraft}


def _planned_turns(
    legs: Iterable[Leg], turn_times: Sequence[TurnTime]
) -> list[tuple[Leg, timedelta]]:
    """Each leg with the ground time that its tail has after it."""
    # A turn that the table covers says nothing of the others.
    table = TurnTable(_NOT_COVERED, turn_times)
    return [
        (before, ground)
        for before, after in successions(legs)
        if before.destination == after.origin
        and turn_after(before, table) == _NOT_COVERED
        and (ground := after.departure - before.arrival) >= _SHORTEST_REAL_TURN
    ]
