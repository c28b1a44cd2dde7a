"""The operated legs that a backtest runs on."""

from collections.abc import Sequence
from pathlib import Path

from drar.formats.assembly.airports import AirportSpellings
from drar.formats.assembly.choices import idle_choices
from drar.formats.assembly.fleets import with_fleets
from drar.formats.flights.reading import read_legs
from drar.formats.legs import without_repeats
from drar.formats.options import ReadOptions
from drar.formats.rules.fleets import read_fleets
from drar.formats.tables.opening import ReadLog
from drar.tails.leg import Leg
from drar_documents.imports.files import FileError


def read_records(
    paths: Sequence[str | Path],
    fleets: str | Path | None = None,
    carrier: str | None = None,
    options: ReadOptions | None = None,
) -> tuple[list[Leg], list[str]]:
    """The files' legs with their fleets, and the warnings from reading them."""
    options = options or ReadOptions()
    log, airports = ReadLog(), AirportSpellings()
    tail_fleets = read_fleets(fleets, options, log) if fleets else {}
    legs: list[Leg] = []
    warnings = log.warnings
    for path in paths:
        file = read_legs(path, options, carrier=carrier, role="history", log=log)
        if not file.has_outcomes:
            raise FileError(
                f"{path}: a backtest needs what really happened, but no column holds "
                "actual_arrival or arrival_delay. If one does, say --column FIELD=HEADER"
            )
        legs += airports.in_legs(file.legs)
        warnings += file.warnings
    if len(paths) > 1:
        legs, repeats = without_repeats(legs, "The files")
        warnings += repeats
    warnings += [*airports.warnings(), *idle_choices(options, log, airports)]
    return with_fleets(legs, tail_fleets) if tail_fleets else legs, warnings
