"""Crews, passengers and prices that are at odds with the rest of a request."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from drar.problem.people import standard_curves
from drar.problem.references import Reference, repeats, unknown
from drar_documents.errors import Fault, fault_at, quoted
from drar_documents.request import (
    Duty,
    EndPosition,
    Ferries,
    Flight,
    Itinerary,
    Request,
    ReserveCrew,
    Substitution,
    listed_aircraft,
)
from drar_documents.request.whole import current_plan_of

MOST_CREWS_ON_A_FLIGHT = 30
_PRICED: dict[type, str] = {
    EndPosition: "an end position",
    Ferries: "a ferry",
    Substitution: "a substitution",
    ReserveCrew: "a reserve",
}


def people_faults(request: Request) -> Iterator[Fault]:
    flights = {flight.id: flight for flight in request.flights}
    if crews := request.crews:
        yield from _sequence_faults(crews.duties, flights, "Duty", "crews", "duties")
        yield from _duty_faults(crews.duties)
        if crews.assume and current_plan_of(request) is None:
            message = "Crews can't follow the current plan, as the request has none"
            yield fault_at("missing", message, "current_routes")
    if passengers := request.passengers:
        path = "passengers", "itineraries"
        yield from _sequence_faults(passengers.itineraries, flights, "Itinerary", *path)
    yield from _curve_faults(request)
    if request.model.cost_per_delay_minute is None and (price := _first_price(request)):
        message = f"{price} needs the price of a minute of delay, to be weighed against it"
        yield fault_at("missing", message, "model", "cost_per_delay_minute")


def _sequence_faults(
    listed: Sequence[Duty | Itinerary], flights: Mapping[str, Flight], noun: str, *path: str
) -> Iterator[Fault]:
    yield from repeats((each.id for each in listed), path, "id")
    missing: Iterator[Reference] = (
        ((*path, number, "flights", place), name)
        for number, each in enumerate(listed)
        for place, name in enumerate(each.flights)
        if name not in flights
    )
    yield from unknown(missing, set(), "unknown_flight", "flight")
    for number, each in enumerate(listed):
        for place, (first, second) in enumerate(pairwise(map(flights.get, each.flights)), 1):
            if first and second and (found := _break_between(first, second)):
                message = f"{noun} {quoted(each.id)} {found[1]}"
                yield fault_at(found[0], message, *path, number, "flights", place)


def _break_between(inbound: Flight, outbound: Flight) -> tuple[str, str] | None:
    if outbound.departure < inbound.arrival:
        return "out_of_order", (
            f"takes {quoted(outbound.id)}, which leaves at {outbound.departure.isoformat()}, after "
            f"{quoted(inbound.id)}, which lands only at {inbound.arrival.isoformat()}"
        )
    if inbound.destination != outbound.origin:
        return "airports_differ", (
            f"lands at {quoted(inbound.destination)} on {quoted(inbound.id)}, but "
            f"{quoted(outbound.id)} leaves from {quoted(outbound.origin)}"
        )
    return None


def _duty_faults(duties: Sequence[Duty]) -> Iterator[Fault]:
    crews: Counter[str] = Counter()
    for number, duty in enumerate(duties):
        path, since, until = ("crews", "duties", number), duty.available_from, duty.latest_end
        if since and until and until <= since:
            message = f"The duty ends by {until.isoformat()}, but begins at {since.isoformat()}"
            yield fault_at("ends_before_start", message, *path, "latest_end")
        if duty.overrun_cost and not until:
            message = f"Duty {quoted(duty.id)} has an overrun_cost, but no end to overrun"
            yield fault_at("missing", message, *path, "latest_end")
        for place, name in enumerate(duty.flights):
            crews[name] += 1
            if crews[name] == MOST_CREWS_ON_A_FLIGHT + 1:
                message = f"Flight {quoted(name)} is in more than {MOST_CREWS_ON_A_FLIGHT} duties"
                yield fault_at("out_of_range", message, *path, "flights", place)


def _curve_faults(request: Request) -> Iterator[Fault]:
    own, currency = request.costs.curves, request.costs.currency
    for name, points in own.items():
        for place, ((minute, money), (next_minute, next_money)) in enumerate(pairwise(points), 1):
            path = "costs", "curves", name, place
            if next_minute < minute:
                message = (
                    f"Curve {quoted(name)} goes back from minute {minute:g} to {next_minute:g}"
                )
                yield fault_at("out_of_order", message, *path)
            elif next_money < money:
                message = (
                    f"Curve {quoted(name)} falls from {money:g} to {next_money:g} at "
                    f"{next_minute:g} minutes, but more delay never costs less"
                )
                yield fault_at("curve_falls", message, *path)
    standard = standard_curves.STANDARD_CURVES.keys() - own.keys()
    yield from unknown(_curves_used(request), {*own, *standard}, "unknown_curve", "curve")
    if currency and currency.upper() not in (standard_curves.CURRENCY, "€"):
        for path_, name in [each for each in _curves_used(request) if each[1] in standard][:1]:
            message = f"Curve {quoted(name)} is in euros, but the prices are in {quoted(currency)}"
            yield fault_at("wrong_currency", message, *path_)


def _curves_used(request: Request) -> Iterator[Reference]:
    for number, flight in enumerate(request.flights):
        if flight.delay_curve:
            yield ("flights", number, "delay_curve"), flight.delay_curve
    for number, each in enumerate(request.passengers.itineraries if request.passengers else ()):
        if each.delay_curve:
            yield ("passengers", "itineraries", number, "delay_curve"), each.delay_curve


def _first_price(request: Request) -> str | None:
    """The name of a field in money that the request uses."""
    priced: list[tuple[Sequence[object], list[str]]] = [
        (listed_aircraft(request), ["cost_per_hour"]),
        (request.flights, ["delay_curve", "cancel_cost"]),
        (request.end_positions, ["cost"]),
        ([request.ferries] if request.ferries else [], ["cost"]),
        (request.substitutions, ["cost"]),
        (request.crews.reserves if request.crews else [], ["cost"]),
        (request.crews.duties if request.crews else [], ["overrun_cost"]),
        (
            request.passengers.itineraries if request.passengers else [],
            ["delay_curve", "missed_cost", "stranded_cost", "downgrade_costs"],
        ),
    ]
    for members, fields in priced:
        for name in fields:
            if any(getattr(member, name) not in (None, {}) for member in members):
                return f"The cost of {_PRICED[type(members[0])]}" if name == "cost" else name
    return None
