"""A client of the DRAR service: `Client("http://127.0.0.1:8000").solve(request)`.

The documents are the very classes that `drar` exports, where that is installed too.
"""

from drar_client.client import Client
from drar_client.errors import ServiceError
from drar_documents.differences import Differences
from drar_documents.job import Failure, Job, Priority, Status
from drar_documents.request import Request
from drar_documents.result import Evaluation, Result
from drar_documents.stored_history import StoredHistory
from drar_documents.version import __version__

__all__ = [
    "Client",
    "Differences",
    "Evaluation",
    "Failure",
    "Job",
    "Priority",
    "Request",
    "Result",
    "ServiceError",
    "Status",
    "StoredHistory",
    "__version__",
]
