"""Weighs many small changes to one plan, and makes the best: the lazy greedy of Minoux (1978)."""

from typing import NamedTuple

import numpy as np

from drar.evaluator.check_choice import KEEP_TIMES
from drar.evaluator.draft import link
from drar.evaluator.plans import Priced, accept, risk_after
from drar.evaluator.pricing import Change, judge, undo
from drar.evaluator.propagation import propagate
from drar.runtime.arrays import NONE, Floats, Ints, Records, record
from drar.runtime.compiling import kernel, routine, step
from drar.runtime.references import by_reference
from drar.solver.local.neighbours import Neighbours, chance
from drar.solver.local.proposing import first_guess, propose
from drar.solver.local.ways import SWAP

MOST_LINKS = 6
"""In one step."""
_TIE = 1e-6
OPTION = record("links mended", "merit")
"""The best change that begins at a stop. Its merit is what it saves for each of its links."""


@by_reference
class Options(NamedTuple):
    best: Records
    """By stop."""
    links: Ints
    """By stop, and a spare row: for each link a stop, its new follower and its old one."""
    trouble: Ints
    """The stops that break a rule."""
    weights: Floats
    """All 0, since no step may break a rule at any price."""
    least_merit: float


@kernel
def take_step(priced: Priced, near: Neighbours, options: Options, least: int, most: int) -> int:
    """Looks for more options, and then makes the best. Returns its stop, or NONE.

    Between the least and the most work, the look ends once its latter half has been in vain.
    """
    counts = priced.draft.counts[0]
    start, enough = counts.work, least
    while counts.work - start < min(enough, most):
        if _survey(priced, near, options):
            enough = max(enough, 2 * (counts.work - start))
        counts.work += 25
    while True:
        first = _best(options)
        if first == NONE or _is_made(priced, options, first):
            return first


@routine
def _survey(priced: Priced, near: Neighbours, options: Options) -> bool:
    """Tries one move. True if it beats its first stop's option, and so takes the place of that."""
    tables, draft, links = priced.tables, priced.draft, options.links
    is_focused = len(options.trouble) > 0 and chance(near, 50)
    trouble = options.trouble[: is_focused * len(options.trouble)]
    count, first = _relinked(priced, links) if propose(priced, near, trouble, 0, SWAP) else (0, 0)
    own = options.best[first]
    least = count * max(options.least_merit, own.merit if own.links else 0.0)
    is_hopeful, is_news = 0 < count <= MOST_LINKS, False
    # The guess knows nothing of what an aircraft costs, so now and then a move does without it.
    is_guessed = not is_focused and chance(near, 95)
    if is_hopeful and (not is_guessed or (not own.mended and first_guess(priced) <= -least)):
        change = judge(tables, draft, priced.costs, options.weights, KEEP_TIMES)
        mended = _mended(change)
        if mended >= own.mended:
            most = np.inf if mended else -least - change.fees
            merit = _merit(change.fees + propagate(tables, draft, priced.costs, most), count)
            if mended > own.mended or merit > (own.merit if mended else least / count):
                own.links, own.mended, own.merit, is_news = count, mended, merit, True
                for n in range(count):
                    for column in range(3):
                        links[first, n, column] = links[-1, n, column]
    if draft.counts[0].legs:
        undo(tables, draft)
    return is_news


@routine
def _best(options: Options) -> int:
    best, found = options.best, NONE
    for stop in range(len(best)):
        own = best[stop]
        if own.links and (
            found == NONE
            or own.mended > best[found].mended
            or (own.mended == best[found].mended and own.merit > best[found].merit)
        ):
            found = stop
    return found


@routine
def _is_made(priced: Priced, options: Options, first: int) -> bool:
    """Earlier steps may have lowered its worth. Then it is only given its new place in the list."""
    tables, draft, own, links = priced.tables, priced.draft, options.best[first], options.links
    count, promised = own.links, own.mended
    own.links = own.mended = 0
    for n in range(count):
        if draft.legs[links[first, n, 0]].after != links[first, n, 2]:
            return False
    for n in range(count):
        link(tables, draft, links[first, n, 0], links[first, n, 1])
    change = judge(tables, draft, priced.costs, options.weights, KEEP_TIMES)
    mended = _mended(change)
    rise = propagate(tables, draft, priced.costs, np.inf) if mended >= 0 else np.inf
    merit = _merit(change.fees + rise, count)
    if mended >= promised and merit >= own.merit - _TIE / 2:
        accept(priced, change, rise, risk_after(priced))
        return True
    undo(tables, draft)
    if mended > 0 or merit > options.least_merit:
        own.links, own.mended, own.merit = count, mended, merit
    return False


@step
def _relinked(priced: Priced, links: Ints) -> tuple[int, int]:
    """Lists the stops that the move gives another follower in the spare row, as far as there is
    room. Returns how many they are, and the first."""
    draft, count, first = priced.draft, 0, len(links) - 2
    for n in range(draft.counts[0].legs):
        stop, old = draft.touched[n], draft.old_legs[n].after
        if draft.legs[stop].after != old:
            if count < MOST_LINKS:
                links[-1, count, 0], links[-1, count, 2] = stop, old
                links[-1, count, 1] = draft.legs[stop].after
            count, first = count + 1, min(first, stop)
    return count, first


@step
def _merit(rise: float, links: int) -> float:
    """More links must not make a step that costs something look cheaper."""
    return -rise / links if rise < 0 else -rise - _TIE * links


@step
def _mended(change: Change) -> int:
    """How many rules fewer are broken, or NONE if anything is worse."""
    hard, soft, unflown, excess = change.breaches
    is_worse = hard > 0 or soft > 0 or unflown != 0 or (excess > 0 and hard + soft == 0)
    return NONE if is_worse else -hard - soft
