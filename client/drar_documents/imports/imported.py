"""The outcome of an import."""

from dataclasses import dataclass, field

from drar_documents.imports.mapping import Mapping
from drar_documents.imports.readings import FileReading
from drar_documents.request import Request


@dataclass(frozen=True, kw_only=True)
class Imported:
    """A request, and what was assumed or left out in making it."""

    request: Request
    warnings: list[str]
    """For people; the wording may change."""
    readings: list[FileReading] = field(default_factory=list)
    """Which column of each file became which field. `ReadOptions` corrects it."""
    mapping: Mapping = field(default_factory=Mapping)
    """Reads files of the same layouts with no guessing."""

    def to_json(self) -> str:
        """The request with no defaults written out, so that the solver's own apply."""
        return self.request.model_dump_json(exclude_unset=True)
