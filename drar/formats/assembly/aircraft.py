"""The aircraft of a request: the file's own tails, or a number that are free to start anywhere."""

from collections import Counter

from drar.formats.assembly.free_aircraft import FleetSizes, fewest_by_fleet, free_aircraft
from drar.formats.assembly.maintenance import SlotPlacer
from drar.formats.assembly.notes import Notes
from drar.formats.assembly.plan import Plan
from drar.formats.assembly.tail_attributes import Outfitter
from drar.formats.values.codes import tail_key
from drar.formats.values.unset import given
from drar.wording.phrases import listed
from drar_documents.imports.files import FileError
from drar_documents.request import Aircraft, Route


def aircraft_fields(
    plan: Plan,
    count: int | None,
    placer: SlotPlacer | None,
    with_tasks: list[Aircraft],
    outfitter: Outfitter,
    notes: Notes,
) -> dict[str, object]:
    """The request's `aircraft`, with their slots, and its `current_routes` if it has any.

    The table of tails flies a schedule that names none, unless there is a `count`. There, a tail
    with a slot or a task is one of the aircraft.
    """
    if count is None:
        notes.extend(plan.route_notes)
    elif plan.tails:
        notes.warnings.append(
            "--aircraft replaces the file's tails, so there are no current routes"
        )
    fields: dict[str, object]
    if plan.tails and count is None:
        tails = placer.on_own_tails() if placer else plan.tails
        fields = {"aircraft": tails, "current_routes": plan.routes}
    else:
        named = placer.on_free_aircraft(outfitter.grounded()) if placer else []
        with_slots = {tail_key(tail.id) for tail in named}
        named += [tail for tail in with_tasks if tail_key(tail.id) not in with_slots]
        if (roster := outfitter.roster()) and count is None:
            fields = _on_roster(plan, named, roster, notes)
        else:
            fields = _on_onward_flights(plan, named, count, notes)
            fields = fields or _free(plan, named, count, notes)
    notes.warnings.extend(placer.warnings() if placer else [])
    return fields


def _on_roster(
    plan: Plan, with_work: list[Aircraft], roster: list[Aircraft], notes: Notes
) -> dict[str, object]:
    by_key = {tail_key(tail.id): tail for tail in roster}
    for tail in with_work:
        own = by_key.get(key := tail_key(tail.id), tail)
        by_key[key] = own.model_copy(update=given(maintenance=tail.maintenance))
    named = list(by_key.values())
    aircraft = free_aircraft(fewest_by_fleet(plan, named), named)
    added = [tail.model_copy(update={"assumed": True}) for tail in aircraft[len(named) :]]
    more = f", and {len(added)} more that it needs" if added else ""
    where = "where it has them" if any(tail.start_airport for tail in named) else "anywhere"
    notes.assume(
        f"The schedule has no tails, so it gets the {len(named)} of the fleet table{more}, to "
        f"start {where}"
    )
    if plan.onward_routes:
        notes.warnings.append(
            "The onward flights don't say which tail flies them, so there are no current routes"
        )
    return {"aircraft": named + added}


def _free(plan: Plan, named: list[Aircraft], count: int | None, notes: Notes) -> dict[str, object]:
    sizes = _sizes(plan, named, count, notes)
    is_bare_count = len(sizes) == 1 and not named
    return {"aircraft": sum(sizes.values()) if is_bare_count else free_aircraft(sizes, named)}


def _on_onward_flights(
    plan: Plan, named: list[Aircraft], count: int | None, notes: Notes
) -> dict[str, object]:
    """An aircraft for each of the routes that the schedule gives. Empty if there are none."""
    if not (needed := len(plan.onward_routes)):
        return {}
    if named or (count is not None and count < needed):
        why = "don't say which tail has a slot or a task" if named else f"need {needed} aircraft"
        notes.warnings.append(f"The onward flights {why}, so there are no current routes")
        return {}
    fleet_of = {flight.id: flight.fleet for flight in plan.flights}
    routes = sorted(plan.onward_routes, key=lambda route: fleet_of[route[0]] or "")
    sizes = dict(Counter(fleet_of[route[0]] for route in routes))
    aircraft = free_aircraft(sizes if count is None else _sizes(plan, named, count, notes))
    notes.assume(
        f"The schedule has no tails, so its onward flights give the current plan, on {needed} "
        "aircraft. A leg that none leads to takes the aircraft that came first"
    )
    pairs = zip(aircraft, routes, strict=False)
    current = [Route(aircraft=one.id, flights=route) for one, route in pairs]
    return {"aircraft": aircraft, "current_routes": current}


def _sizes(plan: Plan, named: list[Aircraft], count: int | None, notes: Notes) -> FleetSizes:
    """`count` aircraft if that is enough, or with no count the fewest."""
    sizes = fewest_by_fleet(plan, named)
    needed = sum(sizes.values())
    turns = "the given turns" if plan.turn_times else f"turns of {plan.min_turn_minutes:g} minutes"
    rules = f"{turns} and the slots" if any(one.maintenance for one in named) else turns
    if count is None:
        each = listed(f"{size} of fleet {fleet}" for fleet, size in sizes.items())
        advice = "Set the real number with --aircraft"
        notes.assume(
            f"The schedule has no tails, so it gets the fewest aircraft that can fly it: {needed}, "
            f"with {rules}",
            f"That is {each}. {advice} and --fleet" if len(sizes) > 1 else advice,
        )
        if any(len(aircraft.maintenance) > 1 for aircraft in named):
            notes.warnings.append(
                "A tail has several slots, so keeping them all may take more aircraft"
            )
        return sizes
    if len(sizes) > 1:
        raise FileError(
            f"--aircraft: one number can't be shared among fleets {listed(map(str, sizes))}. "
            "Choose one with --fleet, or leave --aircraft out"
        )
    if count < needed:
        raise FileError(
            f"--aircraft: the schedule needs {needed} with {rules}. Raise --aircraft or lower "
            "--min-turn"
        )
    return dict.fromkeys(sizes, count)
