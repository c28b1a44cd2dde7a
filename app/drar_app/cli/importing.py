"""`drar import`: from an airline's files to a request."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from drar_app.cli import arguments
from drar_app.cli.files import STANDARD_STREAM, check_outputs, write_output
from drar_app.cli.interrupts import ending_at_ctrl_c
from drar_app.cli.status import StatusLine

if TYPE_CHECKING:
    from drar.request import Aircraft, Flight, Request


@ending_at_ctrl_c()
def import_files(
    schedule: Annotated[
        Path, typer.Argument(help="A CSV, BTS or SSIM file; it may be gzipped or zipped.")
    ],
    # Click has no option with a free number of values, so `--history a b` leaves b over.
    more_history: Annotated[
        list[Path] | None, typer.Argument(hidden=True, metavar="HISTORY")
    ] = None,
    history: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE...", help="Operated flights. Default: the schedule's own."),
    ] = None,
    first_day: Annotated[
        str | None,
        typer.Option("--date", metavar="YYYY-MM-DD", help="The first local day of departure."),
    ] = None,
    days: Annotated[int | None, typer.Option(help="How many days. Default: 1 with --date.")] = None,
    carrier: Annotated[str | None, typer.Option(help="The airline, if there are several.")] = None,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", help="The request: .json, .json.gz, or - for stdout."),
    ] = STANDARD_STREAM,
    fleets: arguments.FleetsFile = None,
    fleet: Annotated[str | None, typer.Option(help="Route this fleet only.")] = None,
    maintenance: Annotated[
        Path | None, typer.Option(help="A table of slots: tail, airport, start and end.")
    ] = None,
    turn_times: Annotated[
        Path | None, typer.Option(help="A table of minimum turns: airport, fleet and minutes.")
    ] = None,
    history_days: Annotated[int, typer.Option(help="How many days of history to keep.")] = 30,
    min_turn: Annotated[
        float | None,
        typer.Option(metavar="MINUTES", help="Default: 35, or less if the tails turn faster."),
    ] = None,
    aircraft: Annotated[
        int | None, typer.Option(help="How many aircraft. Default: the tails, or the fewest.")
    ] = None,
    skip_bad_rows: Annotated[
        bool, typer.Option("--skip-bad-rows", help="Leave out flights and slots that are faulty.")
    ] = False,
    encoding: arguments.Encoding = None,
    date_order: arguments.DateOrder = None,
    times: arguments.Times = None,
    zone: arguments.Zones = None,
    column: arguments.Columns = None,
) -> None:
    """Build a request from CSV, BTS or SSIM files."""
    from drar.formats import import_request

    if more_history and not history:
        raise typer.BadParameter("Give one schedule; files of past flights follow --history.")
    history = [*(history or []), *(more_history or [])]
    check_outputs({"--output": output}, [schedule, *history, fleets, maintenance, turn_times])
    with StatusLine("Reading the files"):
        imported = import_request(
            schedule,
            history,
            date=_day(first_day),
            days=days,
            carrier=carrier,
            fleets=fleets,
            fleet=fleet,
            maintenance=maintenance,
            turn_times=turn_times,
            history_days=history_days,
            min_turn_minutes=min_turn,
            aircraft=aircraft,
            skip_bad_rows=skip_bad_rows,
            options=arguments.read_options(encoding, date_order, times, zone, column),
        )
        document = imported.to_json().encode() + b"\n"
    write_output(output, document)
    for warning in imported.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    typer.echo(_summary(imported.request), err=output == STANDARD_STREAM)


def _day(text: str | None) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter("Write a date such as 2026-03-17.", param_hint="--date") from None


def _assumed(members: "Sequence[Flight | Aircraft]") -> str:
    count = sum(member.assumed for member in members)
    return f" ({count:,} assumed)" if count else ""


def _summary(request: "Request") -> str:
    from drar.phrases import counted
    from drar.request import listed_aircraft

    aircraft = request.aircraft if isinstance(request.aircraft, int) else len(request.aircraft)
    past = request.delays.history or []
    days = {flight.scheduled_departure.date() for flight in past}
    delays = f"{len(past):,} past flights, {min(days)} to {max(days)}" if past else "no delays"
    tails = listed_aircraft(request)
    extras = {
        "fleet": len({flight.fleet for flight in request.flights} - {None}),
        "maintenance slot": sum(len(tail.maintenance) for tail in tails),
        "turn time": len(request.turn_times),
    }
    rules = "".join(f"{counted(count, noun)}, " for noun, count in extras.items() if count)
    return (
        f"{request.name}: {len(request.flights):,} flights{_assumed(request.flights)}, "
        f"{aircraft:,} aircraft{_assumed(tails)}, {rules}"
        f"{'other ' * bool(request.turn_times)}turns of {request.min_turn_minutes:g} minutes; "
        f"{delays}"
    )
