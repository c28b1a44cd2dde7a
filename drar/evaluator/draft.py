"""A plan that is being worked on. Every edit goes into a journal, so that it can be undone."""

from typing import NamedTuple

import numpy as np

from drar.evaluator.tables import Tables
from drar.problem.clock import EVER
from drar.runtime.arrays import NONE, Flags, Floats, Ints, Records, record
from drar.runtime.compiling import step
from drar.runtime.references import by_reference
from drar_documents.request.limits import MOST_DUTY_FLIGHTS

LAST = -2
"""In place of the stop after an aircraft's last flight."""
FLIGHT_OF_A_TURN = 2**21 - 1
"""The bits of a turn that hold its flight."""

LEG = record(
    small="after before shift aircraft visit state in_visits in_checks hard soft unflown place "
    "asked held leaves_in lands_in",
    whole="change free lands checks wanted excess hold held_in",
    real="slack floor fee waste delay_cost",
)
"""A stop in a draft. A move decides the stops `after` and `before` it, its `shift`, the kinds
of check that are `wanted` before it, as bits, and the seconds for which it is `asked` to be held.
The rest is worked out:

- its `aircraft`, that aircraft's next `visit`, and when it `lands` and the aircraft is `free`;
- the `checks` before it, and the seconds that the aircraft then spends `in_visits` and `in_checks`;
- the `hold`: until when it waits for them, if the change `held_in` has found that it must;
- how long it is `held` in all, and the pieces of the rates that it `leaves_in` and `lands_in`;
- for an end, the `place` at which its aircraft is left;
- the rules that it breaks, as in `Breaches`;
- the `slack` before it and the `floor` under its wait, in minutes, its `fee`, `waste` and
  `delay_cost`;
- the `state` that holds its delays, negated while that is stale, and the last `change` to touch it.
"""
CHECK = record("start end site")
_BOOKING = record("stop since until")
_ENTRY = record("resource stop since until sign overload")
_LOAD = record("bookings overload change old_overload")
_STAKE = record("change priced_in", "cost new_cost away")
PARTY = record("", "size", "group legs is_booked")
_RELIEF = record("place crew")
_COUNTS = record(
    "change legs entries resources aircraft trail shifts stakes work short short_rules "
    "reliefs boardings free_parties groups is_tangled changes more_changes",
    "money toll",
)
_SPARE_TRIPS = 3
MOST_ROUNDS = 12
"""Of placing a change's checks. Each wait for one calls for another."""
MOST_JUDGINGS = 8
"""Of one change, where slots that it frees are given to others."""


@by_reference
class Boarded(NamedTuple):
    """Who sits where. A party of no size is free for use."""

    parties: Records
    trips: Ints
    """By party: its seats. The last rows are for trips that are being weighed."""
    after: Ints
    """Like `before`, by node: rings that list each flight's parties, and each group's. A party has
    a node for each column of its trip and one for its group. The rings' heads follow."""
    before: Ints
    taken: Floats
    """By flight and cabin."""
    unplaced: Floats
    """By group, like `is_queued`."""
    is_queued: Flags
    queue: Ints
    free: Ints
    journal: Ints
    """The parties that have boarded in this change, and inverted those that have left."""
    reached: Ints
    """Room for all airports, three times."""


@by_reference
class Draft(NamedTuple):
    legs: Records
    """By stop."""
    checks: Records
    """By flight and kind, for a check before it."""
    present: Ints
    """By end position: the aircraft."""
    movements: Ints
    """By period of the rates."""
    crew_at: Ints
    """By place in the duties: who flies it. Then by reserve: where it takes over, or NONE."""
    boarded: Boarded
    bookings: Records
    loads: Records
    """By resource."""
    delays: Floats
    """Two states for each flight, so that a change can be undone. One comes before all, and two
    spare ones last."""
    stakes: Records
    peaks: Floats
    """By scenario, the largest delay: before the change, after it, and room to sort them."""

    counts: Records
    """One row: the number of the change, the lengths of its lists below, and the work so far.
    Also what it adds at the end positions and rates: the aircraft or movements by which rules are
    `short`, and such rules. Its `money` is for end positions and reserves. The plan has so many
    `changes` against the current one, to which this change adds `more_changes`."""
    touched: Ints
    old_legs: Records
    old_checks: Records
    entries: Records
    """The bookings that were made and dropped."""
    reliefs: Records
    """What `crew_at` held before."""
    resources: Ints
    aircraft: Ints
    trail: Ints
    """The routes of those aircraft, end to end."""
    shifted: Ints
    repriced: Ints
    """The stakes."""
    queue: Ints
    """Room for all flights, like `seen`."""
    seen: Ints
    onward: Ints
    """Room for all flights, and then for all their crews."""


