"""The flights that could be assumed, where a tail lands at one airport and leaves from another."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta

from drar.formats.assembly.tails.block_times import BlockTimes
from drar.formats.assembly.tails.recorded import successions
from drar.formats.legs import Leg
from drar.formats.rules.slots import Slot
from drar.formats.values.codes import tail_key
from drar.problem.turns import TurnTable

_MINUTE = timedelta(minutes=1)


def possible_bridges(legs: Sequence[Leg], turns: TurnTable, slots: Sequence[Slot]) -> list[Leg]:
    """One for each such jump that leaves the time to fly it, with a turn at both ends."""
    blocks = BlockTimes(legs)
    slots_of = defaultdict(list)
    for slot in slots:
        slots_of[tail_key(slot.tail)].append(slot)
    bridges = (
        _bridge(before, after, blocks, turns, slots_of[tail_key(before.aircraft or "")])
        for before, after in successions(legs)
        if before.destination != after.origin
    )
    return list(filter(None, bridges))


def _bridge(
    before: Leg, after: Leg, blocks: BlockTimes, turns: TurnTable, slots: Sequence[Slot]
) -> Leg | None:
    origin, destination = before.destination, after.origin
    block = blocks.between(origin, destination)
    earliest = before.arrival + turns.minutes(origin, before.fleet) * _MINUTE
    latest = after.departure - turns.minutes(destination, before.fleet) * _MINUTE - block
    if latest < earliest:
        return None
    # A tail is often ferried to or from its check, so the flight keeps clear of that if it can.
    between = [s for s in slots if before.arrival <= s.start and s.end <= after.departure]
    opens = max([earliest, *(s.end for s in between if s.airport == origin)])
    closes = min([latest, *(s.start - block for s in between if s.airport == destination)])
    leaves = _middle(opens, closes) if opens <= closes else _middle(earliest, latest)
    departure = leaves.astimezone(before.arrival.tzinfo)
    return Leg(
        carrier=before.carrier,
        number=None,
        aircraft=before.aircraft,
        fleet=before.fleet,
        origin=origin,
        destination=destination,
        day=departure.date(),
        departure=departure,
        arrival=(departure + block).astimezone(after.departure.tzinfo),
        actual_arrival=None,
        assumed=True,
    )


def _middle(earliest: datetime, latest: datetime) -> datetime:
    """Equal slack on both sides invents no tight turn."""
    return earliest + (latest - earliest) // (2 * _MINUTE) * _MINUTE
