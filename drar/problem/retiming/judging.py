"""The rules that a plan's shifts break."""

from collections.abc import Iterator, Mapping

from drar.problem.schedule import Schedule
from drar_documents.errors import Fault, fault_at, quoted


def shift_faults(schedule: Schedule, shifts: Mapping[int, int]) -> Iterator[Fault]:
    flights, windows = schedule.flights, schedule.windows
    for j, shift in shifts.items():
        never = "outside_window", "the request allows no retiming"
        if objection := windows.objection(flights[j], shift) if windows else never:
            code, why = objection
            message = f"Flight {quoted(flights[j].id)} moves by {shift / 60:g} minutes, but {why}"
            yield fault_at(code, message, "flights", j)
    for first, *others in windows.alike(flights) if windows and shifts else ():
        for j in (j for j in others if shifts.get(j, 0) != shifts.get(first, 0)):
            message = (
                f"Flight {quoted(flights[j].id)} must move as {quoted(flights[first].id)} does"
            )
            yield fault_at("differs_by_day", message, "flights", j)
    for i, j, more, path in schedule.kept_connections:
        if (lacking := more - shifts.get(j, 0) + shifts.get(i, 0)) > 0:
            message = (
                f"The connection from {quoted(flights[i].id)} to {quoted(flights[j].id)} lacks "
                f"{lacking / 60:g} minutes"
            )
            yield fault_at("connection_too_short", message, *path)
