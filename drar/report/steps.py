"""A result's steps as a planner reads them, with the same figures wherever they stand."""

from typing import NamedTuple

from drar.patching.choosing.steps import steps_needed
from drar.report import answer, money
from drar.report.timeline import local_time
from drar.wording.phrases import counted
from drar_documents.result import Baseline, Result, Step

LEADING = 5
"""So many are shown at once."""


class Gain(NamedTuple):
    """On the scenarios of the report's headline."""

    minutes: float
    cost: float | None

    @property
    def amount(self) -> float:
        return self.minutes if self.cost is None else self.cost


class Card(NamedTuple):
    number: int
    step: Step
    gain: Gain
    so_far: Gain
    needs: list[int]
    """The numbers of the earlier steps that it rests on."""


def cards_of(result: Result) -> list[Card]:
    cards, minutes, cost = [], 0.0, 0.0
    for place, step in enumerate(result.steps):
        gain = Gain(step.worth_minutes, step.worth_cost)
        if step.out_of_sample_minutes is not None:
            gain = Gain(step.out_of_sample_minutes, step.out_of_sample_cost)
        minutes, cost = minutes + gain.minutes, cost + (gain.cost or 0)
        needs = [earlier + 1 for earlier in steps_needed(result.steps, place)]
        so_far = Gain(minutes, None if gain.cost is None else cost)
        cards.append(Card(place + 1, step, gain, so_far, needs))
    return cards


def gain_words(result: Result, gain: Gain, verbs: tuple[str, str] = ("saves", "adds")) -> str:
    size = f"{answer.minutes(abs(gain.minutes))} minutes"
    if gain.cost is not None:
        size = money.amount(result, abs(gain.cost))
    return f"{verbs[gain.amount < 0]} {size}"


def sentence_of(result: Result, card: Card) -> str:
    swaps = [
        f"{swap.aircraft} {f'leaves on {swap.outbound}' if swap.outbound else 'stays'} at "
        f"{swap.airport} on {local_time(swap.time)}"
        for swap in card.step.swaps
    ]
    return f"{'; '.join(swaps)}. That {gain_words(result, card.gain)}."


def numbers(needs: list[int]) -> str:
    *others, last = map(str, needs)
    return f"steps {', '.join(others)} and {last}" if others else f"step {last}"


def reach(result: Result, card: Card) -> str:
    """What the steps up to this one do together."""
    several, share = card.number > 1, card.step.share_so_far
    verbs = ("save", "add") if several else ("saves", "adds")
    changes = counted(card.step.changes_so_far, "new connection")
    text = (
        f"{'make' if several else 'makes'} {changes} and {gain_words(result, card.so_far, verbs)}"
    )
    return f"{text}, {share:.0%} of what the whole plan saves" if share and share > 0 else text


def whole_gain(result: Result) -> Gain | None:
    """Against the current plan, or else FIFO."""
    rival = next(iter(answer.rivals(result)), None)
    return _gain(rival.baseline, result) if rival else None


def moves_alone(result: Result) -> str | None:
    """What the new times do without the new routes."""
    if not ((moved := result.moves_alone) and (rival := next(iter(answer.rivals(result)), None))):
        return None
    gain = gain_words(result, _gain(rival.baseline, moved), ("save", "add"))
    text = f"The moves alone, on the routes of {rival.name}, {gain}"
    if (more := len(moved.violations) - len(rival.baseline.violations)) > 0:
        text += f", but break {counted(more, 'rule')} without the swaps"
    return f"{text}."


def _gain(before: Baseline, after: Result | Baseline) -> Gain:
    was, now = (answer.compared_risk(each).mean_propagated_delay for each in (before, after))
    cost = before.cost.total - after.cost.total if before.cost and after.cost else None
    return Gain(was - now, cost)
