"""A plan in the form that a result gives and a request takes."""

from drar.problem.maintenance.status import MaintenanceStatus
from drar.problem.recovery.writing import Recovery
from drar.problem.schedule import Schedule
from drar_documents.request import Route, WholePlan


def written(schedule: Schedule, status: MaintenanceStatus, recovery: Recovery) -> WholePlan:
    """Both are of the same plan."""
    plan, listed, ids = status.plan, schedule.listed, [flight.id for flight in schedule.flights]
    return WholePlan(
        routes=[
            Route(aircraft=name, flights=[ids[j] for j in plan.routes.get(name, ()) if j < listed])
            for name in (*schedule.aircraft_by_id, *schedule.surplus)
        ],
        shifts={ids[j]: shift / 60 for j, shift in plan.shifts.items()},
        checks=status.placed_checks,
        tasks=status.placed_tasks,
        # A way onward that is given up must be named, or it would be put back.
        cancelled=[ids[j] for j in plan.cancelled(len(ids)) if not schedule.is_ferry[j]],
        **recovery.plan_fields(),
    )
