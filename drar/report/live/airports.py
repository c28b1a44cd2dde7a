"""The chart's rows for airports: closures, curfews and rates."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime

from drar.report.gantt import Gantt, WorkBar, in_lanes
from drar.report.live.day import Day
from drar_documents.request import AirportRate

_MOST_LIMITED_AIRPORTS = 5


def airport_lanes(day: Day, gantt: Gantt) -> dict[str, list[list[WorkBar]]]:
    """Every closure shows. Curfews and rates do at the few airports where most flights wait, as a
    request may give them for its whole network."""
    bars, shown = defaultdict(list), _most_affected(day)

    def add(airport: str, span: tuple[datetime, datetime], kind: str, label: str, is_: str) -> None:
        bar = gantt.bar(*span, f"{airport} {is_}")
        bars[airport].append(WorkBar(bar.start, bar.end, bar.details, kind, label))

    for closure in day.live.closures:
        add(closure.airport, (closure.start, closure.end), "barred", "closed", "is closed")
    for airport in (each for each in day.request.airports if each.id in shown):
        for night in day.curfews.get(airport.id, ()):
            add(airport.id, night, "barred", "curfew", "has a curfew")
        for rate in airport.rates:
            if rate.start < day.span[1] and rate.end > day.span[0]:
                label = ", ".join(_movements(rate, "out", "in"))
                words = " and ".join(_movements(rate, "departures", "arrivals"))
                period = "per hour" if rate.minutes == 60 else f"per {rate.minutes:,} min"
                span, what = (rate.start, rate.end), f"takes at most {words} {period}"
                add(airport.id, span, "rationed", f"{label} {period}", what)
    return {airport: in_lanes(own) for airport, own in bars.items()}


def _most_affected(day: Day) -> set[str]:
    waiting = Counter[str]()
    for leg in day.flights:
        if leg.wait:
            waiting.update((leg.flight.origin, leg.flight.destination))
    limited = [each.id for each in day.request.airports if each.curfews or each.rates]
    return set(sorted(limited, key=lambda name: -waiting[name])[:_MOST_LIMITED_AIRPORTS])


def _movements(rate: AirportRate, out: str, in_: str) -> Iterator[str]:
    for most, way in ((rate.departures, out), (rate.arrivals, in_)):
        if most is not None:
            yield f"{most:,} {way.removesuffix('s') if most == 1 else way}"
