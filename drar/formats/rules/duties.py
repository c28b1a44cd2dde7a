"""The table of crew duties, with a row for each flight."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, datetime, timedelta
from functools import partial
from itertools import count

from drar.formats.faults import CellError, caution
from drar.formats.rules.named_flights import FlightFinder
from drar.formats.rules.prices import Prices
from drar.formats.rules.sequences import Entry, Group, GroupError, SequenceReader, connects
from drar.formats.text import Source
from drar.formats.values.moments import moments_of
from drar.wording.phrases import listed
from drar_documents.errors import quoted
from drar_documents.request import Duty
from drar_documents.request.limits import MOST_DUTY_FLIGHTS

_DAY = timedelta(days=1)
# A limit with no date may be a little on the wrong side of its flight, as when a crew is late.
_MOST_AMISS = timedelta(hours=4)


def read_duties(source: Source, reader: SequenceReader, prices: Prices) -> list[Duty]:
    """Of each duty, the runs of flights that are in the request. Raises `FileError`."""
    builder = _Builder(reader.finder, prices)
    built = reader.read("duties", "duty", source, builder.runs)
    for what, names in builder.doubts.items():
        said = f"{what}: {len(names):,} ({listed(map(quoted, names), 3)})"
        reader.log.warnings.append(caution(f"{source}: {said}", said, "duties"))
    return list(_named_apart(built))


class _Builder:
    def __init__(self, finder: FlightFinder, prices: Prices) -> None:
        self._flown, self._cancelled, self._prices = finder.flown, finder.cancelled, prices
        self.doubts: dict[str, list[str]] = defaultdict(list)

    def runs(self, group: Group) -> list[Duty]:
        runs: list[list[str]] = []
        for entry in (entry for entry, _ in group.flights if entry.found.id):
            key = entry.found.id
            if not (runs and connects(self._flown[runs[-1][-1]], self._flown[key])):
                runs.append([])
            runs[-1].append(key)
            if len(runs[-1]) > MOST_DUTY_FLIGHTS:
                reason = f"duty {quoted(group.name)} has over {MOST_DUTY_FLIGHTS} flights"
                raise GroupError(entry, reason)
        limits = self._limits(group)
        fields: list[dict[str, object]] = [{"id": group.name, "flights": run} for run in runs]
        for name, value in limits.items():
            # Whatever the duty flies later, its last run here must be over by its end.
            fields[0 if name == "available_from" else -1][name] = value
        for what in self._doubts_about(group, runs, limits):
            self.doubts[what].append(group.name)
        return list(map(Duty.model_validate, fields))

    def _limits(self, group: Group) -> dict[str, object]:
        (opening, first), (closing, last) = group.flights[0], group.flights[-1]
        others = [_place(entry) for entry in group.unknown()]
        since = until = None
        if opening.found.id and all(place > _place(opening) for place in others):
            earliest = first.departure + _MOST_AMISS - _DAY
            read = partial(_moment, "available_from", first.origin, earliest)
            since = group.value("available_from", read)
        # Only the last flight shows on which clock and day the duty ends.
        if knows_end := all(place < _place(closing) for place in others):
            read = partial(_moment, "latest_end", last.destination, last.arrival - _MOST_AMISS)
            until = group.value("latest_end", read)
        if until and until <= max(first.departure, since or first.departure):
            reason = "the duty would end before it begins"
            raise GroupError(group.entry_with("latest_end"), reason, "latest_end")
        cost = group.price("overrun_cost", self._prices) if knows_end else None
        if cost and not until:
            reason = "the duty has no latest_end to overrun"
            raise GroupError(group.entry_with("overrun_cost"), reason, "overrun_cost")
        limits = {"available_from": since, "latest_end": until, "overrun_cost": cost}
        return {name: value for name, value in limits.items() if value is not None}

    def _doubts_about(
        self, group: Group, runs: list[list[str]], limits: Mapping[str, object]
    ) -> Iterator[str]:
        if not all(entry.found.id for entry in group.entries):
            yield "duties that keep only those of their flights that are in the request"
        if len(runs) > 1:
            yield "duties that are split where their flights in the request don't connect"
        for field, which in (("available_from", "first"), ("latest_end", "last")):
            if field not in limits and any(entry.row.get(field) for entry in group.entries):
                yield f"duties that lose their {field} with their {which} flight"
        days = [entry.day for entry in group.entries]
        length = group.flights[-1][1].departure - group.flights[0][1].departure
        if length >= _DAY or max(days) - min(days) > _DAY:
            yield "duties that last over a day, as rows with one name are one duty"
        if any(self._is_stranded(run) for run in runs):
            yield "duties in which a cancellation leaves the crew away from its next flight"

    def _is_stranded(self, run: list[str]) -> bool:
        place = self._flown[run[0]].origin
        for leg in (self._flown[key] for key in run if key not in self._cancelled):
            if leg.origin != place and not (leg.actual_departure or leg.actual_arrival):
                return True
            place = leg.destination
        return False


def _place(entry: Entry) -> tuple[date, int]:
    """Where times are not known, the dates and then the rows give the order."""
    return entry.day, entry.row.number


def _moment(field: str, airport: str, earliest: datetime, entry: Entry) -> datetime:
    """Local at the airport, unless marked. With no date, the first such time from `earliest`."""
    times = entry.sheet.times
    stamp = times.limit(entry.row, field)
    zone = times.zone(stamp, times.mode(field), airport, field)
    if stamp.is_dated:
        moments = list(moments_of(stamp, entry.day, zone))
    else:
        days = (earliest.date() + offset * _DAY for offset in range(-2, 3))
        moments = [one for day in days for one in moments_of(stamp, day, zone) if one >= earliest]
    if abs(moments[0] - earliest) > 366 * _DAY:
        raise CellError("over a year from the duty's flights")
    return times.localised(moments[0], airport)


def _named_apart(built: list[list[Duty]]) -> Iterator[Duty]:
    """The runs of a duty that was split are D1/1, D1/2 and so on."""
    taken = {runs[0].id for runs in built}
    for runs in built:
        names = (name for n in count(1) if (name := f"{runs[0].id}/{n}") not in taken)
        for run in runs:
            yield run.model_copy(update={"id": next(names)}) if len(runs) > 1 else run
