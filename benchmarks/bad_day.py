"""A real day, made bad: python -m benchmarks.bad_day FOLDER

A carrier's hub is at half its rate for four hours, and two aircraft are out. The crews, passengers,
seats and reserves are synthetic, and the plan may use every means of recovery.
"""

import argparse
import json
import time
from collections import Counter
from datetime import timedelta
from pathlib import Path
from typing import Any

import drar
from drar.backtest.people import with_people
from drar.formats import import_request
from drar_documents.request.whole import current_routes_of

_HOUR = timedelta(hours=1)
_SEATS, _RESERVES = 160, 6


def bad_day(records: Path, now: str) -> dict[str, Any]:
    imported = import_request(records, fleets=records.with_name("fleets.csv"), now=now)
    request = with_people(imported.request, crews=True, passengers=True)
    assert request.live
    document: dict[str, Any] = json.loads(request.model_dump_json(exclude_unset=True))
    start = request.live.now + _HOUR
    [(hub, _)] = Counter(flight.origin for flight in request.flights).most_common(1)
    leaving = [flight.departure for flight in request.flights if flight.origin == hub]
    peak = max(Counter((each - start) // _HOUR for each in leaving).values())
    rates = [
        {
            "start": (start + first * _HOUR).isoformat(),
            "end": (start + last * _HOUR).isoformat(),
            "minutes": 30,
            "departures": most,
            "arrivals": most,
        }
        for first, last, most in ((0, 4, peak // 4), (4, 20, peak // 2))
    ]
    flights = {flight.id: flight for flight in request.flights}
    routes = sorted(current_routes_of(request) or (), key=lambda route: -len(route.flights))
    for route in routes[:2]:
        since = max(
            [start, *(f.arrival for n in route.flights if (f := flights[n]).departure < start)]
        )
        outage = {"start": since.isoformat(), "end": (start + 24 * _HOUR).isoformat()}
        document["live"].setdefault("outages", []).append({"aircraft": route.aircraft} | outage)
    fleets = sorted({flight.fleet for flight in request.flights if flight.fleet})
    loads: Counter[str] = Counter()
    for itinerary in document["passengers"]["itineraries"]:
        itinerary["stranded_cost"] = 2 * itinerary["missed_cost"] + 300
        loads.update(dict.fromkeys(itinerary["flights"], itinerary["count"]))
    for aircraft in document["aircraft"]:
        aircraft |= {"seats": {"Y": max(_SEATS, *loads.values())}, "cost_per_hour": 2500}
    document["passengers"]["rebook"] = True
    document["crews"]["reserves"] = [
        {"id": f"R{number}", "airport": hub, "cost": 1500} for number in range(_RESERVES)
    ]
    document["model"]["cancel_penalty"] = 150
    return document | {
        "airports": [{"id": hub, "rates": rates}],
        "ferries": {"cost": 1000},
        "substitutions": [
            {"fleet": own, "by": by, "cost": 500} for own in fleets for by in fleets if own != by
        ],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds CARRIER.csv.gz and fleets.csv")
    parser.add_argument("--carrier", default="FL")
    parser.add_argument("--now", default="2008-03-17T07:00-04:00")
    parser.add_argument("--seconds", type=float, nargs="+", default=[5, 30, 300])
    asked = parser.parse_args()
    if not (records := asked.folder / f"{asked.carrier}.csv.gz").exists():
        print(f"Skipped: there is no {records}")
        return
    document = bad_day(records, asked.now)
    drar.compile_kernels()
    print(
        f"{len(document['flights'])} flights, {len(document['crews']['duties'])} duties, "
        f"{len(document['passengers']['itineraries']):,} itineraries\n\n"
        "| limit | took | first valid plan | objective | of doing nothing's | cancelled | ferries "
        "| reserves | actions |\n" + "| ---: " * 9 + "|"
    )
    for seconds in asked.seconds:
        print(_row(document, seconds), flush=True)


def _row(document: dict[str, Any], seconds: float) -> str:
    request = drar.read_request(document | {"solver": {"time_limit_seconds": seconds}})
    began, found = time.monotonic(), list[float]()
    result = drar.solve(request, on_progress=lambda _: found.append(time.monotonic() - began))
    took, nothing = time.monotonic() - began, result.baselines.current
    assert nothing
    assert nothing.objective
    counts = len(result.cancelled), len(result.ferries), len(result.reserves), len(result.actions)
    return (
        f"| {seconds:g} s | {took:.1f} s | {found[0]:.1f} s | {result.objective:,.0f} "
        f"| {result.objective / nothing.objective:.3f} | {' | '.join(map(str, counts))} |"
    )


if __name__ == "__main__":
    main()
