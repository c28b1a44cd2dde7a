"""From an airline's files to a request."""

import datetime
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pydantic import ValidationError

from drar.formats.assembly.files import open_files
from drar.formats.assembly.history import DelayChoices
from drar.formats.assembly.live.moment import parse_now
from drar.formats.assembly.people import PeopleChoices
from drar.formats.assembly.scope import Scope
from drar.formats.assembly.whole import assemble
from drar.formats.options import ReadOptions
from drar.formats.tables.opening import ReadLog
from drar.formats.tables.saving import mapping_of, with_mapping
from drar.formats.text import Source
from drar.runtime.collecting import not_collecting
from drar_documents.errors import pointer_to, quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.imported import Imported
from drar_documents.imports.mapping import Mapping
from drar_documents.imports.readings import Role
from drar_documents.request import Retiming


@not_collecting()
def import_request(
    schedule: Source,
    history: Sequence[Source] | Source = (),
    *,
    date: datetime.date | None = None,
    days: int | None = None,
    now: datetime.datetime | str | None = None,
    carrier: str | None = None,
    fleets: Source | None = None,
    fleet: str | None = None,
    maintenance: Source | None = None,
    turn_times: Source | None = None,
    checks: Source | None = None,
    hangars: Source | None = None,
    tasks: Source | None = None,
    end_positions: Source | None = None,
    duties: Source | None = None,
    crew_change_minutes: float | None = None,
    assume_crews: bool = False,
    itineraries: Source | None = None,
    connection_minutes: float | None = None,
    curves: Source | None = None,
    currency: str | None = None,
    cost_per_delay_minute: float | None = None,
    retiming: Retiming | None = None,
    history_days: int = 30,
    min_turn_minutes: float | None = None,
    aircraft: int | None = None,
    delay_mean_minutes: float | None = None,
    delay_deviation_minutes: float | None = None,
    skip_bad_rows: bool = False,
    options: ReadOptions | None = None,
    mapping: Mapping | Source | None = None,
) -> Imported:
    """Builds a request from files, as `drar import` does. Raises `FileError`.

    Args:
        schedule: A CSV, BTS or SSIM file, or a workbook. Like the others, it is a path or an
            `InputFile`, and may be compressed or zipped. If it is the template, its other sheets
            are the tables that are not given.
        history: Files of operated flights. Default: the schedule, if it has actual arrivals.
        date: The first local day of departure. Needed for a timetable with no dates or periods,
            and for a file of over a week unless `days` is given.
        days: How many days to route. Default: one from `date`, or else all of the file.
        now: Makes a live request for that moment, from nothing that happened later. It settles
            `date`. With no offset, it is local time at the busiest airport.
        carrier: The airline's code, if the files hold several.
        fleets: A table of each tail's fleet, which overrides the schedule's own column. It may
            also hold counters, capabilities and costs per hour.
        fleet: Route this fleet only. The history stays the whole carrier's.
        maintenance: A table of maintenance slots.
        turn_times: A table of minimum turns by airport and fleet.
        checks: A table of the kinds of check. Without it, counters are left out.
        hangars: A table of hangars, with their bays, checks and hours.
        tasks: A table of the work that a tail needs once.
        end_positions: A table of how many aircraft should end the plan at an airport.
        duties: A table of crew duties, with a row for each flight.
        crew_change_minutes: What a crew needs to change aircraft. Default: 45.
        assume_crews: In place of `duties`, a crew flies each aircraft's day in the current plan.
        itineraries: A table of passengers' itineraries, with a row for each leg.
        connection_minutes: What passengers need to change aircraft. Default: 30.
        curves: A table of cost curves, with a row for each point.
        currency: That of all prices. Default: the one that their cells name, if any.
        cost_per_delay_minute: The price of delay. Without it, all other prices are left out.
        retiming: How flights may move. Its airports may be under any of their codes. Default:
            only flights with a window of their own in the schedule move.
        history_days: How many days to keep, back from the last recorded one before the schedule.
        min_turn_minutes: The least time on the ground, where `turn_times` has none. Default:
            that table's row for any airport and fleet; else 35, or less if the tails turn faster.
        aircraft: That many aircraft, free to start anywhere, in place of the tails. Default: the
            tails, or the fewest that can fly the schedule.
        delay_mean_minutes: The mean of the delay law that is assumed if there is no history.
            Giving this or the next sets the schedule's own actual arrivals aside.
        delay_deviation_minutes: That law's standard deviation.
        skip_bad_rows: Leave out faulty rows, with a warning, rather than stop.
        options: How to read what the files leave open.
        mapping: How the tables are laid out, or a file of that. It replaces that of `options`.
    """
    history = [history] if isinstance(history, Source) else list(history)
    scope = Scope(
        date=date,
        days=days,
        now=None if now is None else parse_now(now),
        carrier=carrier,
        fleet=fleet,
        min_turn_minutes=min_turn_minutes,
        aircraft=aircraft,
        retiming=retiming,
        cost_per_delay_minute=cost_per_delay_minute,
        skip_bad_rows=skip_bad_rows,
    )
    delays = DelayChoices(history_days, delay_mean_minutes, delay_deviation_minutes)
    if delays.are_assumed and history:
        raise FileError("--delay-mean and --delay-deviation stand in for --history. Give one kind")
    people = PeopleChoices(crew_change_minutes, assume_crews, connection_minutes, currency)
    tables: dict[Role, Source | None] = {
        "fleets": fleets,
        "maintenance": maintenance,
        "turn_times": turn_times,
        "checks": checks,
        "hangars": hangars,
        "tasks": tasks,
        "end_positions": end_positions,
        "duties": duties,
        "itineraries": itineraries,
        "curves": curves,
    }
    flags = options or ReadOptions()
    options, log = with_mapping(flags, mapping), ReadLog()
    with _showing_readings(log), _refusing_invalid_parts():
        files = open_files(schedule, None if delays.are_assumed else history, tables, options, log)
        request = assemble(files, scope, delays, people, flags)
    return Imported(
        request=request,
        warnings=list(dict.fromkeys(map(str, log.warnings))),
        readings=log.readings,
        mapping=mapping_of(log.tables, options),
    )


@contextmanager
def _showing_readings(log: ReadLog) -> Iterator[None]:
    """Gives each reading its warnings, and a fault the readings so far."""
    try:
        yield
    except FileError as error:
        error.readings = log.readings
        raise
    finally:
        log.readings.sort(key=lambda reading: reading.role != "schedule")
        for reading in log.readings:
            starts = (f"{reading.name}:", f"{reading.name}, row ")
            reading.warnings = [
                str(one) for one in dict.fromkeys(log.warnings) if one.startswith(starts)
            ]


@contextmanager
def _refusing_invalid_parts() -> Iterator[None]:
    """A value can pass its reader and still be too much for a request, such as a long name."""
    try:
        yield
    except ValidationError as error:
        fault = error.errors()[0]
        raise FileError(
            f"The files and choices make no valid request: {error.title}{pointer_to(*fault['loc'])}"
            f", {quoted(str(fault['input']))}: {fault['msg']}"
        ) from None
