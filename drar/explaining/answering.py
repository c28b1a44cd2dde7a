"""From a question on a result to its explanation."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from drar.delays.scenarios import optimised_scenarios
from drar.explaining.forcing import forced
from drar.explaining.objections import objections
from drar.operations import compile_kernels
from drar.problem.baselines import GivenPlans
from drar.problem.plan import Plan, aircraft_by_flight, whole_plan_of
from drar.problem.recovery.deciding import decided
from drar.problem.rules import route_violations, violations
from drar.problem.schedule import Schedule
from drar.problem.scheduling import schedule_of
from drar.risk.assessment import Assessor
from drar.risk.objective import Objective
from drar.risk.padding import padded
from drar.risk.swaps import swaps_between
from drar.runtime.signals import holding_interrupts
from drar.wording.phrases import counted
from drar_documents.errors import Fault, InvalidRequestError, fault_at, quoted
from drar_documents.request import Request, Route
from drar_documents.result import Explanation, Money, Question, Result, Terms

_MOST_RULES = 5


@holding_interrupts()
def explain(request: Request, result: Result, question: Question) -> Explanation:
    """The result must be this request's."""
    if faults := list(_unknown_names(result, question)):
        raise InvalidRequestError(faults)
    flight, name = question.flight, question.aircraft
    answer = partial(Explanation, flight=flight, aircraft=name)
    if any(each.id == flight and each.aircraft == name for each in result.flights):
        return answer(verdict="already", summary=f"{name} flies {flight} in the whole plan.")
    schedule = schedule_of(request.model_copy(update={"proposed_plan": whole_plan_of(result)}))
    if name not in schedule.aircraft_by_id:
        message = f"Aircraft {quoted(name)} is one of more than there are flights. Ask of another"
        raise InvalidRequestError([fault_at("unknown_aircraft", message, "aircraft")])
    j = [each.id for each in schedule.flights].index(flight)
    number = list(schedule.aircraft_by_id).index(name)
    if rules := objections(schedule, j, number):
        summary = f"{name} can't fly {flight}. {rules[0].message}."
        return answer(verdict="ruled_out", summary=summary, rules=rules)

    compile_kernels()
    plan = GivenPlans(schedule).proposed
    assert plan
    objective = Objective.of(request.model, padded(optimised_scenarios(request), schedule))
    other = forced(schedule, objective, plan, result.objective, j, name)
    if j not in other.routes[name]:
        origin = schedule.flights[j].origin
        summary = f"No swaps were found that have {name} ready at {origin} for {flight}."
        own = _in_the_way(schedule, plan, j, number)
        return answer(verdict="not_found", summary=summary, rules=own[:_MOST_RULES])
    attempts = _only_for(name, plan, other), other
    broken, other = min(
        ((_new_faults(schedule, each, result), each) for each in attempts), key=lambda e: len(e[0])
    )
    if any(fault.code != "too_many_changes" for fault in broken):
        summary = (
            f"The nearest swaps that let {name} fly {flight} break a rule. {broken[0].message}."
        )
        return answer(verdict="not_found", summary=summary, rules=broken[:_MOST_RULES])
    assessor = Assessor(schedule, objective, None, request.costs.currency)
    return _priced(assessor, plan, other, question, broken)


def _unknown_names(result: Result, question: Question) -> Iterator[Fault]:
    if all(each.id != question.flight for each in result.flights):
        message = f"The job has no flight {quoted(question.flight)}"
        yield fault_at("unknown_flight", message, "flight")
    if all(each.aircraft != question.aircraft for each in result.routes):
        message = f"The job has no aircraft {quoted(question.aircraft)}"
        yield fault_at("unknown_aircraft", message, "aircraft")


def _only_for(aircraft: str, plan: Plan, other: Plan) -> Plan:
    """Without the changes of aircraft that trade no flights with this one, even through others."""
    was, now = aircraft_by_flight(plan.routes), aircraft_by_flight(other.routes)
    trades = [{name, now[j]} for j, name in was.items() if now.get(j, name) != name]
    own = {aircraft}
    while more := set().union(*(pair for pair in trades if pair & own)) - own:
        own |= more
    routes = plan.routes | {name: other.routes[name] for name in own}
    visits = {**plan.visits, **{name: other.visits.get(name, ()) for name in own}}
    return replace(other, routes=routes, visits=visits).in_order(routes)


def _new_faults(schedule: Schedule, plan: Plan, result: Result) -> list[Fault]:
    known = {(fault.code, fault.pointer) for fault in result.violations}
    return [each for each in violations(schedule, plan) if (each.code, each.pointer) not in known]


def _in_the_way(schedule: Schedule, plan: Plan, j: int, number: int) -> list[Fault]:
    """Of simply putting the flight among the aircraft's own."""
    flown, name = decided(schedule, plan).moved(plan.shifts), schedule.aircraft[number].id
    route = sorted([*plan.routes[name], j], key=flown.departure.__getitem__)
    flight = quoted(schedule.flights[j].id)
    return [each for each in route_violations(flown, number, route, ()) if flight in each.message]


def _priced(
    assessor: Assessor, plan: Plan, other: Plan, question: Question, over_limit: list[Fault]
) -> Explanation:
    schedule = assessor.schedule
    before, after = assessor.assess(plan), assessor.assess(other)
    own, theirs = (
        {name: [j for j in route if j < schedule.listed] for name, route in each.routes.items()}
        for each in (plan, other)
    )
    swaps = swaps_between(schedule.moved(plan.shifts), own, theirs)
    ids, flown = [flight.id for flight in schedule.flights], aircraft_by_flight(theirs)
    cancelled = [ids[j] for j in sorted(aircraft_by_flight(own)) if j not in flown]
    cost, rise = assessor.extra_cost(after, before), after.objective - before.objective
    summary = f"{question.aircraft} can fly {question.flight} with {counted(len(swaps), 'swap')}"
    summary += f" and {counted(len(cancelled), 'cancellation')}" if cancelled else ""
    summary += f". That {_price_words(cost, rise)}."
    summary += f" But then {over_limit[0].message}." if over_limit else ""
    return Explanation(
        flight=question.flight,
        aircraft=question.aircraft,
        verdict="possible",
        summary=summary,
        rules=over_limit,
        swaps=swaps,
        routes=[
            Route(aircraft=name, flights=[ids[j] for j in route])
            for name, route in theirs.items()
            if route != own.get(name)
        ],
        cancelled=cancelled,
        objective=rise,
        terms=Terms(**{name: now - getattr(before.terms, name) for name, now in after.terms}),
        cost=cost,
        mean_propagated_delay=after.risk.mean_propagated_delay - before.risk.mean_propagated_delay,
    )


def _price_words(cost: Money | None, minutes: float) -> str:
    rise = round(cost.total) if cost else round(minutes, 1)
    size = f"{abs(rise):,} {(cost.currency or '') if cost else 'minutes'}".strip()
    return f"{'costs' if rise > 0 else 'saves'} {size}" if rise else "costs nothing"
