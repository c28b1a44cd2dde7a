"""`drar import`: from an airline's files to a request."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from drar_app.cli import arguments
from drar_app.cli.files import STANDARD_STREAM, check_outputs, read_input, write_output
from drar_app.cli.interrupts import ending_at_ctrl_c
from drar_app.cli.status import StatusLine

if TYPE_CHECKING:
    from drar_documents.request import Aircraft, Flight, Request


_RowChoice = Annotated[
    Literal["read", "skip"] | None,
    typer.Option(case_sensitive=False, help="Of a workbook. Default: read, with a warning."),
]


def _window(meaning: str, least: int = 0) -> object:
    return typer.Option(metavar="MINUTES", min=least, max=240, help=meaning)


@ending_at_ctrl_c()
def import_files(
    context: typer.Context,
    schedule: Annotated[
        Path, typer.Argument(help="A CSV, BTS or SSIM file or a workbook; - reads stdin.")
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
    now: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help="Build a live request from what was known then, as 2026-03-17T14:00-06:00. "
            "With no offset, it is local at the busiest airport.",
        ),
    ] = None,
    carrier: Annotated[str | None, typer.Option(help="The airline, if there are several.")] = None,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", help="The request: .json, .json.gz, or - for stdout."),
    ] = STANDARD_STREAM,
    fleets: Annotated[
        Path | None, typer.Option(help="A table of tails: fleet, counters, capabilities and cost.")
    ] = None,
    fleet: Annotated[str | None, typer.Option(help="Route this fleet only.")] = None,
    maintenance: Annotated[
        Path | None, typer.Option(help="A table of slots: tail, airport, start and end.")
    ] = None,
    turn_times: Annotated[
        Path | None, typer.Option(help="A table of minimum turns: airport, fleet and minutes.")
    ] = None,
    checks: Annotated[
        Path | None, typer.Option(help="A table of checks: name, bases, duration and intervals.")
    ] = None,
    hangars: Annotated[
        Path | None, typer.Option(help="A table of hangars: hangar, airport, bays, checks, hours.")
    ] = None,
    tasks: Annotated[
        Path | None, typer.Option(help="A table of tasks: tail, task, airports, duration and due.")
    ] = None,
    end_positions: Annotated[
        Path | None, typer.Option(help="A table of end positions: airport, fleet, count and cost.")
    ] = None,
    duties: Annotated[
        Path | None, typer.Option(help="A table of crew duties: duty, number and date.")
    ] = None,
    crew_change: Annotated[
        float | None,
        typer.Option(metavar="MINUTES", help="For a crew to change aircraft. Default: 45."),
    ] = None,
    assume_crews: Annotated[
        bool, typer.Option("--assume-crews", help="With no duties: a crew flies each tail's day.")
    ] = False,
    itineraries: Annotated[
        Path | None,
        typer.Option(help="A table of itineraries: itinerary, number, date and passengers."),
    ] = None,
    connection: Annotated[
        float | None,
        typer.Option(metavar="MINUTES", help="For passengers to change aircraft. Default: 30."),
    ] = None,
    curves: Annotated[
        Path | None, typer.Option(help="A table of cost curves: curve, minutes and cost.")
    ] = None,
    currency: Annotated[str | None, typer.Option(help="That of all prices, as EUR.")] = None,
    cost_per_delay_minute: Annotated[
        float | None, typer.Option(metavar="MONEY", help="Weighs other prices against delay.")
    ] = None,
    retime: Annotated[int | None, _window("How far any flight may move, either way.")] = None,
    earlier: Annotated[int | None, _window("How much earlier, in place of --retime.")] = None,
    later: Annotated[int | None, _window("How much later, in place of --retime.")] = None,
    step: Annotated[int | None, _window("Moves are multiples of it. Default: 5.", 1)] = None,
    fixed_airport: Annotated[
        list[str] | None,
        typer.Option(metavar="AIRPORT", help="Nothing that leaves or lands there moves."),
    ] = None,
    curfew: Annotated[
        list[str] | None,
        typer.Option(metavar="AIRPORT=FROM-TO", help="Local, as SNA=22:00-07:00."),
    ] = None,
    history_days: Annotated[int, typer.Option(help="How many days of history to keep.")] = 30,
    min_turn: Annotated[
        float | None,
        typer.Option(metavar="MINUTES", help="Default: 35, or less if the tails turn faster."),
    ] = None,
    aircraft: Annotated[
        int | None, typer.Option(help="How many aircraft. Default: the tails, or the fewest.")
    ] = None,
    delay_mean: Annotated[
        float | None,
        typer.Option(metavar="MINUTES", help="Of the delays assumed with no history. Default: 4."),
    ] = None,
    delay_deviation: Annotated[
        float | None, typer.Option(metavar="MINUTES", help="Of the same. Default: 28.")
    ] = None,
    skip_bad_rows: Annotated[
        bool, typer.Option("--skip-bad-rows", help="Leave out faulty rows and optional cells.")
    ] = False,
    encoding: arguments.Encoding = None,
    date_order: arguments.DateOrder = None,
    times: arguments.Times = None,
    zone: arguments.Zones = None,
    column: arguments.Columns = None,
    ignore_column: arguments.IgnoredColumns = None,
    sheet: arguments.Sheets = None,
    statuses: arguments.Statuses = None,
    header_rows: Annotated[
        list[str] | None,
        typer.Option(metavar="ROWS", help="As 2, 1-2 or none; for another table, as fleets=2."),
    ] = None,
    hidden_rows: _RowChoice = None,
    struck_rows: _RowChoice = None,
    mapping: Annotated[
        Path | None, typer.Option(help="A saved mapping, which stands in for guessing.")
    ] = None,
    save_mapping: Annotated[
        Path | None, typer.Option(help="Write how the tables were read, as JSON, for --mapping.")
    ] = None,
) -> None:
    """Build a request from CSV, BTS or SSIM files, or workbooks."""
    from drar.formats import FileError, InputFile, import_request
    from drar_app.cli.readings import shown

    if more_history and not history:
        raise typer.BadParameter("Give one schedule; files of past flights follow --history.")
    history = [*(history or []), *(more_history or [])]
    tables = {
        "fleets": fleets,
        "maintenance": maintenance,
        "turn_times": turn_times,
        "checks": checks,
        "hangars": hangars,
        "tasks": tasks,
        "end_positions": end_positions,
        "duties": duties,
        "itineraries": itineraries,
        "curves": curves,
    }
    inputs = [schedule, *history, *tables.values()]
    check_outputs({"--output": output}, [*inputs, mapping])
    # A mapping may be renewed in place.
    check_outputs({"--output": output, "--save-mapping": save_mapping}, inputs)
    choices = _choices(context)
    piped = None
    if STANDARD_STREAM in [*inputs, mapping]:
        piped = InputFile("standard input", read_input(STANDARD_STREAM))

    def source(path: Path) -> Path | InputFile:
        return piped if piped and path == STANDARD_STREAM else path

    choices |= {
        name: source(path) for name, path in (tables | {"mapping": mapping}).items() if path
    }
    try:
        with StatusLine("Reading the files"):
            imported = import_request(source(schedule), list(map(source, history)), **choices)
            document = imported.to_json().encode() + b"\n"
    except FileError as error:
        if error.readings:
            typer.echo(shown(error.readings), err=True)
        raise
    write_output(output, document)
    if save_mapping:
        write_output(save_mapping, imported.mapping.to_json().encode())
    typer.echo(shown(imported.readings), err=True)
    for warning in imported.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    typer.echo(_summary(imported.request), err=STANDARD_STREAM in (output, save_mapping))


def _choices(context: typer.Context) -> dict[str, Any]:
    """For `import_request`, from the flags that are not files, read as the service reads them."""
    from pydantic import ValidationError

    from drar.formats import FileError
    from drar_app.imports.choices import ImportFlags
    from drar_documents.errors import quoted

    flags = {one.opts[0]: context.params[one.name or ""] for one in context.command.params}
    about = ImportFlags.model_json_schema()["properties"]
    given = {name: flags[one["x-flag"]] for name, one in about.items() if name != "mapping"}
    try:
        chosen = {name: value for name, value in given.items() if value not in (None, (), [])}
        return ImportFlags.model_validate(chosen).arguments()
    except ValidationError as error:
        fault = error.errors()[0]
        flag = about[fault["loc"][0]]["x-flag"]
        why = f"{quoted(str(fault['input']))}: {fault['msg']}"
        if flag in ("--zone", "--times", "--encoding") and fault["type"] != "invalid_pair":
            raise FileError(f"{flag}: {why}") from None  # Well formed, so no matter of usage.
        raise typer.BadParameter(f"{why}.", param_hint=flag) from None


def _assumed(members: "Sequence[Flight | Aircraft]") -> str:
    count = sum(member.assumed for member in members)
    return f" ({count:,} assumed)" if count else ""


def _summary(request: "Request") -> str:
    from drar.wording.phrases import counted
    from drar_documents.request import listed_aircraft

    aircraft = request.aircraft if isinstance(request.aircraft, int) else len(request.aircraft)
    past = request.delays.history or []
    days = {flight.scheduled_departure.date() for flight in past}
    delays = f"{len(past):,} past flights, {min(days)} to {max(days)}" if past else "assumed delays"
    tails = listed_aircraft(request)
    extras = {
        "fleet": len({flight.fleet for flight in request.flights} - {None}),
        "maintenance slot": sum(len(tail.maintenance) for tail in tails),
        "turn time": len(request.turn_times)
        + sum(flight.turn_minutes is not None for flight in request.flights),
        "check": len(request.checks),
        "hangar": len(request.hangars),
        "task": sum(len(tail.tasks) for tail in tails),
        "end position": len(request.end_positions),
        "through connection": len(request.connections.required),
    }
    rules = "".join(f"{counted(count, noun)}, " for noun, count in extras.items() if count)
    for count, stem in (
        (len(request.crews.duties) if request.crews else 0, "dut"),
        (len(request.passengers.itineraries) if request.passengers else 0, "itinerar"),
    ):
        rules += f"{count:,} {stem}{'y' if count == 1 else 'ies'}, " if count else ""
    return (
        f"{request.name}: {len(request.flights):,} flights{_assumed(request.flights)}, "
        f"{aircraft:,} aircraft{_assumed(tails)}, {rules}"
        f"{'other ' * bool(extras['turn time'])}turns of {request.min_turn_minutes:g} minutes; "
        f"{delays}{_state(request)}"
    )


def _state(request: "Request") -> str:
    if not request.live:
        return ""
    updates = request.live.flights.values()
    landed = sum(update.actual_arrival is not None for update in updates)
    cancelled = sum(update.cancelled for update in updates)
    flying = sum(bool(one.actual_departure and not one.actual_arrival) for one in updates)
    return (
        f". At {request.live.now.isoformat(timespec='minutes')}: {landed:,} landed, "
        f"{flying:,} in the air, {cancelled:,} cancelled, "
        f"{len(request.flights) - landed - flying - cancelled:,} to leave"
    )
