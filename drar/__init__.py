"""Aircraft routing that keeps delays from cascading.

    result = drar.solve(drar.read_request(data))

The names below are public: see docs/python.md. Importing them loads neither numba nor OR-Tools.
"""

# So that these are there after `import drar` alone.
from drar import differences, request, result  # noqa: F401
from drar.operations import (
    check,
    compile_kernels,
    evaluate,
    render_csv,
    render_report,
    render_workbook,
    solve,
    validate,
)
from drar.reading import read_request
from drar_documents.differences import Differences
from drar_documents.errors import (
    Fault,
    FifoBreaksRulesError,
    InfeasibleError,
    InvalidRequestError,
    MalformedRequestError,
    NoRoutingFoundError,
    RequestError,
)
from drar_documents.request import Request
from drar_documents.result import Evaluation, Progress, Result, Validation
from drar_documents.version import __version__

__all__ = [
    "Differences",
    "Evaluation",
    "Fault",
    "FifoBreaksRulesError",
    "InfeasibleError",
    "InvalidRequestError",
    "MalformedRequestError",
    "NoRoutingFoundError",
    "Progress",
    "Request",
    "RequestError",
    "Result",
    "Validation",
    "__version__",
    "check",
    "compile_kernels",
    "evaluate",
    "read_request",
    "render_csv",
    "render_report",
    "render_workbook",
    "solve",
    "validate",
]
