"""The aircraft of a request: the file's own tails, or a number that are free to start anywhere."""

from drar.formats.assembly.free_aircraft import FleetSizes, fewest_by_fleet, free_aircraft
from drar.formats.assembly.maintenance import SlotPlacer
from drar.formats.assembly.notes import Notes
from drar.formats.assembly.plan import Plan
from drar.formats.faults import FileError
from drar.phrases import listed
from drar.request import Aircraft


def aircraft_fields(
    plan: Plan, count: int | None, placer: SlotPlacer | None, notes: Notes
) -> dict[str, object]:
    """The request's `aircraft`, with their slots, and its `current_routes` if it has any."""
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
        named = placer.on_free_aircraft() if placer else []
        fields = {"aircraft": free_aircraft(_sizes(plan, named, count, notes), named)}
    notes.warnings.extend(placer.warnings() if placer else [])
    return fields


def _sizes(plan: Plan, named: list[Aircraft], count: int | None, notes: Notes) -> FleetSizes:
    """`count` aircraft if that is enough, or with no count the fewest."""
    sizes = fewest_by_fleet(plan, named)
    needed = sum(sizes.values())
    turns = "the given turns" if plan.turn_times else f"turns of {plan.min_turn_minutes:g} minutes"
    rules = f"{turns} and the slots" if named else turns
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
