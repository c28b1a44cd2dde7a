"""Errors as RFC 9457 problem documents. Each class is one code; its docstring documents it."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import BaseModel, ConfigDict

import drar_documents.errors
from drar_app.checks.limits import LimitError
from drar_documents.errors import Fault

if TYPE_CHECKING:
    from drar_documents.imports.readings import FileReading

PROBLEM_JSON = "application/problem+json"
_RETRY_SOON = {"Retry-After": "2"}


class Problem(BaseModel):
    """An error, after RFC 9457."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    type: str = "about:blank"
    title: str
    status: int
    code: str
    """Stable; for programs."""
    detail: str
    """For people; the wording may change."""
    errors: list[Fault]
    """For bad input, the first hundred faults."""
    error_count: int


class ApiError(Exception):
    status: ClassVar[int]
    code: ClassVar[str]
    headers: ClassVar[Mapping[str, str]] = {}
    schema: ClassVar[str] = "Problem"

    def __init__(self, detail: str = "", faults: Sequence[Fault] = (), count: int = 0) -> None:
        super().__init__(detail)
        self.problem = Problem(
            title=HTTPStatus(self.status).phrase,
            status=self.status,
            code=self.code,
            detail=detail or str(self.__doc__),
            errors=list(faults),
            error_count=count or len(faults),
        )

    def __reduce__(self) -> tuple[type["ApiError"], tuple[object, ...]]:
        """Lets a check process send it to the API."""
        return type(self), (self.problem.detail, self.problem.errors, self.problem.error_count)


class MalformedBodyError(ApiError):
    """The body is not a JSON document or, for an import, multipart."""

    status, code = 400, drar_documents.errors.MalformedRequestError.code


class UnauthorizedError(ApiError):
    """Send a known API key, as `Authorization: Bearer KEY` or `X-API-Key: KEY`."""

    status, code = 401, "unauthorized"
    headers: ClassVar = {"WWW-Authenticate": "Bearer"}


class ForeignHostError(ApiError):
    """With no API keys set, the service answers only to localhost and loopback addresses."""

    status, code = 403, "foreign_host"


class CrossSiteError(ApiError):
    """A page of another site may not act here through its visitor's browser."""

    status, code = 403, "cross_site"


class PathNotFoundError(ApiError):
    """Nothing is served at this path. /docs lists the routes."""

    status, code = 404, "not_found"


class JobNotFoundError(ApiError):
    """No job has this id."""

    status, code = 404, "job_not_found"


class HistoryNotFoundError(ApiError):
    """No history has this id."""

    status, code = 404, "history_not_found"


class MethodNotAllowedError(ApiError):
    """The path does not take this method."""

    status, code = 405, "method_not_allowed"


class BodyStalledError(ApiError):
    """The body stopped arriving."""

    status, code = 408, "body_stalled"


class NoResultError(ApiError):
    """The job has not succeeded. For a revision: it has neither succeeded nor failed."""

    status, code = 409, "no_result"


class JobFinishedError(ApiError):
    """The job has already ended another way."""

    status, code = 409, "job_finished"


class IdempotencyConflictError(ApiError):
    """The Idempotency-Key was used with another body."""

    status, code = 409, "idempotency_conflict"


class QuotaExceededError(ApiError):
    """The client's stored histories would be more, or larger, than its quota."""

    status, code = 409, "quota_exceeded"


class BodyTooLargeError(ApiError):
    """The body is over the size limit, before or after gzip."""

    status, code = 413, "body_too_large"


class UnsupportedEncodingError(ApiError):
    """The only Content-Encoding taken is gzip."""

    status, code = 415, "unsupported_encoding"


class InvalidBodyError(ApiError):
    """A field is missing, unknown, out of range or at odds with another."""

    status, code = 422, drar_documents.errors.InvalidRequestError.code


class InfeasibleScheduleError(ApiError):
    """No routing can fly the schedule."""

    status, code = 422, drar_documents.errors.InfeasibleError.code


class ImportFailedError(ApiError):
    """A file, or a choice made from it, can't be imported. `readings` says how far it was read."""

    status, code = 422, "import_failed"
    schema = "ImportProblem"

    def __init__(self, detail: str = "", readings: "Sequence[FileReading]" = ()) -> None:
        from drar_app.http.import_problem import ImportProblem

        super().__init__(detail, [Fault(pointer="", code=self.code, message=detail)])
        self.readings = list(readings)
        self.problem = ImportProblem(**dict(self.problem), readings=self.readings)

    def __reduce__(self) -> tuple[type[ApiError], tuple[object, ...]]:
        return type(self), (self.problem.detail, self.readings)


class LimitExceededError(ApiError):
    """The request is over one of the service's limits."""

    status, code = 422, LimitError.code


class InvalidParameterError(ApiError):
    """A query parameter or header is unknown or out of range."""

    status, code = 422, "invalid_parameter"


class QueueFullError(ApiError):
    """The client has as many queued jobs as it may."""

    status, code = 429, "queue_full"
    headers: ClassVar = {"Retry-After": "10"}


class InternalError(ApiError):
    """The service failed. Its log has the cause."""

    status, code = 500, "internal_error"


class DatabaseUnavailableError(ApiError):
    """The database can't be reached, is read-only or is full. Try again shortly."""

    status, code = 503, "database_unavailable"
    headers: ClassVar = _RETRY_SOON


class CheckInterruptedError(ApiError):
    """The process that was reading the request ended. Try again."""

    status, code = 503, "check_interrupted"
    headers: ClassVar = _RETRY_SOON


class NoRoomError(ApiError):
    """The service has no room in TMPDIR for a body of this size. Try again shortly."""

    status, code = 503, "no_room"
    headers: ClassVar = _RETRY_SOON


class NotReadyError(ApiError):
    """Accepted work can't progress. Each fault names a part and says why."""

    status, code = 503, "not_ready"
    headers: ClassVar = _RETRY_SOON


def refusal(error: drar_documents.errors.RequestError) -> ApiError:
    kinds = (MalformedBodyError, InfeasibleScheduleError, LimitExceededError)
    kind = next((kind for kind in kinds if kind.code == error.code), InvalidBodyError)
    return kind(str(error), error.faults, error.fault_count)


def documented(*errors: type[ApiError]) -> dict[int | str, dict[str, Any]]:
    """The OpenAPI responses for these errors."""
    statuses = sorted({error.status for error in errors})
    return {status: _response([e for e in errors if e.status == status]) for status in statuses}


def _response(errors: list[type[ApiError]]) -> dict[str, Any]:
    names = sorted({error.schema for error in errors})
    schemas = [{"$ref": f"#/components/schemas/{name}"} for name in names]
    return {
        "description": "\n\n".join(f"`{error.code}`: {error.__doc__}" for error in errors),
        "content": {PROBLEM_JSON: {"schema": {"anyOf": schemas} if schemas[1:] else schemas[0]}},
        "headers": {
            name: {"required": True, "schema": {"type": "string", "examples": [value]}}
            for error in errors
            for name, value in error.headers.items()
        },
    }
