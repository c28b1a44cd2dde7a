"""`drar sweep`: which method, Γ and radius suit one request, or how many moves are worth making."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from drar_app.cli.arguments import RequestFile, TimeLimit
from drar_app.cli.files import STANDARD_STREAM, check_outputs, read_input, write_output
from drar_app.cli.interrupts import INTERRUPTED, ending_at_ctrl_c, until_ctrl_c
from drar_app.cli.status import StatusLine, load_solver

if TYPE_CHECKING:
    from drar.sweep import Trial
    from drar_documents.request import Request

_LEGEND = """
* has the least mean propagated delay (minutes) on {validation:,} validation scenarios.
The columns after that one are on {test:,} test scenarios; tail is the 95th percentile of a day's
largest delay. The two sets are {source}.
"""
_MOVES_LEGEND = """
Test mean is propagated delay (minutes) on {test:,} unseen scenarios. A row without penalties keeps
the old times. Lateness is an arrival's mean by the old timetable, which a move can't rename.
Put the penalties of the row that suits you in the request's retiming."""
_MOVE_PENALTIES = [0.0, 0.5, 1.0, 2.0, 5.0]
_MOST_PENALTY = 1_000_000


@ending_at_ctrl_c()
def sweep(
    request: RequestFile,
    gamma: Annotated[
        list[str] | None,
        typer.Option(metavar="LIST", help="Values for ro and drar. Default: 2,3,4."),
    ] = None,
    radius: Annotated[
        list[str] | None,
        typer.Option(metavar="LIST", help="Minutes, for drar. Default: 0.01,1,10,100."),
    ] = None,
    move_penalty: Annotated[
        list[str] | None,
        typer.Option(metavar="LIST", help="Sweep retiming's instead. Default: 0,0.5,1,2,5."),
    ] = None,
    minute_penalty: Annotated[
        list[str] | None,
        typer.Option(metavar="LIST", help="Sweep retiming's instead. Default: the request's."),
    ] = None,
    distribution: Annotated[
        Literal["truncated_normal", "lognormal", "gamma", "pooled"] | None,
        typer.Option(help="Draw from this. Default: the request's evaluation, or else pooled."),
    ] = None,
    time_limit: TimeLimit = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "--csv", "-o", help="Write every figure as CSV; - is stdout."),
    ] = None,
) -> None:
    """Try a grid of settings on a request. Prints the one that does best on unseen delays.

    For a request with retiming, and without --gamma or --radius, shows delay against flights moved.
    """
    import drar
    from drar import sweep as sweeping
    from drar_app.settings import load_settings

    gammas = _numbers(gamma or ["2,3,4"], "--gamma", 100)
    radii = _numbers(radius or ["0.01,1,10,100"], "--radius", 1_000_000)
    moves = _numbers(move_penalty, "--move-penalty", _MOST_PENALTY) if move_penalty else []
    minutes = _numbers(minute_penalty, "--minute-penalty", _MOST_PENALTY) if minute_penalty else []
    penalty_flag = "--move-penalty" if moves else "--minute-penalty" if minutes else None
    if penalty_flag and (gamma or radius):
        message = "Sweep either the penalties, or --gamma and --radius."
        raise typer.BadParameter(message, param_hint=penalty_flag)
    check_outputs({"--output": output}, [request])
    threads, data = load_settings().threads, read_input(request)
    with StatusLine("Reading the request") as status:
        parsed = _overridden(drar.read_request(data), time_limit, distribution)
        if penalty_flag and not parsed.retiming:
            raise typer.BadParameter("The request has no retiming.", param_hint=penalty_flag)
        if retiming := None if gamma or radius else parsed.retiming:
            moves = moves or ([retiming.move_penalty] if minutes else _MOVE_PENALTIES)
            variants = sweeping.penalty_grid(parsed, moves, minutes or [retiming.minute_penalty])
        else:
            models = sweeping.grid(parsed.model, gammas, radii)
            variants = [sweeping.with_model(parsed, model) for model in models]
        drar.check(variants[-1])
        holdout = sweeping.Holdout.of(parsed)
        for warning in holdout.warnings:
            status.warn(warning)

        def announced() -> Iterator["Request"]:
            for number, variant in enumerate(variants, start=1):
                step = f"{number} of {len(variants)}"
                status.show(f"Solving {step} (Ctrl-C keeps those that are done)")
                yield variant

        load_solver(status)
        solves = sweeping.run_variants(parsed, announced(), holdout, threads)
        trials, cut_short = until_ctrl_c(solves)
    if trials[0].model.method != "fifo":
        status.warn("FIFO breaks the request's rules, and is left out.")
    if retiming and trials[0].retiming:
        status.warn("No routing was found at the old times, so every row is retimed.")

    if any(trial.result.violations for trial in trials):
        status.warn(
            "Some plans break rules. One that leaves flights unflown has less delay for it."
        )

    text = _trade_off(trials) if retiming else _choice(trials, holdout.source)
    typer.echo(text, err=output == STANDARD_STREAM)
    if output is not None:
        write_output(output, sweeping.trials_csv(trials).encode())
    if cut_short:
        status.warn("Interrupted. Later settings were not tried.")
        raise typer.Exit(INTERRUPTED)


def _choice(trials: Sequence["Trial"], source: str) -> str:
    from drar.sweep import chosen, trials_table

    best = chosen(trials)
    legend = _LEGEND.format(
        validation=best.validation.scenarios, test=best.test.scenarios, source=source
    )
    return f'{trials_table(trials)}\n{legend}\n"model": {json.dumps(best.model.model_dump())}'


def _trade_off(trials: Sequence["Trial"]) -> str:
    from drar.sweep import moves_table

    return f"{moves_table(trials)}\n{_MOVES_LEGEND.format(test=trials[0].test.scenarios)}"


def _overridden(
    request: "Request", time_limit: float | None, distribution: str | None
) -> "Request":
    from drar_documents.request import EvaluationSettings

    solver, evaluation = request.solver, request.evaluation
    if time_limit is not None:
        solver = solver.model_copy(update={"time_limit_seconds": time_limit})
    if distribution is not None:
        drawing = {"samples": None, "distribution": distribution}
        evaluation = (evaluation or EvaluationSettings()).model_copy(update=drawing)
    return request.model_copy(update={"solver": solver, "evaluation": evaluation})


def _numbers(lists: list[str], option: str, most: int) -> list[float]:
    numbers = []
    for text in ",".join(lists).split(","):
        try:
            number = float(text)
        except ValueError:
            number = -1
        if not 0 <= number <= most:
            message = f"{text!r} is not a number from 0 to {most}. Separate values with commas."
            raise typer.BadParameter(message, param_hint=option)
        numbers.append(number)
    return numbers
