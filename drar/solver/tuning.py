"""The numbers that steer the search. None of them can make a bound or a routing wrong.

Work is counted in units of about a nanosecond, and never by the clock, so that a run repeats.
A flight cost is the objective divided by the flights. Kernels get these numbers as arguments.
"""

from typing import NamedTuple

# Work and threads

WORK_IN_A_CALL = 20_000
"""Of a kernel, however little it does."""
WORK_IN_A_STEP = 20_000_000
"""Long work is cut into steps of this size, with a look at the clock between them."""
WORTH_A_THREAD = 1_000_000

# Lanes

MOST_NARROWINGS = 6
"""Passes in which one aircraft's duties are closed to the others."""
LANES_WORTH_MERGING, MERGED_PRECISION = 150, 0.01
"""With more lanes for each layer, a merged one gives the first bound."""

# Checks

MOST_EARLY_CHECKS = 4000
"""Times at which a check ends to make room for another, beyond one for each departure."""
BATCHES_A_DAY, MOST_BATCHES, MOST_STAGES = 1.5, 16, 120
MARGINS = 1.0, 1.1, 0.9
"""On the typical use of an aircraft, from attempt to attempt."""
MOST_LABELS = 20_000
"""In the search for one aircraft's route."""
CHECK_TIE_BREAK = 1e-3

# Memory

FIRST_WIDTH = 5
"""The departures to which a flight's delay is carried before any is known to matter."""
WORTH_REMEMBERING = 0.015
"""In temperatures: an arc's flow times the carry that it forgets."""
FORESIGHT = 0.3
"""A state's arcs reach on until it forgets this share of what is worth remembering."""
WORST_WEIGHT, WORST_WEIGHT_IF_STEEP = 1e-5, 1e-3
"""The share of the worst possible delay in a carry. Steep costs are an adversary's or a long
delay's, which the mean does not show coming."""
MOST_REMEMBERED_ARCS = 11_000_000
FLIGHTS_FOR_THRIFT, MOST_THRIFT = 350, 6
"""Pasts multiply by the times that their flights may have. So with shifts, a past must be worth
once more for each so many flights, and its arcs reach less far."""

# Annealing

FIRST_HEAT, LEAST_HEAT = 0.6, 0.1
"""In flight costs. An annealing starts between these, at the gap for each flight."""
REHEAT = 5
"""A further attempt starts at no more than so many times that gap."""
COOLING = 0.6
MOMENTUM = 0.85
"""The share of the duals' expected next move that is made in advance."""
FORGETFUL, UNBALANCED, MOST_HOLDS = 0.8, 0.05, 3
"""Cooling waits some rounds while a row forgets so many temperatures, or is so far off."""
MOST_REHEATS = 8
SHORTLIST_WIDTH, NARROWEST_SHORTLIST = 18.0, 14.0
"""In temperatures."""
MOST_WIDENINGS = 6
MOST_LISTED_ARCS, UNEVEN_LANES = 5_000_000, 3
"""A lane may list so many times its share."""
RUNAWAY = 0.25
"""In temperatures for each row: how far unlisted routes may undercut the listed ones."""
AIRPORT_PASSES = 50, 400
"""Scaling by airport needs more passes, and less damping, the longer the longest queue is."""
AIRPORT_DAMPING = 10
PATH_PASSES_SHARE, PATH_PASSES = 0.3, (3, 30)
"""Scaling on paths gets about as much time as the rest of a round."""
MOST_EFFORT, MOST_PATH_PASSES = 4, 40
"""It gets twice as much after each round that leaves the rows far off."""
PRECISION = 1e-4, 1e-3
"""The finest and roughest share of the objective to which an LP is solved."""
MOST_ATTEMPTS = 20
WORTH_AN_ATTEMPT = 0.02
"""Another follows one that narrowed the gap by this share."""

# Local search

WINDOW = 40
"""Departures re-matched at once; as many aircraft that stay on the ground may join them."""
MOST_WINDOWS, PASSES = 3000, (1, 20)
"""One local search makes as many passes as have so many windows."""
MOST_FOLLOWERS = 12
"""The adversary counts on no more, which spares time and costs little accuracy."""
NEGLIGIBLE_SHARE, MOST_NEGLIGIBLE = 0.1, 0.01
"""Delay is followed until it costs a flight this share of its part of a saving worth having,
or this many minutes."""
REWARD_FOR_FOLLOWING = 5
"""In flight costs, for a connection that the LP takes whole."""
TIE_BREAK = 1e-6
MOST_TIE_BREAK_STATE = 2000
"""Stops times scenarios. Beyond it, ties are broken without the adversary."""

# Retiming

LONGEST_RUN, MOST_PUSHED = 6, 40
"""Flights that are moved together, and with all that they push along."""
MOST_NUDGED_STATE = 6_000_000
"""Flights times scenarios times the adversary's followers."""
RARE_OPTION = 0.02
"""A flight's share of an option that is too small to count much in its unit's tolls."""
STEPS_TO_CONSENSUS = 3
ROUTINGS_AT_FIXED_TIMES, GAP_AT_FIXED_TIMES = 3, 0.01

