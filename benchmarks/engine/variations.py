"""Requests as plain JSON, and the changes that the benchmark makes to them."""

from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.documents import read_document
from drar.delays.scenarios import build_scenarios
from drar.reading import read_request

Document = dict[str, Any]
_PLANS = ("current_routes", "current_plan")


def read_folder(folder: Path) -> dict[str, Document]:
    """Every request in the folder by its name, smallest first."""
    found = {}
    for path in [*folder.glob("*.json"), *folder.glob("*.json.gz")]:
        document = read_document(path)
        if isinstance(document, dict) and isinstance(document.get("flights"), list):
            found[path.name.partition(".json")[0]] = document
    return dict(sorted(found.items(), key=lambda entry: len(entry[1]["flights"])))


def configured(document: Document, model: Document, **solver: object) -> Document:
    return document | {"model": model, "solver": {"gap": 0.001, "time_limit_seconds": 120} | solver}


def limited(document: Document, seconds: float) -> Document:
    return document | {"solver": document.get("solver", {}) | {"time_limit_seconds": seconds}}


def has_plan(document: Document) -> bool:
    return any(document.get(name) for name in _PLANS)


def without_plan(document: Document) -> Document:
    """Nor the penalties for changing it."""
    model = {k: v for k, v in document.get("model", {}).items() if "change_penalty" not in k}
    return {k: v for k, v in document.items() if k not in _PLANS} | {"model": model}


def first_tails(document: Document, flights: int) -> Document:
    """The first aircraft of the current plan that together fly this many flights."""
    routes, kept = [], set[str]()
    for route in document["current_routes"]:
        if len(kept) < flights:
            routes.append(route)
            kept.update(route["flights"])
    tails = {route["aircraft"] for route in routes}
    return document | {
        "flights": [flight for flight in document["flights"] if flight["id"] in kept],
        "aircraft": [aircraft for aircraft in document["aircraft"] if aircraft["id"] in tails],
        "current_routes": routes,
        "delays": {
            "samples": {flight: document["delays"]["samples"][flight] for flight in sorted(kept)}
        },
    }


def with_scenarios(document: Document, count: int) -> Document:
    """Replaces the samples by this many pooled scenarios, all different."""
    pooled = document | {"evaluation": {"distribution": "pooled", "scenarios": count}}
    drawn = np.round(np.asarray(build_scenarios(read_request(pooled)).held_out), 1).tolist()
    ids = (flight["id"] for flight in document["flights"])
    return document | {"delays": {"samples": dict(zip(ids, drawn, strict=True))}}
