"""A re-plan in a ready worker, from submission to result: python -m benchmarks.replanning FOLDER

It imports real fleets at noon of a real day with a month of history, and starts its own servers.
"""

import argparse
import statistics
import time
from pathlib import Path

from benchmarks.load_service import running_service
from drar.formats import import_request
from drar_client import Client

_FLEETS = ("FL", "717"), ("WN", "73G")
_NOW, _RUNS = "2008-03-17T12:00-05:00", 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds CARRIER.csv.gz and fleets.csv")
    if not (fleets := parser.parse_args().folder / "fleets.csv").exists():
        print(f"Skipped: there is no {fleets}")
        return
    with running_service(clients=1) as service:
        url = f"http://127.0.0.1:{service.port}"
        for carrier, fleet in _FLEETS:
            records = fleets.with_name(f"{carrier}.csv.gz")
            imported = import_request(records, fleets=fleets, fleet=fleet, now=_NOW)
            body, seconds = imported.to_json().encode(), []
            with Client(url, api_key=service.keys[0]) as client:
                for _ in range(_RUNS):
                    started = time.monotonic()
                    result = client.result(client.wait(client.submit(body).id).id)
                    seconds.append(time.monotonic() - started)
            history = imported.request.delays.history or []
            print(
                f"{carrier} {fleet}: {len(result.flights):,} flights, {len(history):,} records: "
                f"median {statistics.median(seconds):.2f} s, most {max(seconds):.2f} s, of which "
                f"the last solve {result.solve_seconds:.2f} s; gap {result.gap:.2%}"
            )


if __name__ == "__main__":
    main()
