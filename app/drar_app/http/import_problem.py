"""Apart from the other problems, since it loads the importers, which a check seldom needs."""

from drar_app.http.problems import Problem
from drar_documents.imports.readings import FileReading


class ImportProblem(Problem):
    """An import's error, with what is needed to correct it."""

    readings: list[FileReading]
    """How the files were read, as far as the import came."""
