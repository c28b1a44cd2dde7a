"""The request's aircraft: their fleets, who may stand in for whom, and where they should end."""

from collections import Counter, defaultdict
from itertools import permutations
from typing import Any

from benchmarks.roadef.instance import CABINS, Aircraft, Instance, Position, iso
from benchmarks.roadef.quirks import Quirks
from drar_documents.request import limits

_ALLOWANCE_INTERVAL = 1_000_000
"""In block minutes. Once the visit has zeroed the counter, it can't run out again."""


class Fleets:
    """A fleet is a model, split where its aircraft need other turns or a check of their own."""

    def __init__(self, instance: Instance, quirks: Quirks) -> None:
        self._instance, self._quirks = instance, quirks
        kinds = defaultdict(list)
        for aircraft in instance.aircraft.values():
            longer = frozenset(quirks.longer_turns.get(aircraft.name, ()))
            turns = aircraft.turn, aircraft.transit if longer else None, longer
            is_rationed = self._is_rationed(aircraft)
            kinds[aircraft.model, aircraft.family, turns, is_rationed].append(aircraft)
        self._members: dict[str, list[Aircraft]] = {}
        parts: Counter[str] = Counter()
        for (model, *_), members in kinds.items():
            parts[model] += 1
            self._members[model if parts[model] == 1 else f"{model} ({parts[model]})"] = members
        self._names = {each.name: name for name, own in self._members.items() for each in own}

    def name_of(self, aircraft: Aircraft) -> str:
        return self._names[aircraft.name]

    def aircraft(self) -> list[dict[str, Any]]:
        return [self._entry(aircraft) for aircraft in self._instance.aircraft.values()]

    def turn_times(self) -> list[dict[str, Any]]:
        entries: list[dict[str, Any]] = []
        for fleet, (first, *_) in self._members.items():
            entries.append({"fleet": fleet, "minutes": first.turn})
            for airport in sorted(self._quirks.longer_turns.get(first.name, ())):
                entries.append({"fleet": fleet, "airport": airport, "minutes": first.transit})
        return entries

    def checks(self) -> list[dict[str, Any]]:
        """The flying allowed before maintenance. Only the booked visit can renew it."""
        return [
            {
                "id": _check_of(fleet),
                "fleet": fleet,
                "airports": sorted({each.maintenance.airport for each in own if each.maintenance}),
                "duration_minutes": limits.WEEK_MINUTES,
                "every_block_minutes": _ALLOWANCE_INTERVAL,
            }
            for fleet, own in self._members.items()
            if self._is_rationed(own[0])
        ]

    def substitutions(self, across_families: bool, credit_cancelling: bool) -> list[dict[str, str]]:
        def may_stand_in(own: Aircraft, other: Aircraft) -> bool:
            if other.is_shuttle:
                return False
            if own.is_shuttle:
                # Their flights are pinned, so none does. But shuttles are free, and with them as
                # the cheapest a flight is charged its whole cost, which cancelling it then saves.
                return credit_cancelling
            return across_families or own.family == other.family

        return [
            {"fleet": fleet, "by": by}
            for fleet, by in permutations(self._members, 2)
            if may_stand_in(self._members[fleet][0], self._members[by][0])
        ]

    def _entry(self, aircraft: Aircraft) -> dict[str, Any]:
        instance, fleet = self._instance, self.name_of(aircraft)
        entry: dict[str, Any] = {
            "id": aircraft.name,
            "fleet": fleet,
            "start_airport": aircraft.start_airport,
            "available_until": iso(instance.end),
            "capabilities": _traits(aircraft),
            "cost_per_hour": instance.prices.airline_weight * aircraft.cost_per_hour,
            "max_block_minutes": aircraft.range_minutes,
        }
        if max(aircraft.seats) >= 0:
            seats = (limits.MOST_PASSENGERS if count < 0 else count for count in aircraft.seats)
            entry["seats"] = dict(zip(CABINS, seats, strict=True))
        if (due := aircraft.maintenance) and due.end > instance.start:
            slot = {"airport": due.airport, "start": iso(due.start), "end": iso(due.end)}
            if self._is_rationed(aircraft):
                slot["check"] = _check_of(fleet)
                used = _ALLOWANCE_INTERVAL - due.allowance
                entry["since_check"] = {slot["check"]: {"block_minutes": used}}
            entry["maintenance"] = [slot]
        return entry

    def _is_rationed(self, aircraft: Aircraft) -> bool:
        """Whether it has the time to fly more than its allowance before its maintenance."""
        instance, due = self._instance, aircraft.maintenance
        if not due or due.start <= instance.start:
            return False
        flown = list(filter(instance.has_left, instance.rotations[aircraft.name]))
        free_from = max([instance.start, *map(instance.landing, flown)])
        most_to_come = max(min(due.start, instance.end) - free_from, 0)
        return sum(flight.minutes for flight in flown) + most_to_come > due.allowance


def family_trait(kind: Aircraft | Position) -> str:
    return f"family {kind.family}"


def end_positions(instance: Instance) -> list[dict[str, Any]]:
    """An aircraft of the wrong family has the wrong model and layout too, so the costs add up."""
    prices = instance.prices
    costs = (
        prices.wrong_family - prices.wrong_model,
        prices.wrong_model - prices.wrong_layout,
        prices.wrong_layout,
    )
    counts: Counter[tuple[str, str, float]] = Counter()
    for position in instance.positions:
        for trait, cost in zip(_traits(position), costs, strict=True):
            counts[position.airport, trait, prices.position_weight * cost] += position.count
    entries = [
        {"airport": airport, "requires": [trait], "count": count, "cost": cost}
        for (airport, trait, cost), count in sorted(counts.items(), key=lambda each: -each[0][2])
        if count and cost > 0
    ]
    return entries[: limits.MOST_END_POSITIONS]


def _traits(kind: Aircraft | Position) -> list[str]:
    layout = "/".join(map(str, kind.seats))
    return [family_trait(kind), f"model {kind.model}", f"layout {kind.model} {layout}"]


def _check_of(fleet: str) -> str:
    return f"allowance of {fleet}"
