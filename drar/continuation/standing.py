"""What still stands after a cut: the rest of the plan, and of a live day."""

from collections.abc import Mapping, Sequence
from typing import Any

from drar.continuation.cut import Cut
from drar.patching.carrying import standing_checks, standing_shifts, standing_tasks
from drar.patching.recovering import with_standing_decisions
from drar.problem.plan import whole_plan_of
from drar_documents.request import Aircraft, FlightUpdate, Live, Request, WholePlan


def rest_of_plan(cut: Cut, aircraft: Sequence[Aircraft]) -> WholePlan:
    """What begins before its aircraft is ready is done, or has become a booked visit."""
    plan, ready = whole_plan_of(cut.result), {t.id: t.available_from or cut.time for t in aircraft}
    checks = [each for each in plan.checks or () if each.start >= ready[each.aircraft]]
    tasks = [each for each in plan.tasks if each.start >= ready[each.aircraft]]
    return WholePlan(
        routes=plan.routes,
        shifts=plan.shifts,
        checks=checks if checks or tasks else None,
        tasks=tasks,
        holds={name: time for name, time in (plan.holds or {}).items() if name in cut.to_come},
        ferries=[
            each.model_copy(update={"after": None}) if each.after in cut.flown else each
            for each in plan.ferries
            if each.id in cut.to_come
        ],
    )


def fitted_plan(
    plan: WholePlan, carried: Request, child: Request, given: Mapping[str, Any]
) -> WholePlan:
    """Without what the patch has overtaken since `carried`. It has `given` some parts itself.

    Unlike a revision's, the checks stay even if they don't suffice: they never do for new days.
    """
    assert carried.current_plan
    plan = with_standing_decisions(plan, carried.current_plan, carried, child, given)
    changes: dict[str, object] = {}
    if "shifts" not in given:
        changes["shifts"] = standing_shifts(plan, carried, child)
    if "checks" not in given and plan.checks:
        changes["checks"] = standing_checks(plan, child)
    if "tasks" not in given:
        changes["tasks"] = [] if plan.checks is None else standing_tasks(plan, child)
    return plan.model_copy(update=changes)


def rest_of_day(cut: Cut, is_wanted: bool) -> Live | None:
    """None once nothing of a live day bears on the rest, unless it `is_wanted` all the same."""
    if not (live := cut.parent.live):
        return Live(now=cut.time) if is_wanted else None
    remaining = {flight.id for flight in cut.parent.flights} - cut.gone
    updates = {
        name: update
        for name, update in cut.updates.items()
        if (name in remaining or name in cut.to_come) and _still_bears(update, cut)
    }
    outages = [outage for outage in live.outages if outage.end > cut.time]
    closures = [closure for closure in live.closures if closure.end > cut.time]
    is_disrupted = bool(remaining - cut.to_come.keys()) or any(
        leg.departure > leg.flight.departure for leg in cut.to_come.values()
    )
    rates = [rate for each in cut.parent.airports for rate in each.rates if rate.end > cut.time]
    if not any((is_wanted, is_disrupted, _has_recovery(cut), updates, outages, closures, rates)):
        return None
    changes = {"now": cut.time, "flights": updates, "outages": outages, "closures": closures}
    return live.model_copy(update=changes)


def _still_bears(update: FlightUpdate, cut: Cut) -> bool:
    return bool(update.not_after or (update.not_before and update.not_before > cut.time))


def _has_recovery(cut: Cut) -> bool:
    """Whether something is yet to come that only a live plan can have."""
    result = cut.result
    legs = [each.id for each in result.ferries]
    legs += [each.flight for own in (result.substitutions, result.reserves) for each in own]
    legs += [name for each in result.rebookings for name in each.flights]
    return not cut.to_come.keys().isdisjoint(legs)
