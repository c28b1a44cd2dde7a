"""The fields of a bad day that are at odds with the rest of a request."""

from collections import Counter
from collections.abc import Iterator

from drar.problem.aircraft import aircraft_names
from drar.problem.clock import DAY_SECONDS, duration, moment_at, seconds
from drar.problem.live.feed import added_ids, diversions, onward_id
from drar.problem.people.cabins import cabins_named, cabins_of
from drar.problem.references import Reference, repeats, unknown
from drar.problem.spells import merged, peak
from drar_documents.errors import Fault, fault_at, first_worded, quoted
from drar_documents.request import (
    Airport,
    Crews,
    Passengers,
    PlacedFerry,
    Request,
    WholePlan,
    limits,
)

_LIVE_ONLY = "holds", "ferries", "reserves", "rebookings"


def recovery_faults(request: Request) -> Iterator[Fault]:
    yield from repeats((airport.id for airport in request.airports), "airports", "id")
    yield from _curfew_faults(request)
    yield from _rate_faults(request.airports)
    yield from _diversion_faults(request)
    yield from repeats(((e.fleet, e.by) for e in request.substitutions), "substitutions")
    for number, each in enumerate(request.substitutions):
        if each.fleet == each.by:
            message = f"Fleet {quoted(each.fleet)} needs no leave to fly its own flights"
            yield fault_at("out_of_range", message, "substitutions", number, "by")
    times = request.ferries.block_minutes if request.ferries else []
    yield from repeats(((e.origin, e.destination) for e in times), ("ferries", "block_minutes"))
    for number, way in enumerate(times):
        if way.origin == way.destination:
            message = f"The ferry from {quoted(way.origin)} must go to another airport"
            path = "ferries", "block_minutes", number, "destination"
            yield fault_at("out_of_range", message, *path)
    yield from _reserve_faults(request.crews or Crews())
    yield from _cabin_faults(request, request.passengers or Passengers())
    for field in ("current_plan", "proposed_plan"):
        if plan := getattr(request, field):
            yield from _plan_faults(request, plan, field)


def _curfew_faults(request: Request) -> Iterator[Fault]:
    for number, airport in enumerate(request.airports):
        path, spells = ("airports", number, "curfews"), []
        for place, curfew in enumerate(airport.curfews):
            if curfew.start == curfew.end:
                message = f"The curfew ends at {curfew.end:%H:%M}, when it begins"
                yield fault_at("ends_before_start", message, *path, place)
            start, end = (duration(60 * t.hour + t.minute) for t in (curfew.start, curfew.end))
            spells += [(start, end)] if start <= end else [(0, end), (start, DAY_SECONDS)]
        if merged(spells) == [(0, DAY_SECONDS)]:
            message = f"The curfews never let {quoted(airport.id)} open. Use live.closures"
            yield fault_at("out_of_range", message, *path)
    if request.live and (curfews := sum(len(airport.curfews) for airport in request.airports)):
        days = (max(flight.arrival for flight in request.flights) - request.live.now).days + 1
        if curfews * days > limits.MOST_CURFEW_NIGHTS:
            message = (
                f"{curfews:,} curfews on the {days:,} days from live.now to the last arrival are "
                f"over {limits.MOST_CURFEW_NIGHTS:,} nights"
            )
            yield fault_at("out_of_range", message, "airports")


