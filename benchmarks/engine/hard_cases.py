"""The suites for fleets with no spare aircraft, and with rules on every tail."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.engine.measurement import in_own_process, solve_routes
from benchmarks.engine.suites import Row
from benchmarks.engine.tail_peer import solve_by_tail
from benchmarks.engine.variations import Document, without_plan
from benchmarks.engine.weeks import real_weeks, with_desk_rules
from drar.errors import RequestError
from drar.reading import read_request


def cases(documents: dict[str, Document]) -> Iterator[Row]:
    """Each as it is. One with slots also without its plan, and with a price on moved flights."""
    for name, document in documents.items():
        try:
            read_request(document)
        except RequestError:
            continue
        yield name, "defaults", in_own_process(solve_routes, document)
        if any(tail.get("maintenance") for tail in document["aircraft"]):
            yield name, "no plan", in_own_process(solve_routes, without_plan(document))
            charged = document | {"model": {"tail_change_penalty": 10}}
            yield name, "tail_change_penalty 10", in_own_process(solve_routes, charged)


def weeks(folder: Path, peer_seconds: float) -> Iterator[Row]:
    for name, document in real_weeks(folder):
        name += f", {len(document['aircraft'])} aircraft"
        yield name, "no rules", in_own_process(solve_routes, document)
        desk = with_desk_rules(document)
        yield name, "desk, no plan", in_own_process(solve_routes, without_plan(desk))
        for backend in ("scip", "cp-sat") if peer_seconds else ():
            capped = desk | {"solver": {"time_limit_seconds": peer_seconds}}
            yield name, f"desk, by tail, {backend}", in_own_process(solve_by_tail, capped, backend)
