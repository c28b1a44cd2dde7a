"""A synthetic day of the airline XX, and messages about it."""

import drar
from drar.messages.feed import movement_patch
from drar.patching.revision import revision_of
from tests.synthetic import at, flight, request_of

ROUTES = {"D-AAAA": ["a", "b", "c"], "D-BBBB": ["d", "e"]}


def day(**more):
    """XX200 has two legs, and its second leaves after midnight."""
    flights = [
        flight("a", "ORD", "DEN", 600, 720, number="XX101"),
        flight("b", "DEN", "SEA", 1260, 1400, number="XX200"),
        flight("c", "SEA", "ANC", 1460, 1660, number="XX200"),
        flight("d", "PHX", "DEN", 620, 730, number="XX0301"),
        flight("e", "DEN", "MSP", 840, 960, number="302"),
    ]
    fields = {
        "current_routes": [{"aircraft": name, "flights": own} for name, own in ROUTES.items()],
        "live": {"now": at(540)},
        "model": {"method": "sp"},
    }
    aircraft = [
        {"id": "D-AAAA", "start_airport": "ORD", "fleet": "320"},
        {"id": "D-BBBB", "start_airport": "PHX", "fleet": "320"},
    ]
    return request_of(flights, aircraft, {leg["id"]: [0] for leg in flights}, **fields | more)


def mvt(*lines, flight="XX101/17.DAAAA.ORD"):
    return "\n".join(("MVT", flight, *lines, ""))


def fed(document, text, now=None):
    """The revision's request, and the receipt."""
    content = text if isinstance(text, bytes) else text.encode()
    patch, receipt = movement_patch(content, drar.read_request(document), None, now)
    return revision_of(document, None, patch)[1], receipt


def state(document):
    """By flight, with times as DDHHMM."""
    return {
        name: {
            field: f"{value:%d%H%M}" if hasattr(value, "day") else value
            for field, value in fields.items()
        }
        for name, update in drar.read_request(document).live.flights.items()
        if (fields := update.model_dump(exclude_defaults=True, exclude={"estimate_sent"}))
    }


def after(*texts, document=None):
    """The state after a revision for each text."""
    document = document or day()
    for text in texts:
        document, receipt = fed(document, text)
        assert receipt.faults == []
    return state(document)