def _rate_faults(airports: list[Airport]) -> Iterator[Fault]:
    periods = 0
    for number, airport in enumerate(airports):
        spells = [(seconds(rate.start), seconds(rate.end)) for rate in airport.rates]
        at_once, time = peak([(start, end) for start, end in spells if start < end])
        if at_once > limits.MOST_RATES_AT_ONCE:
            message = (
                f"{at_once:,} rates overlap at {moment_at(time).isoformat()}, and "
                f"{limits.MOST_RATES_AT_ONCE} are the most"
            )
            yield fault_at("out_of_range", message, "airports", number, "rates")
        for place, (rate, (start, end)) in enumerate(zip(airport.rates, spells, strict=True)):
            path, length = ("airports", number, "rates", place), end - start
            if length <= 0:
                message = f"It ends at {rate.end.isoformat()}, which is not after its start"
                yield fault_at("ends_before_start", message, *path, "end")
            periods += max(-(-length // duration(rate.minutes)), 0)
            if periods > limits.MOST_RATE_PERIODS:
                message = (
                    f"The rates have over {limits.MOST_RATE_PERIODS:,} periods in all. Give only "
                    "those of the schedule's days"
                )
                yield fault_at("out_of_range", message, *path)
                return


def _diversion_faults(request: Request) -> Iterator[Fault]:
    diverted = diversions(request)
    ways = {f.id: (f.origin, f.destination) for f in request.flights} if diverted else {}
    for name, airport in diverted.items():
        way = airport, ways[name][1]
        if ways.get(onward_id(name), way) != way:
            message = f"Its way onward needs the id {quoted(onward_id(name))}, which a flight has"
            yield fault_at("duplicate_id", message, "live", "flights", name, "diverted_to")


def _reserve_faults(crews: Crews) -> Iterator[Fault]:
    yield from repeats((each.id for each in crews.reserves), ("crews", "reserves"), "id")
    duties = {duty.id for duty in crews.duties} if crews.reserves else set()
    for number, each in enumerate(crews.reserves):
        path, since, until = ("crews", "reserves", number), each.available_from, each.latest_end
        if each.id in duties:
            yield fault_at("duplicate_id", f"A duty is called {quoted(each.id)} too", *path, "id")
        if since and until and until <= since:
            message = f"Its day ends by {until.isoformat()}, but begins at {since.isoformat()}"
            yield fault_at("ends_before_start", message, *path, "latest_end")


def _cabin_faults(request: Request, passengers: Passengers) -> Iterator[Fault]:
    yield from repeats(passengers.cabins, ("passengers", "cabins"))
    cabins = cabins_of(request)
    yield from unknown(cabins_named(request), set(cabins), "unknown_cabin", "cabin")
    if len(cabins) > limits.MOST_CABINS:
        message = f"The request names {len(cabins)} cabins, and may have {limits.MOST_CABINS}"
        yield fault_at("out_of_range", message, "passengers")
    uneven = (
        (number, each)
        for number, each in enumerate(passengers.itineraries)
        if isinstance(each.cabin, list) and len(each.cabin) != len(each.flights)
    )
    yield from first_worded(
        uneven,
        lambda found: fault_at(
            "out_of_range",
            f"Itinerary {quoted(found[1].id)} needs one cabin, or one for each of its flights",
            *("passengers", "itineraries", found[0], "cabin"),
        ),
    )


def _plan_faults(request: Request, plan: WholePlan, field: str) -> Iterator[Fault]:
    used = [name for name in _LIVE_ONLY if getattr(plan, name)]
    if used and not request.live:
        yield fault_at("unsupported", f"Only a live plan has {used[0]}", field, used[0])
    if not (used and request.live):
        return
    yield from _ferry_faults(request, plan, field)
    flights = {flight.id for flight in request.flights} | added_ids(request)
    flights |= {ferry.id for ferry in plan.ferries}
    named: list[Reference] = [((field, "holds", name), name) for name in plan.holds or ()]
    named += [((field, "reserves", n, "flight"), e.flight) for n, e in enumerate(plan.reserves)]
    rebookings = list(enumerate(plan.rebookings or ()))
    named += [
        ((field, "rebookings", n, "flights", place), name)
        for n, each in rebookings
        for place, name in enumerate(each.flights)
    ]
    yield from unknown(named, flights, "unknown_flight", "flight")
    yield from _call_faults(request.crews or Crews(), plan, field, added_ids(request))
    if rebookings:
        trips = {each.id for each in (request.passengers or Passengers()).itineraries}
        named = [((field, "rebookings", n, "itinerary"), e.itinerary) for n, e in rebookings]
        yield from unknown(named, trips, "unknown_itinerary", "itinerary")
        named = [((field, "rebookings", n, "cabins"), c) for n, e in rebookings for c in e.cabins]
        yield from unknown(named, set(cabins_of(request)), "unknown_cabin", "cabin")
    for n, each in rebookings:
        if each.cabins and len(each.cabins) != len(each.flights):
            message = "Give a cabin for each flight, or for none"
            yield fault_at("out_of_range", message, field, "rebookings", n, "cabins")


def _ferry_faults(request: Request, plan: WholePlan, field: str) -> Iterator[Fault]:
    path, flights = (field, "ferries"), {flight.id for flight in request.flights}
    yield from repeats((ferry.id for ferry in plan.ferries), path, "id")
    yield from repeats(((ferry.aircraft, ferry.after) for ferry in plan.ferries), path, "after")
    named = (((*path, n, "aircraft"), ferry.aircraft) for n, ferry in enumerate(plan.ferries))
    yield from unknown(named, set(aircraft_names(request)), "unknown_aircraft", "aircraft")
    current = {e.id: e for e in (request.current_plan or plan).ferries}
    reached: set[tuple[str, str | None]] = {(ferry.aircraft, None) for ferry in plan.ferries}
    reached |= {(route.aircraft, name) for route in plan.routes for name in route.flights}
    following = {(ferry.aircraft, ferry.after): ferry.id for ferry in plan.ferries}
    for name, leg in list(reached):
        while leg := following.pop((name, leg), None):
            reached.add((name, leg))
    onward = {onward_id(name): name for name in diversions(request)}
    for n, ferry in enumerate(plan.ferries):
        if ferry.continues and ferry.continues != onward.get(ferry.id):
            message = f"{quoted(ferry.id)} is not the way onward of a flight that has diverted"
            yield fault_at("unknown_flight", message, *path, n, "continues")
        is_other = ferry.id in onward or _leg(ferry) != _leg(current.get(ferry.id, ferry))
        if ferry.id in flights or (is_other and not ferry.continues):
            message = f"Another flight or ferry has the id {quoted(ferry.id)}"
            yield fault_at("duplicate_id", message, *path, n, "id")
        if (ferry.aircraft, ferry.after) not in reached:
            message = f"The route of {quoted(ferry.aircraft)} has no {quoted(ferry.after or '')}"
            yield fault_at("unknown_flight", message, *path, n, "after")
        if seconds(ferry.arrival) <= seconds(ferry.departure):
            message = f"It arrives at {ferry.arrival.isoformat()}, which is not after it departs"
            yield fault_at("arrives_before_departure", message, *path, n, "arrival")


def _leg(ferry: PlacedFerry) -> tuple[str, str, int]:
    return ferry.origin, ferry.destination, seconds(ferry.arrival) - seconds(ferry.departure)


def _call_faults(crews: Crews, plan: WholePlan, field: str, added: set[str]) -> Iterator[Fault]:
    path, calls = (field, "reserves"), list(enumerate(plan.reserves))
    yield from repeats((call.reserve for call in plan.reserves), path, "reserve")
    yield from repeats(((call.duty, call.flight) for call in plan.reserves), path, "flight")
    named = (((*path, n, "reserve"), call.reserve) for n, call in calls)
    yield from unknown(named, {each.id for each in crews.reserves}, "unknown_reserve", "reserve")
    legs = Counter((duty.id, name) for duty in crews.duties for name in duty.flights if calls)
    for n, call in calls:
        if not (crews.assume or legs[call.duty, call.flight] or call.flight in added):
            message = f"No duty with the id {quoted(call.duty)} has flight {quoted(call.flight)}"
            yield fault_at("unknown_duty", message, *path, n, "duty")
