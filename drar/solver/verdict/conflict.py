"""Where no routing exists: a few rules that together allow none."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from drar.problem.baselines import GivenPlans
from drar.problem.maintenance.restrictions import night_rules, on_nights
from drar.problem.relaxations import relaxations
from drar.problem.restrictions import concerning, conflict_faults, restrictions, without
from drar.problem.schedule import Part, Schedule
from drar.solver import tuning
from drar.solver.network.graph import TooLargeError
from drar.solver.network.narrowing import DeadlockError
from drar.solver.proof.components import Resources
from drar.solver.verdict.feasibility import RuleSearch
from drar.solver.watch import SearchEndedError
from drar_documents.errors import Fault

_NO_DIGITS = str.maketrans("", "", "0123456789")


def explain(
    whole: Schedule,
    part: Part,
    resources: Resources,
    deadlock: DeadlockError | None,
    lifted: Sequence[Fault] = (),
) -> list[Fault]:
    """For a part that is proven impossible: lifts rules for as long as it stays so.

    A deadlock is quick to test for, so that is narrowed first, starting from its suspects.
    The proof has done without the rules that are `lifted` already.
    """
    every, idle = restrictions(whole, part), {rule.pointer for rule in lifted}
    rules = [rule for rule in every if rule.pointer not in idle]

    def is_impossible(kept: list[Fault], thorough: bool) -> bool:
        resources.watch.check()
        pointers = {rule.pointer for rule in kept}
        schedule = without(whole, part, [rule for rule in every if rule.pointer not in pointers])
        return _is_impossible(schedule, resources, thorough)

    quickly = partial(is_impossible, thorough=False)
    own = concerning(whole, rules, deadlock.suspects) if deadlock else []
    conflict, complete, is_own = rules, True, False
    with suppress(SearchEndedError):
        is_own = bool(own) and quickly(own)
    if deadlock:
        conflict, complete = _smallest_conflict(own if is_own else rules, quickly)
    if complete and not is_own:
        conflict, complete = _smallest_conflict(conflict, partial(is_impossible, thorough=True))
    nights = night_rules(whole.programme.bases, conflict)
    if complete and nights:
        every += (by_night := [night for own in nights.values() for night in own])
        needed, is_narrowed = _smallest_conflict(
            by_night, lambda kept: is_impossible(conflict + kept, True)
        )
        if is_narrowed:
            own_nights = ([n for n in nights.get(r.pointer, ()) if n in needed] for r in conflict)
            conflict = list(map(on_nights, conflict, own_nights))
    return conflict_faults(part, conflict, complete)


def _is_impossible(schedule: Schedule, resources: Resources, thorough: bool) -> bool:
    """Many verdicts are needed, so each gets little effort. One left open keeps a rule listed."""
    if (thorough or not schedule.flights) and not GivenPlans(schedule).fifo_violations:
        return False
    if not schedule.flights:
        return True
    for relaxed in reversed(relaxations(schedule)):
        try:
            search = RuleSearch(relaxed, resources)
        except DeadlockError:
            return True
        except TooLargeError:
            continue
        if not thorough:
            return False
        verdict = search.decide_exactly(tuning.MOST_ARCS_FOR_A_VERDICT, tuning.NODES_FOR_A_VERDICT)
        return verdict.impossible if verdict else search.relaxation_is_impossible()
    return False


def _smallest_conflict(
    rules: list[Fault], is_impossible: Callable[[list[Fault]], bool]
) -> tuple[list[Fault], bool]:
    """The rules left, always proven impossible, and whether there was time to try them all.

    Lifts rules in ever smaller batches, at first a whole kind at a time.
    """
    needed: list[Fault] = []
    kinds = defaultdict(list)
    for rule in rules:
        kinds[rule.pointer.translate(_NO_DIGITS)].append(rule)
    batches = sorted(kinds.values(), key=len)

    def kept(batches: list[list[Fault]]) -> list[Fault]:
        pointers = {rule.pointer for batch in [needed, *batches] for rule in batch}
        return [rule for rule in rules if rule.pointer in pointers]

    try:
        while batches:
            # A batch stays listed during its test, in case the time runs out there.
            can_lift = is_impossible(kept(batches[:-1]))
            batch = batches.pop()
            if not can_lift and len(batch) == 1:
                needed += batch
            elif not can_lift:
                batches += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
    except SearchEndedError:
        return kept(batches), False
    return kept([]), True
