"""The query of a route that makes a job. What it does not know is warned of, and never refused."""

import logging
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Query, Request
from fastapi.dependencies.utils import get_flat_params
from fastapi.params import ParamTypes

from drar_documents.errors import quoted
from drar_documents.job import Priority

_MOST_NAMES_SHOWN = 10
# Text and no enum, since callers have always been free to send any value.
_PRIORITY = Query(
    description="`urgent`, `normal` or `low`: orders your own jobs. The default is `urgent` for a "
    "live job, and otherwise `normal`. Any other value is ignored, with a warning in the answer.",
    examples=list(Priority),
)

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class _SubmissionQuery:
    priority: Priority | None
    warnings: list[str]


async def _read(
    request: Request, priority: Annotated[str | None, _PRIORITY] = None
) -> _SubmissionQuery:
    known = next((each for each in Priority if each == priority), None)
    # No value is repeated, since a caller may have put a key there.
    warnings = []
    if priority is not None and known is None:
        warnings.append("The priority was ignored, since it is not urgent, normal or low.")
    if unknown := _unknown_names(request):
        names = ", ".join(map(quoted, unknown[:_MOST_NAMES_SHOWN]))
        warnings.append(f"{len(unknown)} unknown query parameter(s) were ignored: {names}.")
    for warning in warnings:
        logger.warning("%s", warning)
    return _SubmissionQuery(known, warnings)


def _unknown_names(request: Request) -> list[str]:
    if not request.query_params:
        return []
    declared = {
        parameter.alias
        for parameter in get_flat_params(request.scope["route"].dependant)
        if getattr(parameter.field_info, "in_", ParamTypes.query) is ParamTypes.query
    }
    return [name for name in request.query_params if name not in declared]


SubmissionQuery = Annotated[_SubmissionQuery, Depends(_read)]
