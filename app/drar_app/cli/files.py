"""The files that commands read and write. `-` is standard input or output."""

import errno
import gzip
import os
import shutil
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typer

STANDARD_STREAM = Path("-")


def read_input(path: Path) -> bytes:
    return sys.stdin.buffer.read() if path == STANDARD_STREAM else path.read_bytes()


def read_object(path: Path, what: str) -> dict[str, Any]:
    """`what` it should be is for the message, as in "a patch"."""
    from drar import MalformedRequestError
    from drar.formats import FileError
    from drar.reading import read_json

    try:
        document = read_json(read_input(path))
    except MalformedRequestError as error:
        raise FileError(f"{path}: {error}") from None
    if not isinstance(document, dict):
        raise FileError(f"{path}: is not {what}, which is a JSON object")
    return document


def check_outputs(outputs: Mapping[str, Path | None], inputs: Iterable[Path | None]) -> None:
    """Fails as writing would, but before the long work. `outputs` are by flag."""
    taken = {_place(path): "an input file" for path in inputs if path and path != STANDARD_STREAM}
    for flag, path in outputs.items():
        if path is None:
            continue
        if (place := _place(path)) in taken:
            raise typer.BadParameter(f"It would overwrite {taken[place]}.", param_hint=flag)
        taken[place] = f"that of {flag}"
        if path != STANDARD_STREAM and (code := _why_unwritable(path)):
            raise OSError(code, os.strerror(code), str(path))


def write_output(path: Path, content: bytes) -> None:
    if path == STANDARD_STREAM:
        sys.stdout.buffer.write(content)
        sys.stdout.flush()
        return
    if path.suffix.lower() == ".gz":
        content = gzip.compress(content, compresslevel=6, mtime=0)
    try:
        if path.is_file() and os.access((real := path.resolve()).parent, os.W_OK):
            _replace(real, content)
        else:
            path.write_bytes(content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def _replace(path: Path, content: bytes) -> None:
    """If the disk fills up, the earlier file stays whole."""
    with TemporaryDirectory(dir=path.parent, prefix=".drar-") as folder:
        draft = Path(folder, path.name)
        draft.write_bytes(content)
        shutil.copymode(path, draft)
        draft.replace(path)


def _place(path: Path) -> object:
    """The same for two names of one file."""
    return (path.stat().st_dev, path.stat().st_ino) if path.is_file() else os.path.realpath(path)


def _why_unwritable(path: Path) -> int | None:
    if path.is_dir():
        return errno.EISDIR
    if not path.parent.is_dir():
        return errno.ENOENT
    return None if os.access(path if path.exists() else path.parent, os.W_OK) else errno.EACCES
