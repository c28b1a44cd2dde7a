"""From records of operated legs to a request's delays."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from drar.formats.assembly.files import Files
from drar.formats.assembly.selection import sole_carrier, with_known_outcomes
from drar.formats.faults import check_range
from drar.formats.legs import LegFile, without_repeats
from drar.tails.leg import Leg
from drar.wording.phrases import counted, listed
from drar_documents.imports.files import FileError
from drar_documents.request import AssumedDelays, Delays, PastFlight
from drar_documents.request.limits import LEAST_MEAN_DELAY, MOST_DELAY_DEVIATION, MOST_MEAN_DELAY


@dataclass(frozen=True)
class DelayChoices:
    """As in `import_request`. Raises `FileError` for those that can't hold."""

    history_days: int
    mean_minutes: float | None
    deviation_minutes: float | None

    def __post_init__(self) -> None:
        check_range("--history-days", self.history_days, 1, 36_600)
        check_range("--delay-mean", self.mean_minutes, LEAST_MEAN_DELAY, MOST_MEAN_DELAY)
        check_range("--delay-deviation", self.deviation_minutes, 0, MOST_DELAY_DEVIATION)

    @property
    def are_assumed(self) -> bool:
        return self.mean_minutes is not None or self.deviation_minutes is not None


def read_history(
    files: Files, schedule: LegFile, read: Callable[..., LegFile], carrier: str
) -> list[Leg]:
    """The carrier's operated legs. With no files of them, the schedule's own, if it has any."""
    paths, warnings = files.history, files.log.warnings
    if not paths and schedule.has_outcomes:
        paths = [files.schedule]
    records: list[Leg] = []
    for path in paths:
        file = schedule
        if path is not files.schedule:
            file = read(path, carrier=carrier, role="history")
        if not file.has_outcomes:
            raise FileError(
                f"{path}: can't be history: no column for actual_arrival (such as ATA or ARR_TIME) "
                "or arrival_delay (such as ARR_DELAY). If one holds it, say --column FIELD=HEADER"
            )
        warnings += file.warnings
        others = {leg.carrier for leg in file.legs} - {carrier, ""} if carrier else set()
        if others:
            warnings.append(f"{path}: the history leaves out carrier {listed(sorted(others))}")
        records += files.airports.in_legs(
            [leg for leg in with_known_outcomes(file) if leg.carrier not in others]
        )
    if not carrier:
        sole_carrier("--history", records)
    if len(paths) > 1:
        records, repeats = without_repeats(records, "--history")
        warnings += repeats
    return records


def delays_before(
    records: Sequence[Leg],
    first_day: date,
    day_count: int,
    warnings: list[str],
    *,
    asked_for: bool,
    with_departures: bool = False,
) -> Delays:
    """The history of a schedule that starts on `first_day`. If `asked_for`, there must be one."""
    if past := _last_days(records, first_day, day_count):
        if asked_for:
            warnings += _left_out(records, past, first_day)
        return Delays(history=past_flights(past, with_departures=with_departures))
    if asked_for:
        raise FileError(
            f"--history: no actual arrival before {first_day}, the schedule's first day. "
            "Later days are never used"
        )
    why = f"No arrival is recorded before {first_day}. " if records else ""
    return assumed_delays(None, None, warnings, why)


def assumed_delays(
    mean: float | None, deviation: float | None, warnings: list[str], why: str = ""
) -> Delays:
    usual = AssumedDelays()
    law = AssumedDelays(
        mean_minutes=usual.mean_minutes if mean is None else mean,
        deviation_minutes=usual.deviation_minutes if deviation is None else deviation,
    )
    warnings.append(
        f"The request has no delays on record, so one law is assumed for all flights: a mean of "
        f"{law.mean_minutes:g} minutes and a deviation of {law.deviation_minutes:g}. {why}Give "
        "records with --history, or set the law with --delay-mean and --delay-deviation"
    )
    # Programs fill in the empty samples, which then take the law's place.
    return Delays(samples={}, assumed=law)


def past_flights(legs: Iterable[Leg], *, with_departures: bool = False) -> list[PastFlight]:
    """The legs as a request's `delays.history`. Only a live plan has a use for the departures."""
    return [
        PastFlight(
            number=leg.number,
            aircraft=leg.aircraft,
            origin=leg.origin,
            destination=leg.destination,
            scheduled_departure=leg.departure,
            scheduled_arrival=leg.arrival,
            actual_arrival=leg.actual_arrival,
            **({"actual_departure": leg.actual_departure} if with_departures else {}),
            **({"crews": leg.crews} if leg.crews else {}),
        )
        for leg in legs
    ]


def _last_days(legs: Iterable[Leg], first_day: date, day_count: int) -> list[Leg]:
    """The last `day_count` days of the records that come before `first_day`, in time order."""
    earlier = [leg for leg in legs if leg.day < first_day]
    last = max((leg.day for leg in earlier if leg.actual_arrival), default=None)
    if last is None:
        return []
    # Counted from the records' end: next season's schedule starts long after them.
    recent = (leg for leg in earlier if 0 <= (last - leg.day).days < day_count)
    return sorted(recent, key=lambda leg: leg.departure.timestamp())


def _left_out(records: Sequence[Leg], past: Sequence[Leg], first_day: date) -> list[str]:
    late = sum(leg.day >= first_day for leg in records)
    old = len(records) - len(past) - late
    notes = (
        (late, f"History: {counted(late, 'record')} from {first_day} on left out"),
        (old, f"History: {counted(old, 'older record')} left out; --history-days takes more"),
    )
    return [note for count, note in notes if count]
