"""A patch in the making, with the rules that keep a decision or bar it."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

from drar.patching.revising import Document
from drar.problem.aircraft import aircraft_names
from drar_documents.errors import InvalidRequestError, fault_at, quoted
from drar_documents.request import Request, WholePlan, listed_aircraft


class Patch:
    def __init__(self, request: Request, current: WholePlan) -> None:
        self._request, self._flights = request, {each.id: each for each in request.flights}
        self.document: Document = {"current_plan": stated(current)}

    def part(self, *path: str) -> dict[str, Any]:
        part = self.document
        for name in path:
            part = part.setdefault(name, {})
        return part

    def link(
        self, kind: Literal["required", "forbidden"], links: Iterable[tuple[str, str]]
    ) -> None:
        every = dict.fromkeys([*getattr(self._request.connections, kind), *links])
        self.part("connections")[kind] = list(map(list, every))

    def pin(self, flight: str, aircraft: str) -> None:
        self._allow(flight, [aircraft])

    def bar(self, takeovers: Sequence[tuple[str, str]]) -> None:
        """Each flight from that aircraft, unless no other may fly it. One at least must be."""
        names, barred = aircraft_names(self._request), 0
        for flight, aircraft in takeovers:
            allowed = self._flights[flight].allowed_aircraft or names
            if others := [name for name in allowed if name != aircraft]:
                self._allow(flight, others)
                barred += 1
        if takeovers and not barred:
            raise refusal(f"No other aircraft may fly {quoted(takeovers[0][0])}")

    def bar_cancelling(self, flights: Iterable[str]) -> None:
        for name in flights:
            self.part("flights", name)["must_fly"] = True

    def spend(self, changes: int) -> None:
        """Those that are made count against the limit."""
        if (most := self._request.model.max_changes) is not None:
            self.part("model")["max_changes"] = max(most - changes, 0)

    def _allow(self, flight: str, names: list[str]) -> None:
        if not listed_aircraft(self._request):
            self.part("aircraft")  # Aircraft that were only counted must now be listed.
        self.part("flights", flight)["allowed_aircraft"] = names


def stated(plan: WholePlan) -> Document:
    return plan.model_dump(mode="json", exclude_defaults=True)


def refusal(message: str) -> InvalidRequestError:
    return InvalidRequestError([fault_at("invalid_choice", message)])
