"""What a planner has changed in the reading. The page keeps the list, and sends it each time."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from drar.formats import FileReading, Mapping
from drar_app.imports.values import HeaderRows
from drar_documents.errors import InvalidRequestError, fault_at
from drar_documents.imports.mapping import Layout
from drar_documents.imports.readings import ColumnReading, Role

NOT_USED = "-"
Setting = Literal["header_rows", "field", "unit", "clock", "check"]


class Correction(BaseModel):
    model_config = ConfigDict(extra="forbid")

    setting: Setting
    role: Role
    names: list[str] = Field(default=[], max_length=1000)
    """The tables that it is for. Empty for all of the role."""
    header: str | None = None
    position: int | None = None
    counter: str | None = None
    """The column's field, if it is its check that is named."""
    value: str = ""

    def layouts(self) -> Iterator[Layout]:
        """The partial ones that say the same. Raises `ValidationError`."""
        said: dict[str, object]
        if self.setting == "header_rows":
            [(_, rows)] = _HEADER_ROWS.validate_python([self.value])
            said = {"header_rows": rows}
        else:
            choice: dict[str, object]
            choice = {"ignored": True} if self.value == NOT_USED else {self.setting: self.value}
            if self.setting == "check":
                choice = {"field": f"{self.value}.{self.counter}"}
            said = {"columns": [{"header": self.header, "position": self.position} | choice]}
        names: Sequence[str | None] = self.names
        for name in names or [None]:
            yield Layout.model_validate({"role": self.role, "name": name} | said)

    def is_for(self, table: FileReading, column: ColumnReading | None) -> bool:
        if self.role != table.role or (self.names and table.name not in self.names):
            return False
        return column is None or is_same_column(self.header, self.position, column, table)


_HEADER_ROWS = TypeAdapter(HeaderRows)
_CORRECTIONS: TypeAdapter[list[Correction]] = TypeAdapter(
    Annotated[list[Correction], Field(max_length=500)]
)


def read_corrections(content: bytes) -> list[Correction]:
    try:
        return _CORRECTIONS.validate_json(content or b"[]")
    except ValidationError:
        message = "The corrections can't be read. Undo them, and make them again"
        raise InvalidRequestError([fault_at("unreadable", message)]) from None


def corrected(saved: Mapping | None, corrections: Sequence[Correction]) -> Mapping:
    """The corrections as partial layouts, which are laid over a saved mapping or over guessing."""
    mapping = saved or Mapping()
    tables = list(mapping.tables)
    for correction in corrections:
        try:
            tables += correction.layouts()
        except ValidationError as error:
            fault = fault_at("invalid_text", error.errors()[0]["msg"], correction.setting)
            raise InvalidRequestError([fault]) from None
    return mapping.model_copy(update={"tables": tables})


def is_same_column(
    header: str | None, position: int | None, column: ColumnReading, table: FileReading
) -> bool:
    """As in a layout, the position counts only where the header doesn't settle it."""
    if not header:
        return position == column.position
    places = [one.position for one in table.columns if one.header.casefold() == header.casefold()]
    return column.position in ([position] if position in places else places)
