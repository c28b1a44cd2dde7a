"""The search for the best routing, and the proof of how good it is. docs/engine.md has the method.

search        the order of it all: first plans, local search, the proof, and last the ties
local         the moves, the annealing, and the `explorer` that runs them beside the proof
proof         `ladder` chooses the relaxation, `risk_tree` branches on α, `price_sweep` covers the
              adversary's prices, `partitioning` solves for given route costs, `pool` holds plans
relaxation    the LP, whose duals prove the bound
rounding      from its fractional solution to plans
network       the legal routes, as paths of a time-space network; `checks` and `live` extend it
verdict       whether any plan exists, and if none does, which rules conflict
steps         small changes to the current plan, found before the search
alternatives  other live plans, found after it
restraint     takes back the decisions of a live plan that save too little
watch         the clock and the stop request
"""
