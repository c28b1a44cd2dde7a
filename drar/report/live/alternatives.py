"""A live plan beside its alternatives, each counted in the same way."""

from collections.abc import Iterator
from typing import NamedTuple

from drar.problem.plan import whole_plan_of
from drar.report.live.day import Day
from drar_documents.request import WholePlan
from drar_documents.result import Alternative, Result


class Side(NamedTuple):
    title: str
    measured: Result | Alternative
    changes: int
    cancelled: list[str]
    """Of the flights that the current plan would still fly, like the next."""
    moved: dict[str, str]
    """By flight: its new aircraft."""
    ferries: int


def sides_of(day: Day) -> Iterator[Side]:
    result, others = day.result, day.result.alternatives
    if not others:
        return
    is_cheapest = all(result.objective <= each.objective for each in others)
    title = "Advised: least cost" if is_cheapest else "Advised"
    yield _side(day, title, result, whole_plan_of(result), len(result.changes or ()))
    for each in others:
        side = _side(day, title_of(each), each, each.plan, each.changes)
        is_whole = each.aim == "fewest_cancellations" and not side.cancelled
        yield side._replace(title="No cancellation") if is_whole else side


def title_of(alternative: Alternative) -> str:
    return alternative.aim.replace("_", " ").capitalize()


def _side(
    day: Day, title: str, measured: Result | Alternative, plan: WholePlan, changes: int
) -> Side:
    tails = {name: route.aircraft for route in plan.routes for name in route.flights}
    planned = {
        leg.flight.id: leg.current_aircraft
        for leg in sorted(day.flights, key=lambda leg: leg.flight.departure)
        if leg.current_aircraft and not day.is_called_off(leg.flight)
    }
    return Side(
        title,
        measured,
        changes,
        cancelled=[name for name in planned if name not in tails],
        moved={name: tails[name] for name, was in planned.items() if tails.get(name, was) != was},
        ferries=sum(not ferry.continues for ferry in plan.ferries),
    )
