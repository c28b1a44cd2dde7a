"""What is wrong with a request's delays, found without building any scenario."""

from collections import Counter
from collections.abc import Iterable, Iterator

from drar.delays.assumed import assumed_law
from drar.delays.conditioning import until_now
from drar.delays.plausibility import believable_timing
from drar_documents.errors import Fault, fault_at, first_worded, pointer_to, quoted
from drar_documents.request import PastFlight, Request, Samples


def delay_faults(request: Request) -> Iterator[Fault]:
    flight_ids = {flight.id for flight in request.flights}
    if request.delays.history_id and request.delays.history is None:
        message = (
            "Only the service that stores this history can read it. Send the request there, or "
            "give the records in delays.history"
        )
        yield fault_at("unresolved_history", message, "delays", "history_id")
    elif assumed_law(request):
        if request.model.scenarios == "observed":
            message = "No day was observed: the delays are assumed. Leave this at pooled"
            yield fault_at("no_delays", message, "model", "scenarios")
    elif request.delays.samples is not None:
        yield from _sample_faults(request.delays.samples, flight_ids, "delays")
    else:
        yield from history_faults(_history(request), "delays", "history")
    if request.evaluation is not None and request.evaluation.samples is not None:
        yield from _sample_faults(request.evaluation.samples, flight_ids, "evaluation")


def history_faults(history: Iterable[PastFlight], *path: str) -> Iterator[Fault]:
    if all(isinstance(believable_timing(leg), str) for leg in history):
        message = "No record gives a delay: each is cancelled, diverted, to come or impossible"
        yield fault_at("no_delays", message, *path)


def _history(request: Request) -> Iterable[PastFlight]:
    history = request.delays.history or []
    return until_now(history, request.live) if request.live else history


def _sample_faults(samples: Samples, flight_ids: set[str], field: str) -> Iterator[Fault]:
    if all(delay is None for days in samples.values() for delay in days):
        yield Fault(
            pointer=pointer_to(field, "samples"),
            code="no_delays",
            message="Give at least one delay for at least one flight"
            + (", or assume a law with delays.assumed" if field == "delays" else ""),
        )
    if not samples:
        return
    usual_length = Counter(map(len, samples.values())).most_common(1)[0][0]

    def word(flight_id: str) -> Fault:
        name, path = quoted(flight_id), (field, "samples", flight_id)
        if flight_id not in flight_ids:
            return fault_at("unknown_flight", f"No flight has the id {name}", *path)
        message = (
            f"Flight {name} has {len(samples[flight_id])} samples where others have "
            f"{usual_length}. Give null for a day on which it was not flown"
        )
        return fault_at("unequal_samples", message, *path)

    odd = (
        id_ for id_, days in samples.items() if id_ not in flight_ids or len(days) != usual_length
    )
    yield from first_worded(odd, word)