def blank_draft(
    tables: Tables, state_rows: int, scenarios: int, peaks: int, most_shifts: int
) -> Draft:
    """One change may shift so many flights."""
    stops, kinds = len(tables.stops) - 1, tables.most_kinds
    room = int(tables.resources["first_booking"][-1])
    claims = int(np.diff(tables.stops["first_claim"][: tables.flights + 1]).max())
    rounds = 1 if tables.patience == NONE else MOST_ROUNDS
    rounds *= MOST_JUDGINGS if len(tables.rates.periods) else 1
    return Draft(
        legs=np.zeros(stops, LEG),
        checks=np.zeros((stops, kinds), CHECK),
        present=np.zeros(len(tables.maintenance.positions), np.int64),
        movements=np.zeros(len(tables.rates.periods), np.int64),
        crew_at=np.append(tables.crews.duty_at, np.full(len(tables.crews.reserves), NONE)),
        boarded=_nobody_boarded(tables),
        reliefs=np.zeros(4 * (MOST_DUTY_FLIGHTS + 2) * 2, _RELIEF),
        bookings=np.zeros(room, _BOOKING),
        loads=np.zeros(len(tables.resources), _LOAD),
        delays=np.zeros((2 * tables.flights + 3, state_rows, scenarios)),
        stakes=np.zeros(len(tables.stakes.price), _STAKE),
        peaks=np.zeros((3, peaks)),
        counts=np.zeros(1, _COUNTS),
        touched=np.zeros(stops, np.int64),
        old_legs=np.zeros(stops, LEG),
        old_checks=np.zeros((stops, kinds), CHECK),
        entries=np.zeros(2 * (rounds * room + most_shifts * claims), _ENTRY),
        resources=np.zeros(len(tables.resources), np.int64),
        aircraft=np.zeros(len(tables.aircraft), np.int64),
        trail=np.zeros(stops, np.int64),
        shifted=np.zeros(most_shifts, np.int64),
        repriced=np.zeros(len(tables.stakes.price), np.int64),
        queue=np.zeros(tables.flights, np.int64),
        seen=np.zeros(tables.flights, np.int64),
        onward=np.zeros(tables.flights + len(tables.crews.seats), np.int64),
    )


def party_room(tables: Tables) -> int:
    groups = len(tables.cabins.groups)
    return 4 * groups + 2000 if groups else 0


def _nobody_boarded(tables: Tables) -> Boarded:
    cabins, parties = tables.cabins, party_room(tables)
    groups, width = len(cabins.groups), cabins.booked.shape[1]
    nodes = parties * (width + 1) + (tables.flights + groups if groups else 0)
    return Boarded(
        parties=np.zeros(parties, PARTY),
        trips=np.zeros((parties + _SPARE_TRIPS, width), np.int64),
        after=np.arange(nodes),
        before=np.arange(nodes),
        taken=np.zeros((tables.flights, cabins.seats.shape[1])),
        unplaced=cabins.groups["size"].copy(),
        is_queued=np.zeros(groups, bool),
        queue=np.zeros(groups, np.int64),
        free=np.zeros(parties, np.int64),
        journal=np.zeros(2 * parties, np.int64),
        reached=np.zeros((3, len(cabins.first_between)), np.int64),
    )


@step
def start_of(tables: Tables, aircraft: int) -> int:
    return tables.flights + aircraft


@step
def end_of(tables: Tables, aircraft: int) -> int:
    return tables.flights + len(tables.aircraft) - 1 + aircraft


@step
def turn_of(tables: Tables, draft: Draft, j: int) -> int:
    """Its place in the order of departure. A flight waits only for those with an earlier one."""
    time = tables.stops[j].departure + draft.legs[j].shift
    if tables.patience != NONE:
        time = EVER if tables.stops[j].has_left else leaves_at(tables, draft, j)
    return int(time * (FLIGHT_OF_A_TURN + 1) + j)


@step
def leaves_at(tables: Tables, draft: Draft, j: int) -> int:
    """Of a flight that is flown: in a live plan, on the forecast."""
    return int(draft.legs[j].lands - tables.stops[j].block)


@step
def is_touched(draft: Draft, stop: int) -> bool:
    return bool(draft.legs[stop].change == draft.counts[0].change)


@step
def copy_checks(kinds: int, source: Records, row: int, target: Records, to: int) -> None:
    kind = 0
    while kinds >> kind:
        target[to, kind], kind = source[row, kind], kind + 1


@step
def touch(draft: Draft, stop: int) -> None:
    """Call it before writing to the stop's leg."""
    if not is_touched(draft, stop):
        counts = draft.counts[0]
        draft.touched[counts.legs] = stop
        draft.old_legs[counts.legs] = draft.legs[stop]
        copy_checks(draft.legs[stop].checks, draft.checks, stop, draft.old_checks, counts.legs)
        draft.legs[stop].change = counts.change
        counts.legs += 1


@step
def edit(tables: Tables, draft: Draft, stop: int) -> None:
    """Like `touch`, and has the stop's route priced again. Its end marks that route."""
    touch(draft, stop)
    aircraft = draft.legs[stop].aircraft
    if aircraft != NONE and not is_touched(draft, end_of(tables, aircraft)):
        touch(draft, end_of(tables, aircraft))
        draft.aircraft[draft.counts[0].aircraft] = aircraft
        draft.counts[0].aircraft += 1


@step
def link(tables: Tables, draft: Draft, stop: int, following: int) -> None:
    """`following` is a flight or LAST. In the end each flight must follow one stop, or none."""
    edit(tables, draft, stop)
    draft.legs[stop].after = following
    if following != LAST:
        edit(tables, draft, following)
        draft.legs[following].before = stop


@step
def keep(draft: Draft) -> None:
    counts, boarded = draft.counts[0], draft.boarded
    for entry in boarded.journal[: counts.boardings]:
        if entry < 0:
            boarded.parties[~entry].size, boarded.free[counts.free_parties] = 0.0, ~entry
            counts.free_parties += 1
    counts.change += 1
    counts.changes, counts.more_changes = counts.changes + counts.more_changes, 0
    counts.reliefs = counts.boardings = counts.is_tangled = 0
    counts.legs = counts.entries = counts.resources = 0
    counts.aircraft = counts.trail = counts.shifts = counts.stakes = 0
    counts.short, counts.short_rules, counts.money = 0, 0, 0.0
