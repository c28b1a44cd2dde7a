"""Has a workbook read by a process of its own, with limits on its size, memory and time.

calamine holds a sheet as a full grid and aborts if that doesn't fit, so one stray cell in the last
row and column of a tiny file would end this process.
"""

import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from drar_documents.imports.files import FileError

MOST_MEGABYTES = 200
MOST_CELLS = 5_000_000
_MEMORY_MEGABYTES = 1000
_SECONDS = 120
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_MARKS_OF_A_WORKBOOK = {"[Content_Types].xml", "mimetype", "xl/workbook.xml"}
# As a package of its own, so that those above it are not imported.
_CONVERTER = (
    "import sys; sys.path.insert(0, sys.argv.pop()); import workbooks; del sys.path[0]; "
    "from workbooks.converter import main; main()"
)


class Sheet(NamedTuple):
    csv: bytes
    marked_rows: Mapping[str, Collection[int]]
    """The rows that are `hidden`, `struck` or `partly struck`."""


def is_workbook(content: bytes) -> bool:
    return content.startswith(_COMPOUND_FILE) or any(
        member.filename in _MARKS_OF_A_WORKBOOK for member in _members(content)
    )


def read_sheets(
    name: str, content: bytes, chosen: Sequence[str], unhidden: Sequence[str]
) -> dict[str, Sheet | None]:
    """None for a hidden sheet that isn't `unhidden`. If it has any `chosen` sheets, just those."""
    if max(len(content), sum(m.file_size for m in _members(content))) > MOST_MEGABYTES * 10**6:
        raise _too_large(name, f"holds over {MOST_MEGABYTES} MB once unpacked")
    task = {
        "sheets": [sheet.strip().casefold() for sheet in chosen],
        "unhidden": [sheet.strip().casefold() for sheet in unhidden],
        "cells": MOST_CELLS,
        "memory": _MEMORY_MEGABYTES * 10**6,
    }
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", _CONVERTER, json.dumps(task), Path(__file__).parents[1]],
            input=content,
            capture_output=True,
            timeout=_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise _too_large(name, f"takes over {_SECONDS} seconds to read") from None
    if done.returncode:
        if b"memory" in done.stderr.lower():
            raise _too_large(name, f"takes over {_MEMORY_MEGABYTES:,} MB of memory to read")
        if b"cell limit" in done.stderr.lower():
            raise _too_large(name, f"spans over {MOST_CELLS:,} cells")
        why = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise FileError(f"{name}: can't be read as a workbook ({why}). Save it again, or as CSV")
    sheets: dict[str, Any] | None = json.loads(done.stdout)
    if sheets is None:
        raise _too_large(name, f"spans over {MOST_CELLS:,} cells")
    return {title: parts and Sheet(parts[0].encode(), parts[1]) for title, parts in sheets.items()}


def _members(content: bytes) -> list[zipfile.ZipInfo]:
    if not content.startswith(b"PK\x03\x04"):
        return []
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.infolist()


def _too_large(name: str, why: str) -> FileError:
    return FileError(
        f"{name}: the workbook is too large: it {why}. Delete any stray cells far from the "
        "table, or save the sheet as CSV"
    )
