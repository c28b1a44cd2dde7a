"""Which of a file's legs make the schedule: its days, its carrier and its fleet."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from drar.formats.assembly.fleets import listed_tails
from drar.formats.assembly.notes import Notes
from drar.formats.faults import caution, stop_for_bad_rows
from drar.formats.flights.csv_columns import ARRIVAL_FIELDS, DEPARTURE_FIELDS, NEWS_FIELDS
from drar.formats.legs import DayRange, LegFile
from drar.tails.leg import UNKNOWN_FLEET, Leg
from drar.wording.phrases import counted, listed
from drar_documents.imports.files import FileError

_MOST_DAYS_UNASKED = 7
_MOST_LOST = 0.1
_ONLY_LIVE = (*NEWS_FIELDS, *DEPARTURE_FIELDS)


def default_days(file: LegFile, count: int | None) -> DayRange:
    """With no date chosen: the file's first `count` days, or all of a week or less."""
    if (span := DayRange.covering(leg.day for leg in file.legs)) is None:
        raise FileError(f"{file.name}: no flight operates on any day of its period")
    if count is not None:
        return DayRange.starting(span.first, count)
    if (span.last - span.first).days >= _MOST_DAYS_UNASKED:
        raise FileError(f"{file.name}: covers {span}. Choose with --date, and --days for several")
    return span


def legs_on(file: LegFile, days: DayRange, skip_bad_rows: bool, notes: Notes) -> list[Leg]:
    """Stops if there are none, or if rows that could not be read may be too many of them."""
    legs = [leg for leg in file.legs if leg.day in days]
    bad = [row for row in file.bad_rows if row.may_be_on(days)]
    lost = [row for row in bad if not row.dropped]
    if not skip_bad_rows:
        # Records of operations always have a few faulty rows; a plan that loses a flight is wrong.
        if not file.has_outcomes:
            stop_for_bad_rows([row.message for row in bad if row.dropped not in _ONLY_LIVE])
        # Rows with no date are taken to be spread over the file's days as the others are.
        dated = sum(row.days is not None for row in lost)
        likely = dated + (len(lost) - dated) * len(legs) / max(len(file.legs), 1)
        if likely > _MOST_LOST * (likely + len(legs)):
            heading = (
                f"{file.name}: {counted(len(lost), 'row')} can't be read, beside {len(legs):,}"
            )
            stop_for_bad_rows([f"{heading} on {days}", *(row.message for row in lost)])
    if not legs:
        raise FileError(f"{file.name}: no flight on {days}; it covers {file.span}")
    if lost:
        rows = counted(len(lost), "row")
        notes.assumptions.append(f"Left out {rows} of the schedule that could not be read.")
    if twice := [leg for leg in legs if leg.news and leg.news.is_contested]:
        notes.assumptions.append(
            f"Took the last row of {counted(len(twice), 'flight')} listed again with other details "
            f"(first: {twice[0].label()})."
        )
    for field, count in Counter(row.dropped for row in bad if row.dropped).items():
        what = f"the {field.replace('_', ' ')} in {counted(count, 'row')}"
        notes.assumptions.append(f"Left out {what} of the schedule, as it could not be read.")
    return legs


def unused_news(legs: Sequence[Leg]) -> Iterator[str]:
    """For a request that is not live."""
    told = ((leg, leg.news) for leg in legs if leg.news and not leg.actual_arrival)
    if moved := [
        leg
        for leg, news in told
        if news.diverted_to
        or news.estimated_departure not in (None, leg.departure)
        or news.estimated_arrival not in (None, leg.arrival)
    ]:
        yield caution(
            f"Estimates and diversions are not used, on {counted(len(moved), 'flight')} (first: "
            f"{moved[0].label()}). Give --now to plan from them"
        )


def with_known_outcomes(file: LegFile) -> list[Leg]:
    """In history, a leg with no arrival was cancelled or diverted. These need not have been."""
    unread = {row.source for row in file.bad_rows if row.dropped in ARRIVAL_FIELDS}
    return [
        leg
        for leg in file.legs
        if leg.actual_arrival
        or leg.outcome != "flown"
        or not (leg.source in unread or (leg.news and leg.news.stage in ("left", "landed")))
    ]


def days_not_covered(file: LegFile, days: DayRange) -> list[str]:
    """A warning if records of operations begin or end within the chosen days."""
    if file.has_outcomes and file.span and not (days.first in file.span and days.last in file.span):
        return [f"{file.name}: covers only {file.span}, so some of {days} have no flights"]
    return []


def sole_carrier(source: str, legs: Sequence[Leg]) -> str:
    carriers = Counter(leg.carrier for leg in legs if leg.carrier)
    if len(carriers) > 1:
        raise FileError(f"{source}: has carriers {_counts(carriers)}. Choose one with --carrier")
    return next(iter(carriers), "")


def of_fleet(legs: list[Leg], fleet: str | None) -> list[Leg]:
    if fleet is None:
        return legs
    fleets = Counter(leg.fleet for leg in legs if leg.fleet)
    if not fleets:
        raise FileError(
            "--fleet: no flight's fleet is known. Give a table of these tails with --fleets"
        )
    if (name := fleet.strip().upper()) not in fleets:
        raise FileError(f"--fleet: no flight of fleet {name} on these days, only {_counts(fleets)}")
    return [leg for leg in legs if leg.fleet == name]


def unknown_fleet_left_out(legs: Sequence[Leg], flown: Iterable[Leg]) -> list[str]:
    """A warning for the legs that may be of the chosen fleet, but are not among those `flown`."""
    taken = {replace(leg, fleet=None) for leg in flown}
    untyped = (replace(leg, fleet=None) for leg in legs if leg.fleet in (None, UNKNOWN_FLEET))
    unknown = [leg for leg in untyped if leg not in taken]
    flights = counted(len(unknown), "flight")
    return [f"{flights} of unknown fleet left out: {listed_tails(unknown)}"] if unknown else []


def _counts(counts: Counter[str]) -> str:
    return listed(f"{name} ({count:,})" for name, count in counts.most_common())
