"""The public name of the result's models, which the client shares."""

from drar_documents.result import *  # noqa: F403
from drar_documents.result import __all__ as __all__
