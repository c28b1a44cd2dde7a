"""A request's aircraft, with all that the tables of tails and of maintenance say of them."""

from dataclasses import dataclass

from drar.formats.assembly.aircraft import aircraft_fields
from drar.formats.assembly.bookings import Bookings
from drar.formats.assembly.checks import checks_by_fleet, distinct_checks
from drar.formats.assembly.files import Files
from drar.formats.assembly.flying import Flying
from drar.formats.assembly.hangars import hangars_in_use
from drar.formats.assembly.maintenance import SlotPlacer
from drar.formats.assembly.scope import Scope
from drar.formats.assembly.tail_attributes import Outfitter
from drar.formats.assembly.tail_fleets import TailFleets
from drar.formats.assembly.tasks import TaskOwners, with_tasks
from drar.formats.rules.checks import CheckKind, read_checks
from drar.formats.rules.end_positions import Reach, read_end_positions
from drar.formats.rules.fleets import TailFile, read_tails
from drar.formats.rules.hangars import read_hangars
from drar.formats.rules.prices import Prices
from drar.formats.rules.slots import Slot, SlotFile, read_slots
from drar.formats.tables.declared import RecordReader
from drar.formats.values.unset import given
from drar_documents.request import Aircraft, Flight, Outage


@dataclass(frozen=True)
class AircraftTables:
    """Those that are read before the schedule, as planning needs them."""

    checks: list[CheckKind]
    tails: TailFile | None
    slot_file: SlotFile | None

    @property
    def tail_fleets(self) -> dict[str, str]:
        return self.tails.fleets if self.tails else {}

    @property
    def slots(self) -> list[Slot]:
        return self.slot_file.slots if self.slot_file else []


@dataclass(frozen=True)
class Fleet:
    fields: dict[str, object]
    """`aircraft`, and any `current_routes`, `checks`, `hangars` and `end_positions`."""
    flights: list[Flight]
    """The plan's, without what they require if no aircraft has capabilities."""
    outages: list[Outage]


def read_aircraft_tables(files: Files) -> AircraftTables:
    """Raises `FileError`."""
    tables, options, log = files.tables, files.options, files.log
    checks = read_checks(tables["checks"], options, log) if "checks" in tables else []
    names = [check.name for check in checks]
    return AircraftTables(
        checks,
        read_tails(tables["fleets"], options, log, names) if "fleets" in tables else None,
        read_slots(tables["maintenance"], options, log) if "maintenance" in tables else None,
    )


def equip_fleet(
    files: Files, scope: Scope, tables: AircraftTables, flying: Flying, prices: Prices
) -> Fleet:
    """Raises `FileError`."""
    plan, live, airports, warnings = flying.plan, flying.live, files.airports, files.log.warnings
    reader = RecordReader(files.options, files.log, scope.skip_bad_rows)
    fleets = TailFleets(plan, tables.tail_fleets, flying.all_legs)
    plan_fleets = sorted({leg.fleet for leg in plan.legs.values()}, key=str)
    checks = checks_by_fleet(tables.checks, plan_fleets, airports, warnings)
    outfitter = Outfitter(
        tables.tails,
        plan,
        checks,
        flying.days.first,
        files.options,
        has_price=scope.has_price,
        is_live=bool(live),
    )
    hangars = placer = None
    if source := files.tables.get("hangars"):
        hangars = read_hangars(source, reader, tables.checks, airports.of)
    if slots := tables.slot_file:
        bookings = Bookings(slots.name, checks, hangars.values() if hangars else ())
        placer = SlotPlacer(slots, plan, flying.days, fleets, bookings, scope.skip_bad_rows)
    owners = []
    if source := files.tables.get("tasks"):
        keeps_tails = bool(plan.tails) and scope.aircraft is None
        finder = TaskOwners(plan, fleets, outfitter.grounded(), keeps_tails=keeps_tails)
        owners = finder.read(source, reader, airports, checks)

    fields = aircraft_fields(plan, scope.aircraft, placer, owners, outfitter, files.notes)
    aircraft: list[Aircraft] = []
    if isinstance(fields["aircraft"], list):
        fields["aircraft"] = aircraft = with_tasks(outfitter.outfitted(fields["aircraft"]), owners)
    warnings += outfitter.warnings(aircraft)
    fields |= given(checks=distinct_checks(checks))
    if hangars:
        has_all = not fleets.others_exist
        in_use = hangars_in_use(hangars, checks, aircraft, warnings, has_all_fleets=has_all)
        fields |= given(hangars=in_use)
    if source := files.tables.get("end_positions"):
        reach = _reach(files, plan.flights, aircraft, fleets)
        fields |= given(end_positions=read_end_positions(source, reader, reach, prices))
    return Fleet(
        fields, outfitter.flights_for(aircraft), outfitter.outages(live.now) if live else []
    )


def _reach(
    files: Files, flights: list[Flight], aircraft: list[Aircraft], fleets: TailFleets
) -> Reach:
    served = {end for flight in flights for end in (flight.origin, flight.destination)}
    return Reach(
        airports=served | {tail.start_airport for tail in aircraft if tail.start_airport},
        spelt=files.airports.of,
        fleets=fleets.routed,
        names_fleets=fleets.are_named,
        has_all_fleets=not fleets.others_exist,
    )
