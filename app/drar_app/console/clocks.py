"""The forms take times as an airport's clock shows them."""

from collections.abc import Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from drar.places.airports import find_airport
from drar_documents.request import Flight


def on_clock(airport: str, wall_time: datetime, flights: Sequence[Flight]) -> datetime:
    """Failing a known zone, the offset of the nearest flight there serves."""
    if known := find_airport(airport):
        return wall_time.replace(tzinfo=ZoneInfo(known.zone))
    moments = [one.departure for one in flights if one.origin == airport]
    moments += [one.arrival for one in flights if one.destination == airport]
    nearest = min(
        moments or [flights[0].departure],
        key=lambda moment: abs(moment.replace(tzinfo=None) - wall_time),
    )
    return wall_time.replace(tzinfo=nearest.tzinfo)
