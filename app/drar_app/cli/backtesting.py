"""`drar backtest`: how each method would have done on an airline's own records."""

from collections.abc import Iterator
from datetime import datetime
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from drar_app.cli import arguments
from drar_app.cli.files import STANDARD_STREAM, check_outputs, write_output
from drar_app.cli.interrupts import INTERRUPTED, ending_at_ctrl_c, until_ctrl_c
from drar_app.cli.status import StatusLine, load_solver

if TYPE_CHECKING:
    from drar.backtest.scoring import CaseScore

_LEGEND = """
Each month's third Monday is routed from the days before the month, and scored on the month's
other days. Predicted and realised are the default's minutes of propagated delay a day. Mean,
deviation and tail (the 95th percentile of a day's largest delay) are ratios to FIFO: lower is
better. The flown routing obeyed rules that the records don't show, so a gain over it overstates.
"""


@ending_at_ctrl_c()
def backtest(
    records: Annotated[
        list[Path],
        typer.Argument(
            metavar="RECORDS...", help="CSV or BTS files of operated flights, over two months."
        ),
    ],
    fleets: arguments.FleetsFile = None,
    carrier: Annotated[str | None, typer.Option(help="Test this airline only.")] = None,
    fleet: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Test this fleet; repeatable.")
    ] = None,
    month: Annotated[
        list[datetime] | None,
        typer.Option(formats=["%Y-%m"], metavar="YYYY-MM", help="Test this month; repeatable."),
    ] = None,
    min_flights: Annotated[int, typer.Option(min=1, help="Skip fleets with fewer a day.")] = 1,
    max_flights: Annotated[
        int | None, typer.Option(min=1, help="Skip fleets with more a day.")
    ] = None,
    history_days: Annotated[
        int, typer.Option(min=7, help="How many days before a month to route it from.")
    ] = 30,
    min_turn: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[FLEET=]MINUTES",
            help="For all fleets or one; repeatable. Default: 35, or less if tails turn faster.",
        ),
    ] = None,
    time_limit: arguments.TimeLimit = 60,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write every figure here, as JSON.")
    ] = None,
    encoding: arguments.Encoding = None,
    date_order: arguments.DateOrder = None,
    times: arguments.Times = None,
    zone: arguments.Zones = None,
    column: arguments.Columns = None,
    ignore_column: arguments.IgnoredColumns = None,
    sheet: arguments.Sheets = None,
    statuses: arguments.Statuses = None,
) -> None:
    """Compare the methods on past months' real delays. Ctrl-C keeps the cases that are done."""
    from drar import backtest as testing
    from drar.request import SolverSettings
    from drar_app.settings import load_settings

    check_outputs({"--output": output}, [*records, fleets])
    turns = dict(map(_fleet_turn, min_turn or []))
    selection = testing.Selection(
        fleets=[name.strip().upper() for name in fleet or []],
        months=[start.date() for start in month or []],
        least_flights=min_flights,
        most_flights=max_flights,
        history_days=history_days,
        min_turn_minutes=turns.pop("", None),
        fleet_turn_minutes=turns,
    )
    options = arguments.read_options(
        encoding, date_order, times, zone, column, ignore_column, sheet, statuses
    )
    solver = SolverSettings(time_limit_seconds=time_limit) if time_limit else None
    threads = load_settings().threads
    with StatusLine("Reading the records") as status:
        legs, warnings = testing.read_records(records, fleets, carrier, options)
        for warning in warnings:
            status.warn(warning)
        cases = testing.find_cases(legs, selection, status.warn)
        # A wrong choice of fleets or months is reported before the solver is compiled.
        cases = chain([next(cases)], cases)

        def scored() -> Iterator["CaseScore"]:
            for case in cases:
                status.say(f"Routing {case.name}: {len(case.request.flights):,} flights")
                yield testing.score_case(case, solver, threads)

        load_solver(status)
        status.show("Solving (Ctrl-C keeps the cases that are done)")
        scores, cut_short = until_ctrl_c(scored())

    result = testing.summarise(scores)
    tables = f"{testing.case_table(result)}\n\n{testing.summary_table(result)}"
    typer.echo(f"{tables}\n{_LEGEND}", nl=False, err=output == STANDARD_STREAM)
    if output is not None:
        write_output(output, result.model_dump_json(indent=2).encode() + b"\n")
    if cut_short:
        status.warn("Interrupted. Later cases are missing.")
        raise typer.Exit(INTERRUPTED)


def _fleet_turn(text: str) -> tuple[str, float]:
    """The fleet, which is empty for all of them, and its minutes."""
    fleet, _, number = text.rpartition("=")
    try:
        if 0 <= (minutes := float(number)) <= 24 * 60:
            return fleet.strip().upper(), minutes
    except ValueError:
        pass
    message = f"{text!r} is not MINUTES or FLEET=MINUTES, with minutes from 0 to 1440."
    raise typer.BadParameter(message, param_hint="--min-turn")
