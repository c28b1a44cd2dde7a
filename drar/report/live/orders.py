"""Each action as an order: its deadline, its steps, its worth, and whom it touches.

A flight that waits for a check or a task is an order too, though the result has no action for it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from drar.report.legs import RoutedLeg
from drar.report.live.day import Day
from drar.report.live.parties import head_count, passengers
from drar.report.live.recovery_steps import recovery_steps
from drar.report.live.steps import Kind, Step, routing_steps
from drar.report.maintenance.work import Work, placed_work
from drar.report.money import amount
from drar.risk.actions import aircraft_of
from drar.wording.phrases import counted, listed
from drar_documents.result import Action, Result

_MOST_DUTIES_NAMED = 6
_RANKS = {"cancel": 0, "rebook": 2, "strand": 2}


@dataclass(frozen=True)
class Order:
    deadline: datetime
    action: Action | None
    """None for a hold for maintenance, which the rules demand and which saves nothing."""
    steps: list[Step]
    """Cancellations first and passengers last, and otherwise in order of time."""
    held: list[RoutedLeg]
    """The flights that leave later than if nothing were done, and have no step that says so."""
    gain: str
    place: int | None = None
    """Of its action, among the result's."""

    @property
    def is_needed(self) -> bool:
        return not self.action or self.action.is_needed

    @property
    def title(self) -> str:
        return _what([self])

    @property
    def touched(self) -> str | None:
        """A sentence on its passengers and crews."""
        count, duties = (self.action.passengers, self.action.duties) if self.action else (0, [])
        parts = [passengers(count)] if count else []
        if duties:
            many = f"{len(duties):,} duties:" if duties[1:] else "duty"
            parts.append(f"{many} {listed(duties, _MOST_DUTIES_NAMED)}")
        return f"It touches {' and '.join(parts)}." if parts else None


def orders_of(day: Day) -> list[Order]:
    """Those that a rule needs come first, and then the most urgent."""
    awaited = defaultdict(list)
    for work in placed_work(day.result):
        if work.held_flight:
            awaited[work.held_flight].append(work)
    orders = [_order(day, action, place) for place, action in enumerate(day.result.actions)]
    orders += [_hold(day, day.by_id[flight], own) for flight, own in awaited.items()]
    return sorted(orders, key=lambda order: (not order.is_needed, order.deadline))


def verdict(result: Result, orders: Sequence[Order]) -> str:
    """The one short answer. Its money is that of the comparison with doing nothing."""
    sentences, current = [], result.baselines.current
    if chosen := [order for order in orders if order.action]:
        minutes = sum(action.minutes_saved for action in result.actions)
        money = current.saving.total if current and current.saving else None
        sentences.append(f"{_what(chosen)}: {_gain(result, minutes, money)}.")
    if holds := [order for order in orders if not order.action]:
        sentences.append(f"{_what(holds)}.")
    return " ".join(sentences) or "Nothing to swap or cancel."


def deadline(day: Day, order: Order) -> str:
    return "Now" if order.deadline <= day.live.now else f"By {day.time(order.deadline)}"


def held_words(leg: RoutedLeg) -> str:
    return f"{leg.flight.id} by {(leg.wait or 0) - (leg.current_wait or 0):,.0f} min"


def _order(day: Day, action: Action, place: int) -> Order:
    aircraft = aircraft_of(action)
    steps = [*routing_steps(day, action, aircraft), *recovery_steps(day, action)]
    steps.sort(
        key=lambda step: (_RANKS.get(step.kind, 1), step.time, step.kind in ("wait", "stay"))
    )
    told = {hold.flight for hold in action.holds}
    held = [
        leg
        for name in aircraft
        for leg in day.routes.get(name, ())
        if leg.wait and leg.current_wait is not None and leg.wait >= leg.current_wait + 1
        if leg.flight.id not in told
    ]
    held.sort(key=lambda leg: leg.departure)
    gain = _gain(day.result, action.minutes_saved, action.cost_saved)
    return Order(action.deadline, action, steps, held, gain, place)


def _hold(day: Day, leg: RoutedLeg, awaited: Sequence[Work]) -> Order:
    """It is due when the work begins, or sooner if the flight needs more notice."""
    steps = []
    for work in awaited:
        hangar = f" in {work.hangar}" if work.hangar else ""
        why = f"while {work.aircraft} has {work.words}{hangar}, until {day.time(work.end)}"
        words = "Hold ", f" to {leg.flight.destination} {why}"
        steps.append(Step("hold", work.aircraft, [leg], work.airport, work.start, words))
    announced = leg.flight.departure - timedelta(minutes=day.live.notice_minutes)
    gain = f"it leaves {counted(round(leg.wait or 0), 'minute')} late"
    return Order(max(min(awaited[0].start, announced), day.live.now), None, steps, [], gain)


def _what(orders: Sequence[Order]) -> str:
    *parts, last = list(_deeds(orders)) or ["return passengers to their own bookings"]
    return (f"{', '.join(parts)} and {last}" if parts else last).capitalize()


def _deeds(orders: Sequence[Order]) -> Iterator[str]:
    steps = defaultdict[Kind, list[Step]](list)
    for step in (step for order in orders for step in order.steps):
        steps[step.kind].append(step)

    def flights(kind: Kind, words: str, noun: str = "flight") -> list[str]:
        count = len({leg.flight.id for step in steps[kind] for leg in step.legs})
        return [words.format(counted(count, noun))] if count else []

    yield from flights("cancel", "cancel {}")
    yield from flights("reinstate", "reinstate {}")
    takers = {step.aircraft for step in steps["take"]}
    if takers := takers | {step.legs[0].current_aircraft for step in steps["take"]}:
        yield f"swap flights {'between' if len(takers) == 2 else 'among'} {len(takers):,} aircraft"
    yield from flights("reorder", "bring {} forward")
    if ferried := {step.aircraft for step in steps["ferry"]}:
        yield f"ferry {len(ferried):,} aircraft"
    yield from flights("onward", "take {} onward", "diverted flight")
    yield from flights("hold", "hold {}" if orders[0].action else "hold {} for maintenance")
    yield from flights("release", "release {}")
    if steps["reserve"]:
        yield f"call {counted(len(steps['reserve']), 'reserve crew')}"
    if steps["withdraw"]:
        yield f"call off {counted(len(steps['withdraw']), 'earlier order')}"
    rebookings = [each for order in orders if order.action for each in order.action.rebookings]
    if count := head_count(rebookings, stranded=False):
        yield f"rebook {passengers(count)}"
    if count := head_count(rebookings, stranded=True):
        yield f"leave {passengers(count)} stranded"


def _gain(result: Result, minutes: float, money: float | None) -> str:
    waiting = "no change in waiting"
    if abs(minutes) >= 0.5:
        waiting = (
            f"{counted(round(abs(minutes)), 'minute')} {'less' if minutes > 0 else 'more'} waiting"
        )
    if money is None:
        return waiting
    return (
        f"{'costs' if round(money) < 0 else 'saves'} {amount(result, abs(money))}, with {waiting}"
    )
