"""From a live day to a request's flights, aircraft, current routes and `live`."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from drar.formats.assembly.live.day import LiveDay
from drar.formats.assembly.live.knowledge import due_in, has_ended, has_left, left_at
from drar.formats.assembly.live.rotations import Dispatcher, LiveRotation
from drar.formats.assembly.min_turn import turn_shown_by
from drar.formats.assembly.names import by_flight_id, unused_names
from drar.formats.assembly.notes import Notes
from drar.formats.assembly.plan import Plan, flight_of
from drar.formats.rules.slots import Slot
from drar.problem.turns import TurnTable
from drar.tails.leg import UNKNOWN_FLEET, Leg
from drar.tails.recorded import departure_order, turn_after
from drar.wording.phrases import counted
from drar_documents.request import Aircraft, FlightUpdate, Live, Route, TurnTime

_MINUTE = timedelta(minutes=1)


def build_live_plan(
    day: LiveDay,
    chosen: Sequence[Leg],
    min_turn_minutes: float | None,
    turn_times: Sequence[TurnTime],
    slots: Sequence[Slot],
) -> tuple[Plan, Live]:
    """`chosen` are the day's legs of the fleets to route."""
    notes = Notes()
    legs = by_flight_id(sorted(chosen, key=lambda leg: (*departure_order(leg), leg.arrival)))
    fleets = {leg.fleet for leg in chosen}
    before = [leg for leg in day.before if leg.fleet in fleets]
    if min_turn_minutes is None:
        min_turn_minutes = turn_shown_by([*before, *chosen], turn_times, notes)
    turns = TurnTable(min_turn_minutes, turn_times)
    rotations = Dispatcher(legs, before, day.now, turns, slots).rotations()
    tails = {one.tail: one for one in rotations if one.tail}
    added = (one for one in rotations if not one.tail)
    named = dict(sorted(tails.items())) | dict(
        zip(unused_names("ASSUMED", tails), added, strict=False)
    )
    names_fleets = len(fleets) > 1 or any(entry.fleet for entry in turn_times)
    pins = {
        key: name
        for name, one in named.items()
        for key in one.flights
        if len(fleets) > 1 and legs[key].fleet == UNKNOWN_FLEET
    }
    if pins:
        notes.assume(
            f"No fleet on {counted(len(pins), 'flight')}: put in a fleet named {UNKNOWN_FLEET} and "
            "pinned to their aircraft",
            "Give their fleets with --fleets or a fleet column",
        )
    landings = dict(_assumed_landings(rotations, legs))
    _account(day, legs, rotations, len(landings), notes)
    plan = Plan(
        flights=[flight_of(key, leg, names_fleets, pins.get(key)) for key, leg in legs.items()],
        tails=[
            _aircraft(name, one, legs[one.flights[0]], day.now, turns, names_fleets)
            for name, one in named.items()
        ],
        routes=[Route(aircraft=name, flights=one.flights) for name, one in named.items()],
        through=[],
        onward_routes=[],
        min_turn_minutes=min_turn_minutes,
        turn_times=list(turn_times),
        legs=legs,
        notes=notes,
        route_notes=Notes(),
    )
    every = ((key, _update(leg, landings.get(key), day.is_export)) for key, leg in legs.items())
    updates = {key: one for key, one in every if one}
    return plan, Live(now=day.now, flights=updates)


def _assumed_landings(
    rotations: Sequence[LiveRotation], legs: Mapping[str, Leg]
) -> Iterator[tuple[str, datetime]]:
    """For the flights with no arrival on record that can't be in the air any more."""
    for rotation in rotations:
        flown = [key for key in rotation.flights if has_left(legs[key])]
        left_again = {key: left_at(legs[after]) for key, after in pairwise(flown)}
        for key in flown:
            leg = legs[key]
            if not leg.actual_arrival and (key in left_again or leg.outcome == "diverted"):
                landing = min(due_in(leg), left_again.get(key, due_in(leg)))
                if landing > left_at(leg):
                    yield key, landing


def _update(leg: Leg, assumed_landing: datetime | None, is_export: bool) -> FlightUpdate | None:
    news = {
        "actual_departure": leg.actual_departure,
        "actual_arrival": leg.actual_arrival or assumed_landing,
        "cancelled": leg.outcome == "cancelled",
    }
    if is_export and leg.news and not (has_ended(leg) or assumed_landing):
        out, due = leg.news.estimated_departure, leg.news.estimated_arrival
        if leg.actual_departure:
            news["estimated_arrival"] = due if due and due > leg.actual_departure else None
        elif out := out or (due and due - (leg.arrival - leg.departure)):
            news["not_before"] = (
                out.astimezone(leg.departure.tzinfo) if out > leg.departure else None
            )
    given = {name: value for name, value in news.items() if value}
    return FlightUpdate.model_validate(given) if given else None


def _aircraft(
    name: str,
    rotation: LiveRotation,
    first: Leg,
    now: datetime,
    turns: TurnTable,
    names_fleet: bool,
) -> Aircraft:
    last = rotation.came_on
    ready = due_in(last) + turn_after(last, turns) * _MINUTE if last else now
    return Aircraft.model_validate(
        {
            "id": name,
            "start_airport": first.origin,
            **({"fleet": first.fleet} if names_fleet else {}),
            **({"available_from": ready} if ready > now and not has_left(first) else {}),
            **({} if rotation.tail else {"assumed": True}),
        }
    )


def _account(
    day: LiveDay,
    legs: Mapping[str, Leg],
    rotations: Sequence[LiveRotation],
    assumed_landings: int,
    notes: Notes,
) -> None:
    routed = [(legs[key], one.tail) for one in rotations for key in one.flights]
    ahead = sum(not has_left(leg) for leg, _ in routed)
    if not ahead:
        notes.warnings.append("No flight is still to leave. --days 2 adds the next day")
    elif not day.is_export:
        notes.assume(
            f"The records don't show which tails were planned for the {counted(ahead, 'flight')} "
            "still to leave, so the current plan is first in, first out by the timetable",
            "An export with no actual time after --now keeps its tails",
        )
    if guessed := sum(
        (day.is_export or has_left(leg)) and (not tail or leg.aircraft != tail)
        for leg, tail in routed
    ):
        notes.assume(
            f"Chose an aircraft for {counted(guessed, 'flight')} with no tail, or one that is at "
            "another airport"
        )
    on_file = {leg.aircraft for leg, _ in routed}
    if rested := sum(one.tail is not None and one.tail not in on_file for one in rotations):
        notes.assume(
            f"Placed {counted(rested, 'tail')} with no flight so far where the last one on record "
            "ended"
        )
    if added := sum(one.tail is None for one in rotations):
        notes.assume(f"Added {added:,} aircraft where no known tail is there for a departure")
    if not day.is_export and (cancelled := len(legs) - len(routed)):
        notes.assume(
            "A cancellation is taken to be known an hour after the flight was due out, which holds "
            f"for {counted(cancelled, 'flight')}"
        )
    if assumed_landings:
        notes.assume(
            f"Took {counted(assumed_landings, 'flight')} with no arrival on record, such as a "
            "diverted one, to have reached the destination in the block time"
        )
