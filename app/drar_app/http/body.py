"""Request bodies: read as bytes whatever their Content-Type, inflated, and bounded in size."""

import hashlib
import logging
import zlib
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO, Annotated, Self

import anyio
from anyio import to_thread
from fastapi import Depends, Request
from starlette.requests import ClientDisconnect

from drar_app.disks import chosen_temporary_folder
from drar_app.http import problems
from drar_app.http.context import CurrentContext
from drar_documents.errors import fault_at
from drar_documents.packing import GZIP_MAGIC

BODY_ERRORS = (
    problems.MalformedBodyError,
    problems.BodyStalledError,
    problems.BodyTooLargeError,
    problems.UnsupportedEncodingError,
    problems.LimitExceededError,
    problems.CheckInterruptedError,
    problems.NoRoomError,
)

# Anything larger waits in a nameless file, so that many uploads at once take little memory.
_SMALL_BYTES = 2**20
_FORM_BYTES = 2**14
_LONGEST_STALL_SECONDS = 60
_MOST_GZIP_MEMBERS = 10_000
_CURL_HINT = "With curl, use --data-binary"

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Body:
    """After gzip is undone."""

    file: IO[bytes]
    sha256: str
    is_small: bool

    @classmethod
    def of(cls, content: bytes) -> Self:
        """For a body that the service makes itself."""
        digest = hashlib.sha256(content).hexdigest()
        return cls(BytesIO(content), digest, len(content) <= _SMALL_BYTES)


async def read_small(request: Request) -> bytes:
    """For a form that is read on the event loop, perhaps before its sender is known."""
    file = BytesIO()
    try:
        await _receive(request, file, _FORM_BYTES)
    except problems.BodyTooLargeError:
        raise problems.BodyTooLargeError(f"The form is over {_FORM_BYTES:,} bytes") from None
    return file.getvalue()


async def _received_body(request: Request, context: CurrentContext) -> AsyncIterator[Body]:
    encoding = request.headers.get("content-encoding", "").lower()
    if encoding not in ("", "identity", "gzip", "x-gzip"):
        raise problems.UnsupportedEncodingError
    limit = context.settings.limits.max_body_bytes
    if int(request.headers.get("content-length", 0)) > limit:
        raise _too_large("The body", limit)
    with _spool() as sent, _spool() as plain:
        try:
            await _receive(request, sent, limit)
            body = await to_thread.run_sync(
                _unpack, sent, plain, limit, limiter=context.body_threads
            )
        except OSError as error:
            logger.error("Can't keep a body in TMPDIR: %s", error)
            raise problems.NoRoomError from None
        yield body


@contextmanager
def _spool() -> Iterator[IO[bytes]]:
    file = SpooledTemporaryFile(_SMALL_BYTES, dir=chosen_temporary_folder())  # noqa: SIM115
    try:
        yield file
    finally:
        # On a full disk, closing fails again at what could not be written.
        with suppress(OSError):
            file.close()


async def _receive(request: Request, file: IO[bytes], limit: int) -> None:
    try:
        with anyio.fail_after(_LONGEST_STALL_SECONDS) as patience:
            async for chunk in request.stream():
                if file.tell() + len(chunk) > limit:
                    raise _too_large("The body", limit)
                file.write(chunk)
                patience.deadline = anyio.current_time() + _LONGEST_STALL_SECONDS
    except TimeoutError:
        raise problems.BodyStalledError from None
    except ClientDisconnect:
        raise _malformed("The connection closed before the body's end") from None


def _unpack(sent: IO[bytes], plain: IO[bytes], limit: int) -> Body:
    """Inflating and hashing both release the GIL."""
    file = sent
    if _is_gzip(sent):
        _inflate(sent, plain, limit)
        file = plain
        # The library would inflate a second layer, beyond the reach of the limit.
        if _is_gzip(plain):
            raise _malformed("The body is gzipped twice")
    digest = hashlib.sha256()
    while block := file.read(_SMALL_BYTES):
        digest.update(block)
    size = file.tell()
    file.seek(0)
    return Body(file, digest.hexdigest(), size <= _SMALL_BYTES)


def _is_gzip(file: IO[bytes]) -> bool:
    file.seek(0)
    start = file.read(len(GZIP_MAGIC))
    file.seek(0)
    return start == GZIP_MAGIC


def _inflate(sent: IO[bytes], plain: IO[bytes], limit: int) -> None:
    # Python's gzip module walks padding and headers a byte at a time, holding the GIL.
    inflater, pending = zlib.decompressobj(wbits=31), b""
    members = 1
    try:
        while pending := pending or sent.read(2**16):
            if inflater.eof:
                if not (pending := pending.lstrip(b"\0")):
                    continue
                if (members := members + 1) > _MOST_GZIP_MEMBERS:
                    raise _malformed(f"The gzip data has over {_MOST_GZIP_MEMBERS:,} parts")
                inflater = zlib.decompressobj(wbits=31)
            plain.write(inflater.decompress(pending, _SMALL_BYTES))
            if plain.tell() > limit:
                raise _too_large("Once inflated, the body", limit)
            pending = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
    except zlib.error as error:
        raise _malformed(f"The gzip data is damaged: {error}. {_CURL_HINT}") from None
    if not inflater.eof:
        raise _malformed(f"The gzip data is cut short. {_CURL_HINT}")


def _too_large(what: str, limit: int) -> problems.BodyTooLargeError:
    return problems.BodyTooLargeError(
        f"{what} is over the limit of {limit:,} bytes (DRAR_MAX_BODY_BYTES)"
    )


def _malformed(message: str) -> problems.MalformedBodyError:
    return problems.MalformedBodyError(message, [fault_at("unreadable", message)])


ReceivedBody = Annotated[Body, Depends(_received_body)]
