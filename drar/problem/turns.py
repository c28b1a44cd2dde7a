"""The least time on the ground between two flights."""

from collections.abc import Iterable

from drar_documents.request import Flight, TurnTime


class TurnTable:
    def __init__(self, default_minutes: float, entries: Iterable[TurnTime] = ()) -> None:
        self._minutes = {(entry.airport, entry.fleet): entry.minutes for entry in entries}
        self._default = default_minutes

    def names(self) -> set[str]:
        """The airports and fleets that have entries."""
        return {name for key in self._minutes for name in key if name}

    def after(self, flight: Flight, fleet: str | None) -> float:
        own = flight.turn_minutes
        return self.minutes(flight.destination, fleet) if own is None else own

    def minutes(self, airport: str, fleet: str | None) -> float:
        for key in ((airport, fleet), (airport, None), (None, fleet)):
            if key in self._minutes:
                return self._minutes[key]
        return self._default
