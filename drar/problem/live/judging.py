"""The rules of a live plan that its forecast does not show."""

from collections.abc import Iterator
from itertools import pairwise

from drar.problem.clock import seconds
from drar.problem.live.forecast import forecast
from drar.problem.live.situation import Situation
from drar.problem.plan import Plan
from drar.problem.schedule import Schedule
from drar_documents.errors import Fault, fault_at, quoted


def live_violations(schedule: Schedule, live: Situation, plan: Plan) -> Iterator[Fault]:
    ids, delays = [quoted(flight.id) for flight in schedule.flights], forecast(schedule, plan)
    for name, route in plan.routes.items():
        ahead = [j for j in route if not live.has_left[j]]
        for j in ahead:
            if live.is_called_off[j]:
                yield fault_at("flight_cancelled", f"Flight {ids[j]} is cancelled", "flights", j)
            elif delays.get(j, 0) > live.patience and not schedule.is_ferry[j]:
                message = f"Flight {ids[j]} waits {delays[j] / 60:g} minutes for {quoted(name)}"
                yield fault_at("waits_too_long", message, "flights", j)
            if (late := schedule.departure[j] + delays.get(j, 0) - live.not_after[j]) > 0:
                message = f"Flight {ids[j]} leaves {late / 60:g} minutes after its window has ended"
                update = "live", "flights", schedule.flights[j].id
                yield fault_at("window_missed", message, *update, "not_after")
        in_order = [] if live.rules.reorder else [j for j in ahead if not schedule.is_ferry[j]]
        for i, j in pairwise(in_order):
            if schedule.departure[j] <= schedule.departure[i]:
                message = (
                    f"Aircraft {quoted(name)} takes {ids[j]} after {ids[i]}, which is due later"
                )
                yield fault_at("out_of_order", message, "flights", j)
    for number, aircraft in enumerate(schedule.aircraft):
        name, committed = quoted(aircraft.id), live.committed[aircraft.id]
        if plan.routes.get(aircraft.id, [])[: len(committed)] != committed:
            message = f"Aircraft {name} must begin with {', '.join(ids[j] for j in committed[:9])}"
            yield fault_at("too_late_to_change", message, "aircraft", number)
        for j in [j for j in committed if live.has_left[j]][-1:]:
            for place, slot in enumerate(aircraft.maintenance):
                if (late := schedule.arrival[j] + live.lateness[j] - seconds(slot.start)) > 0:
                    message = (
                        f"Aircraft {name} is due at {quoted(slot.airport)} from "
                        f"{slot.start.isoformat()}, but lands on {ids[j]} {late / 60:g} minutes "
                        "after that"
                    )
                    path = "maintenance", schedule.slot_number(aircraft, place)
                    yield fault_at("maintenance_missed", message, "aircraft", number, *path)
