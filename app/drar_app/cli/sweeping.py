"""`drar sweep`: which method, Γ and radius suit one request."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from drar_app.cli.arguments import RequestFile, TimeLimit
from drar_app.cli.files import STANDARD_STREAM, check_outputs, read_input, write_output
from drar_app.cli.interrupts import INTERRUPTED, ending_at_ctrl_c, until_ctrl_c
from drar_app.cli.status import StatusLine, load_solver

if TYPE_CHECKING:
    from drar.request import ModelSettings, Request

_LEGEND = """
* has the least mean propagated delay (minutes) on {validation:,} validation scenarios.
The columns after that one are on {test:,} test scenarios; tail is the 95th percentile of a day's
largest delay. The two sets are {source}.
"""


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
    """Try a grid of settings on a request. Prints the one that does best on unseen delays."""
    import drar
    from drar import sweep as sweeping
    from drar_app.settings import load_settings

    gammas = _numbers(gamma or ["2,3,4"], "--gamma", 100)
    radii = _numbers(radius or ["0.01,1,10,100"], "--radius", 1_000_000)
    check_outputs({"--output": output}, [request])
    threads, data = load_settings().threads, read_input(request)
    with StatusLine("Reading the request") as status:
        parsed = _overridden(drar.read_request(data), time_limit, distribution)
        models = sweeping.grid(parsed.model, gammas, radii)
        drar.check(parsed.model_copy(update={"model": models[-1]}))
        holdout = sweeping.Holdout.of(parsed)
        for warning in holdout.warnings:
            status.warn(warning)

        def announced() -> Iterator["ModelSettings"]:
            for number, model in enumerate(models, start=1):
                status.show(f"Solving {number} of {len(models)} (Ctrl-C keeps those that are done)")
                yield model

        load_solver(status)
        trials, cut_short = until_ctrl_c(sweeping.run_trials(parsed, announced(), holdout, threads))
    if trials[0].model.method != "fifo":
        status.warn("FIFO breaks the request's rules, and is left out.")

    best = sweeping.chosen(trials)
    legend = _LEGEND.format(
        validation=best.validation.scenarios, test=best.test.scenarios, source=holdout.source
    )
    model = f'"model": {json.dumps(best.model.model_dump())}'
    typer.echo(f"{sweeping.trials_table(trials)}\n{legend}\n{model}", err=output == STANDARD_STREAM)
    if output is not None:
        write_output(output, sweeping.trials_csv(trials).encode())
    if cut_short:
        status.warn("Interrupted. Later settings were not tried.")
        raise typer.Exit(INTERRUPTED)


def _overridden(
    request: "Request", time_limit: float | None, distribution: str | None
) -> "Request":
    from drar.request import EvaluationSettings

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
