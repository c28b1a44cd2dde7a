"""How the readers say what is wrong: stop for a whole file, count for single rows."""

import re
from collections import Counter

from drar.wording.phrases import counted
from drar_documents.imports.files import FileError
from drar_documents.imports.readings import Role

_MOST_REASONS = 12
_MOST_BAD_ROWS = 10
_ADVICE = re.compile(r"; |\. (?=Say |Give |If |Set )")
_TABLES = {"fleets": "table of tails", "maintenance": "table of slots", "schedule": "schedule"}


class CellError(ValueError):
    """One value can't be used. `reason` is the same for all values with the same fault."""

    def __init__(self, reason: str, field: str = "") -> None:
        super().__init__(reason)
        self.reason = reason
        self.field = field


class Caution(str):
    """A warning that bears on safety or on where an aircraft is, so the request carries it too."""

    sentence: str
    """For the report. It names no file, row or flag, as those are not the request's business."""


def caution(warning: str, sentence: str = "", role: Role | None = None) -> str:
    """Advice, which follows a semicolon or a full stop, stays out of the sentence."""
    if role == "history":
        return warning
    where = f"In the {_TABLES.get(role, 'table of ' + role.replace('_', ' '))}, " if role else ""
    marked = Caution(warning)
    marked.sentence = where + _ADVICE.split(sentence or warning)[0]
    return marked


class Tally:
    """Counts rows by reason, keeping the first of each as an example."""

    def __init__(self, source: str, fate: str, role: Role = "history") -> None:
        """With the `role` of a table that the plan rests on, its warnings are cautions."""
        self._source = source
        self._fate = fate
        self._role = role
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, str] = {}
        self._latest: dict[str, str] = {}

    def add(self, reason: str, example: str) -> None:
        # A row is read again for each day of a timetable, and without a cell that is faulty.
        if example.startswith("row ") and self._latest.get(reason) == example:
            return
        self._latest[reason] = example
        self._counts[reason] += 1
        self._examples.setdefault(reason, example)

    def warnings(self) -> list[str]:
        common = self._counts.most_common(_MOST_REASONS)
        lines = []
        for reason, count in common:
            what = f"{counted(count, 'row')} {self._fate}: {reason}"
            warning = f"{self._source}: {what} (first: {self._examples[reason]})"
            lines.append(caution(warning, what, self._role))
        if rest := self._counts.total() - sum(count for _, count in common):
            lines.append(f"{self._source}: {counted(rest, 'row')} {self._fate} for other reasons")
        return lines


def check_range(flag: str, value: float | None, least: float, most: int) -> None:
    if value is not None and not least <= value <= most:
        raise FileError(f"{flag} must be from {least} to {most}")


def stop_for_bad_rows(messages: list[str]) -> None:
    if not messages:
        return
    lines = messages[:_MOST_BAD_ROWS]
    if len(messages) > len(lines):
        lines.append(f"... and {len(messages) - len(lines)} more")
    lines.append("Mend the file, or leave such rows out with --skip-bad-rows")
    raise FileError("\n".join(lines))
