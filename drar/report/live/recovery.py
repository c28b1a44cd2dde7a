"""All of a plan's ferries, holds, reserves and rebookings, each with the number of its action.

The page and the workbook both show these rows. One that stands without any action has no number.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from drar.report.legs import RoutedLeg
from drar.report.live.day import Day
from drar.report.live.orders import Order
from drar.report.live.parties import Party, head_count, parties_of, passengers
from drar.report.live.recovery_steps import ferry_step
from drar.report.live.steps import Step
from drar.wording.phrases import counted, listed
from drar_documents.request import ReserveCall
from drar_documents.result import Action, Hold


class FerryRow(NamedTuple):
    action: int | None
    leg: RoutedLeg
    next_flight: str | None


class HoldRow(NamedTuple):
    action: int | None
    leg: RoutedLeg
    hold: Hold


class ReserveRow(NamedTuple):
    action: int | None
    leg: RoutedLeg
    call: ReserveCall


class PartyRow(NamedTuple):
    action: int | None
    party: Party


class Recovery:
    def __init__(self, day: Day, orders: Sequence[Order]) -> None:
        self._day, self._orders = day, orders

    @cached_property
    def ferries(self) -> list[FerryRow]:
        numbers = self._numbers(lambda action: (ferry.id for ferry in action.ferries))
        following = {leg.inbound.id: leg.flight.id for leg in self._day.legs if leg.inbound}
        return [
            FerryRow(numbers.get(ferry.id), self._day.by_id[ferry.id], following.get(ferry.id))
            for ferry in self._day.result.ferries
        ]

    @cached_property
    def holds(self) -> list[HoldRow]:
        numbers = self._numbers(lambda action: (hold.flight for hold in action.holds))
        return [
            HoldRow(numbers.get(hold.flight), self._day.by_id[hold.flight], hold)
            for hold in self._day.result.holds
        ]

    @cached_property
    def reserves(self) -> list[ReserveRow]:
        numbers = self._numbers(lambda action: (call.reserve for call in action.reserves))
        rows = (
            ReserveRow(numbers.get(call.reserve), self._day.by_id[call.flight], call)
            for call in self._day.result.reserves
        )
        return sorted(rows, key=lambda row: row.leg.departure)

    @cached_property
    def parties(self) -> list[PartyRow]:
        numbers = self._numbers(lambda action: (each.itinerary for each in action.rebookings))
        return [PartyRow(numbers.get(p.rebooked.itinerary), p) for p in parties_of(self._day)]

    def standing(self) -> list[Step]:
        """The added flights that are still to be flown, and that no action speaks of."""
        legs = (row.leg for row in self.ferries if not (row.action or row.leg.has_left))
        return [ferry_step(self._day, leg) for leg in legs]

    def totals(self) -> list[tuple[str, str]]:
        """In words, each with any section of the page that lists them."""
        return [(section, words) for section, count, words in self._counts() if count]

    def _counts(self) -> Iterator[tuple[str, float, str]]:
        result = self._day.result
        onward = sum(bool(ferry.continues) for ferry in result.ferries)
        empty = len(result.ferries) - onward
        yield "ferries", empty, f"{empty:,} {'ferry' if empty == 1 else 'ferries'}"
        yield "ferries", onward, f"{counted(onward, 'diverted flight')} taken onward"
        count = len(result.substitutions)
        yield "routing", count, f"{counted(count, 'flight')} on another type"
        yield "holds", len(result.holds), f"{counted(len(result.holds), 'flight')} held"
        yield "reserves", len(result.reserves), counted(len(result.reserves), "reserve crew")
        for is_stranded, fate in ((False, "rebooked"), (True, "stranded")):
            people = head_count(result.rebookings, is_stranded)
            yield "rebookings", people, f"{passengers(people)} {fate}"
        # No action names those whom it gives their bookings back.
        moved = {each.itinerary for each in result.rebookings}
        before = dict.fromkeys(each.itinerary for each in self._day.current.rebookings or ())
        back = [name for name in before if name not in moved]
        yield "", len(back), f"the passengers of {listed(back, 6)} back on their own bookings"

    def _numbers(self, names: Callable[[Action], Iterable[str]]) -> dict[str, int]:
        actions = ((n, order.action) for n, order in enumerate(self._orders, start=1))
        return {name: number for number, action in actions if action for name in names(action)}
