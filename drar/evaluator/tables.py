"""A schedule as the evaluator reads it. Times are seconds.

A **stop** is a flight, or the start or the end of one aircraft's route, numbered in that order.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from drar.evaluator.airfields import SPELL, Ferries, Rates, ferries_of, rates_of
from drar.evaluator.cabins import Cabins, cabins_of
from drar.evaluator.maintenance import Maintenance, MaintenanceTables
from drar.evaluator.people import Crews, Stakes, crews_of, stakes_of
from drar.problem.airports import Airports
from drar.problem.clock import EVER, NEVER, duration, seconds
from drar.problem.eligibility import UNFIT, Eligibility
from drar.problem.linking import Linking
from drar.problem.maintenance.programme import free_from
from drar.problem.maintenance.whereabouts import first_airport
from drar.problem.recovery.judging import ferry_objection
from drar.problem.schedule import Schedule
from drar.problem.spells import first_free
from drar.runtime.arrays import NONE, Bits, Floats, Ints, Records, record
from drar.runtime.ragged import offsets
from drar.runtime.references import by_reference
from drar_documents.request import Aircraft

ANYWHERE = NONE


# A field `first_x` and the same field of the next row enclose this row's part of the table of x.
_STOP = record(
    "departure earliest not_after",
    small="origin destination block required_before required_after first_forbidden home has_left "
    "lateness first_hold first_claim fleet is_ferry planned_before planned_after",
)
_AIRCRAFT = record(
    "eligibility fleet idle_at free_from until first_visit first_outage first_limit "
    "first_committed longest_ferry",
    "excess_rate whole_rate",
)
_VISIT = record("start end airport zeroes")
_CLAIM = record("flight resource since until")
_RESOURCE = record("capacity may_give first_booking")


@by_reference
class Tables(NamedTuple):
    flights: int
    patience: int
    """The longest wait, or NONE if this is no live plan."""
    now: int
    longest_hold: int
    reorders: bool
    most_changes: int
    stops: Records
    aircraft: Records
    objections: Bits
    """By an aircraft's `eligibility`, and flight."""
    turn: Ints
    """By an aircraft's `fleet`, and flight."""
    surcharge: Floats
    """By an aircraft's `fleet`, and a flight's: money."""
    forbidden: Ints
    visits: Records
    """The booked maintenance."""
    holds: Records
    outages: Records
    committed: Ints
    maintenance: Maintenance
    most_kinds: int
    """Of checks and tasks, on one aircraft."""
    claims: Records
    resources: Records
    crews: Crews
    stakes: Stakes
    rates: Rates
    ferries: Ferries
    cabins: Cabins


def tables_of(schedule: Schedule, airports: Airports) -> tuple[Tables, MaintenanceTables]:
    """The second says what the numbers of kinds and sites stand for."""
    count, tails, live = len(schedule.flights), schedule.aircraft, schedule.live
    needed = {
        name: n
        for n, name in enumerate(dict.fromkeys([None, *(f.fleet for f in schedule.flights)]))
    }
    stops, aircraft = _stops(schedule, airports), np.zeros(len(tails) + 1, _AIRCRAFT)
    stops["fleet"][:count] = [needed[flight.fleet] for flight in schedule.flights]
    eligibility, linking = Eligibility.of(schedule), Linking.of(schedule)
    fleets = list(dict.fromkeys(tail.fleet for tail in tails))
    for n, tail in enumerate(tails):
        own, rate = aircraft[n], schedule.hourly_rates.get(tail.id)
        own["idle_at"] = airports[name] if (name := first_airport(schedule, tail, ())) else ANYWHERE
        own["eligibility"], own["fleet"] = eligibility.row_of[tail.id], fleets.index(tail.fleet)
        own["free_from"], own["excess_rate"] = free_from(tail), rate.excess / 3600 if rate else 0
        own["until"] = seconds(tail.available_until) if tail.available_until else NEVER
        own["whole_rate"], own["longest_ferry"] = (
            rate.whole / 3600 if rate else 0,
            _longest_ferry(schedule, tail),
        )

    def listed(table: Records, field: str, rows: Iterable[Sequence[object]]) -> list[object]:
        lists = list(rows)
        lengths = np.zeros(len(table) - 1, np.int64)
        lengths[: len(lists)] = [len(each) for each in lists]
        table[field] = offsets(lengths)
        return [row for each in lists for row in each]

    airports.numbers([slot.airport for tail in tails for slot in tail.maintenance])
    airports.numbers([position.airport for position in schedule.end_positions])
    programme = MaintenanceTables(schedule, linking, airports)
    maintenance = programme.tables()
    listed(aircraft, "first_limit", programme.kinds.values())
    forbidden: list[list[int]] = [[] for _ in range(count)]
    claims: list[list[tuple[int, ...]]] = [[] for _ in range(count)]
    for inbound, outbound in schedule.forbidden:
        forbidden[inbound].append(outbound)
    for claim in linking.claims:
        claims[claim.flight].append(tuple(claim))
    # Those that no plan changes are made with the start of the first route.
    claims.append([tuple(claim) for claim in linking.booked])
    visits = (
        sorted(
            (
                seconds(slot.start),
                seconds(slot.end),
                airports[slot.airport],
                programme.zeroed_in(tail, slot),
            )
            for slot in tail.maintenance
        )
        for tail in tails
    )
    holds = [
        [spell for spell in spells if spell[0] > earliest]
        for spells, earliest in zip(live.holds if live else (), stops["earliest"], strict=False)
    ]
    ferries = ferries_of(schedule, airports, fleets)
    # A blank has room for the closures of any two airports.
    room = int(np.sort(np.diff(ferries.first_closure))[-2:].sum())
    holds[ferries.first_blank :] = [[(NEVER, EVER)] * room] * (count - ferries.first_blank)
    objections = eligibility.objections
    objections[:, ferries.first_blank :] = 0
    for j in np.flatnonzero(schedule.is_ferry & ~schedule.is_blank & ~schedule.has_left).tolist():
        objections[:, j] |= UNFIT * bool(ferry_objection(schedule, j))
    surcharge = [[schedule.substitutions.get((own, by), 0.0) for own in needed] for by in fleets]
    outages = (live.outages.get(tail.id, ()) if live else () for tail in tails)
    committed = (live.committed[tail.id] if live else [] for tail in tails)
    tables = Tables(
        flights=count,
        patience=live.patience if live else NONE,
        now=live.now if live else EVER,
        longest_hold=live.longest_hold if live else 0,
        reorders=bool(live and live.rules.reorder),
        most_changes=NEVER if schedule.max_changes is None else schedule.max_changes,
        stops=stops,
        aircraft=aircraft,
        objections=objections,
        turn=np.array([schedule.ready(fleet) - schedule.arrival for fleet in fleets]),
        surcharge=np.array(surcharge, np.float64),
        forbidden=np.array(listed(stops, "first_forbidden", forbidden), np.int64),
        visits=np.array(listed(aircraft, "first_visit", visits), _VISIT),
        holds=np.array(listed(stops, "first_hold", holds), SPELL),
        outages=np.array(listed(aircraft, "first_outage", outages), SPELL),
        committed=np.array(listed(aircraft, "first_committed", committed), np.int64),
        maintenance=maintenance,
        most_kinds=max(map(len, programme.kinds.values())),
        claims=np.array(listed(stops, "first_claim", claims), _CLAIM),
        resources=_resources(linking, programme.most_held(stops["origin"][:count])),
        crews=crews_of(schedule, airports, needed),
        stakes=stakes_of(schedule),
        rates=rates_of(schedule, airports),
        ferries=ferries,
        cabins=cabins_of(schedule, airports),
    )
    return tables, programme


