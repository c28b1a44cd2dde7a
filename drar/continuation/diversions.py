"""A diverted flight is dropped like any that has left, so its way onward must become a flight."""

from drar.problem.plan import whole_plan_of
from drar.problem.recovery.events import with_diversions, with_ferries
from drar.problem.recovery.ferries import Ferrying
from drar_documents.request import Flight, Request, Route
from drar_documents.result import Result


def with_ways_onward_listed(parent: Request, result: Result) -> tuple[Request, Result]:
    """Both as if the request had had those flights, and the diverted ones' real destinations."""
    parent, onward = with_diversions(parent, Ferrying(parent.ferries, parent.flights))
    if not onward:
        return parent, result
    flights = [
        Flight(**each.model_dump(include=set(Flight.model_fields), exclude_defaults=True))
        for each in parent.flights
    ]
    plan, risks = whole_plan_of(result), {each.id: each for each in result.flights}
    flown = {each.id: each for each in result.ferries if each.continues}
    for name, leg in ((name, leg) for name, leg in onward.items() if leg not in risks):
        own = flown.get(leg)
        changes = {
            "id": leg,
            "aircraft": own and own.aircraft,
            "expected_departure": own and own.departure,
            "expected_arrival": own and own.arrival,
        }
        risks[leg] = risks[name].model_copy(update=changes)
    routes = [
        Route(aircraft=name, flights=[leg for leg in legs if leg in risks])
        for name, legs in with_ferries(plan).items()
    ]
    ferries = [each for each in result.ferries if not each.continues]
    parts: dict[str, object] = {"routes": routes, "ferries": ferries}
    parts |= {"plan": plan.model_copy(update=parts), "flights": list(risks.values())}
    return parent.model_copy(update={"flights": flights}), result.model_copy(update=parts)
