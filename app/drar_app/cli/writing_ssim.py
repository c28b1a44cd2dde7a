"""`drar write-ssim`: an SSIM schedule with a result's new times."""

from pathlib import Path
from typing import Annotated

import typer

from drar_app.cli import arguments
from drar_app.cli.files import STANDARD_STREAM, check_outputs, read_input, write_output
from drar_app.cli.interrupts import ending_at_ctrl_c


@ending_at_ctrl_c()
def write_ssim(
    schedule: Annotated[Path, typer.Argument(help="The SSIM file that was imported.")],
    request: arguments.RequestFile,
    result: Annotated[Path, typer.Argument(help="Its result, from drar solve --output.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The new schedule; - is stdout.")
    ] = STANDARD_STREAM,
    encoding: arguments.Encoding = None,
    times: arguments.Times = None,
    zone: arguments.Zones = None,
) -> None:
    """Write a result's new times into an SSIM schedule."""
    from pydantic import ValidationError

    from drar import Result, read_request
    from drar.formats import FileError, InputFile, retime_ssim
    from drar.reading import read_json
    from drar.wording.phrases import counted

    if [schedule, request, result].count(STANDARD_STREAM) > 1:
        raise typer.BadParameter("Only one of the files can be standard input.")
    check_outputs({"--output": output}, [schedule, request, result])
    options = arguments.read_options(encoding, None, times, zone, None, None, None, None)
    try:
        solved = Result.model_validate(read_json(read_input(result)))
    except ValidationError:
        raise FileError(f"{result}: is not a result. Make one with drar solve --output") from None
    retimed = retime_ssim(
        InputFile(str(schedule), read_input(schedule)),
        read_request(read_input(request)),
        solved,
        options=options,
    )
    write_output(output, retimed.content)
    for warning in retimed.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    summary = f"{counted(retimed.moved_flights, 'flight')} moved"
    if retimed.added_records:
        summary += f"; {counted(retimed.added_records, 'record')} added for days that differ"
    typer.echo(summary, err=output == STANDARD_STREAM)