def with_own_ferries(tables: Tables) -> Tables:
    """For one draft, which writes its ferries into them."""
    if tables.ferries.first_blank == tables.flights:
        return tables
    lists = {
        name: getattr(tables.cabins, name).copy() for name in ("first_between", "next_between")
    }
    own = {name: getattr(tables, name).copy() for name in ("stops", "turn", "holds")}
    return tables._replace(cabins=tables.cabins._replace(**lists), **own)


def _longest_ferry(schedule: Schedule, tail: Aircraft) -> int:
    if not (schedule.ferrying and schedule.ferrying.may_fly(tail)):
        return 0
    return NEVER if tail.max_block_minutes is None else duration(tail.max_block_minutes)


def _stops(schedule: Schedule, airports: Airports) -> Records:
    count, tails = len(schedule.flights), schedule.aircraft
    stops = np.zeros(count + 2 * len(tails) + 1, _STOP)
    flights, starts, ends = np.split(stops[:-1], [count, count + len(tails)])
    for name in ("required_before", "required_after", "home", "planned_before", "planned_after"):
        stops[name] = NONE
    flights["origin"] = airports.numbers([flight.origin for flight in schedule.flights])
    flights["destination"] = airports.numbers([flight.destination for flight in schedule.flights])
    flights["departure"], flights["block"] = (
        schedule.departure,
        schedule.arrival - schedule.departure,
    )
    starts["departure"] = EVER
    starts["destination"] = [airports[t.start_airport] if t.start_airport else NONE for t in tails]
    ends["origin"] = [airports[t.end_airport] if t.end_airport else NONE for t in tails]
    for inbound, outbound in schedule.numbered_links("required").values():
        flights["required_after"][inbound], flights["required_before"][outbound] = outbound, inbound
    for inbound, outbound in sorted(schedule.current_connections):
        flights["planned_after"][inbound], flights["planned_before"][outbound] = outbound, inbound
    for n, tail in enumerate(tails):
        flights["home"][(schedule.current or {}).get(tail.id, [])] = n
    if live := schedule.live:
        flights["has_left"], flights["lateness"] = live.has_left, live.lateness
        flights["not_after"], flights["is_ferry"] = live.not_after, schedule.is_ferry
        # A ferry is due whenever it leaves, which a draft gives as its shift from now.
        flights["departure"][schedule.is_ferry & ~live.has_left] = live.now
        flights["earliest"] = list(map(first_free, flights["departure"].tolist(), live.holds))
    return stops


def _resources(linking: Linking, held_by_checks: Ints) -> Records:
    """Each has room for all the bookings that it could ever have."""
    resources = np.zeros(len(linking.capacity) + 1, _RESOURCE)
    resources["capacity"][:-1], resources["may_give"][:-1] = linking.capacity, linking.may_give
    holders = [claim.resource for claim in (*linking.claims, *linking.booked)]
    room = np.bincount(np.array(holders, np.int64), minlength=len(linking.capacity))
    resources["first_booking"] = offsets(room + held_by_checks)
    return resources
