"""From the chosen legs to a request's flights, tails and current routes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from drar.formats.assembly.fleets import one_fleet_per_tail, with_unknown_fleet
from drar.formats.assembly.links import Links, find_links
from drar.formats.assembly.min_turn import turn_shown_by, with_own_short_turns
from drar.formats.assembly.names import by_flight_id, unused_names
from drar.formats.assembly.notes import Notes
from drar.formats.assembly.route_notes import note_bridges, route_notes
from drar.formats.rules.slots import Slot
from drar.formats.values.codes import tail_key
from drar.problem.turns import TurnTable
from drar.tails.bridges import Stay
from drar.tails.leg import UNKNOWN_FLEET, Leg
from drar.tails.naming import Rotation
from drar.tails.recorded import by_tail, departure_order
from drar.tails.routing import route_tails
from drar.wording.phrases import counted
from drar_documents.request import Aircraft, Flight, Route, TurnTime


@dataclass(frozen=True, slots=True)
class Plan:
    """What is to be flown, and how the file's tails can fly it."""

    flights: list[Flight]
    tails: list[Aircraft]
    routes: list[Route]
    """One for each of `tails`, and breaking no rule. Both are empty if the file names no tail."""
    through: list[tuple[str, str]]
    """Pairs of flight ids that must stay on one aircraft."""
    onward_routes: list[list[str]]
    """The flight ids of each aircraft, if a schedule with no tails names onward flights."""
    min_turn_minutes: float
    turn_times: list[TurnTime]
    legs: dict[str, Leg]
    """The leg behind each flight id."""
    notes: Notes
    """On the flights and turns."""
    route_notes: Notes
    """On `tails` and `routes`."""


def build_plan(
    legs: Iterable[Leg],
    min_turn_minutes: float | None = None,
    turn_times: Sequence[TurnTime] = (),
    *,
    slots: Sequence[Slot] = (),
    left_out: Iterable[Leg] = (),
) -> Plan:
    """Keeps each tail one aircraft. With no minimum turn given, it takes the one that they show.

    Assumed flights keep clear of `slots`. If `legs` are one fleet's, `left_out` are the others of
    the same days: one with neither tail nor fleet is flown if it closes a gap.
    """
    notes = Notes()
    given = sorted(dict.fromkeys(legs), key=departure_order)
    given = with_unknown_fleet(one_fleet_per_tail(given, notes.warnings), notes)
    turns_are_given = min_turn_minutes is not None or bool(turn_times)
    if min_turn_minutes is None:
        min_turn_minutes = turn_shown_by(given, turn_times, notes)
        given = with_own_short_turns(given, min_turn_minutes, turn_times, notes)
    turns = TurnTable(min_turn_minutes, turn_times)
    unclaimed = [leg for leg in left_out if not (leg.aircraft or leg.fleet)]
    recorded = by_tail(given)
    links = Links(given, {}, []) if recorded else find_links(given, turns, turns_are_given, notes)
    given = links.legs
    rotations = route_tails(given, turns, _stays(given, slots), unclaimed) if recorded else []
    flown = sorted([leg for one in rotations for leg in one.legs] or given, key=departure_order)
    note_bridges(flown, notes)
    if taken := sum(not leg.assumed for leg in flown) - len(given):
        notes.assume(
            f"Took {counted(taken, 'flight')} with no fleet or tail to be of this fleet, whose "
            "tails' legs connect through them"
        )

    by_id = by_flight_id(flown)
    ids = {leg: key for key, leg in by_id.items()}
    named = _named(rotations)
    several_fleets = len({leg.fleet for leg in flown}) > 1
    fleets_matter = several_fleets or any(entry.fleet for entry in turn_times)
    # Any swap of an aircraft of unknown type might put the wrong type on a leg.
    pins = {
        leg: name
        for name, own in named.items()
        for leg in own
        if several_fleets and leg.fleet == UNKNOWN_FLEET
    }
    return Plan(
        flights=[flight_of(key, leg, fleets_matter, pins.get(leg)) for key, leg in by_id.items()],
        tails=[_aircraft(name, own, recorded, fleets_matter) for name, own in named.items()],
        routes=[Route(aircraft=name, flights=[ids[leg] for leg in named[name]]) for name in named],
        through=[(ids[leg], ids[after]) for leg, after in links.through.items()],
        onward_routes=[[ids[leg] for leg in own] for own in links.rotations],
        min_turn_minutes=min_turn_minutes,
        turn_times=list(turn_times),
        legs=by_id,
        notes=notes,
        route_notes=route_notes(rotations, turns),
    )


def _named(rotations: Sequence[Rotation]) -> dict[str, list[Leg]]:
    """The tails by name, then the added aircraft."""
    tails = {one.tail: one.legs for one in rotations if one.tail}
    added = (one.legs for one in rotations if not one.tail)
    names = unused_names("ASSUMED", tails)
    return {tail: tails[tail] for tail in sorted(tails)} | dict(zip(names, added, strict=False))


def flight_of(flight_id: str, leg: Leg, names_fleet: bool, pin: str | None) -> Flight:
    terms = leg.terms._asdict() if leg.terms else {}
    # What is left unset stays out of the request's JSON.
    return Flight.model_validate(
        {
            "id": flight_id,
            "number": leg.number,
            "origin": leg.origin,
            "destination": leg.destination,
            "departure": leg.departure,
            "arrival": leg.arrival,
            **({"fleet": leg.fleet} if names_fleet else {}),
            **({"allowed_aircraft": [pin]} if pin else {}),
            **({} if leg.turn_minutes is None else {"turn_minutes": leg.turn_minutes}),
            **{name: value for name, value in terms.items() if value not in (None, ())},
            **({"assumed": True} if leg.assumed else {}),
        }
    )


def _aircraft(
    name: str, route: Sequence[Leg], recorded: Mapping[str, Sequence[Leg]], names_fleet: bool
) -> Aircraft:
    first = (route or recorded[name])[0]
    return Aircraft.model_validate(
        {
            "id": name,
            "start_airport": first.origin,
            **({"fleet": first.fleet} if names_fleet else {}),
            **({} if name in recorded else {"assumed": True}),
        }
    )


def _stays(legs: Sequence[Leg], slots: Sequence[Slot]) -> dict[str, list[Stay]]:
    """Each tail's slots, under the schedule's spelling of it."""
    stays: dict[str, list[Stay]] = {}
    for slot in slots:
        stays.setdefault(tail_key(slot.tail), []).append(Stay(slot.airport, slot.start, slot.end))
    return {leg.aircraft: stays.get(tail_key(leg.aircraft), []) for leg in legs if leg.aircraft}
