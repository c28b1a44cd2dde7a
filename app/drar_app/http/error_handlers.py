"""Turns whatever a route raises into a problem document."""

import logging

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import iter_route_contexts
from starlette.exceptions import HTTPException

from drar_app.http import problems
from drar_app.outages import DATABASE_OUTAGES, outage_cause, outage_summary
from drar_documents.errors import MOST_FAULTS, fault_at

HANDLED_ERRORS: tuple[type[Exception], ...] = (
    problems.ApiError,
    RequestValidationError,
    HTTPException,
    *DATABASE_OUTAGES,
)

logger = logging.getLogger(__name__)


def add_error_handlers(api: FastAPI) -> None:
    """Any other exception is a bug, which `Observing` logs and answers."""
    for kind in HANDLED_ERRORS:
        api.add_exception_handler(kind, _respond)


def problem_response(error: problems.ApiError) -> Response:
    body = error.problem.model_dump_json()
    return Response(body, error.status, error.headers, problems.PROBLEM_JSON)


async def _respond(request: Request, error: Exception) -> Response:
    response = problem_response(as_api_error(error))
    if response.status_code == problems.MethodNotAllowedError.status:
        response.headers["Allow"] = ", ".join(_methods_at_path(request))
    return response


def _methods_at_path(request: Request) -> list[str]:
    """The router names only those of the first route that has the path."""
    path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
    routes = (r for r in iter_route_contexts(request.app.routes) if r.path_regex.match(path))
    methods = {method for route in routes for method in route.methods or ()}
    return sorted(methods | {"HEAD"} if "GET" in methods else methods)


def as_api_error(error: Exception) -> problems.ApiError:
    match error:
        case problems.ApiError():
            return error
        case RequestValidationError():
            faults = [
                fault_at(fault["type"], fault["msg"], *fault["loc"]) for fault in error.errors()
            ]
            return problems.InvalidParameterError(str(faults[0]), faults[:MOST_FAULTS], len(faults))
        case HTTPException(status_code=404):
            return problems.PathNotFoundError()
        case HTTPException(status_code=405):
            return problems.MethodNotAllowedError()
        case _ if isinstance(error, DATABASE_OUTAGES):
            logger.warning("Can't use the database: %s", outage_cause(error))
            return problems.DatabaseUnavailableError(f"{outage_summary(error)}. Try again shortly")
        case _:
            raise error
