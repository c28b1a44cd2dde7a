"""Each table's fields, from which its sheet, its guide and its built-in layout follow."""

import csv
import tomllib
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel, TypeAdapter

from drar_documents.imports.mapping import Column, Layout, Outcome, Unit
from drar_documents.imports.readings import Role

Kind = Literal[
    "text", "list", "airport", "status", "number", "minutes", "hours", "date", "time", "moment"
]
_UNITS: dict[Kind, Unit] = {"minutes": "minutes", "hours": "hours"}


class DeclaredField(NamedTuple):
    name: str
    kind: Kind
    meaning: str


class Declaration(BaseModel):
    sheet: str
    about: str
    fields: list[DeclaredField]
    needed: list[str]
    safety: list[str]
    implied: dict[str, str] = {}
    """Beside values in the first column, blanks in the second mean something."""
    statuses: dict[str, Outcome | None] = {}
    example: str

    def example_rows(self) -> list[list[str]]:
        rows = csv.DictReader(self.example.splitlines())
        return [[row.get(field.name, "") for field in self.fields] for row in rows]

    def layout(self, role: Role, times: str | None) -> Layout:
        return Layout(
            role=role,
            sheet=self.sheet,
            complete=True,
            header_rows=[1],
            times=times or "local",
            statuses=self.statuses,
            columns=[
                Column(header=name, field=name, unit=_UNITS.get(kind))
                for name, kind, _ in self.fields
            ],
        )


@cache
def declarations() -> dict[Role, Declaration]:
    document = tomllib.loads(Path(__file__).with_name("tables.toml").read_text("utf-8"))
    return TypeAdapter(dict[Role, Declaration]).validate_python(document)
