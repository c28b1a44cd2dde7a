"""The aircraft of a schedule with no tails, which are free to start anywhere."""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from itertools import islice

from drar.formats.assembly.names import unused_names
from drar.formats.assembly.plan import Plan
from drar.problem.counting import first_departures
from drar.problem.schedule import Schedule
from drar.problem.turns import TurnTable
from drar_documents.request import Aircraft, Flight, MaintenanceSlot

FleetSizes = dict[str | None, int]


def fewest_by_fleet(plan: Plan, named: Sequence[Aircraft] = ()) -> FleetSizes:
    """How many aircraft each fleet needs, counting the `named` ones and their slots.

    It is a lower bound if an aircraft has several slots, as counting can't tie them to one tail.
    """
    turns = TurnTable(plan.min_turn_minutes, plan.turn_times)
    flights = _with_through_legs_joined(plan)
    sizes = {}
    for fleet in sorted({flight.fleet for flight in plan.flights}, key=lambda name: name or ""):
        own = [aircraft for aircraft in named if aircraft.fleet == fleet]
        duties = [flight for flight in flights if flight.fleet == fleet]
        for slot in (slot for aircraft in own for slot in aircraft.maintenance):
            turn = timedelta(minutes=turns.minutes(slot.airport, fleet))
            if slot.end - slot.start > turn:
                duties.append(_as_flight(slot, turn))
        needs = first_departures(Schedule(duties, [Aircraft(id="any", fleet=fleet)], turns))
        unserved = sorted(
            (duties[j] for first in needs.values() for j in first), key=lambda one: one.departure
        )
        # Each takes the earliest that it can, which leaves the most for the others.
        for tail in sorted(own, key=lambda one: one.start_airport is None):
            able = (n for n, flight in enumerate(unserved) if _can_start(tail, flight))
            if (first := next(able, None)) is not None:
                del unserved[first]
        sizes[fleet] = len(own) + len(unserved)
    return sizes


def free_aircraft(sizes: FleetSizes, named: Sequence[Aircraft] = ()) -> list[Aircraft]:
    """The `named` aircraft, and numbered ones."""
    aircraft = list(named)
    present = Counter(one.fleet for one in named)
    taken = {one.id for one in named}
    for fleet, size in sizes.items():
        for name in islice(unused_names(fleet or "AIRCRAFT", taken), size - present[fleet]):
            aircraft.append(Aircraft(id=name, fleet=fleet) if fleet else Aircraft(id=name))
    return aircraft


def _can_start(tail: Aircraft, flight: Flight) -> bool:
    since, until = tail.available_from or flight.departure, tail.available_until or flight.arrival
    is_there = tail.start_airport in (None, flight.origin)
    return is_there and since <= flight.departure and flight.arrival <= until


def _with_through_legs_joined(plan: Plan) -> list[Flight]:
    """An aircraft that waits for its flight's next leg is not free for another."""
    flights = {flight.id: flight for flight in plan.flights}
    for first, second in sorted(plan.through, key=lambda pair: flights[pair[0]].departure):
        start = flights.pop(first)
        ends = {"origin": start.origin, "departure": start.departure}
        flights[second] = flights[second].model_copy(update=ends)
    return list(flights.values())


def _as_flight(slot: MaintenanceSlot, turn: timedelta) -> Flight:
    """A flight that holds an aircraft as the slot does, which needs no turn on either side."""
    return Flight(
        id="slot",
        origin=slot.airport,
        destination=slot.airport,
        departure=slot.start + turn,
        arrival=slot.end - turn,
    )
