"""The request as a whole: its parts, in the order in which they depend on each other."""

from dataclasses import replace

from drar.formats.assembly.choices import idle_choices
from drar.formats.assembly.equipping import equip_fleet, read_aircraft_tables
from drar.formats.assembly.files import Files
from drar.formats.assembly.flying import Flying, plan_flying
from drar.formats.assembly.history import DelayChoices, assumed_delays, delays_before
from drar.formats.assembly.live.day import ended_by
from drar.formats.assembly.people import PeopleChoices, people_fields
from drar.formats.assembly.retiming import retiming_of
from drar.formats.assembly.scope import Scope
from drar.formats.options import ReadOptions
from drar.formats.rules.named_flights import FlightFinder
from drar.formats.rules.prices import Prices
from drar.formats.rules.sequences import SequenceReader
from drar.formats.template.sheets import examples_left
from drar.formats.values.unset import given
from drar_documents.request import Connections, Delays, Request

# So that the answer is a short list of swaps.
_LIVE_CHANGE_PENALTY = 5


def assemble(
    files: Files, scope: Scope, delays: DelayChoices, people: PeopleChoices, flags: ReadOptions
) -> Request:
    """`flags` are the options before a mapping adds to them. Raises `FileError`."""
    options, log, warnings = files.options, files.log, files.log.warnings
    aircraft_tables = read_aircraft_tables(files)
    flying = plan_flying(files, scope, aircraft_tables.tail_fleets, aircraft_tables.slots)
    plan, live = flying.plan, flying.live
    prices = Prices((people.currency or "").strip() or None, are_weighed=scope.has_price)
    fleet = equip_fleet(files, scope, aircraft_tables, flying, prices)
    if live and fleet.outages:
        live = live.model_copy(update={"outages": fleet.outages})
    retiming = None if live else retiming_of(scope.retiming, plan.flights, options, warnings)
    finder = FlightFinder(plan.legs, flying.file.legs, flying.days, flying.carrier, live)
    reader = SequenceReader(finder, options, log, scope.skip_bad_rows)
    has_routes = "current_routes" in fleet.fields
    fields = {
        "name": flying.name,
        **people_fields(people, files.tables, fleet.flights, reader, prices, has_routes=has_routes),
        **fleet.fields,
        "min_turn_minutes": plan.min_turn_minutes,
        "delays": _delays(files, delays, flying),
    }
    warnings += files.airports.warnings()
    warnings += idle_choices(replace(options, zones=flags.zones), log, files.airports)
    warnings += examples_left([table.text for table in log.tables])
    return Request.model_validate(
        fields
        | given(
            turn_times=plan.turn_times,
            connections=plan.through and Connections(required=plan.through),
            retiming=retiming,
            live=live,
            model=given(
                cost_per_delay_minute=scope.cost_per_delay_minute,
                change_penalty=live and _LIVE_CHANGE_PENALTY,
            ),
            assumptions=files.notes.for_request(),
        )
    )


def _delays(files: Files, choices: DelayChoices, flying: Flying) -> Delays:
    warnings, live = files.log.warnings, flying.live
    if choices.are_assumed:
        return assumed_delays(choices.mean_minutes, choices.deviation_minutes, warnings)
    return delays_before(
        ended_by(live.now, flying.records(), flying.days) if live else flying.records(),
        flying.days.first,
        choices.history_days,
        warnings,
        asked_for=bool(files.history),
        with_departures=bool(live),
    )
