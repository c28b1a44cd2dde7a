"""What a bad day leaves behind at a cut: reserves, rebooked passengers, used slots."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count

from drar.continuation.cut import Cut
from drar.continuation.notes import Notes
from drar.problem.airport_limits import WAYS, AirportLimits
from drar.problem.clock import moment_at, seconds
from drar_documents.request import (
    Airport,
    AirportRate,
    Crews,
    Duty,
    Ferries,
    FerryTime,
    Flight,
    Itinerary,
    Passengers,
    Rebooking,
    ReserveCall,
    limits,
)
from drar_documents.result import Rebooked


def carried_crews(cut: Cut, notes: Notes) -> tuple[Crews | None, list[ReserveCall]]:
    """A reserve that has taken over has a duty of its own. Also the calls that are yet to begin."""
    crews, calls = cut.parent.crews, cut.result.reserves
    if not (crews and (begun := {e.reserve: e for e in calls if e.flight in cut.gone})):
        return crews, calls
    reserves, duties, duty_of = {each.id: each for each in crews.reserves}, [], {}
    takers = {(call.duty, call.flight): reserves[name] for name, call in begun.items()}
    for duty in crews.duties:
        parts: list[tuple[Duty, list[str]]] = [(duty, [])]
        for name in duty.flights:
            if reserve := takers.get((duty.id, name)):
                hours = reserve.model_dump(include={"id", "available_from", "latest_end"})
                parts.append((Duty(**hours, flights=[name]), []))
            parts[-1][1].append(name)
        duties += [part.model_copy(update={"flights": own}) for part, own in parts if own]
        duty_of[duty.id] = parts[-1][0].id
    notes.count("called", *begun)
    free = [each for each in crews.reserves if each.id not in begun]
    return crews.model_copy(update={"duties": duties, "reserves": free}), [
        call.model_copy(update={"duty": duty_of.get(call.duty, call.duty)})
        for call in calls
        if call.reserve not in begun
    ]


def carried_passengers(cut: Cut, notes: Notes) -> tuple[Passengers | None, list[Rebooking]]:
    """Once a flight of an itinerary or of its rebookings is gone, those have become bookings.
    Also the other rebookings."""
    if not ((passengers := cut.parent.passengers) and cut.result.rebookings):
        return passengers, []
    parties = defaultdict(list)
    for party in cut.result.rebookings:
        parties[party.itinerary].append(party)
    flights = {flight.id: flight for flight in cut.parent.flights}
    trips, advised, taken = [], [], {trip.id for trip in passengers.itineraries}
    for trip in passengers.itineraries:
        own = parties.get(trip.id, [])
        if not own or cut.gone.isdisjoint(chain(trip.flights, *(e.flights for e in own))):
            trips.append(trip)
            advised += [Rebooking(**e.model_dump(include=set(Rebooking.model_fields))) for e in own]
            continue
        if (staying := round(trip.count - sum(party.count for party in own), 6)) > 0:
            trips.append(trip.model_copy(update={"count": staying}))
        names = (name for n in count(1) if (name := f"{trip.id[:190]}/{n}") not in taken)
        for party in own:
            notes.count("stranded" if party.stranded_at else "rebooked", trip.id)
            for booking in _bookings(trip, party, flights, cut):
                taken.add(name := next(names))
                trips.append(booking.model_copy(update={"id": name}))
    return passengers.model_copy(update={"itineraries": trips}), advised


def _bookings(
    trip: Itinerary, party: Rebooked, flights: Mapping[str, Flight], cut: Cut
) -> Iterator[Itinerary]:
    """One, unless the rest takes a ferry, or a connection that only a delay allows."""
    runs: list[list[tuple[str, str]]] = []
    last = None
    for name, cabin in zip(party.flights, party.cabins, strict=True):
        if flight := None if name in cut.gone else flights.get(name):
            is_full = runs and len(runs[-1]) == limits.MOST_ITINERARY_FLIGHTS
            if not last or flight.departure < last.arrival or is_full:
                runs.append([])
            runs[-1].append((name, cabin))
        last = flight
    for run in runs:
        names, cabins = map(list, zip(*run, strict=True))
        yield trip.model_copy(update={"flights": names, "cabin": cabins, "count": party.count})


def carried_airports(cut: Cut) -> list[Airport]:
    """Without the rates that have ended. A period that dropped flights count in gets a rate of its
    own, with the room that they leave."""
    limited, now = AirportLimits.of(cut.parent.airports), seconds(cut.time)
    used = Counter(
        limited.periods[n]
        for leg in cut.flown.values()
        for n in limited.periods_of(leg.flight, seconds(leg.departure), seconds(leg.arrival))
        if limited.periods[n].end > now
    )
    room = defaultdict[str, dict[tuple[int, int], dict[str, int]]](dict)
    for period, movements in used.items():
        ways = room[period.airport].setdefault((period.start, period.end), {})
        left = max(period.most - movements, 0)
        ways[WAYS[period.way]] = min(left, ways.get(WAYS[period.way], left))
    return [
        airport.model_copy(update={"rates": _rates(airport.rates, room[airport.id], cut)})
        if airport.rates
        else airport
        for airport in cut.parent.airports
    ]


def _rates(
    given: Sequence[AirportRate], room: dict[tuple[int, int], dict[str, int]], cut: Cut
) -> list[AirportRate]:
    rates, clock = [], cut.time.tzinfo
    for rate in (rate for rate in given if rate.end > cut.time):
        span = seconds(rate.start), seconds(rate.end)
        # Or each continuation would add one more to the same period.
        ways = room.pop(span, {}) if span[1] - span[0] <= 60 * rate.minutes else {}
        own = {
            way: min(n, m) if (m := getattr(rate, way)) is not None else n
            for way, n in ways.items()
        }
        rates.append(rate.model_copy(update=own))
    return rates + [
        AirportRate(
            start=moment_at(start, clock),
            end=moment_at(end, clock),
            minutes=-((start - end) // 60),
            **ways,
        )
        for (start, end), ways in sorted(room.items())
    ]


def carried_ferry_rules(cut: Cut) -> Ferries | None:
    """With the times of the ferries to come, as the flights that gave those may be dropped."""
    if not (rules := cut.parent.ferries):
        return None
    known = {frozenset((each.origin, each.destination)) for each in rules.block_minutes}
    times = {
        (e.origin, e.destination): (e.arrival - e.departure).total_seconds() / 60
        for e in cut.result.ferries
        if e.id in cut.to_come and frozenset((e.origin, e.destination)) not in known
    }
    added = [FerryTime(origin=a, destination=b, minutes=m) for (a, b), m in times.items()]
    return rules.model_copy(update={"block_minutes": rules.block_minutes + added})
