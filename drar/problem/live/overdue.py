"""The flights that are still at the gate although nothing known keeps them there."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import timedelta

from drar.problem.live.feed import has_left
from drar.problem.turns import TurnTable
from drar.request import Aircraft, FlightUpdate, Live, Request, listed_aircraft

_NO_NEWS = FlightUpdate()


def minutes_overdue(
    request: Request, live: Live, updates: Mapping[str, FlightUpdate]
) -> dict[str, float]:
    """By flight id: how long ago it could have left. Only an aircraft's next flight can be."""
    flights = {flight.id: flight for flight in request.flights}
    aircraft = {tail.id: tail for tail in listed_aircraft(request)}
    turns, overdue = TurnTable(request.min_turn_minutes, request.turn_times), {}
    outages, closures = defaultdict(list), defaultdict(list)
    for outage in live.outages:
        outages[outage.aircraft].append((outage.start, outage.end))
    for closure in live.closures:
        closures[closure.airport].append((closure.start, closure.end))
    for route in request.current_routes or []:
        news = [(flights[name], updates.get(name, _NO_NEWS)) for name in route.flights]
        flown = [each for each in news if has_left(each[1])]
        ahead = [each for each in news if not (has_left(each[1]) or each[1].cancelled)]
        if not ahead or (flown and not flown[-1][1].actual_arrival):
            continue
        (flight, update), tail = ahead[0], aircraft.get(route.aircraft) or Aircraft(id="any")
        times = [flight.departure, update.not_before, tail.available_from]
        for inbound, landed in ((leg, known.actual_arrival) for leg, known in flown[-1:]):
            times.append(landed and landed + timedelta(minutes=turns.after(inbound, tail.fleet)))
        # What would have met it on the way keeps it at the gate too.
        block = flight.arrival - flight.departure
        spells = [*outages[route.aircraft], *((slot.start, slot.end) for slot in tail.maintenance)]
        times += [end for start, end in spells if start - block <= live.now]
        times += [end for start, end in closures[flight.origin] if start <= live.now]
        times += [e - block for s, e in closures[flight.destination] if s - block <= live.now]
        if (since := live.now - max(filter(None, times))) > timedelta():
            overdue[flight.id] = since.total_seconds() / 60
    return overdue
