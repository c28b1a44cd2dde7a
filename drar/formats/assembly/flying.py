"""From the schedule's file to the plan of the chosen days and fleet, also a live one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cache, partial

from drar.formats.assembly.files import Files
from drar.formats.assembly.fleets import one_fleet_per_tail, with_fleets
from drar.formats.assembly.history import read_history
from drar.formats.assembly.live.day import live_day
from drar.formats.assembly.live.moment import moment_and_days
from drar.formats.assembly.live.planning import build_live_plan
from drar.formats.assembly.plan import Plan, build_plan
from drar.formats.assembly.scope import Scope
from drar.formats.assembly.selection import (
    days_not_covered,
    default_days,
    legs_on,
    of_fleet,
    sole_carrier,
    unknown_fleet_left_out,
    unused_news,
)
from drar.formats.flights.reading import read_legs
from drar.formats.legs import DayRange, LegFile
from drar.formats.rules.slots import Slot
from drar.formats.rules.turn_times import read_turn_times
from drar.formats.text import Source
from drar.tails.leg import Leg
from drar_documents.request import Live, TurnTime


@dataclass(frozen=True, kw_only=True)
class Flying:
    name: str
    carrier: str
    days: DayRange
    file: LegFile
    """Of all days and fleets."""
    all_legs: list[Leg]
    """Those of every fleet on the days, routed or not."""
    plan: Plan
    live: Live | None
    records: Callable[[], list[Leg]]
    """The operated flights, which are read when they are first needed."""


def plan_flying(
    files: Files, scope: Scope, tail_fleets: Mapping[str, str], slots: list[Slot]
) -> Flying:
    """Also gives `slots` the schedule's airport codes. Raises `FileError`."""
    warnings, airports, now, fleet = files.log.warnings, files.airports, scope.now, scope.fleet
    asked = DayRange.starting(scope.date, scope.days or 1) if scope.date else None
    read = partial(read_legs, options=files.options, log=files.log, with_departures=bool(now))
    if now:
        read = partial(read, open_from=now.date() - timedelta(days=1))
    file = read(files.schedule, carrier=scope.carrier, timetable_days=asked, day_count=scope.days)
    file = replace(file, legs=airports.in_legs(file.legs))
    warnings += file.warnings
    slots[:] = [replace(slot, airport=airports.of(slot.airport)) for slot in slots]

    if now:
        now, asked = moment_and_days(now, file, asked, scope.days or 1, files.options, files.notes)
    days = asked or default_days(file, scope.days)
    all_legs = legs_on(file, days, scope.skip_bad_rows, files.notes)
    warnings += days_not_covered(file, days)
    carrier = sole_carrier(file.name, all_legs)
    records = cache(partial(read_history, files, file, read, carrier))
    day = live = None
    if now:
        own = [leg for leg in file.legs if leg.carrier in (carrier, "")]
        day = live_day(now, days, own, records(), tail_fleets, warnings)
        all_legs = day.legs
    else:
        all_legs = one_fleet_per_tail(with_fleets(all_legs, tail_fleets), warnings)
        warnings += unused_news(all_legs)
    tails = files.tables.get("fleets")
    is_untyped = not any(leg.fleet for leg in all_legs)
    if is_untyped and (file.has_outcomes or (tails and any(leg.aircraft for leg in all_legs))):
        warnings.append(_no_fleets_warning(tails if tail_fleets else None))

    legs = of_fleet(all_legs, fleet)
    turns = _turns(files, legs, scope.min_turn_minutes)
    if day:
        plan, live = build_live_plan(day, legs, *turns, slots)
    else:
        plan = build_plan(legs, *turns, slots=slots, left_out=all_legs if fleet else ())
    warnings += unknown_fleet_left_out(all_legs, plan.legs.values()) if fleet else []
    files.notes.extend(plan.notes)
    return Flying(
        name=" ".join(filter(None, (carrier, fleet and legs[0].fleet, str(days)))),
        carrier=carrier,
        days=days,
        file=file,
        all_legs=all_legs,
        plan=plan,
        live=live,
        records=records,
    )


def _no_fleets_warning(table: Source | None) -> str:
    if table:
        return f"{table}: names none of the schedule's tails, so any aircraft may fly any flight"
    return "Any aircraft may fly any flight. If the airline has several types, give --fleets"


def _turns(
    files: Files, legs: Sequence[Leg], min_turn_minutes: float | None
) -> tuple[float | None, list[TurnTime]]:
    """The minimum turn if one is given, and the table's other entries."""
    if not (table := files.tables.get("turn_times")):
        return min_turn_minutes, []
    default, entries = read_turn_times(table, files.options, legs, files.log)
    if min_turn_minutes is None:
        return default, entries
    if default not in (None, min_turn_minutes):
        files.log.warnings.append(f"{table}: --min-turn replaces the row for any airport and fleet")
    return min_turn_minutes, entries
