"""The evaluator, held at one plan after another while steps are taken."""

import numpy as np

from drar.evaluator.decisions import Decisions
from drar.evaluator.plans import Risk, decisions_of, load
from drar.problem.plan import Plan
from drar.runtime.arrays import NONE
from drar.solver import tuning
from drar.solver.local.runs import LocalSearch
from drar.solver.steps.survey import MOST_LINKS, OPTION, Options, take_step


class Walk:
    """It swaps aircraft at the start's own times, and prices the mean over a few scenarios."""

    def __init__(self, search: LocalSearch, start: Plan) -> None:
        self._evaluator = evaluator = search.evaluator
        # A missed connection is rare and dear, so it takes more scenarios to see.
        self._least_care = least = tuning.CARE_FOR_PEOPLE if search.schedule.people else 1
        self._care = int(np.clip(tuning.SIZE_FOR_CARE // search.size, least, tuning.MOST_CARE))
        scenarios = min(
            self._care * tuning.SCENARIOS_FOR_STEPS, search.objective.scenarios.shape[1]
        )
        costs = search.cost_model(scenarios).costs(np.inf)
        self._priced = priced = evaluator.priced(costs, Risk(0.0, 0.0, 0))
        self._before: Decisions = evaluator.decisions(start)
        load(priced, self._before)
        legs = priced.draft.legs
        self._near = search.neighbours._replace(
            options=legs["shift"][: priced.tables.flights, None].astype(np.int64),
            dice=np.random.default_rng(search.seed).integers(2**62, size=1),
        )
        self._options = Options(
            best=np.zeros(len(legs), OPTION),
            links=np.zeros((len(legs) + 1, MOST_LINKS, 3), np.int64),
            trouble=np.zeros(0, np.int64),
            weights=np.zeros(len(legs) + len(priced.tables.resources)),
            least_merit=tuning.LEAST_MERIT_OF_A_STEP,
        )

    def take_step(self, work: int) -> Plan | None:
        """The plan after the best step that is known after so much more looking, if any is."""
        legs, self._before = self._priced.draft.legs, decisions_of(self._priced)
        options = self._options._replace(trouble=np.flatnonzero(legs["hard"] | legs["soft"]))
        least, most = self._least_care * work, self._care * work
        if take_step(self._priced, self._near, options, least, most) == NONE:
            return None
        return self._evaluator.plan(decisions_of(self._priced))

    def take_back(self) -> None:
        """The last step."""
        load(self._priced, self._before)
