"""`drar solve`: one request, on this machine or on a service."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from drar_app.cli.arguments import RequestFile, named_values
from drar_app.cli.files import STANDARD_STREAM, check_outputs, read_input, write_output
from drar_app.cli.interrupts import ending_at_ctrl_c
from drar_app.cli.status import StatusLine


@ending_at_ctrl_c()
def solve(
    request: RequestFile,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the result as JSON; - is stdout.")
    ] = None,
    report: Annotated[Path | None, typer.Option(help="Write the report, an HTML page.")] = None,
    csv: Annotated[Path | None, typer.Option(help="Write a row for each flight.")] = None,
    workbook: Annotated[
        Path | None, typer.Option("--workbook", "--xlsx", help="Write the plan as an .xlsx file.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="As model.radius=10; repeatable."),
    ] = None,
    server: Annotated[
        str | None, typer.Option(metavar="URL", help="Have this service solve it.")
    ] = None,
    api_key: Annotated[
        str | None,
        typer.Option(metavar="KEY", envvar="DRAR_API_KEY", help="For --server."),
    ] = None,
) -> None:
    """Solve a request and print a summary. Ctrl-C ends the search and keeps its best routing."""
    from drar.report.live.day import is_live
    from drar_app.cli.here_or_remote import solved_by_service, solved_here
    from drar_app.cli.live_summary import summarize_live
    from drar_app.cli.overrides import with_overrides
    from drar_app.cli.summary import summarize

    outputs = {"--output": output, "--report": report, "--csv": csv, "--workbook": workbook}
    check_outputs(outputs, [request])
    data = with_overrides(read_input(request), named_values(settings, "--set"))
    with (
        StatusLine("Reading the request") as status,
        solved_here(data, status)
        if server is None
        else solved_by_service(data, status, server, api_key) as solved,
    ):
        status.show("Writing the result")
        forms = (
            (output, solved.json),
            (csv, solved.csv),
            (report, solved.report),
            (workbook, solved.workbook),
        )
        files = {path: render for path, render in forms if path is not None}
        render_printed = files.pop(STANDARD_STREAM, None)
        failure = _write_files(files)
        printed = render_printed() if render_printed else None
    result = solved.result
    summary = summarize_live(solved.request(), result) if is_live(result) else summarize(result)
    typer.echo(summary, err=printed is not None)
    if printed is not None:
        write_output(STANDARD_STREAM, printed)
    if failure:
        raise failure


def _write_files(files: dict[Path, Callable[[], bytes]]) -> OSError | None:
    """One that can't be written must not cost the others. Returns the first error."""
    errors = []
    for path, render in files.items():
        try:
            write_output(path, render())
        except OSError as error:
            errors.append(error)
    return errors[0] if errors else None
