"""The delay samples of the flights that stay, and of the new ones."""

from collections.abc import Mapping
from typing import Any

from drar.continuation.notes import Notes
from drar.patching.revising import Document, id_key
from drar_documents.request import Flight, Request


def with_samples(
    document: Document, parent: Request, child: Request, gone: set[str], notes: Notes
) -> Document:
    """`document` has the child's flights, but still the samples of all. Those are not yet read."""
    document = dict(document)
    for field in ("delays", "evaluation"):
        section = document.get(field)
        if not (isinstance(section, dict) and isinstance(section.get("samples"), dict)):
            continue
        if not section["samples"] and section.get("assumed") is not None:
            continue
        every = _with_borrowed(section["samples"], parent, child, notes)
        samples = {name: days for name, days in every.items() if name not in gone}
        if not all(map(_is_blank, samples.values())):
            document[field] = section | {"samples": samples}
        elif field == "evaluation":
            del document[field]
            notes.say("no_evaluation")
        else:
            document[field] = {"assumed": {}} | section | {"samples": {}}
            if child.model.scenarios == "observed":
                document["model"] = document["model"] | {"scenarios": "pooled"}
            notes.say("no_samples")
    return document


def _with_borrowed(
    given: Mapping[str, Any], parent: Request, child: Request, notes: Notes
) -> Document:
    samples = {id_key(name): days for name, days in given.items()}
    earlier = sorted((f for f in parent.flights if f.id in samples), key=lambda f: f.departure)
    donors, old = {_service(f): samples[f.id] for f in earlier}, {f.id for f in parent.flights}
    for flight in child.flights:
        if flight.id not in old and flight.id not in samples and _service(flight) in donors:
            samples[flight.id] = donors[_service(flight)]
            notes.count("borrowed", flight.id)
    return samples


def _service(flight: Flight) -> tuple[str | None, str, str]:
    return flight.number, flight.origin, flight.destination


def _is_blank(days: object) -> bool:
    return isinstance(days, list) and all(day is None for day in days)
