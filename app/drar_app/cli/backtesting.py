"""`drar backtest`: how each method would have done on an airline's own records."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from drar_app.cli import arguments
from drar_app.cli.files import STANDARD_STREAM, check_outputs, write_output
from drar_app.cli.interrupts import INTERRUPTED, ending_at_ctrl_c, until_ctrl_c
from drar_app.cli.status import StatusLine, load_solver

if TYPE_CHECKING:
    from drar.backtest.cases import Case
    from drar.backtest.live.days import RealDay

_Test = TypeVar("_Test", "Case", "RealDay")
_Score = TypeVar("_Score")

_LEGEND = """
Each month's third Monday is routed from the days before the month, and scored on the month's
other days. Predicted and realised are the default's minutes of propagated delay a day. Mean,
deviation and tail (the 95th percentile of a day's largest delay) are ratios to FIFO: lower is
better. The flown routing obeyed rules that the records don't show, so a gain over it overstates.
Lateness is that of arrivals, as a ratio to FIFO's. The old timetable is what passengers gain.
"""
_LIVE_LEGEND = """
Each day begins with FIFO, and is flown with its real primary delays. At each step a policy sees
which flights have left and landed, and may swap aircraft. Delay is the propagated delay, as a
ratio to the fixed plan's. A connection counts as a change each time that a re-plan makes it.
"""
_PEOPLE_LEGEND = """\
The crews and passengers are synthetic. They are built around FIFO, which is the current plan.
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
    retime: Annotated[
        list[float] | None,
        typer.Option(
            min=0,
            max=120,
            metavar="MINUTES",
            help="Also let flights move by so much; repeatable. Default: 10. For none, give 0.",
        ),
    ] = None,
    live: Annotated[
        bool, typer.Option("--live", help="Replay single days in steps, and re-plan at each.")
    ] = False,
    days: Annotated[
        int | None, typer.Option(min=1, help="With --live: how many of each month. Default: 3.")
    ] = None,
    step: Annotated[
        int | None,
        typer.Option(min=1, metavar="MINUTES", help="With --live: between re-plans. Default: 30."),
    ] = None,
    change_penalty: Annotated[
        list[float] | None,
        typer.Option(
            min=0,
            max=10_000,
            metavar="MINUTES",
            help="With --live; repeatable. Default: 2, 4, 5, 15.",
        ),
    ] = None,
    min_saving: Annotated[
        list[float] | None,
        typer.Option(
            min=0,
            max=10_000,
            metavar="MINUTES",
            help="With --live: what each of DRAR's actions must save; repeatable.",
        ),
    ] = None,
    rule_saving: Annotated[
        list[float] | None,
        typer.Option(
            min=1,
            max=10_000,
            metavar="MINUTES",
            help="With --live: the same for the swap rule. Default: 5, 10, 15, 30, 60.",
        ),
    ] = None,
    crews: Annotated[
        bool, typer.Option("--crews", help="Add synthetic crews, built around FIFO.")
    ] = False,
    passengers: Annotated[
        bool,
        typer.Option("--passengers", help="Add synthetic passengers, and the standard curves."),
    ] = False,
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
    from drar_app.settings import load_settings
    from drar_documents.request import SolverSettings

    thresholds = {
        "--change-penalty": change_penalty,
        "--min-saving": min_saving,
        "--rule-saving": rule_saving,
    }
    _check_mode(live, {"--days": days, "--step": step, **thresholds}, retime)
    for flag, values in thresholds.items():
        if any(map(math.isnan, values or ())):
            raise typer.BadParameter("It must be a number.", param_hint=flag)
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
        crews=crews,
        passengers=passengers,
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
        if live:
            if not any(leg.actual_departure for leg in legs):
                status.warn("The records have no actual departures, so delays show only on landing")
            replayed, cut_short = _scored(
                testing.find_days(legs, selection, days or 3, status.warn),
                partial(
                    testing.score_day,
                    step_minutes=step or 30,
                    change_penalties=change_penalty or testing.CHANGE_PENALTIES,
                    solver=solver,
                    threads=threads,
                    rule_thresholds=rule_saving or testing.RULE_THRESHOLDS,
                    min_savings=min_saving or [None],
                ),
                status,
            )
            policies = testing.summarise_days(replayed)
            tables, legend = [testing.policy_table(policies)], _LIVE_LEGEND
            figures = policies.model_dump_json(indent=2)
        else:
            windows = [minutes for minutes in dict.fromkeys(retime or [10]) if minutes]
            scores, cut_short = _scored(
                testing.find_cases(legs, selection, status.warn),
                partial(testing.score_case, solver=solver, threads=threads, windows=windows),
                status,
            )
            methods = testing.summarise(scores)
            views = testing.case_table, testing.summary_table, testing.retiming_table
            tables, legend = [view(methods) for view in views], _LEGEND
            figures = methods.model_dump_json(indent=2)

    text, legend = (
        "\n\n".join(filter(None, tables)),
        legend + _PEOPLE_LEGEND * (crews or passengers),
    )
    typer.echo(f"{text}\n{legend}", nl=False, err=output == STANDARD_STREAM)
    if output is not None:
        write_output(output, figures.encode() + b"\n")
    if cut_short:
        status.warn("Interrupted. Later cases are missing.")
        raise typer.Exit(INTERRUPTED)


def _check_mode(live: bool, only_live: dict[str, object], retime: list[float] | None) -> None:
    if live and retime:
        raise typer.BadParameter("A live plan has waits in place of it.", param_hint="--retime")
    for flag in (flag for flag, value in only_live.items() if value and not live):
        raise typer.BadParameter("It needs --live.", param_hint=flag)
    if any(minutes % 5 for minutes in retime or ()):
        raise typer.BadParameter("Flights move in steps of 5 minutes.", param_hint="--retime")


def _scored(
    tests: Iterator[_Test], score: Callable[[_Test], _Score], status: StatusLine
) -> tuple[list[_Score], bool]:
    """Also says whether Ctrl-C cut them short."""
    # A wrong choice of fleets or months is reported before the solver is compiled.
    first = next(tests)

    def scores() -> Iterator[_Score]:
        for test in chain([first], tests):
            status.say(f"Routing {test.name}: {len(test.request.flights):,} flights")
            yield score(test)

    load_solver(status)
    status.show("Solving (Ctrl-C keeps the cases that are done)")
    return until_ctrl_c(scores())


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
