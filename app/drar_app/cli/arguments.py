"""The arguments that several commands take."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

if TYPE_CHECKING:
    from drar.formats import ReadOptions


def _time_limit(seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds <= 86_400:
        raise typer.BadParameter("It must be above 0, up to 86400.")
    return seconds


RequestFile = Annotated[Path, typer.Argument(help="A .json or .json.gz file; - reads stdin.")]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="For each solve.", callback=_time_limit)
]
FleetsFile = Annotated[Path | None, typer.Option(help="A table of each tail's fleet.")]
Encoding = Annotated[
    str | None, typer.Option(help="The code page of files that aren't Unicode, as cp1252.")
]
DateOrder = Annotated[
    Literal["dmy", "mdy", "ymd"] | None,
    typer.Option(case_sensitive=False, help="How to read 01/02/2024."),
]
Times = Annotated[
    Literal["local", "utc"] | None,
    typer.Option(case_sensitive=False, help="What times with no offset mean."),
]
Zones = Annotated[
    list[str] | None,
    typer.Option(metavar="AIRPORT=ZONE", help="A time zone, as DEN=America/Denver."),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(metavar="FIELD=HEADER", help="Which column holds a field, as origin=Von."),
]


def read_options(
    encoding: Encoding, date_order: DateOrder, times: Times, zones: Zones, columns: Columns
) -> "ReadOptions":
    from drar.formats import ReadOptions

    return ReadOptions(
        encoding=encoding,
        date_order=date_order,
        times=times,
        zones=named_values(zones, "--zone"),
        columns=named_values(columns, "--column"),
    )


def named_values(values: list[str] | None, flag: str) -> dict[str, str]:
    """The NAME=VALUE pairs of a repeatable flag."""
    pairs = {}
    for value in values or []:
        name, _, meaning = value.partition("=")
        if not (name.strip() and meaning.strip()):
            raise typer.BadParameter(f"{value!r} is not NAME=VALUE.", param_hint=flag)
        pairs[name.strip()] = meaning.strip()
    return pairs
