"""Tidies the updates of a live request, and counts what it had to set aside."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

from drar.problem.aircraft import aircraft_names
from drar.problem.references import unknown
from drar_documents.errors import Fault, fault_at, first_worded, quoted
from drar_documents.request import FlightUpdate, Live, Request
from drar_documents.request.live import has_left
from drar_documents.request.whole import current_field, current_routes_of

_LONG_OVERDUE = timedelta(hours=4)


def believed(request: Request, live: Live) -> tuple[dict[str, FlightUpdate], list[str]]:
    """The updates that can be used, and warnings of the rest."""
    own, updates = {flight.id for flight in request.flights}, {}
    known, onward = own | added_ids(request), set(map(onward_id, diversions(request))) - own
    doubts: dict[str, list[str]] = defaultdict(list)
    for name, update in live.flights.items():
        if name not in known:
            doubts["are for flights that the schedule does not have, and are ignored"].append(name)
            continue
        for field, doubt in _doubts(update, live, name in onward):
            doubts[doubt].append(name)
            update = update.model_copy(update={field: FlightUpdate.model_fields[field].default})
        if estimate := update.estimated_departure:
            earliest = max(estimate, update.not_before or estimate)
            update = update.model_copy(update={"not_before": earliest})
        updates[name] = update
    warnings = [
        f"{len(names)} update(s) in live.flights {doubt}. The first is {quoted(names[0])}."
        for doubt, names in doubts.items()
    ]
    silent = [
        flight.id
        for flight in request.flights
        if flight.id not in updates and flight.departure < live.now - _LONG_OVERDUE
    ]
    if silent:
        warnings.append(
            f"{len(silent)} flight(s) were due out over four hours ago and have no update, so "
            f"they count as still at the gate. The first is {quoted(silent[0])}."
        )
    return updates, warnings


def onward_id(flight: str) -> str:
    """Of the flight that takes a diverted one's crew and passengers on."""
    return f"{flight}-ONWARD"


def added_ids(request: Request) -> set[str]:
    """Of the current plan's ferries, and of the diverted flights' ways onward."""
    ferries = request.current_plan.ferries if request.current_plan else ()
    return {*(ferry.id for ferry in ferries), *map(onward_id, diversions(request))}


def diversions(request: Request) -> dict[str, str]:
    """By flight that has left for another airport than its destination: that airport."""
    if not (live := request.live):
        return {}
    elsewhere = {
        name: update.diverted_to
        for name, update in live.flights.items()
        if update.diverted_to and "diverted_to" not in dict(_doubts(update, live, False))
    }
    return {
        flight.id: airport
        for flight in (request.flights if elsewhere else ())
        if (airport := elsewhere.get(flight.id, flight.destination)) != flight.destination
    }


def live_faults(request: Request) -> Iterator[Fault]:
    if not (live := request.live):
        return
    if request.retiming:
        yield fault_at("unsupported", "A live plan has waits in place of retiming", "retiming")
    for kind in ("outages", "closures"):
        for index, spell in enumerate(getattr(live, kind)):
            if spell.end <= spell.start:
                message = f"It ends at {spell.end.isoformat()}, which is not after its start"
                yield fault_at("ends_before_start", message, "live", kind, index, "end")
    is_to_come = any(spell.start > live.now for spell in live.outages)
    is_ever_closed = live.closures or any(airport.curfews for airport in request.airports)
    if request.model.method == "drar" and request.model.radius and (is_ever_closed or is_to_come):
        message = (
            "The method drar can't weigh closures, curfews or outages that have not begun. Use sp"
        )
        yield fault_at("unsupported", message, "model", "method")
    if (routes := current_routes_of(request)) is None:
        yield fault_at("missing", "A live plan starts from the current one", "current_routes")
        return
    names = set(aircraft_names(request))
    for index, outage in enumerate(live.outages):
        if outage.aircraft not in names:
            message = f"No aircraft has the id {quoted(outage.aircraft)}"
            yield fault_at("unknown_aircraft", message, "live", "outages", index, "aircraft")
    flown_by = defaultdict(list)
    for route in routes:
        for flight in route.flights:
            flown_by[flight].append(route.aircraft)
    for ferry in request.current_plan.ferries if request.current_plan else ():
        flown_by[ferry.id].append(ferry.aircraft)
    updates, _ = believed(request, live)
    tails = (
        (("live", "flights", flight, "aircraft"), update.aircraft)
        for flight, update in updates.items()
        if update.aircraft
    )
    yield from unknown(tails, names, "unknown_aircraft", "aircraft")
    for flight, update in updates.items():
        if update.aircraft:
            flown_by[flight] = [update.aircraft] if update.aircraft in names else [min(names)]
    for flight in diversions(request):
        flown_by[onward_id(flight)] = flown_by[onward_id(flight)] or flown_by[flight]
    yield from first_worded(
        (
            flight
            for flight, update in updates.items()
            if has_left(update) and (len(flown_by[flight]) != 1 or flown_by[flight][0] not in names)
        ),
        lambda flight: fault_at(
            "unknown_aircraft",
            f"Flight {quoted(flight)} has departed, so {current_field(request)} must give it to "
            "exactly one of the aircraft, or its update must name its aircraft",
            *("live", "flights", flight),
        ),
    )


def _doubts(update: FlightUpdate, live: Live, is_onward: bool) -> Iterator[tuple[str, str]]:
    """Each field to drop, and why."""
    left, landed = update.actual_departure, update.actual_arrival
    future = "have an actual time after now, which is ignored"
    if left and left > live.now:
        left = None
        yield "actual_departure", future
    if landed and landed > live.now:
        landed = None
        yield "actual_arrival", future
    if left and landed and landed <= left:
        landed = None
        yield "actual_arrival", "land before they depart, and count as still in the air"
    if (estimate := update.estimated_arrival) and not landed and (not left or estimate <= left):
        yield (
            "estimated_arrival",
            "estimate an arrival with no departure before it, which is ignored",
        )
    if update.aircraft and not (left or landed):
        yield "aircraft", "name the aircraft of a flight that has not departed, which is ignored"
    if update.diverted_to and not (left or landed):
        yield "diverted_to", "divert a flight that has not departed, which is ignored"
    elif update.diverted_to and is_onward:
        yield "diverted_to", "divert a diverted flight's way onward, which is ignored"
    if update.cancelled and (left or landed):
        yield "cancelled", "cancel a flight that has departed, which counts as flown"
