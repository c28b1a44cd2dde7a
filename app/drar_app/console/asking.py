"""A what-if in the making: the form's answers, checked against the run, and the patch so far."""

from datetime import datetime
from typing import Any

from drar_app.console.clocks import on_clock
from drar_app.console.forms import WhatIf
from drar_documents.errors import InvalidRequestError, fault_at, quoted
from drar_documents.request import Aircraft, Flight, Request, listed_aircraft


class Asking:
    def __init__(self, asked: WhatIf, request: Request, routes: dict[str, list[str]]) -> None:
        self._asked, self._request, self._routes = asked, request, routes
        self._flights = {flight.id: flight for flight in request.flights}
        self._listed = {aircraft.id: aircraft for aircraft in listed_aircraft(request)}
        self._patch = asked.patch()
        self._words: list[str] = []

    def _first_filled(self, *fields: str) -> str | None:
        """A 0 is an answer, and a box without a tick is none."""
        values = ((field, getattr(self._asked, field)) for field in fields)
        return next((f for f, value in values if value is not None and value is not False), None)

    def _given(self, field: str) -> Any:
        if (value := getattr(self._asked, field)) is None:
            raise refusal(field, "Fill this in too")
        return value

    def _aircraft(self, field: str) -> Aircraft:
        if (name := self._given(field)) not in self._routes:
            raise refusal(field, f"This run has no aircraft {quoted(name)}")
        return self._listed.get(name) or Aircraft(id=name)

    def _flight(self, field: str) -> Flight:
        if (name := self._given(field)) not in self._flights:
            raise refusal(field, f"This run has no flight {quoted(name)}. Pick from the list")
        return self._flights[name]

    def _part(self, *path: str) -> dict[str, Any]:
        """Of the patch. Several changes may write to one."""
        part = self._patch
        for name in path:
            part = part.setdefault(name, {})
        return part

    def _at(self, airport: str, wall_time: datetime) -> datetime:
        return on_clock(airport, wall_time, self._request.flights)


def refusal(field: str, message: str) -> InvalidRequestError:
    return InvalidRequestError([fault_at("invalid_choice", message, *filter(None, [field]))])
