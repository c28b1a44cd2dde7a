"""How many aircraft a plan leaves where they are wanted at its end."""

from collections import defaultdict
from collections.abc import Iterator

from drar.problem.maintenance.whereabouts import last_airport
from drar.problem.plan import Routing
from drar.problem.schedule import Schedule
from drar_documents.errors import Fault, fault_at, quoted
from drar_documents.request import Aircraft, EndPosition
from drar_documents.result import EndCount


def end_counts(schedule: Schedule, routes: Routing) -> list[EndCount]:
    there = defaultdict(list)
    for tail in schedule.aircraft if schedule.end_positions else ():
        there[last_airport(schedule, tail, routes.get(tail.id, ()))].append(tail)
    return [
        _counted(each, sum(counts_for(each, tail) for tail in there[each.airport]))
        for each in schedule.end_positions
    ]


def counts_for(position: EndPosition, tail: Aircraft) -> bool:
    is_equipped = all(need in tail.capabilities for need in position.requires)
    return position.fleet in (None, tail.fleet) and is_equipped


def best_end_counts(schedule: Schedule) -> list[EndCount]:
    """No plan that keeps the rules does better at any of them, as counting shows."""
    return [_counted(each, _most_present(schedule, each)) for each in schedule.end_positions]


def shortage_cost(schedule: Schedule, counts: list[EndCount]) -> float:
    """In money."""
    pairs = zip(schedule.end_positions, counts, strict=True)
    return sum(count.short * (position.cost or 0.0) for position, count in pairs)


def end_position_faults(schedule: Schedule, counts: list[EndCount]) -> Iterator[Fault]:
    for number, (position, count) in enumerate(zip(schedule.end_positions, counts, strict=True)):
        if count.short and position.cost is None:
            kind = f"{quoted(position.fleet)} aircraft" if position.fleet else "aircraft"
            message = (
                f"{position.count} {kind} must end at {quoted(position.airport)}, but no more than "
                f"{count.present} do"
            )
            yield fault_at("end_position_short", message, "end_positions", number)


def _counted(position: EndPosition, present: int) -> EndCount:
    short = max(position.count - present, 0)
    return EndCount(**position.model_dump(exclude={"cost"}), present=present, short=short)


def _most_present(schedule: Schedule, position: EndPosition) -> int:
    own = [tail for tail in schedule.aircraft if counts_for(position, tail)]
    if schedule.live or position.requires:
        return len(own)
    fleets, is_all = {None, *(tail.fleet for tail in own)}, len(own) == len(schedule.aircraft)
    most = sum(tail.start_airport in (None, position.airport) for tail in own)
    for flight in schedule.flights:
        if flight.fleet in fleets:
            most += flight.destination == position.airport
            most -= flight.origin == position.airport and (is_all or flight.fleet is not None)
    return max(min(most, len(own)), 0)
