"""From a file to lines of text: archives, compression, workbooks and encodings."""

import codecs
import io
import lzma
import zipfile
import zlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from drar.formats.options import ReadOptions
from drar.formats.unpacking import Unpacker
from drar.formats.workbooks.sheets import Sheet, is_workbook, read_sheets
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError, InputFile

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# zipfile raises RuntimeError for a password and for an unknown compression method.
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError)
TITLE = "DRAR template 1"
"""In the first cell of any sheet, it marks a workbook as the template."""
_DEEPEST_NESTING = 3
_CHUNK_BYTES = 1 << 20


Source = str | Path | InputFile


@dataclass(frozen=True, slots=True)
class Text:
    """One text file, kept as bytes: a month of BTS would take several times the memory decoded."""

    name: str
    content: bytes
    encoding: str | None
    """None for an unknown code page, of which only the ASCII characters can be trusted."""
    sheet: str | None = None
    is_hidden: bool = False
    """A hidden sheet has no content."""
    marked_rows: Mapping[str, Collection[int]] = field(default_factory=dict)
    """As in `Sheet`."""
    is_template: bool = False
    """It is a sheet of the template."""

    def decoded(self, code_page: str | None) -> "Text":
        """In that code page, unless its own is known."""
        if self.encoding or not code_page:
            return self
        return replace(self, encoding=_encoding_of(self.name, self.content, code_page))

    def lines(self) -> Iterator[str]:
        stream = io.TextIOWrapper(io.BytesIO(self.content), self.encoding or "latin-1")
        # Files that were joined keep a byte-order mark at each seam; DOS ends one with Ctrl-Z.
        return (line.strip("\ufeff\x1a\x00") for line in stream)


@dataclass(frozen=True, slots=True)
class Opened(InputFile):
    """A file whose texts are at hand, as it serves for several tables."""

    texts: Sequence[Text] = field(repr=False)


def content_of(source: Source) -> bytes:
    try:
        return source.content if isinstance(source, InputFile) else Path(source).read_bytes()
    except OSError as error:
        raise FileError(f"{source}: can't be read: {error.strerror}") from None


def read_texts(source: Source, options: ReadOptions) -> list[Text]:
    """The file's text, or that of each data file in an archive and each sheet of a workbook."""
    if isinstance(source, Opened):
        return list(source.texts)
    unpacker = Unpacker(options.unpacked_megabytes)
    return _unpacked(str(source), content_of(source), options, unpacker, _DEEPEST_NESTING)


def _unpacked(
    name: str, content: bytes, options: ReadOptions, unpacker: Unpacker, depth: int
) -> list[Text]:
    try:
        has_sheets = is_workbook(content)
        inner = unpacker.one_layer_in(name, content) if depth and not has_sheets else None
    except FileError:
        raise
    except (*_DAMAGE, zipfile.BadZipFile) as error:
        raise FileError(f"{name}: can't be unpacked; it may be cut short: {error}") from None
    if has_sheets:
        sheets = _sheets(name, content, options)
        unpacker.count(name, sum(len(sheet.content) for sheet in sheets))
        return sheets
    if inner is None:
        return [Text(name, content, _encoding_of(name, content, options.encoding))]
    return [text for member in inner for text in _unpacked(*member, options, unpacker, depth - 1)]


def _sheets(name: str, content: bytes, options: ReadOptions) -> list[Text]:
    mapped = [layout.sheet for layout in options.mapping.tables if layout.sheet]
    texts = [
        Text(f"{name}, sheet {quoted(title)}", rows, "utf-8", title, sheet is None, marked)
        for title, sheet in read_sheets(name, content, options.sheets, mapped).items()
        for rows, marked in [sheet or Sheet(b"", {})]
    ]
    if all(text.is_hidden for text in texts):
        raise FileError(f"{name}: is empty")
    is_template = any(text.content.startswith(TITLE.encode()) for text in texts)
    return [replace(text, is_template=is_template) for text in texts]


def _encoding_of(name: str, content: bytes, given: str | None) -> str | None:
    if not content.strip():
        raise FileError(f"{name}: is empty")
    # A flag applies to every file of an import, so it yields to what a file shows of itself.
    chosen = _marked_encoding(content)
    if chosen is None and _first_undecodable_line(content, "utf-8") is None:
        return "utf-8"
    chosen = chosen or given or None
    if chosen is None:
        if b"\x00" in content[:4096]:
            raise FileError(f"{name}: is not a text file. Export it as CSV, SSIM or a workbook")
        return None
    if (line := _first_undecodable_line(content, chosen)) is not None:
        raise FileError(f"{name}, row {line}: is not valid {chosen}. Check --encoding")
    return chosen


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 of mostly Latin text shows as a zero in every other byte.
    start = content[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _first_undecodable_line(content: bytes, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    for start in range(0, len(content), _CHUNK_BYTES):
        end = start + _CHUNK_BYTES
        try:
            decoder.decode(content[start:end], final=end >= len(content))
        except UnicodeDecodeError as error:
            return content.count(b"\n", 0, start + error.start) + 1
        except UnicodeError:
            return 1  # UTF-16 or UTF-32 with no byte-order mark.
    return None
