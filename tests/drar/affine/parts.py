"""A small request, opened up into the pieces of the affine search."""

import numpy as np

from drar.affine.box import Box
from drar.affine.chance import ChanceRows
from drar.affine.connections import Connections
from drar.affine.delay_rule import Rule
from drar.affine.milp import Milp
from drar.affine.solving import Attempt, solve
from drar.reading import read_request
from drar.solver.watch import Watch
from drar.study import Study
from tests.reference import Reference


class Parts:
    def __init__(self, request):
        self.reference = Reference(request)
        study = Study(read_request(request))
        self.ids = [flight.id for flight in study.schedule.flights]
        self.objective = objective = study.objective
        self.connections, self.box = Connections.of(study.schedule), Box.of(objective)
        self.milp = Milp(self.connections, self.box, objective.radius)
        threshold = objective.model.threshold_minutes
        self.chance = ChanceRows(self.box, self.milp.reach, threshold, objective.radius)

    def solve(self, program, backend="scip"):
        return solve(program, backend, Attempt(8, 0, 0), {}, Watch(time_limit=600))

    def random_rule(self, routing, seed):
        routes = {name: list(map(self.ids.index, route)) for name, route in routing.items()}
        shares = np.random.default_rng(seed).random((len(self.ids), len(self.ids)))
        return Rule.fitted(self.box, self.connections.arcs_of(routes), shares * self.box.width)

    def routing(self, rule):
        routes = self.connections.routing_of(rule.arcs)
        return {name: [self.ids[j] for j in route] for name, route in routes.items()}

    def predicted(self, rule, flight, day):
        """P_j(d) by the rule. `day` needs only the flights of the same route."""
        row, box = rule.carried[self.ids.index(flight)], self.box
        return sum(
            row[k] * (day[self.ids[k]] - box.low[k]) / box.width[k] for k in np.flatnonzero(row)
        )
