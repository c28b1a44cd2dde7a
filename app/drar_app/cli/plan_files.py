"""`--current-plan` and `--proposed-plan`: a result, or its plan, put into a request."""

from pathlib import Path
from typing import Annotated

import typer

from drar_app.cli.files import STANDARD_STREAM, read_input

CurrentPlan = Annotated[
    Path | None, typer.Option(help="A result, or its plan, to take as the current plan.")
]
ProposedPlan = Annotated[
    Path | None, typer.Option(help="A result, or its plan, to take as proposed_plan.")
]


def given_plans(request: Path, current: Path | None, proposed: Path | None) -> dict[str, object]:
    """By field of the request, whose reader checks them."""
    if [request, current, proposed].count(STANDARD_STREAM) > 1:
        raise typer.BadParameter("Only one of the files can be standard input.")
    files = {"current_plan": current, "proposed_plan": proposed}
    return {field: _plan_in(path) for field, path in files.items() if path}


def _plan_in(path: Path) -> object:
    from pydantic import ValidationError

    from drar import MalformedRequestError, Result
    from drar.formats import FileError
    from drar.problem.plan import whole_plan_of
    from drar.reading import read_json

    try:
        document = read_json(read_input(path))
    except MalformedRequestError as error:
        raise FileError(f"{path}: {error}") from None
    neither = FileError(f"{path}: is neither a result nor a plan. drar solve --output writes one")
    if not isinstance(document, dict) or not document.keys() & {"routes", "plan"}:
        raise neither
    if document.get("plan"):
        return document["plan"]
    if "status" not in document:
        return document
    try:
        return whole_plan_of(Result.model_validate(document)).model_dump(mode="json")
    except ValidationError:
        raise neither from None
