"""From an airline's files to a request."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from drar.formats.assembly.aircraft import aircraft_fields
from drar.formats.assembly.fleets import one_fleet_per_tail, with_fleets
from drar.formats.assembly.history import delays_before
from drar.formats.assembly.maintenance import SlotPlacer
from drar.formats.assembly.notes import Notes
from drar.formats.assembly.plan import build_plan
from drar.formats.assembly.selection import (
    days_not_covered,
    default_days,
    legs_on,
    of_fleet,
    sole_carrier,
    unknown_fleet_left_out,
)
from drar.formats.faults import FileError
from drar.formats.flights.reading import read_legs
from drar.formats.legs import DayRange, Leg, LegFile, without_repeats
from drar.formats.options import ReadOptions
from drar.formats.rules.fleets import read_fleets
from drar.formats.rules.slots import read_slots
from drar.formats.rules.turn_times import read_turn_times
from drar.phrases import listed
from drar.request import Request, TurnTime


@dataclass(frozen=True, kw_only=True)
class Imported:
    """A request, and what was assumed or left out in making it."""

    request: Request
    warnings: list[str]
    """For people; the wording may change."""

    def to_json(self) -> str:
        """The request with no defaults written out, so that the solver's own apply."""
        return self.request.model_dump_json(exclude_unset=True)


def import_request(
    schedule: str | Path,
    history: Sequence[str | Path] | str | Path = (),
    *,
    date: datetime.date | None = None,
    days: int | None = None,
    carrier: str | None = None,
    fleets: str | Path | None = None,
    fleet: str | None = None,
    maintenance: str | Path | None = None,
    turn_times: str | Path | None = None,
    history_days: int = 30,
    min_turn_minutes: float | None = None,
    aircraft: int | None = None,
    skip_bad_rows: bool = False,
    options: ReadOptions | None = None,
) -> Imported:
    """Builds a request from files, as `drar import` does. Raises `FileError`.

    Args:
        schedule: A CSV, BTS or SSIM file. Like the others, it may be compressed or zipped.
        history: Files of operated flights. Default: the schedule, if it has actual arrivals.
        date: The first local day of departure. Needed for a timetable with no dates, and for a
            file of over a week unless `days` is given.
        days: How many days to route. Default: one from `date`, or else all of the file.
        carrier: The airline's code, if the files hold several.
        fleets: A table of each tail's fleet, which overrides the schedule's own column.
        fleet: Route this fleet only. The history stays the whole carrier's.
        maintenance: A table of maintenance slots.
        turn_times: A table of minimum turns by airport and fleet.
        history_days: How many days to keep, back from the last recorded one before the schedule.
        min_turn_minutes: The least time on the ground, where `turn_times` has none. Default:
            that table's row for any airport and fleet; else 35, or less if the tails turn faster.
        aircraft: That many aircraft, free to start anywhere, in place of the tails. Default: the
            tails, or the fewest that can fly the schedule.
        skip_bad_rows: Leave out faulty flights and slots, with a warning, rather than stop.
        options: How to read what the files leave open.
    """
    _check_range("--date's year", date.year if date else None, 1901, 2198)
    _check_range("--days", days, 1, 366)
    _check_range("--history-days", history_days, 1, 36_600)
    _check_range("--min-turn", min_turn_minutes, 0, 7 * 24 * 60)
    _check_range("--aircraft", aircraft, 1, 100_000)
    history = [history] if isinstance(history, str | Path) else list(history)
    options = options or ReadOptions()

    tail_fleets = read_fleets(fleets, options) if fleets else {}
    slots = read_slots(maintenance, options) if maintenance else None
    asked = DayRange.starting(date, days or 1) if date else None
    file = read_legs(schedule, options, carrier=carrier, timetable_days=asked)
    warnings = list(file.warnings)
    notes = Notes(warnings)

    period = asked or default_days(file, days)
    all_legs = legs_on(file, period, skip_bad_rows)
    warnings += days_not_covered(file, period)
    carrier = sole_carrier(file.name, all_legs)
    all_legs = one_fleet_per_tail(with_fleets(all_legs, tail_fleets), warnings)
    if (fleets or file.has_outcomes) and not any(leg.fleet for leg in all_legs):
        warnings.append(_no_fleets_warning(fleets))
    legs = of_fleet(all_legs, fleet)
    plan = build_plan(
        legs,
        *_turns(legs, min_turn_minutes, turn_times, options, warnings),
        slots=slots.slots if slots else (),
        left_out=all_legs if fleet else (),
    )
    warnings += unknown_fleet_left_out(all_legs, plan.legs.values()) if fleet else []
    notes.extend(plan.notes)
    placer = (
        SlotPlacer(slots, plan, period, tail_fleets, all_legs, skip_bad_rows) if slots else None
    )
    fleet_fields = aircraft_fields(plan, aircraft, placer, notes)

    records = _read_history(history, file, options, carrier, warnings)
    delays = delays_before(records, period.first, history_days, warnings, asked_for=bool(history))
    request = Request.model_validate(
        {
            "name": " ".join(filter(None, (carrier, fleet and legs[0].fleet, str(period)))),
            "flights": plan.flights,
            **fleet_fields,
            "min_turn_minutes": plan.min_turn_minutes,
            **({"turn_times": plan.turn_times} if plan.turn_times else {}),
            "delays": delays,
            **({"assumptions": notes.assumptions} if notes.assumptions else {}),
        }
    )
    return Imported(request=request, warnings=list(dict.fromkeys(warnings)))


