"""The public name of the request's models, which the client shares."""

from drar_documents.request import *  # noqa: F403
from drar_documents.request import __all__ as __all__
