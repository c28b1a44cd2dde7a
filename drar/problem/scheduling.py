"""From a request to its schedule."""

from dataclasses import replace

from drar.problem.aircraft import aircraft_of
from drar.problem.airport_limits import AirportLimits
from drar.problem.live.building import with_situation
from drar.problem.maintenance.programme import Programme
from drar.problem.people.groups import groups_of
from drar.problem.people.roster import Roster
from drar.problem.people.whole import People
from drar.problem.plan import Draft, draft_of
from drar.problem.recovery.events import restated
from drar.problem.recovery.ferries import Ferrying
from drar.problem.retiming.options import with_windows
from drar.problem.schedule import Schedule
from drar.problem.turns import TurnTable
from drar_documents.request import Flight, ModelSettings, Request, WholePlan
from drar_documents.request.whole import current_plan_of


def schedule_of(request: Request) -> Schedule:
    """The request's fields must have been checked."""
    if request.live:
        return _live_schedule(request)
    schedule = _timetable(request)
    if not request.retiming:
        return schedule
    schedule = replace(schedule, limits=AirportLimits.of(request.airports))
    curfews = request.retiming.curfews + schedule.limits.curfews()
    rules = request.retiming.model_copy(update={"curfews": curfews})
    return with_windows(schedule, rules, strict=not request.solver.best_effort)


def _live_schedule(request: Request) -> Schedule:
    assert request.live
    ferrying = Ferrying(request.ferries, request.flights)
    request = restated(request, request.live, ferrying)
    assert request.live
    timetable = replace(
        _timetable(request),
        limits=AirportLimits.of(request.airports),
        ferrying=ferrying,
        substitutions={(each.fleet, each.by): each.cost or 0.0 for each in request.substitutions},
    )
    schedule = with_situation(timetable, request.live, request.model.cancel_penalty)
    if groups := groups_of(request, schedule):
        return replace(schedule, people=replace(schedule.people, groups=groups))
    return schedule


def _timetable(request: Request) -> Schedule:
    given = current_plan_of(request), request.proposed_plan
    drafts = [draft_of(request, plan) if plan else None for plan in given]
    people = People.of(request, drafts[0].plan.routes if drafts[0] else None)
    current, proposed = (
        _with_calls(request, draft, plan, people.roster) if draft and plan else None
        for draft, plan in zip(drafts, given, strict=True)
    )
    aircraft, surplus = aircraft_of(request)
    return Schedule(
        flights=[_with_penalty(flight, request.model) for flight in request.flights],
        aircraft=aircraft,
        turns=TurnTable(request.min_turn_minutes, request.turn_times),
        connections=request.connections,
        current=current.plan.routes if current else None,
        current_draft=current,
        proposed_draft=proposed,
        max_changes=request.model.max_changes,
        surplus=surplus,
        end_positions=request.end_positions,
        programme=Programme.of(request, aircraft),
        people=people,
    )


def _with_calls(request: Request, draft: Draft, given: WholePlan, roster: Roster) -> Draft:
    if not given.reserves:
        return draft
    index = {flight.id: j for j, flight in enumerate(request.flights)}
    return replace(draft, plan=replace(draft.plan, reserves=roster.calls(given.reserves, index)))


def _with_penalty(flight: Flight, model: ModelSettings) -> Flight:
    if flight.cancel_cost is None or not model.cost_per_delay_minute:
        return flight
    penalty = flight.cancel_cost / model.cost_per_delay_minute
    return flight.model_copy(update={"cancel_penalty": penalty})