def _no_fleets_warning(table: str | Path | None) -> str:
    if table:
        return f"{table}: names none of the schedule's tails, so any aircraft may fly any flight"
    return "Any aircraft may fly any flight. If the airline has several types, give --fleets"


def _check_range(flag: str, value: float | None, least: int, most: int) -> None:
    if value is not None and not least <= value <= most:
        raise FileError(f"{flag} must be from {least} to {most}")


def _read_history(
    paths: Sequence[str | Path],
    schedule: LegFile,
    options: ReadOptions,
    carrier: str,
    warnings: list[str],
) -> list[Leg]:
    """The carrier's operated legs. With no paths, they are the schedule's own, if it has any."""
    if not paths and schedule.has_outcomes:
        paths = [schedule.name]
    records: list[Leg] = []
    for path in paths:
        is_schedule = Path(path) == Path(schedule.name)
        file = schedule if is_schedule else read_legs(path, options, carrier=carrier)
        if not file.has_outcomes:
            raise FileError(
                f"{path}: can't be history: no column for actual_arrival (such as ATA or ARR_TIME) "
                "or arrival_delay (such as ARR_DELAY). If one holds it, say --column FIELD=HEADER"
            )
        warnings += file.warnings
        others = {leg.carrier for leg in file.legs} - {carrier, ""} if carrier else set()
        if others:
            warnings.append(f"{path}: the history leaves out carrier {listed(sorted(others))}")
        records += (leg for leg in file.legs if leg.carrier not in others)
    if not carrier:
        sole_carrier("--history", records)
    if len(paths) > 1:
        records, repeats = without_repeats(records, "--history")
        warnings += repeats
    return records


def _turns(
    legs: list[Leg],
    min_turn_minutes: float | None,
    turn_times: str | Path | None,
    options: ReadOptions,
    warnings: list[str],
) -> tuple[float | None, list[TurnTime]]:
    """The minimum turn if one is given, and the table's other entries."""
    if not turn_times:
        return min_turn_minutes, []
    turns = read_turn_times(turn_times, options, legs)
    warnings += turns.warnings
    if min_turn_minutes is None:
        min_turn_minutes = turns.default_minutes
    elif turns.default_minutes not in (None, min_turn_minutes):
        warnings.append(f"{turn_times}: --min-turn replaces the row for any airport and fleet")
    return min_turn_minutes, turns.entries
