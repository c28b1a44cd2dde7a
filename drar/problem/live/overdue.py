"""The flights that are still at the gate although nothing known keeps them there."""

from collections import defaultdict
from collections.abc import Mapping

from drar.problem.aircraft import aircraft_of
from drar.problem.clock import duration, seconds
from drar.problem.live.feed import has_left
from drar.problem.turns import TurnTable
from drar.request import Aircraft, FlightUpdate, Live, Request

_NO_NEWS = FlightUpdate()


def minutes_overdue(
    request: Request, live: Live, updates: Mapping[str, FlightUpdate]
) -> dict[str, float]:
    """By flight id: how long ago it could have left. Only an aircraft's next flight can be."""
    flights = {flight.id: flight for flight in request.flights}
    aircraft = {tail.id: tail for tail in aircraft_of(request)[0]}
    turns, overdue = TurnTable(request.min_turn_minutes, request.turn_times), {}
    now, outages, closures = seconds(live.now), defaultdict(list), defaultdict(list)
    for outage in live.outages:
        outages[outage.aircraft].append((seconds(outage.start), seconds(outage.end)))
    for closure in live.closures:
        closures[closure.airport].append((seconds(closure.start), seconds(closure.end)))
    for route in request.current_routes or []:
        news = [(flights[name], updates.get(name, _NO_NEWS)) for name in route.flights]
        flown = [each for each in news if has_left(each[1])]
        ahead = [each for each in news if not (has_left(each[1]) or each[1].cancelled)]
        if not ahead or (flown and not flown[-1][1].actual_arrival):
            continue
        (flight, update), tail = ahead[0], aircraft.get(route.aircraft) or Aircraft(id="any")
        earliest = flight.departure, update.not_before, tail.available_from
        times = [seconds(time) for time in earliest if time]
        if flown and (landed := flown[-1][1].actual_arrival):
            times.append(seconds(landed) + duration(turns.after(flown[-1][0], tail.fleet)))
        # What would have met it on the way keeps it at the gate too.
        block = seconds(flight.arrival) - seconds(flight.departure)
        slots = [(seconds(slot.start), seconds(slot.end)) for slot in tail.maintenance]
        times += [end for start, end in outages[route.aircraft] + slots if start - block <= now]
        times += [end for start, end in closures[flight.origin] if start <= now]
        times += [e - block for s, e in closures[flight.destination] if s - block <= now]
        if now > max(times):
            overdue[flight.id] = (now - max(times)) / 60
    return overdue
