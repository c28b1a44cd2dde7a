"""What the affine formulation can't do, found at submission."""

from collections.abc import Iterator

from drar.problem.consistency import rules_in_use
from drar.problem.schedule import Schedule
from drar_documents.errors import Fault
from drar_documents.request import Request

_MOST_FLIGHTS = 300
_MOST_ANCESTOR_PAIRS = 30_000
"""The MILP has up to two variables for each. Near this limit a search ends with a wide gap."""


def unsupported_faults(request: Request) -> Iterator[Fault]:
    if request.solver.formulation != "affine":
        return
    if request.model.method == "fifo":
        yield _unsupported("/model/method", "the method fifo, which does not search")
    if request.model.long_delay_penalty:
        yield _unsupported("/model/long_delay_penalty", "long_delay_penalty")
    for pointer, rule in rules_in_use(request):
        yield _unsupported(pointer, rule)
    if (flights := len(request.flights)) > _MOST_FLIGHTS:
        yield _unsupported("/flights", f"{flights:,} flights: its limit is {_MOST_FLIGHTS}")


def size_faults(request: Request, schedule: Schedule) -> Iterator[Fault]:
    """The request must have no other faults."""
    if request.solver.formulation != "affine":
        return
    from drar.affine.connections import Connections

    if (pairs := Connections.of(schedule).ancestor_pairs()) > _MOST_ANCESTOR_PAIRS:
        yield _unsupported(
            "/flights",
            f"a schedule so densely connected: it has {pairs:,} pairs of a connection and a "
            f"flight that can come before it, and the limit is {_MOST_ANCESTOR_PAIRS:,}",
        )


def _unsupported(pointer: str, what: str) -> Fault:
    message = f"The formulation affine does not support {what}. Use the formulation routes"
    return Fault(pointer=pointer, code="unsupported", message=message)
