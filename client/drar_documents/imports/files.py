"""A file to import, and why one can't be imported."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from drar_documents.imports.readings import FileReading


@dataclass(frozen=True, slots=True)
class InputFile:
    """A file's bytes, such as an upload, to be given in place of a path."""

    name: str
    """For messages. The format is told from the content."""
    content: bytes = field(repr=False)

    def __str__(self) -> str:
        return self.name


class FileError(ValueError):
    """A file, or the choice made from it, can't be imported.

    The message says what to change, naming choices by their flags in `drar import`. It is for
    people, and its wording may change.
    """

    readings: Sequence[FileReading] = ()
    """How the files were read, as far as the import came."""
