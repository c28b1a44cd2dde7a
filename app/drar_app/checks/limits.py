"""Refuses a request that is too large, each time before the step that its size would strain."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from drar.delays.scenarios import evaluation_of, pooled_count
from drar.problem.schedule import named_fleets
from drar_app.settings import Limits
from drar_documents.errors import Fault, RequestError
from drar_documents.request import Request, listed_aircraft


class LimitError(RequestError):
    code = "limit_exceeded"


class Size(NamedTuple):
    pointer: str
    amount: float
    unit: str
    limit: str
    """The name of a field of `Limits`."""


def enforce(sizes: Iterable[Size], limits: Limits) -> None:
    if faults := faults_over(sizes, limits):
        raise LimitError(faults)


def faults_over(sizes: Iterable[Size], limits: Limits) -> list[Fault]:
    return [
        Fault(
            pointer=size.pointer,
            code=size.limit,
            message=f"{min(size.amount, 10**15):,} {size.unit}; the limit is {most:,} "
            f"(DRAR_{size.limit.upper()})",
        )
        for size in sizes
        if size.amount > (most := getattr(limits, size.limit))
    ]


def document_sizes(document: object) -> Iterator[Size]:
    """Of parsed JSON whose fields are not yet checked. One of the wrong type counts as nothing."""
    flights = len(_at(document, "/flights", list) or ())
    yield Size("/flights", flights, "flights", "max_flights")
    aircraft = _at(document, "/aircraft", (list, int, float)) or 0
    count = len(aircraft) if isinstance(aircraft, list) else aircraft
    yield Size("/aircraft", count, "aircraft", "max_aircraft")
    # A plan may be wrong about every flight, but it can't list ever more to be judged.
    yield from (size for size in _plan_sizes(document) if size.amount > 2 * flights)
    yield history_size(document, "/delays/history")
    for pointer in ("/delays/samples", "/evaluation/samples"):
        days = _longest(_at(document, pointer, dict))
        yield Size(pointer, days, "samples for a flight", "max_samples")
        yield Size(pointer, flights * days, "flights × samples", "max_sample_cells")
    for pointer, unit, limit in (
        ("/evaluation/scenarios", "scenarios", "max_evaluation_scenarios"),
        ("/solver/time_limit_seconds", "seconds", "max_time_limit_seconds"),
    ):
        yield Size(pointer, _at(document, pointer, (int, float)) or 0, unit, limit)


def history_size(document: object, pointer: str) -> Size:
    return Size(pointer, len(_at(document, pointer, list) or ()), "records", "max_history_records")


def solver_sizes(request: Request) -> Iterator[Size]:
    """What the solver's memory grows with, defaults included."""
    flights, days = len(request.flights), _longest(request.delays.samples)
    if history := request.delays.history:
        days = len({record.scheduled_departure.date() for record in history})
        pointer = "/delays/history_id" if request.delays.history_id else "/delays/history"
        yield Size(pointer, flights * days, "flights × days", "max_sample_cells")
    if (fleets := len(named_fleets(request))) > 1:
        cells = (flights + len(listed_aircraft(request))) * fleets
        yield Size("/aircraft", cells, "flights and aircraft × fleets", "max_sample_cells")
    evaluation = evaluation_of(request)
    held_out = (_longest(evaluation.samples) or evaluation.scenarios) if evaluation else 0
    scenarios = (pooled_count(request) if request.model.scenarios == "pooled" else days) + held_out
    unit = f"flights × scenarios, at {scenarios:,} optimised and held out"
    yield Size("/flights", flights * scenarios, unit, "max_scenario_cells")
    # Again, since a default may be over a limit that has been lowered.
    if request.evaluation is not None and request.evaluation.samples is None:
        yield Size("/evaluation/scenarios", held_out, "scenarios", "max_evaluation_scenarios")
    seconds = request.solver.time_limit_seconds
    yield Size("/solver/time_limit_seconds", seconds, "seconds", "max_time_limit_seconds")


def _plan_sizes(document: object) -> Iterator[Size]:
    plans = "/current_plan", "/proposed_plan"
    for pointer in ("/current_routes", *(f"{plan}/routes" for plan in plans)):
        routes = _at(document, pointer, list) or ()
        planned = sum(len(_at(route, "/flights", list) or ()) for route in routes)
        yield Size(pointer, planned, "flights in the routes", "max_flights")
    for plan in plans:
        for part in ("shifts", "checks", "holds", "cancelled"):
            pointer, unit = f"{plan}/{part}", "flights" if part == "cancelled" else part
            yield Size(
                pointer, len(_at(document, pointer, (list, dict)) or ()), unit, "max_flights"
            )


def _at(document: Any, pointer: str, kind: type | tuple[type, ...]) -> Any:
    for step in pointer.split("/")[1:]:
        document = document.get(step) if isinstance(document, dict) else None
    return document if isinstance(document, kind) else None


def _longest(samples: Any) -> int:
    lists = (days for days in (samples or {}).values() if isinstance(days, list))
    return max(map(len, lists), default=0)
