"""Which records of a history can be believed."""

from typing import NamedTuple

from drar_documents.request import PastFlight

_LONGEST_BLOCK_MINUTES = 24 * 60
_LONGEST_DELAY_MINUTES = 20 * 60
"""Short of a day, so that an arrival given the next day's date isn't taken for a delay."""
_EARLIEST_DELAY_MINUTES = -180
"""A strong jet stream gains about two hours on the longest flights."""
_EARLY_START_MINUTES = 15
"""A short hop that leaves early may land this long before it was due to leave."""


class Timing(NamedTuple):
    """Scheduled times in minutes since 1970, and the arrival delay."""

    departure: float
    arrival: float
    delay: float


def believable_timing(leg: PastFlight) -> Timing | str:
    """The leg's timing, or why it has none that can be used."""
    if leg.actual_arrival is None:
        return "cancelled or diverted"
    departure, arrival = leg.scheduled_departure.timestamp(), leg.scheduled_arrival.timestamp()
    block, delay = (arrival - departure) / 60, (leg.actual_arrival.timestamp() - arrival) / 60
    if not 0 < block <= _LONGEST_BLOCK_MINUTES:
        return "with impossible scheduled times"
    earliest = max(_EARLIEST_DELAY_MINUTES, -block - _EARLY_START_MINUTES)
    if not earliest <= delay <= _LONGEST_DELAY_MINUTES:
        return "with an impossible arrival time"
    return Timing(departure / 60, arrival / 60, delay)
