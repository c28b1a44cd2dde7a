"""Accepts or rejects one action of a live result, or accepts one of its alternatives."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from drar.patching.choosing.rules import Patch, refusal
from drar.patching.revising import Document
from drar.problem.baselines import GivenPlans
from drar.problem.maintenance.status import MaintenanceStatus
from drar.problem.people.seating import seated
from drar.problem.plan import whole_plan_of
from drar.problem.recovery.deciding import decided
from drar.problem.recovery.writing import Recovery
from drar.problem.scheduling import schedule_of
from drar.problem.writing import written
from drar.risk.actions import aircraft_of, flown_once
from drar.risk.bundles import Contrast
from drar_documents.request import Request
from drar_documents.request.whole import current_plan_of
from drar_documents.result import Action, Alternative, Result


def accepting_action(request: Request, result: Result, action: Action) -> Document:
    """Its swaps become pins, its cancellations facts, and its holds earliest times."""
    schedule = schedule_of(request.model_copy(update={"proposed_plan": whole_plan_of(result)}))
    given, aircraft = GivenPlans(schedule), set(aircraft_of(action))
    assert given.current
    assert given.proposed
    contrast = Contrast(schedule, flown_once(given.current), given.proposed)
    ids = schedule.people.itineraries.ids
    own = {number for number, name in enumerate(ids) if name in action.itineraries}
    others = (b for b in contrast.bundles if not (b.aircraft & aircraft or b.itineraries & own))
    plan = contrast.without(others)
    # Those whom doing nothing would strand may travel once the action is done.
    assert schedule.current_draft
    chosen = {*given.proposed.rebookings, *schedule.current_draft.plan.rebookings}
    parties = tuple(party for party in plan.rebookings if party in chosen)
    plan = seated(schedule, replace(plan, rebookings=parties))
    status = MaintenanceStatus(decided(schedule, plan), plan)
    patch = Patch(request, written(schedule, status, Recovery(schedule, plan, None)))
    patch.spend(schedule.changes_in(plan.routes))
    for flight, name in _takeovers(result, action):
        patch.pin(flight, name)
    for flight in _cancelled(action):
        patch.part("live", "flights", flight)["cancelled"] = True
    listed = {flight.id for flight in request.flights}
    for hold in action.holds:
        if hold.until and hold.reason == "passengers" and hold.flight in listed:
            patch.part("live", "flights", hold.flight)["not_before"] = hold.until.isoformat()
    return patch.document


def can_be_rejected(action: Action) -> bool:
    """No rule of a request bars a rebooking, a place in a queue or another order of flights."""
    is_held = any(hold.until and hold.reason == "passengers" for hold in action.holds)
    is_ferried = any(not ferry.continues for ferry in action.ferries)
    return bool(action.flights or action.reserves or is_ferried or is_held)


def rejecting_action(request: Request, result: Result, action: Action) -> Document:
    """Its cancellations are barred, or else its swaps, or else its other decisions."""
    if not can_be_rejected(action):
        raise refusal("No rule can bar this action. Leave it undone")
    patch = _from_the_current_plan(request)
    if cancelled := _cancelled(action):
        patch.bar_cancelling(cancelled)
        return patch.document
    if action.flights:
        patch.bar(list(_takeovers(result, action)))
        return patch.document
    for call in action.reserves:
        patch.part("crews", "reserves")[call.reserve] = None
    if own := sum(not ferry.continues for ferry in action.ferries):
        every = sum(not ferry.continues for each in result.actions for ferry in each.ferries)
        patch.part("ferries")["most"] = every - own
    unheld = {each.id: each.current_expected_departure for each in result.flights}
    for hold in action.holds:
        if hold.reason == "passengers" and (time := unheld.get(hold.flight)):
            patch.part("live", "flights", hold.flight)["not_after"] = time.isoformat()
    return patch.document


def accepting_alternative(request: Request, result: Result, alternative: Alternative) -> Document:
    """It becomes the current plan, and must fly what the result would have cancelled."""
    patch = Patch(request, alternative.plan)
    patch.spend(alternative.changes)
    flown = {name for route in alternative.plan.routes for name in route.flights}
    if alternative.aim == "fewest_cancellations":
        patch.bar_cancelling(name for name in result.cancelled if name in flown)
    return patch.document


def _from_the_current_plan(request: Request) -> Patch:
    current = current_plan_of(request)
    assert current, "A live request has a current plan"
    return Patch(request, current)


def _cancelled(action: Action) -> set[str]:
    return {each.flight for each in action.flights if not each.aircraft}


def _takeovers(result: Result, action: Action) -> Iterator[tuple[str, str]]:
    """The first flight of each run that an aircraft takes from another. The rest stay free."""
    giver = {each.flight: each.current_aircraft or "" for each in action.flights}
    for route in result.routes:
        for before, flight in pairwise(["", *route.flights]):
            if flight in giver and giver.get(before) != giver[flight]:
                yield flight, route.aircraft
