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
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="As model.radius=10; repeatable."),
]
ApiKey = Annotated[
    str | None, typer.Option(metavar="KEY", envvar="DRAR_API_KEY", help="For --server.")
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
    str | None,
    typer.Option(
        metavar="CLOCK",
        help="What times with no offset mean: local, utc or a zone such as America/Sao_Paulo. "
        "force-local overrules an offset too.",
    ),
]
Zones = Annotated[
    list[str] | None,
    typer.Option(metavar="AIRPORT=ZONE", help="A time zone, as DEN=America/Denver."),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(metavar="FIELD=HEADER", help="A field's column, as origin=Von or origin=#3."),
]
IgnoredColumns = Annotated[
    list[str] | None, typer.Option(metavar="HEADER", help="A column that is not to be read.")
]
Sheets = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="A workbook's sheet to read. Default: all that fit."),
]
Statuses = Annotated[
    list[str] | None,
    typer.Option(
        "--status", metavar="WORD=MEANING", help="A status as flown, cancelled or diverted."
    ),
]


def read_options(
    encoding: Encoding,
    date_order: DateOrder,
    times: Times,
    zones: Zones,
    columns: Columns,
    ignored_columns: IgnoredColumns,
    sheets: Sheets,
    statuses: Statuses,
) -> "ReadOptions":
    from drar.formats import ReadOptions
    from drar_documents.imports.mapping import CLOCKS

    return ReadOptions(
        encoding=encoding,
        date_order=date_order,
        times=times.lower() if times and times.lower() in CLOCKS else times,
        zones=named_values(zones, "--zone"),
        columns=named_values(columns, "--column"),
        ignored_columns=ignored_columns or (),
        sheets=sheets or (),
        statuses={word: to.lower() for word, to in named_values(statuses, "--status").items()},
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
