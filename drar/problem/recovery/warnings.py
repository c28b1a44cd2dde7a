"""What the fields of a bad day allow, but a controller should hear of."""

from collections.abc import Iterator
from datetime import UTC

from drar.problem.airport_limits import clock_at
from drar.problem.clock import moment_at, seconds
from drar.problem.live.situation import Situation
from drar.problem.maintenance.hours import Hours
from drar.problem.people.cabins import cabins_of
from drar.problem.recovery.ferries import AddedFlight, Ferrying
from drar.problem.schedule import Schedule, named_fleets
from drar.problem.spells import first_free
from drar.wording.phrases import listed
from drar_documents.errors import quoted
from drar_documents.request import (
    Crews,
    Ferries,
    OpeningHours,
    Passengers,
    Request,
    listed_aircraft,
)

_MOST_NAMED = 5


def recovery_warnings(request: Request, schedule: Schedule) -> Iterator[str]:
    yield from _ignored_fields(request)
    if schedule.limits.airports:
        yield from _curfew_warnings(request, schedule)
    if schedule.live or schedule.limits.airports:
        yield from _strange_names(request, schedule)
    if schedule.live and schedule.ferrying:
        yield from _closed_on_arrival(schedule, schedule.live)
        yield from _guessed_ways_onward(schedule, schedule.ferrying)


def _ignored_fields(request: Request) -> Iterator[str]:
    crews, passengers = request.crews or Crews(), request.passengers or Passengers()
    if request.live:
        if crews.reserves and not (crews.duties or crews.assume):
            yield "crews.reserves is ignored, as there are no duties to take over."
        return
    if request.airports and not request.retiming:
        yield "airports is ignored, as only a live or a retimed plan heeds curfews and rates."
    trips = passengers.itineraries
    is_given = {
        "ferries": request.ferries,
        "substitutions": request.substitutions,
        "crews.reserves": crews.reserves,
        "aircraft[].seats": any(tail.seats is not None for tail in listed_aircraft(request)),
        "passengers.rebook": passengers.rebook,
        "itineraries[].stranded_cost": any(each.stranded_cost is not None for each in trips),
        "itineraries[].max_delay_minutes": any(e.max_delay_minutes is not None for e in trips),
    }
    if ignored := [name for name, value in is_given.items() if value]:
        yield f"Only a live plan uses these fields, so they are ignored: {listed(ignored)}."


def _curfew_warnings(request: Request, schedule: Schedule) -> Iterator[str]:
    nights, in_utc = {}, []
    for airport in (each for each in request.airports if each.curfews):
        clock = clock_at(airport, schedule.flights)
        daily = (OpeningHours(start=each.start, end=each.end) for each in airport.curfews)
        nights[airport.id] = [Hours(clock, each) for each in daily]
        in_utc += [quoted(airport.id)] if clock == UTC else []
    if in_utc:
        yield f"No zone is known for {listed(in_utc)}, so curfews there are read in UTC."
    inside = {
        flight.id: airport
        for j, flight in enumerate(request.flights if nights else ())
        if not (schedule.live and (schedule.has_left[j] or schedule.live.is_called_off[j]))
        for airport, time in (
            (flight.destination, seconds(flight.arrival)),
            (flight.origin, seconds(flight.departure)),
        )
        if any(any(hours.nights(time, time + 1)) for hours in nights.get(airport, ()))
    }
    for name, place in list(inside.items())[:1]:
        fate = "must wait for its end" if schedule.live else "may stay there"
        yield (
            f"{len(inside)} flight(s) are scheduled within a curfew, and {fate}. The first is "
            f"{quoted(name)} at {quoted(place)}."
        )


def _strange_names(request: Request, schedule: Schedule) -> Iterator[str]:
    flights, tails = [*request.flights, *schedule.flights], listed_aircraft(request)
    airports: set[str | None] = {end for f in flights for end in (f.origin, f.destination)}
    airports |= {end for tail in tails for end in (tail.start_airport, tail.end_airport)}
    airports |= {slot.airport for tail in tails for slot in tail.maintenance}
    fleets: set[str | None] = {None, *named_fleets(request)}
    named = [("airports", "airport", {each.id for each in request.airports} - airports)]
    if request.live:
        ferries, reserves = request.ferries or Ferries(), (request.crews or Crews()).reserves
        ends = {end for each in ferries.block_minutes for end in (each.origin, each.destination)}
        pairs = {fleet for each in request.substitutions for fleet in (each.fleet, each.by)}
        trips = (request.passengers or Passengers()).itineraries
        cabins = {name for each in trips for name in each.downgrade_costs}
        named += [
            ("ferries.block_minutes", "airport", ends - airports),
            ("ferries.fleets", "fleet", set(ferries.fleets or ()) - fleets),
            ("substitutions", "fleet", pairs - fleets),
            ("crews.reserves", "airport", {each.airport for each in reserves} - airports),
            ("crews.reserves", "fleet", {each.fleet for each in reserves if each.fleet} - fleets),
            ("downgrade_costs", "cabin", cabins and cabins - set(cabins_of(request))),
        ]
    for field, noun, strange in named:
        if strange:
            yield (
                f"{field} names {len(strange)} {noun}(s) that no flight or aircraft has. The first "
                f"is {quoted(min(strange))}."
            )


def _closed_on_arrival(schedule: Schedule, live: Situation) -> Iterator[str]:
    due = []
    for j in live.has_left.nonzero()[0].tolist():
        flight, lands = schedule.flights[j], int(schedule.arrival[j] + live.lateness[j])
        is_closed = first_free(lands, live.closed.get(flight.destination, ())) > lands
        if is_closed and not live.rules.flights[flight.id].actual_arrival:
            time = moment_at(lands, flight.arrival.tzinfo).isoformat()
            due.append(f"{quoted(flight.id)} at {quoted(flight.destination)} at {time}")
    if due:
        yield (
            f"{len(due)} flight(s) in the air are due during a closure or a curfew: "
            f"{listed(due, _MOST_NAMED)}. The plan has them land then. If one diverts or circles, "
            "give its diverted_to or estimated_arrival."
        )


def _guessed_ways_onward(schedule: Schedule, ferrying: Ferrying) -> Iterator[str]:
    guessed = [
        f"{quoted(leg.id)} from {quoted(leg.origin)} to {quoted(leg.destination)} in "
        f"{(schedule.arrival[j] - schedule.departure[j]) / 60:g} minutes"
        for j, leg in enumerate(schedule.flights)
        if isinstance(leg, AddedFlight) and leg.continues and not schedule.has_left[j]
        if not ferrying.is_timed(leg.origin, leg.destination)
    ]
    if guessed:
        yield (
            f"The block time after {len(guessed)} diversion(s) is a guess: "
            f"{listed(guessed, _MOST_NAMED)}. Give it in ferries.block_minutes, with "
            "ferries.most 0 if no other ferry may fly."
        )
