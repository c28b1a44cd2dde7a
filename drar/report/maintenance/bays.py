"""The chart of hangars: a lane for each bay, on the Gantt chart's clock."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise
from statistics import median

from drar.problem.maintenance.programme import Programme
from drar.report.gantt import Bar, Gantt, in_lanes
from drar.report.maintenance.work import placed_work
from drar.report.timeline import View, short_date
from drar.wording.phrases import counted
from drar_documents.request import Hangar, Request, listed_aircraft
from drar_documents.result import HangarNight, Result

_DAY = timedelta(days=1)
_MARGIN_MINUTES = 12 * 60
"""A booked visit may lie outside the hours, and is drawn if it is this near the nights."""
_MOST_EMPTY_LANES = 4
_LABEL_PIXELS = 48
_MOST_PIXELS_A_MINUTE = 0.6


@dataclass(frozen=True)
class VisitBar(Bar):
    aircraft: str
    kind: str
    is_booked: bool


@dataclass(frozen=True)
class NightBar(Bar):
    night: HangarNight


@dataclass(frozen=True)
class HangarRows:
    hangar: Hangar
    nights: list[NightBar]
    closed: list[Bar]
    lanes: list[list[VisitBar]]
    """More than its bays if it is overfull, and fewer if many stay empty."""


@dataclass(frozen=True)
class Bays:
    view: View
    hangars: list[HangarRows]
    least_pixels: int
    """The width at which the usual visit has room for its label."""


def bays_of(request: Request, result: Result, gantt: Gantt) -> Bays | None:
    if not result.hangars:
        return None
    nights, visits = defaultdict(list), defaultdict(list)
    for night in result.hangars:
        nights[night.hangar].append(night)
    minute = gantt.timeline.minute
    start = min(minute(night.start) for night in result.hangars)
    end = max(minute(night.end) for night in result.hangars)
    earliest, latest = start - _MARGIN_MINUTES, end + _MARGIN_MINUTES
    for hangar, bar in _visits(request, result, gantt):
        if bar.end > earliest and bar.start < latest:
            visits[hangar].append(bar)
            start, end = min(start, bar.start), max(end, bar.end)
    view = gantt.timeline.view("Every night", max(start, earliest), min(end, latest))
    lengths = [bar.end - bar.start for own in visits.values() for bar in own]
    scale = min(_LABEL_PIXELS / max(median(lengths or [view.length]), 1), _MOST_PIXELS_A_MINUTE)
    rows = [_rows(each, nights[each.id], visits[each.id], gantt) for each in request.hangars]
    return Bays(view, rows, round(scale * view.length))


def _visits(request: Request, result: Result, gantt: Gantt) -> Iterator[tuple[str, VisitBar]]:
    """Each with its hangar."""
    for work in placed_work(result):
        if work.hangar:
            bar = gantt.bar(work.start, work.end, f"{work.aircraft}: {work.words}")
            yield (
                work.hangar,
                VisitBar(
                    bar.start, bar.end, bar.details, work.aircraft, work.name, is_booked=False
                ),
            )
    # Not from `booked_checks`, since a visit takes its bay even if a best effort misses it.
    programme = Programme.of(request, listed_aircraft(request))
    for aircraft in listed_aircraft(request):
        for slot in aircraft.maintenance:
            booked = programme.booked_check(aircraft.id, slot)
            if hangar := booked.hangar if booked else slot.hangar:
                what = f"check {slot.check}" if slot.check else "visit"
                bar = gantt.bar(slot.start, slot.end, f"{aircraft.id}: booked {what}")
                kind = slot.check or "visit"
                yield (
                    hangar,
                    VisitBar(bar.start, bar.end, bar.details, aircraft.id, kind, is_booked=True),
                )


def _rows(
    hangar: Hangar, nights: Sequence[HangarNight], visits: list[VisitBar], gantt: Gantt
) -> HangarRows:
    lanes = in_lanes(visits)
    lanes += [[] for _ in range(min(hangar.bays - len(lanes), _MOST_EMPTY_LANES))]
    bars = [_night_bar(night, gantt) for night in nights]
    return HangarRows(
        hangar, bars, _closed(nights, gantt) if hangar.hours and nights else [], lanes
    )


def _closed(nights: Sequence[HangarNight], gantt: Gantt) -> list[Bar]:
    """Between the openings, and back to the one before them and on to the one after."""
    first, last = nights[0], nights[-1]
    spells = [(before.end, after.start) for before, after in pairwise(nights)]
    spells += [(first.end - _DAY, first.start), (last.end, last.start + _DAY)]
    return [gantt.bar(start, end, "Closed") for start, end in spells if start < end]


def _night_bar(night: HangarNight, gantt: Gantt) -> NightBar:
    bar = gantt.bar(night.start, night.end, f"{night.hangar}, night of {short_date(night.night)}")
    details = (
        f"{bar.details}\n{counted(night.visits, 'visit')}, at most {night.most_at_once:,} at once "
        f"in {counted(night.bays, 'bay')}\n{night.bay_minutes / 60:,.1f} bay hours, a load of "
        f"{night.load:.0%}"
    )
    return NightBar(bar.start, bar.end, details, night)
