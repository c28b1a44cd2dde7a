"""Compressed files and archives, unpacked no further than a limit on their size."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import IO

from drar_documents.imports.files import FileError

_OPENERS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    rb"\x1f\x8b": lambda packed: gzip.GzipFile(fileobj=packed),
    rb"BZh[1-9]1AY": bz2.BZ2File,
    rb"\xfd7zXZ": lzma.LZMAFile,
}
_DOCUMENT_SUFFIXES = {".htm", ".html", ".md", ".pdf", ".doc", ".docx"}
_MOST_MEMBERS = 1000
# zipfile unpacks this much of an LZMA member at once, however much comes of it.
_CHUNK_BYTES = 1 << 13


class Unpacker:
    """For one input file, all of whose layers and members count towards the limit."""

    def __init__(self, megabytes: float) -> None:
        self._megabytes = megabytes
        self._bytes_left = megabytes * 10**6
        self._members_left = _MOST_MEMBERS

    def one_layer_in(self, name: str, content: bytes) -> list[tuple[str, bytes]] | None:
        """The names and contents of the data files in it. None if it is not packed."""
        for magic, opener in _OPENERS.items():
            if re.match(magic, content):
                return [(name, self._read(name, opener(io.BytesIO(content))))]
        if not content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return None
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = sorted(filter(_holds_data, archive.namelist()))
            self._members_left -= len(members)
            if self._members_left < 0:
                raise FileError(f"{name}: the archive holds over {_MOST_MEMBERS:,} files")
            if not members:
                raise FileError(f"{name}: the archive holds no data file")
            # zipfile can't stop partway through one: a few bytes may be gigabytes.
            if any(archive.getinfo(item).compress_type == zipfile.ZIP_BZIP2 for item in members):
                raise FileError(f"{name}: uses bzip2 inside zip. Give an ordinary zip, or a .bz2")
            return [(f"{name}/{item}", self._read(name, archive.open(item))) for item in members]

    def count(self, name: str, size: int) -> None:
        self._bytes_left -= size
        if self._bytes_left < 0:
            raise FileError(
                f"{name}: holds over {self._megabytes:,g} MB once unpacked. Keep only the days "
                "and the carrier that you need"
            )

    def _read(self, name: str, stream: IO[bytes] | io.BufferedIOBase) -> bytes:
        unpacked = io.BytesIO()
        with stream:
            while chunk := stream.read(_CHUNK_BYTES):
                self.count(name, len(chunk))
                unpacked.write(chunk)
        return unpacked.getvalue()


def _holds_data(member: str) -> bool:
    path = PurePosixPath(member.lower())
    return not (
        member.endswith("/")
        or path.suffix in _DOCUMENT_SUFFIXES
        or path.name.startswith(("readme", "license", "documentation"))
        or any(part.startswith((".", "__macosx")) for part in path.parts)
    )
