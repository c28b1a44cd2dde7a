"""The instructions of a bad day: ferries, holds, reserves, and passengers who go otherwise."""

from collections.abc import Iterator, Sequence

from drar.report.legs import RoutedLeg
from drar.report.live.day import Day
from drar.report.live.parties import Party, head_count, party_of, passengers
from drar.report.live.steps import Kind, Step, at_departure
from drar.wording.phrases import listed
from drar_documents.result import Action, Hold

HOLD_REASONS = {"rate": "a slot", "passengers": "connecting passengers"}
_MOST_PARTIES_NAMED = 3


def recovery_steps(day: Day, action: Action) -> Iterator[Step]:
    yield from (ferry_step(day, day.by_id[ferry.id]) for ferry in action.ferries)
    yield from (_hold(day, hold) for hold in action.holds)
    for call in action.reserves:
        words = f"Call reserve {call.reserve} to take over duty {call.duty}, starting with "
        yield at_departure("reserve", [day.by_id[call.flight]], words)
    called = {call.reserve for call in day.result.reserves}
    yield from (_withdrawal(day, action, name, name in called) for name in action.withdrawn)
    parties = [party_of(day, each) for each in action.rebookings]
    yield from _rebookings(day, [party for party in parties if party.arrival])
    yield from _strandings([party for party in parties if not party.arrival])
    if not (action.aircraft or parties) and action.itineraries:
        back = f"Let the passengers of {listed(action.itineraries)} travel as booked", ""
        yield Step("return", None, [], None, action.deadline, back)


def ferry_step(day: Day, leg: RoutedLeg) -> Step:
    name, lands = leg.risk.aircraft, f", landing at {day.time(leg.arrival)}"
    if leg.continues:
        before = f"{name} takes the diverted {leg.continues} on as "
        return at_departure("onward", [leg], before, lands)
    if leg.current_aircraft:
        instead = f" in place of {leg.current_aircraft}" * (leg.current_aircraft != name)
        return at_departure("ferry", [leg], f"{name} flies the planned ferry ", instead + lands)
    return at_departure("ferry", [leg], f"Ferry {name} as ", lands)


def _hold(day: Day, hold: Hold) -> Step:
    leg = day.by_id[hold.flight]
    if not hold.until:
        return at_departure("release", [leg], "Release ", ", which need not be held")
    why = f" until {day.time(hold.until)}, for {HOLD_REASONS[hold.reason]}"
    return at_departure("hold", [leg], "Hold ", why)


def _withdrawal(day: Day, action: Action, name: str, is_called_elsewhere: bool) -> Step:
    if (leg := day.by_id.get(name)) and leg.continues:
        words = "Cancel ", f" to {leg.flight.destination}: the diverted {leg.continues} ends here"
        return Step("cancel", leg.current_aircraft, [leg], leg.flight.origin, day.live.now, words)
    for ferry in (each for each in day.current.ferries if each.id == name):
        words = f"Call off the ferry {name} of {ferry.aircraft} to {ferry.destination}", ""
        return Step("withdraw", ferry.aircraft, [], ferry.origin, ferry.departure, words)
    for call in (each for each in day.current.reserves if each.reserve == name):
        if leg := day.by_id.get(call.flight):
            before = f"Take reserve {name} off " if is_called_elsewhere else None
            return at_departure("withdraw", [leg], before or f"Stand reserve {name} down from ")
    return Step("withdraw", None, [], None, action.deadline, (f"Do without {name}", ""))


def _rebookings(day: Day, parties: Sequence[Party]) -> Iterator[Step]:
    if len(parties) > _MOST_PARTIES_NAMED:
        flights = {leg.flight.id for party in parties for leg in party.ahead}
        onto = listed(sorted(flights)) if len(flights) <= 3 else f"{len(flights):,} flights"
        yield _summed("rebook", parties, f"Rebook {_who(parties)} on {onto}")
        return
    for party in parties:
        assert party.arrival
        onto = " and ".join(leg.flight.id for leg in party.ahead)
        where = f"{party.destination} at {day.time(party.arrival)}"
        yield _summed("rebook", [party], f"Rebook {_who([party])} on {onto}, into {where}")


def _strandings(parties: Sequence[Party]) -> Iterator[Step]:
    groups = [parties] if len(parties) > _MOST_PARTIES_NAMED else [[each] for each in parties]
    for group in groups:
        airports = listed(sorted({party.airport for party in group}), most=5)
        yield _summed("strand", group, f"Look after {_who(group)}, stranded at {airports}")


def _who(parties: Sequence[Party]) -> str:
    first, *others = dict.fromkeys(party.rebooked.itinerary for party in parties)
    whose = f"{len(others) + 1:,} itineraries" if others else f"itinerary {first}"
    return f"{passengers(head_count(party.rebooked for party in parties))} of {whose}"


def _summed(kind: Kind, parties: Sequence[Party], sentence: str) -> Step:
    airport, *others = {party.airport for party in parties}
    time = min(party.time for party in parties)
    return Step(kind, None, [], None if others else airport, time, (sentence, ""))
