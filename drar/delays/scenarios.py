"""From a request's delays to the scenarios that are optimised and those held back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from drar.delays.assumed import LawSampler, assumed_law, law_warning
from drar.delays.conditioning import Phases, conditioned, until_now
from drar.delays.decomposition import decompose
from drar.delays.evidence import Evidence
from drar.delays.laws import draw, law_warnings, rescaled
from drar.delays.matching import repeat_own_days
from drar.delays.warnings import gap_warnings, history_warnings
from drar.problem.schedule import named_fleets
from drar.problem.turns import TurnTable
from drar.runtime.arrays import Floats
from drar.runtime.collecting import not_collecting
from drar_documents.request import (
    Crews,
    EvaluationSettings,
    Live,
    PastFlight,
    Request,
    listed_aircraft,
)

if TYPE_CHECKING:
    from drar.delays.sampler import Sampler

_POOLED_SCENARIOS = 1000
_LIVE_SCENARIOS = 200
"""What is known outweighs what is not, and the answer is wanted at once."""
_LARGE_SCHEDULE_FLIGHTS = 1000
"""Above this the scenarios are halved: the search's time then matters more than their noise."""


@dataclass(frozen=True)
class Scenarios:
    """Primary delays: a row per flight, in the request's order, and a column per scenario."""

    optimised: Floats
    held_out: Floats | None
    past_days: int
    warnings: list[str]
    phases: Phases | None = None
    """For a live request whose history has departures."""


def pooled_count(request: Request) -> int:
    """How many scenarios are optimised, if they are pooled."""
    if request.live:
        return _LIVE_SCENARIOS
    return _POOLED_SCENARIOS // (2 if len(request.flights) > _LARGE_SCHEDULE_FLIGHTS else 1)


def evaluation_of(request: Request) -> EvaluationSettings | None:
    """The request's own, or else the default: pooled scenarios are tested on twice as many."""
    if request.evaluation is None and request.model.scenarios == "pooled":
        return EvaluationSettings(distribution="pooled", scenarios=2 * pooled_count(request))
    return request.evaluation


def build_scenarios(request: Request) -> Scenarios:
    """The request must have no `delay_faults`."""
    scenarios = before_the_day(request)
    return given_the_day(request, request.live, scenarios) if request.live else scenarios


def optimised_scenarios(request: Request) -> Floats:
    """The same as `build_scenarios` gives, at less cost."""
    token = EvaluationSettings(distribution="pooled", scenarios=1)
    return build_scenarios(request.model_copy(update={"evaluation": token})).optimised


def given_the_day(request: Request, live: Live, before: Scenarios) -> Scenarios:
    def given(delays: Floats, stream: int) -> Floats:
        return conditioned(request, live, delays, before.phases, 2 * request.solver.seed + stream)

    held_out = None if before.held_out is None else given(before.held_out, 1)
    return replace(before, optimised=given(before.optimised, 0), held_out=held_out)


def before_the_day(request: Request) -> Scenarios:
    """As if nothing were known of today's flights."""
    flights, pooled = request.flights, request.model.scenarios == "pooled"
    warnings: list[str] = []
    source: _Records | _Law
    phases = None
    if law := assumed_law(request):
        source = _Law(LawSampler(law, len(flights)), pooled_count(request))
        warnings.append(law_warning(law))
    else:
        evidence, phases = _evidence(request, warnings)
        source = _Records(evidence)

    # Separate streams, so that asking for an evaluation never changes the routing.
    search_random, test_random = np.random.default_rng(request.solver.seed).spawn(2)
    if pooled:
        optimised = source.sampler.even_scenarios(pooled_count(request), search_random)
    else:
        optimised = source.days(search_random)

    if (evaluation := evaluation_of(request)) is None:
        return Scenarios(optimised, None, source.day_count, warnings, phases)
    if evaluation.samples is not None:
        given = Evidence.from_samples(flights, evaluation.samples)
        warnings += gap_warnings("evaluation.samples", flights, given, pooled=False)
        if evaluation.samples == request.delays.samples:
            warnings.append("evaluation.samples are the same as delays.samples, so test nothing.")
        held_out = _Records(given).days(test_random)
    elif evaluation.distribution == "pooled":
        fresh = source.sampler.fresh_scenarios(evaluation.scenarios, test_random)
        held_out = rescaled(fresh, evaluation)
    else:
        days = source.days(test_random)
        warnings += law_warnings(days, evaluation)
        held_out = draw(days, evaluation, request.model.gamma, test_random)
    return Scenarios(optimised, held_out, source.day_count, warnings, phases)


@not_collecting()
def _evidence(request: Request, warnings: list[str]) -> tuple[Evidence, Phases | None]:
    flights, phases = request.flights, None
    if request.delays.samples is not None:
        field, evidence = "delays.samples", Evidence.from_samples(flights, request.delays.samples)
    else:
        records = request.delays.history or []
        known = list(until_now(records, request.live)) if request.live else records
        if len(known) < len(records):
            later = len(records) - len(known)
            warnings.append(f"{later} record(s) of delays.history end after now, and are ignored.")
        history = decompose(known, _turn_after(request), (request.crews or Crews()).change_minutes)
        field, evidence = "delays.history", Evidence.from_history(flights, history)
        warnings += history_warnings(history)
        phases = Phases.of(history) if request.live else None
    warnings += gap_warnings(field, flights, evidence, pooled=request.model.scenarios == "pooled")
    return evidence, phases


def _turn_after(request: Request) -> Callable[[PastFlight], float]:
    """A past leg's fleet is that of its tail, if the request still has that tail."""
    turns, fleets = TurnTable(request.min_turn_minutes, request.turn_times), named_fleets(request)
    fleet_of = {aircraft.id: aircraft.fleet for aircraft in listed_aircraft(request)}
    only_fleet = fleets[0] if len(fleets) == 1 else None
    return lambda leg: turns.minutes(
        leg.destination, fleet_of.get(leg.aircraft or "") or only_fleet
    )


class _Records:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self.day_count = evidence.day_count

    @cached_property
    def sampler(self) -> "Sampler":
        # SciPy loads only here, which keeps a small solve on observed days quick.
        from drar.delays.sampler import Sampler

        return Sampler(self._evidence)

    def days(self, random: np.random.Generator) -> Floats:
        """The days as they were, with the gaps filled."""
        days, unseen = repeat_own_days(self._evidence.days), self._evidence.unseen
        if unseen.all():
            return self.sampler.even_scenarios(self.day_count, random)
        if unseen.any():
            days[unseen] = self.sampler.even_scenarios(days.shape[1], random)[unseen]
        return days


@dataclass(frozen=True)
class _Law:
    sampler: LawSampler
    scenario_count: int
    day_count: int = 0

    def days(self, random: np.random.Generator) -> Floats:
        """What another law is fitted to, for an evaluation."""
        return self.sampler.even_scenarios(self.scenario_count, random)
