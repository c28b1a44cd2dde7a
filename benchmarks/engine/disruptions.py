"""Live requests: a real schedule part way into its day, and what may go wrong then."""

import random
from collections import Counter
from collections.abc import Callable
from datetime import datetime, timedelta

from benchmarks.engine.variations import Document

_LATE_SHARE, _MEAN_LATENESS_MINUTES = 0.25, 35


def under_way(document: Document, hours: float, seed: int = 0) -> Document:
    """So long after the first departure. The plan has been flown with synthetic delays."""
    rng, flights = random.Random(seed), {flight["id"]: flight for flight in document["flights"]}
    now = min(_time(leg["departure"]) for leg in flights.values()) + timedelta(hours=hours)
    turn, updates = timedelta(minutes=document["min_turn_minutes"]), {}
    for route in document["current_routes"]:
        free = now - timedelta(days=9)
        for name in route["flights"]:
            due, lands = _time(flights[name]["departure"]), _time(flights[name]["arrival"])
            own = rng.expovariate(1 / _MEAN_LATENESS_MINUTES) * (rng.random() < _LATE_SHARE)
            leaves = max(due, free) + timedelta(minutes=round(own))
            if leaves > now:
                break
            lands += leaves - due
            kind, free = "actual_arrival" if lands <= now else "estimated_arrival", lands + turn
            updates[name] = {"actual_departure": leaves.isoformat(), kind: lands.isoformat()}
    live = {"now": now.isoformat(), "flights": updates}
    return document | {"live": live, "model": {"change_penalty": 5}}


def first_days(document: Document, days: int) -> Document:
    dates = sorted({flight["departure"][:10] for flight in document["flights"]})[:days]
    kept = {flight["id"] for flight in document["flights"] if flight["departure"][:10] in dates}
    routes = [
        route | {"flights": [name for name in route["flights"] if name in kept]}
        for route in document["current_routes"]
    ]
    flights = [flight for flight in document["flights"] if flight["id"] in kept]
    return document | {"flights": flights, "current_routes": routes}


def _recovery(document: Document) -> tuple[Document, datetime, str]:
    """With the costs of a recovery. Also gives the time now, and the busiest airport."""
    request = under_way(document, hours=3)
    request["live"]["max_delay_minutes"] = 180
    request["model"] = {"cancel_penalty": 600, "tail_change_penalty": 2}
    [(hub, _)] = Counter(flight["origin"] for flight in document["flights"]).most_common(1)
    return request, _time(request["live"]["now"]), hub


def _spell(now: datetime, after_hours: float, hours: float) -> Document:
    start = now + timedelta(hours=after_hours)
    return {"start": start.isoformat(), "end": (start + timedelta(hours=hours)).isoformat()}


def missed_slots(document: Document) -> Document:
    """Three aircraft are due at the hub for six hours of the next day, when they should fly."""
    request, now, hub = _recovery(document)
    slot = {"maintenance": [{"airport": hub} | _spell(now, 25, 6)]}
    aircraft = [tail | (slot if n < 3 else {}) for n, tail in enumerate(request["aircraft"])]
    return request | {"aircraft": aircraft}


def closed_hub(document: Document) -> Document:
    request, now, hub = _recovery(document)
    request["live"]["closures"] = [{"airport": hub} | _spell(now, 2, 3)]
    return request


def grounded_aircraft(document: Document) -> Document:
    """Three from now for twelve hours, and one more from this afternoon."""
    request, now, _ = _recovery(document)
    request["live"]["outages"] = [
        {"aircraft": tail["id"]} | _spell(now, 6 if n == 3 else 0, 12)
        for n, tail in enumerate(request["aircraft"][:4])
    ]
    return request


DISRUPTIONS: dict[str, Callable[[Document], Document]] = {
    "three slots that the plan misses": missed_slots,
    "the hub closed for three hours": closed_hub,
    "four aircraft grounded": grounded_aircraft,
}


def _time(text: str) -> datetime:
    return datetime.fromisoformat(text)
