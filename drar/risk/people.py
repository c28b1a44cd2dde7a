"""A plan's duties and itineraries, in the shapes of the result."""

from collections import defaultdict

import numpy as np

from drar.problem.people.aboard import Aboard
from drar.problem.schedule import Schedule
from drar.runtime.arrays import Floats
from drar_documents.result import CrewChange, DutyRisk, ItineraryRisk


def duties_of(schedule: Schedule, aboard: Aboard | None, overruns: Floats) -> list[DutyRisk]:
    """`overruns` holds each duty's probability."""
    if not aboard:
        return []
    roster, flights, changes = aboard.people.roster, schedule.flights, defaultdict(list)
    slacks = aboard.slack(aboard.changes.inbound, aboard.changes.outbound).tolist()
    for duty, i, j, slack in zip(*(each.tolist() for each in aboard.changes), slacks, strict=True):
        changes[duty].append(
            CrewChange(
                airport=flights[j].origin,
                inbound=flights[i].id,
                outbound=flights[j].id,
                slack_minutes=slack,
                is_new=(i, j) in schedule.current_connections,
            )
        )
    is_flown = np.split(aboard.is_flown[roster.flights], roster.first_leg[1:-1])
    return [
        DutyRisk(
            id=duty.id,
            flights=[name for name, flown in zip(duty.flights, is_flown[n], strict=True) if flown],
            changes=changes[n],
            overrun_probability=float(overruns[n]),
        )
        for n, duty in enumerate(roster.duties)
    ]


def itineraries_of(schedule: Schedule, missed: Floats) -> list[ItineraryRisk]:
    """`missed` holds each one's probability. Those that strand most passengers come first."""
    itineraries, at_risk = schedule.people.itineraries, np.flatnonzero(missed)
    order = at_risk[np.argsort(-missed[at_risk] * itineraries.count[at_risk], kind="stable")]
    return [
        ItineraryRisk(id=itineraries.ids[n], missed_probability=float(missed[n]))
        for n in order.tolist()
    ]
