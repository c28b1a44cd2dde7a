"""Retiming worked out the slow way: the whole problem again for every set of times."""

import itertools
from datetime import datetime, timedelta

from tests.reference import minutes

NIGHT = 360


def moved(request, shifts):
    def at(moment, shift):
        return (datetime.fromisoformat(moment) + timedelta(minutes=shift)).isoformat()

    flights = [
        leg | {name: at(leg[name], shifts[leg["id"]]) for name in ("departure", "arrival")}
        for leg in request["flights"]
    ]
    return request | {"flights": flights}


def edges_of_days(request):
    """The flights that open a day of the current plan, and those that close one."""
    flights, opening, closing = {leg["id"]: leg for leg in request["flights"]}, set(), set()
    for route in request["current_routes"]:
        for a, b in itertools.pairwise([None, *route["flights"], None]):
            if (
                None in (a, b)
                or minutes(flights[b]["departure"]) - minutes(flights[a]["arrival"]) >= NIGHT
            ):
                closing.add(a)
                opening.add(b)
    return opening, closing


def own_shifts(request, leg):
    """For times in UTC at airports that have no zone."""
    rules = request["retiming"]
    earlier, later = (leg.get(name, rules[name]) for name in ("earlier_minutes", "later_minutes"))
    if rules["keep_day"]:
        opening, closing = edges_of_days(request)
        earlier, later = earlier * (leg["id"] not in opening), later * (leg["id"] not in closing)
    ends = [
        (leg["origin"], minutes(leg["departure"])),
        (leg["destination"], minutes(leg["arrival"])),
    ]
    closed = [
        (
            curfew["airport"],
            *(60 * int(curfew[t][:2]) + int(curfew[t][3:]) for t in ("start", "end")),
        )
        for curfew in rules.get("curfews", [])
    ]
    return [0] + [
        shift
        for shift in range(-earlier, later + 1)
        if shift and shift % rules["step_minutes"] == 0
        if not any(airport in rules.get("fixed_airports", []) for airport, _ in ends)
        if not any(
            airport == where and (time + shift - start) % 1440 < (end - start) % 1440
            for airport, time in ends
            for where, start, end in closed
        )
    ]


def all_shifts(request):
    rules, flights = request["retiming"], {leg["id"]: leg for leg in request["flights"]}
    for chosen in itertools.product(*(own_shifts(request, leg) for leg in flights.values())):
        shifts = dict(zip(flights, chosen, strict=True))
        daily = {
            (leg["number"], leg["origin"], leg["destination"], shifts[name])
            for name, leg in flights.items()
            if rules["same_each_day"] and "number" in leg
        }
        if len(daily) == len({each[:3] for each in daily}) and all(
            minutes(flights[kept["outbound"]]["departure"]) + shifts[kept["outbound"]]
            >= minutes(flights[kept["inbound"]]["arrival"])
            + shifts[kept["inbound"]]
            + kept["minutes"]
            for kept in rules.get("keep_connections", [])
        ):
            yield shifts


def penalties(request, shifts):
    rules = request["retiming"]
    return sum(
        rules["minute_penalty"] * abs(s) + rules["move_penalty"] for s in shifts.values() if s
    )
