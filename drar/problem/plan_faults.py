"""What keeps a request's plans from being read. A rule that a plan breaks is no such fault."""

from collections.abc import Iterator

from drar.problem.aircraft import aircraft_names
from drar.problem.clock import seconds
from drar.problem.live.feed import diversions, onward_id
from drar.problem.plan import task_numbers
from drar.problem.references import Reference, repeats, unknown
from drar_documents.errors import Fault, fault_at, first_worded, quoted
from drar_documents.request import PlacedCheck, PlacedTask, Request, Route, WholePlan


def plan_faults(request: Request) -> Iterator[Fault]:
    flights = {flight.id for flight in request.flights}
    if request.current_routes is not None:
        yield from _route_faults(request.current_routes, flights, "current_routes")
        if request.current_plan:
            message = "Give current_plan or current_routes, and not both"
            yield fault_at("one_of", message, "current_plan")
    for field in ("current_plan", "proposed_plan"):
        if plan := getattr(request, field):
            yield from _route_faults(plan.routes, flights, field, "routes")
            yield from _aircraft_faults(request, plan, field)
            yield from _shift_faults(request, plan, flights, field)
            yield from _check_faults(request, plan, flights, field)
            yield from _cancellation_faults(request, plan, flights, field)


def _route_faults(routes: list[Route], flights: set[str], *path: str) -> Iterator[Fault]:
    yield from repeats((route.aircraft for route in routes), path, "aircraft")
    flown: Iterator[Reference] = (
        ((*path, index, "flights", place), flight)
        for index, route in enumerate(routes)
        for place, flight in enumerate(route.flights)
    )
    yield from unknown(flown, flights, "unknown_flight", "flight")


def _aircraft_faults(request: Request, plan: WholePlan, field: str) -> Iterator[Fault]:
    # The current plan may have the route of an aircraft that is gone, which breaks a rule.
    routes = plan.routes if field == "proposed_plan" else []
    named = [((field, "routes", n, "aircraft"), each.aircraft) for n, each in enumerate(routes)]
    named += [
        ((field, "checks", n, "aircraft"), each.aircraft)
        for n, each in enumerate(plan.checks or ())
    ]
    return unknown(named, set(aircraft_names(request)), "unknown_aircraft", "aircraft")


def _shift_faults(
    request: Request, plan: WholePlan, flights: set[str], field: str
) -> Iterator[Fault]:
    named = (((field, "shifts", flight), flight) for flight in plan.shifts)
    yield from unknown(named, flights, "unknown_flight", "flight")
    why = "a live plan has waits in place of shifts" if request.live else "retiming is not given"
    yield from first_worded(
        (flight for flight, shift in plan.shifts.items() if shift and not request.retiming),
        lambda flight: fault_at(
            "unsupported", f"Flight {quoted(flight)} is moved, but {why}", field, "shifts", flight
        ),
    )


def _check_faults(
    request: Request, plan: WholePlan, flights: set[str], field: str
) -> Iterator[Fault]:
    checks = list(enumerate(plan.checks or ()))
    named = (((field, "checks", n, "check"), each.check) for n, each in checks)
    yield from unknown(named, {check.id for check in request.checks}, "unknown_check", "check")
    named = (((field, "checks", n, "hangar"), each.hangar) for n, each in checks if each.hangar)
    yield from unknown(named, {hangar.id for hangar in request.hangars}, "unknown_hangar", "hangar")
    tasks = task_numbers(request)
    strange = (n for n, each in enumerate(plan.tasks) if (each.aircraft, each.task) not in tasks)
    named = (((field, "tasks", n, "task"), plan.tasks[n].task) for n in strange)
    yield from unknown(named, set(), "unknown_task", "task of that aircraft")
    work: list[tuple[tuple[str | int, ...], PlacedCheck | PlacedTask]] = [
        *(((field, "checks", n), each) for n, each in checks),
        *(((field, "tasks", n), each) for n, each in enumerate(plan.tasks)),
    ]
    held = (((*path, "held_flight"), each.held_flight) for path, each in work if each.held_flight)
    ferries = {ferry.id for ferry in plan.ferries}
    yield from unknown(held, flights | ferries, "unknown_flight", "flight")
    for path, each in work:
        if seconds(each.end) <= seconds(each.start):
            message = f"The check ends at {each.end.isoformat()}, which is not after its start"
            yield fault_at("ends_before_start", message, *path, "end")


def _cancellation_faults(
    request: Request, plan: WholePlan, flights: set[str], field: str
) -> Iterator[Fault]:
    if plan.cancelled is None:
        return
    path = field, "cancelled"
    named = (((*path, n), flight) for n, flight in enumerate(plan.cancelled))
    onward = set(map(onward_id, diversions(request)))
    yield from unknown(named, flights | onward, "unknown_flight", "flight")
    yield from repeats(plan.cancelled, path)
    flown_by = {flight: route.aircraft for route in plan.routes for flight in route.flights}
    flown_by |= {ferry.id: ferry.aircraft for ferry in plan.ferries}
    for n, flight in enumerate(plan.cancelled):
        if name := flown_by.get(flight):
            message = f"Flight {quoted(flight)} is cancelled, but in the route of {quoted(name)}"
            yield fault_at("cancelled_but_flown", message, *path, n)
    accounted = {*flown_by, *plan.cancelled}
    yield from first_worded(
        (flight.id for flight in request.flights if flight.id not in accounted),
        lambda flight: fault_at(
            "missing", f"Flight {quoted(flight)} is in no route, so it must be listed here", *path
        ),
    )