# Negotiation

PENALTIES, SWEEPS = (0.006, 0.08), 600
"""In flight costs: it rises from the first to the second over so many sweeps."""
PATIENT_SWEEPS, LAST_PENALTY = 4, 10
"""For each of those so many more may follow, in which it grows by this factor."""
PRICE_STEP = 0.25
"""In penalties, for a visit that is missing or too many."""
RELUCTANCE = 0.3
"""In penalties, for a check."""
SHARE_INVITED = 0.2
"""Of the aircraft with no conflict, this share takes a turn in a sweep."""
NEGOTIATION_WIDTH = 0.5
"""In flight costs."""
NEGOTIATION_WIDENINGS, ENOUGH_TO_NEGOTIATE = (1, 2, 4, 8), 1_000_000
"""The width grows until all aircraft together have so many arcs to choose from."""
HASTY_PENALTIES, PATIENT_PENALTIES = (0.01, 0.2, 400), (0.002, 0.03, 1500)
"""The same with their sweeps, on the lanes' habits."""
HEAT_FOR_HABITS, FAR_FROM_THE_LP = 0.03, 1.02
"""In flight costs. Rounding begins there already, if the best routing costs so much more."""
WARMTH_FOR_HABITS = 0.02
"""An LP that is far colder is warmed to this for a rounding."""
WORK_BETWEEN_ROUNDINGS = 4_000_000_000
CAUTION = 0.3
"""Rounding charges each arc this share of the carry that it forgets."""
AIRCRAFT_FOR_A_LANE = 15
"""With more, negotiation is slow and seldom needed, and waits for the second attempt."""

# Beliefs


class Settling(NamedTuple):
    firmness: tuple[float, float]
    """In the first round and in the last."""
    rounds: int
    rare_flow: float
    """An arc with less is dropped."""


HASTY_SETTLING = Settling((0.5, 0.85), 50, 1e-5)
PATIENT_SETTLING = Settling((0.4, 0.85), 150, 1e-5)
FREE_SETTLING = Settling((0.95, 1.5), 70, 1e-12)
"""With no costs to tell routes apart, beliefs are slower to settle."""
ROUNDS_BETWEEN_DROPS = 10
STRONGEST_CLAIM, CLAIM_DAMPING = 100.0, 0.3
LANES_FOR_BELIEFS = 0.9
"""For each aircraft."""
HEAT_FOR_BELIEFS, WARMTH_FOR_BELIEFS = 0.07, 0.05
"""As for habits."""

# Integer programs

VERTEX_WIDTHS = 10, 40, 150
"""In temperatures: the shortlists on which the simplex method looks for a routing."""
MOST_ARCS_FOR_A_VERTEX, MOST_ROUNDINGS_UP, MOST_SIMPLEX_STEPS = 20_000, 40, 12_000
FEW_ARCS_FOR_A_PROOF, MOST_ARCS_FOR_A_PROOF, NODES_FOR_A_PROOF = 4000, 10_000, 5000
"""With few, the exact finish is quicker than rounding, and comes first."""
CP_SAT_SECONDS_FOR_A_NODE = 0.002

# A first routing. A moved flight costs 1, or else nothing costs anything.

MENDING_HEAT, MENDING_ROUNDS, MENDING_PENALTIES = 0.3, 5, (0.1, 1.5)
MENDING_CANCELLATION = 10.0
FREE_PENALTY, FREE_WIDTH = 5.0, 60.0
"""At a temperature of 1."""
GENTLE_SWEEPS = 30
"""The penalty rises from nothing over so many, or it would undo what beliefs have settled."""
ATTEMPTS_AT_A_ROUTING = 8
ROUNDS_FOR_A_VERDICT = 3
BALANCED = 0.2
"""Once the LP misses fewer visits than this in all, no proof is likely to come."""
MOST_ARCS_TO_DECIDE = 100_000
MOST_ARCS_FOR_A_VERDICT, NODES_FOR_A_VERDICT = 3000, 1000
"""For each of the many verdicts that narrow down a conflict."""

# The sweep over prices

WORTH_A_DESCENT = 0.01
"""The radius, as a share of the objective, from which routings are made for their price."""
EASY_PRICE = 3
"""Up to here little memory shows the adversary's gain, so the sweep can be left to it."""
FIRST_RIVALS = 6
HEADROOM = 0.3
"""The share of the margin over the aim that a step leaves for routings not yet known."""
STEP_GROWTH = 4
MOST_SETBACKS = 2
LONG_SWEEP, ROUGH_SHARE = 30_000_000, 0.35
"""From so many arcs times scenarios on, rough sweeps come first. Each leaves this much gap."""

# Branching on α

PATIENCE = 2_000_000_000
"""Work in which the gap must shrink by a tenth."""
SCENARIOS_TRIED, CONNECTIONS_TRIED = 12, 4
MOST_ARCS_FOR_FLOORS = 2_000_000
