"""Passengers and seats as the evaluator reads them, where a plan decides who sits where.

A **seat** is a flight and a cabin, as one number. A **party** is some of a group's passengers with
a seat on each of the flights that take them on.
"""

from typing import NamedTuple

import numpy as np

from drar.problem.airports import Airports
from drar.problem.people.groups import Group, Groups
from drar.problem.schedule import Schedule
from drar.runtime.arrays import NONE, Floats, Ints, Records, record
from drar.runtime.ragged import by_key
from drar.runtime.references import by_reference
from drar_documents.request.limits import MOST_CABINS

CABINS = MOST_CABINS
MOST_NEW_LEGS = 3
GROUP_OF_A_KEY = 2**21 - 1
"""The bits of a group's `key` that hold its number."""
_GROUP = record(
    small="itinerary place destination inbound connection grade curve booked_legs may_move",
    whole="ready due latest key",
    real="size moved stranded least_downgrade",
)
"""They are at `place`, having come on the flight `inbound`, or leave no earlier than `ready`.
`booked_legs` are still to come, or NONE if they have left their booking. `key` sorts the dearest
to strand first. The prices are for one passenger."""


@by_reference
class Cabins(NamedTuple):
    stay_on_board: bool
    ferries_carry: bool
    groups: Records
    """The first ones are the itineraries'."""
    booked: Ints
    """By such a group: the seats that are still to come."""
    first_group: Ints
    """By itinerary."""
    groups_by_itinerary: Ints
    first_waiting: Ints
    """By place, times the airports, plus destination."""
    waiting: Ints
    first_bound: Ints
    """By destination."""
    bound: Ints
    seats: Floats
    """By aircraft and cabin."""
    downgrades: Floats
    first_kink: Ints
    kinks: Floats
    first_between: Ints
    """By origin and destination: a flight that rebooked passengers may take."""
    next_between: Ints
    """By such a flight: the next one. Ferries come first, and the others in order."""


def cabins_of(schedule: Schedule, airports: Airports) -> Cabins:
    groups, trips, live = schedule.people.groups, schedule.people.itineraries, schedule.live
    members = groups.members if groups else ()
    count = len(airports) if groups and groups.rebooks else 0
    ahead = [_ahead(groups, each) for each in members[: len(trips.ids)] if groups]
    booked = np.zeros((len(ahead), max([MOST_NEW_LEGS, *map(len, ahead)])), np.int64)
    for number, own in enumerate(ahead):
        booked[number, : len(own)] = own
    table = np.array([_row(schedule, groups, airports, each) for each in members if groups], _GROUP)
    table["booked_legs"][: len(ahead)] = list(map(len, ahead))
    numbers = np.arange(len(table))
    rank = np.argsort(-table["stranded"], kind="stable").argsort()
    table["key"] = rank * (GROUP_OF_A_KEY + 1) + numbers
    movable = table[(chosen := np.flatnonzero(table["may_move"]))]
    place, destination = (movable[name].astype(np.int64) for name in ("place", "destination"))

    ferries_carry = bool(schedule.ferrying and schedule.ferrying.rules.carry_passengers)
    first_between, next_between = (
        np.full((count, count), NONE),
        np.full(len(schedule.flights), NONE),
    )
    if live and count:
        is_open = ~(live.has_left | live.is_called_off) & (ferries_carry | ~schedule.is_ferry)
        for j in sorted(schedule.by_departure, key=lambda j: not schedule.is_ferry[j])[::-1]:
            if is_open[j]:
                way = (
                    airports[schedule.flights[j].origin],
                    airports[schedule.flights[j].destination],
                )
                first_between[way], next_between[j] = j, first_between[way]
    seats = np.full((len(schedule.aircraft), len(groups.cabins) if groups else 0), np.inf)
    for n, tail in enumerate(schedule.aircraft if groups else ()):
        seats[n] = groups.seats.get(tail.id, np.inf) if groups else 0
    return Cabins(
        trips.stay_on_board,
        ferries_carry and count > 0,
        table,
        booked,
        *by_key(table["itinerary"].astype(np.int64), numbers, len(ahead)),
        *by_key(place * count + destination, chosen, count * count),
        *by_key(destination, chosen, count),
        seats,
        groups.downgrades if groups else np.zeros((0, 0)),
        groups.curves.first_kink if groups else np.zeros(0, np.int64),
        np.ascontiguousarray(groups.curves.kinks) if groups else np.zeros((0, 3)),
        first_between,
        next_between,
    )


def _ahead(groups: Groups, group: Group) -> list[int]:
    seats = zip(*groups.bookings[group.itinerary], strict=True)
    return [j * CABINS + cabin for j, cabin in seats][len(group.taken) :]


def _row(schedule: Schedule, groups: Groups, airports: Airports, group: Group) -> tuple[float, ...]:
    trips, n, live = schedule.people.itineraries, group.itinerary, schedule.live
    assert live
    first, last = int(trips.flights[trips.first_leg[n]]), int(trips.last_flights[n])
    inbound, destination = (
        group.taken[-1] if group.taken else NONE,
        schedule.flights[last].destination,
    )
    place = schedule.flights[inbound].destination if group.taken else schedule.flights[first].origin
    moved, stranded = groups.price_of_moving(group), groups.stranded_price[n]
    if has_arrived := bool(group.taken) and place == destination:
        late = schedule.arrival[inbound] + live.lateness[inbound] - schedule.arrival[last]
        stranded = moved + groups.curves.cost(groups.curve[n], late / 60)
    lower = groups.downgrades[n, groups.grade[n] + 1 :].tolist()
    return (
        *(n, airports[place], airports[destination], inbound, trips.connection[n]),
        *(groups.grade[n], groups.curve[n], NONE, groups.rebooks and not has_arrived),
        *(schedule.departure[first], schedule.arrival[last], groups.latest[n], 0),
        *(group.size, moved, stranded, min(lower, default=np.inf)),
    )
