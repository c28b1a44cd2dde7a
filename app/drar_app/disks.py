"""The folders that the service writes to, and whether they have room."""

import os
import shutil
import tempfile
from pathlib import Path

_LEAST_FREE_BYTES = 2 * 2**20


def chosen_temporary_folder() -> str | None:
    """Python alone would pass over a TMPDIR that is full, for good and without a word."""
    chosen = os.environ.get("TMPDIR", "")
    return chosen if os.access(chosen, os.W_OK) else None


def has_room(folder: Path) -> bool:
    try:
        # Free bytes say nothing of quotas, inodes or a read-only mount.
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(b".")
        return shutil.disk_usage(folder).free >= _LEAST_FREE_BYTES
    except OSError:
        return False


def has_temporary_room() -> bool:
    try:
        return has_room(Path(chosen_temporary_folder() or tempfile.gettempdir()))
    except FileNotFoundError:  # No folder at all is writable.
        return False
