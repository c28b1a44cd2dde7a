"""How the tables of an import are laid out: what guessing found, or what stands in for it."""

import codecs
import json
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator

from drar_documents.errors import pointer_to, quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.readings import Role
from drar_documents.time_zones import find_zone

LAST_HEADER_ROW = 100
CLOCKS = ("local", "utc", "force-local")
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalStyle = Literal["hhmm", "hours.minutes", "day fraction"]
"""What a clock column means by a decimal point: 940.0, 9.40 or a spreadsheet's 0.40278."""
Outcome = Literal["flown", "cancelled", "diverted"]
Unit = Literal["minutes", "hhmm", "hours", "h.mm", "seconds", "days"]
RowChoice = Literal["read", "skip"]
# Python takes these for text encodings, but they read escapes, and some yield half a character.
_ESCAPING_CODECS = ("unicode-escape", "raw-unicode-escape", "utf-7", "punycode", "idna")


def is_code_page(name: str) -> bool:
    try:
        b"a".decode(name, "ignore")
    except (LookupError, ValueError):
        return False
    return codecs.lookup(name).name not in _ESCAPING_CODECS


def _code_page(name: str) -> str:
    if not is_code_page(name):
        raise ValueError("expected a code page such as cp1252")
    return name


def _zone(name: str) -> str:
    if not find_zone(name.strip()):
        raise ValueError("expected a time zone such as America/Denver")
    return name


def _clock(name: str) -> str:
    return name.lower() if name.lower() in CLOCKS else _zone(name)


_Clock = Annotated[str, AfterValidator(_clock)]
_RowNumber = Annotated[int, Field(ge=1, le=LAST_HEADER_ROW)]


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


class Column(_Part):
    """In a partial layout, one with no field, unit or clock is not used."""

    header: str | None = None
    """Case and punctuation don't matter. Several header rows are joined by spaces."""
    position: int | None = Field(default=None, ge=1)
    """Counted from 1. Beside a header, it only tells apart columns that share that header."""
    field: str | None = None
    ignored: bool = False
    """It is not used, and not to be warned of."""
    unit: Unit | None = None
    """Of a bare number in a column of durations."""
    clock: _Clock | None = None
    """Of a column of times or dates: `local`, `utc` or a zone. It overrules the header."""

    @model_validator(mode="after")
    def _is_placed(self) -> Self:
        if not self.header and self.position is None:
            raise ValueError("a column needs a header or a position")
        if self.field and self.ignored:
            raise ValueError("a column with a field can't be ignored")
        return self


class Layout(_Part):
    """How to read the tables of one role. Unless it is complete, what it leaves out is guessed."""

    role: Role
    sheet: str | None = None
    """Of a workbook, only the sheets that the role's layouts name are read, if they name any."""
    name: str | None = None
    """Limits it to the table of that name, as a reading gives it."""
    complete: bool = False
    """It lists every column and status word, and a table that differs is refused. Partial
    layouts, and then the flags, are laid over it."""
    header_rows: list[_RowNumber] | None = Field(default=None, max_length=5)
    """Counted from 1. Empty for a table with no header."""
    encoding: Annotated[str, AfterValidator(_code_page)] | None = None
    date_order: DateOrder | None = None
    times: _Clock | None = None
    """The clock of times whose column and cell don't say."""
    decimal_times: DecimalStyle | None = None
    """Whether 09:40 may be written 940.0, 9.40 or 0.40278."""
    hidden_rows: RowChoice | None = None
    struck_rows: RowChoice | None = None
    """Like hidden ones, they are read with a warning unless this says."""
    statuses: dict[str, Outcome | None] = {}
    """What each word means. Null is for one that is not understood."""
    columns: list[Column] = Field(default=[], max_length=2000)


class Mapping(_Part):
    """The layouts of an import. `Imported.mapping` reads the same files again with no guessing."""

    version: Literal[1] = 1
    times: _Clock | None = None
    """As `--times`: for every file, SSIM too, and for `--now`. A layout's own beats it."""
    zones: dict[str, Annotated[str, AfterValidator(_zone)]] = {}
    tables: list[Layout] = Field(default=[], max_length=1000)

    def to_json(self) -> str:
        """With a line for each column, and no defaults."""
        document = {"version": self.version} | self.model_dump(exclude_defaults=True)
        return _written(document, "") + "\n"

    @classmethod
    def from_json(cls, content: str | bytes, name: str = "--mapping") -> Self:
        """Raises `FileError`."""
        if not content.strip():
            raise FileError(f"{name}: is empty")
        try:
            # Unlike pydantic, json takes what Notepad saves: UTF-16, or a byte-order mark.
            return cls.model_validate(json.loads(content))
        except ValidationError as error:
            fault = error.errors()[0]
            place, why = pointer_to(*fault["loc"]), fault["msg"].removeprefix("Value error, ")
            at = f" at {quoted(place)}" if place else ""
            raise FileError(f"{name}: is not a mapping{at}: {why}") from None
        except (ValueError, RecursionError) as error:
            raise FileError(f"{name}: is not a mapping, which is JSON: {error}") from None


def _written(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and not value.keys() & {"header", "position"}:
        lines = (f"{inner}{_written(k, '')}: {_written(v, inner)}" for k, v in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _written(one, inner) for one in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)
