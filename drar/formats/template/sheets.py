"""Finds the tables in a workbook that is the template."""

import csv
from collections.abc import Iterator, Sequence

from drar.formats.faults import caution
from drar.formats.template.declaration import declarations
from drar.formats.text import TITLE, Opened, Text
from drar_documents.imports.readings import Role


def filled_sheets(file: Opened, warnings: list[str]) -> dict[Role, Opened]:
    """If it is the template, each sheet that has rows, as a file of its own."""
    sheets = {}
    for text in (one for one in file.texts if one.is_template):
        role = role_of(text)
        if role and _rows(text):
            sheets[role] = Opened(text.name, b"", (text,))
        elif text.is_hidden or not (role or text.content.startswith(TITLE.encode())):
            why = "is hidden" if text.is_hidden else "is no sheet of the template"
            warnings.append(f"{text.name}: {why}, and is not read")
    return sheets


def role_of(text: Text) -> Role | None:
    title = (text.sheet or "").strip().casefold() if text.is_template else None
    return next((role for role, t in declarations().items() if t.sheet.casefold() == title), None)


def examples_left(texts: Sequence[Text]) -> Iterator[str]:
    """Warnings of the sheets that still hold the example, beside flights that are the user's."""
    examples = {role_of(text): text for text in texts if _is_example(text)}
    for text in () if "schedule" in examples else examples.values():
        sentence = f"The sheet {text.sheet} still held the template's synthetic example"
        yield caution(f"{text.name}: still holds the example. Empty it, or fill it in", sentence)


def _is_example(text: Text) -> bool:
    role = role_of(text)
    if role is None:
        return False
    # The template of an earlier release has fewer columns.
    own, example = (
        [list(filter(None, row)) for row in rows]
        for rows in (_rows(text), declarations()[role].example_rows())
    )
    return own == example


def _rows(text: Text) -> list[list[str]]:
    rows = [row for row in csv.reader(text.lines()) if "".join(row).strip()]
    return [[cell.removesuffix(" 00:00") for cell in row] for row in rows[1:]]
