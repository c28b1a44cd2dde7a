"""The rules that a best effort breaks, in words and by flight."""

from collections import Counter, defaultdict

from drar.problem.aircraft import aircraft_names
from drar.wording.phrases import counted
from drar_documents.errors import Fault
from drar_documents.request import Request
from drar_documents.result import Result

_MAINTENANCE_RULES = {
    "check_overdue": "An aircraft flies past the limit of a check, and may not fly so",
    "task_overdue": "An aircraft lands after a task is due, and may not fly so",
    "check_misplaced": "A check or a task is at a place or time where it can't be done",
    "base_over_capacity": "A base has more checks of one kind under way than it has room for",
    "hangar_over_capacity": "A hangar holds more aircraft than it has bays",
    "reserve_short": "An aircraft ends where it can't be checked, with less left than its reserve, "
    "so the next plan may fail to bring it to a base in time",
    "end_position_short": "An airport ends with fewer aircraft than were asked for, "
    "so the next plan may lack them there",
}


def verdict(result: Result) -> str:
    """The result must break rules."""
    text = f"This plan breaks {counted(len(result.violations), 'rule')}"
    if count := unflown_count(result):
        text += f", and leaves {counted(count, 'flight')} without an aircraft"
    return f"{text}."


def reason(result: Result) -> str:
    """Why no better one is given."""
    if result.conflict:
        return "No plan keeps every rule."
    if result.settings.model.method == "fifo":
        return "The method fifo does not search for one that keeps them all."
    return "The search found none that keeps them all, but one may exist."


def maintenance_meanings(result: Result) -> list[str]:
    """A sentence for each rule of maintenance that is broken."""
    counts = Counter(fault.code for fault in result.violations)
    return [
        f"{meaning} ({counted(counts[code], 'case')})."
        for code, meaning in _MAINTENANCE_RULES.items()
        if counts[code]
    ]


def unflown_count(result: Result) -> int:
    """Of the flights that no aircraft flies, those that may not be cancelled."""
    return sum(fault.code == "flight_not_flown" for fault in result.violations)


def by_flight(request: Request, result: Result) -> dict[str, list[Fault]]:
    """The violations that point at each flight, at a connection of it, or at its aircraft."""
    names, routes = aircraft_names(request), {r.aircraft: r.flights for r in result.routes}
    found = defaultdict(list)
    for fault in result.violations:
        flights: list[str] = []
        match fault.pointer.split("/")[1:]:
            # A ferry has a number beyond those of the request's flights.
            case ["flights", number, *_] if int(number) < len(request.flights):
                flights = [request.flights[int(number)].id]
            case ["live", "flights", name, *_]:
                flights = [name.replace("~1", "/").replace("~0", "~")]
            case ["aircraft", number, *_]:
                flights = routes[names[int(number)]]
            case ["connections", kind, number]:
                flights = list(getattr(request.connections, kind)[int(number)])
            case ["retiming", "keep_connections", number] if request.retiming:
                kept = request.retiming.keep_connections[int(number)]
                flights = [kept.inbound, kept.outbound]
        for flight in flights:
            found[flight].append(fault)
    return dict(found)
