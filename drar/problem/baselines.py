"""The plans that need no search, and the rules that they break."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from drar.problem.chain import Chain
from drar.problem.counting import shortage_faults
from drar.problem.fifo import fifo_routing
from drar.problem.live.fifo import live_fifo
from drar.problem.people.seating import seated
from drar.problem.placing.greedy import with_checks
from drar.problem.placing.tidying import tidied
from drar.problem.placing.waiting import with_waits
from drar.problem.plan import Draft, Plan, Routing, aircraft_by_flight
from drar.problem.recovery.deciding import decided
from drar.problem.recovery.rationing import rationed
from drar.problem.rules import violations
from drar.problem.schedule import Schedule
from drar_documents.errors import Fault


class GivenPlans:
    """The warnings, the search and the result all ask, so each answer is worked out once."""

    def __init__(
        self,
        schedule: Schedule,
        cost: Callable[[Chain], float] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        """The `cost` of a route gives these plans' checks their best places, to be fair to them."""
        self.schedule, self._cost, self._should_stop = schedule, cost, should_stop

    @cached_property
    def fifo(self) -> Plan | None:
        """None if the aircraft are too few."""
        if live := self.schedule.live:
            routing = live_fifo(self.schedule, live)
            return None if routing is None else self.completed(routing)
        timetable = self.schedule.moved({})
        if any(shortage_faults(timetable)):
            return None
        return self.with_checks(Plan(fifo_routing(timetable)))

    @cached_property
    def current(self) -> Plan | None:
        routing, live = self.schedule.current, self.schedule.live
        if routing is None:
            return None
        if live:
            # Doing nothing: what has left comes first, and what is cancelled is left out.
            routing = {
                name: sorted(
                    (j for j in route if not live.is_called_off[j]),
                    key=lambda j: not live.has_left[j],
                )
                for name, route in routing.items()
            }
        draft = self.schedule.current_draft or Draft(Plan(routing), has_checks=False)
        # Whatever was advised earlier, the airports keep to their rates, and a seat to one person.
        plan = replace(draft.plan, routes=routing)
        return self._completed(Draft(plan, draft.has_checks))

    @cached_property
    def proposed(self) -> Plan | None:
        """With a route for each of the schedule's aircraft, in their order."""
        if not (draft := self.schedule.proposed_draft):
            return None
        flying = {name: route for name, route in draft.plan.routes.items() if route}
        plan = replace(draft.plan, routes=flying).in_order(self.schedule.aircraft_by_id)
        return self._completed(replace(draft, plan=plan))

    @cached_property
    def fifo_violations(self) -> list[Fault]:
        return violations(self.schedule, self.fifo or Plan({}))

    @cached_property
    def current_violations(self) -> list[Fault]:
        return violations(self.schedule, self.current or Plan({}))

    @cached_property
    def proposed_violations(self) -> list[Fault]:
        """Empty if no plan is proposed."""
        return violations(self.schedule, self.proposed) if self.proposed else []

    @property
    def judged(self) -> list[tuple[Plan, list[Fault]]]:
        """Each that there is, with the rules that it breaks. The current plan comes last."""
        plans = [
            (self.fifo, self.fifo_violations),
            (self.proposed, self.proposed_violations),
            (self.current, self.current_violations),
        ]
        return [(plan, broken) for plan, broken in plans if plan]

    @property
    def valid(self) -> list[Plan]:
        return [plan for plan, broken in self.judged if not broken]

    def completed(self, routing: Routing) -> Plan:
        """With no ferries or reserves but those that it is too late to do without."""
        flown, draft = aircraft_by_flight(routing), self.schedule.current_draft
        ferries = {j: e for j, e in draft.plan.ferries.items() if j in flown} if draft else {}
        plan = Plan(routing, ferries=ferries, reserves=self.schedule.begun_calls)
        return self._completed(Draft(plan, has_checks=False))

    def with_checks(self, plan: Plan) -> Plan:
        """Placed afresh, at the plan's own times."""
        schedule = decided(self.schedule, plan)
        placed = with_checks(schedule.moved(plan.shifts), plan.routes, self._should_stop)
        if schedule.live and schedule.programme.kinds:
            placed = with_waits(schedule, schedule.live, placed)
        return tidied(schedule, replace(plan, visits=placed.visits), self._cost, self._should_stop)

    def _completed(self, draft: Draft) -> Plan:
        """What is given stays as it is, whether it fits or not."""
        plan = self._housed(draft.plan) if draft.has_checks else self.with_checks(draft.plan)
        plan = plan if draft.has_holds else rationed(self.schedule, plan)
        return plan if draft.has_rebookings else seated(self.schedule, plan)

    def _housed(self, plan: Plan) -> Plan:
        given = plan.visits
        every = [visit for own in given.values() for visit in own]
        housed = iter(self.schedule.programme.bases.housed(every, heeds_hours=True))
        visits = {name: [next(housed) for _ in own] for name, own in given.items()}
        return replace(plan, visits=visits)
