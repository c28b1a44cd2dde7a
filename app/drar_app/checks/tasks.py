"""What a check process can be asked to do with a body."""

import gzip
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from uuid import UUID

import drar
from drar.continuation import Continuation, next_request
from drar.differences import differences_between
from drar.patching.merge_patch import patched
from drar.patching.revising import without_delays
from drar.patching.revision import revision_of
from drar.reading import read_as, read_json
from drar.runtime.collecting import not_collecting
from drar_app.checks.history_source import find_history, unknown_history
from drar_app.checks.json_shape import shape_sizes
from drar_app.checks.limits import Size, document_sizes, enforce, history_size, solver_sizes
from drar_app.histories.records import History, with_records
from drar_app.settings import Limits
from drar_documents.result import Explanation, Question

Renderer = Callable[[drar.Request, drar.Result], bytes]


@dataclass(frozen=True)
class CheckedRequest:
    name: str | None
    gzipped_document: bytes
    """The body, in UTF-8."""
    is_live: bool = False
    history_id: UUID | None = None


@dataclass(frozen=True)
class CheckedHistory:
    records: int
    size_bytes: int
    gzipped_records: bytes


def check(body: bytes, limits: Limits) -> CheckedRequest:
    return _checked(*_read(body, limits))


@not_collecting()
def check_history(body: bytes, limits: Limits) -> CheckedHistory:
    from drar.delays.checks import history_faults

    document = read_changes(body, limits)
    enforce([history_size(document, "/history")], limits)
    history = read_as(History, document).history
    if faults := list(history_faults(history, "history")):
        raise drar.InvalidRequestError(faults)
    assert isinstance(document, dict)
    records = _encoded(document["history"])
    return CheckedHistory(len(history), len(records), _gzipped(records))


def revise(
    gzipped_request: bytes, result: str | None, patch: bytes, limits: Limits
) -> CheckedRequest:
    """Of a stored job, with its result as the current plan. A failed job has none."""
    request, document = revision_of(
        json.loads(gzip.decompress(gzipped_request)),
        None if result is None else drar.Result.model_validate_json(result),
        read_changes(patch, limits),
        lambda child: _read_patched(child, limits)[0],
    )
    return _checked(request, _encoded(document))


def continue_plan(
    gzipped_request: bytes, result: str, body: bytes, limits: Limits
) -> CheckedRequest:
    """Of a stored job that has succeeded."""
    asked = read_as(Continuation, read_changes(body, limits))
    enforce(document_sizes(asked.patch), limits)
    stored, planned = gzip.decompress(gzipped_request), drar.Result.model_validate_json(result)
    child = next_request(json.loads(stored), planned, asked.start, asked.patch)
    return _checked(*_read_patched(child, limits))


def read_changes(body: bytes, limits: Limits) -> object:
    _measured(body, limits)
    return read_json(body)


def _read_patched(document: object, limits: Limits) -> tuple[drar.Request, bytes]:
    body = _encoded(document)
    # Or a line of patches could grow without end.
    enforce([Size("", len(body), "bytes once patched", "max_body_bytes")], limits)
    return _read(body, limits)


def _checked(request: drar.Request, document: bytes) -> CheckedRequest:
    drar.check(request)
    is_live = request.live is not None
    return CheckedRequest(request.name, _gzipped(document), is_live, request.delays.history_id)


def _gzipped(document: bytes) -> bytes:
    return gzip.compress(document, compresslevel=3)


def _encoded(document: object) -> bytes:
    text = json.dumps(document, ensure_ascii=False, separators=(",", ":"))
    # Half a surrogate pair goes back to being an escape, which the reader refuses by its place.
    return text.encode(errors="backslashreplace")


def validate(body: bytes, limits: Limits) -> str:
    """The answer is JSON already, so that the API spends nothing on it."""
    try:
        validation = drar.validate(_read(body, limits)[0])
    except drar.RequestError as error:
        validation = drar.Validation(
            valid=False, errors=error.faults, error_count=error.fault_count, warnings=[]
        )
    return validation.model_dump_json()


def evaluate(body: bytes, limits: Limits) -> str:
    return drar.evaluate(_read(body, limits)[0]).model_dump_json()


def explain(gzipped_request: bytes, result: str, body: bytes, limits: Limits) -> Explanation:
    """Of a stored job that has succeeded."""
    from drar.explaining import answering

    question = read_as(Question, read_changes(body, limits))
    with not_collecting():
        request = drar.read_request(gzip.decompress(gzipped_request))
        if history_id := request.delays.history_id:
            request = with_records(request, json.loads(_stored_records(history_id)))
    return answering.explain(request, drar.Result.model_validate_json(result), question)


@not_collecting()
def inline_history(gzipped_records: bytes, gzipped_request: bytes, _: Limits) -> bytes:
    """A stored request, with the records in the place of its `history_id`."""
    records = json.loads(gzip.decompress(gzipped_records))
    patch = {"delays": {"history_id": None, "history": records}}
    return _encoded(patched(json.loads(gzip.decompress(gzipped_request)), patch))


def render(renderer: Renderer, result: str, gzipped_request: bytes, _: Limits) -> bytes:
    """Of a stored job. No renderer reads its delays."""
    return renderer(stored_schedule(gzipped_request), drar.Result.model_validate_json(result))


def stored_schedule(gzipped_request: bytes) -> drar.Request:
    """Without its delays, which are most of it."""
    return without_delays(json.loads(gzip.decompress(gzipped_request)))


def compare(before: str, after: bytes, _: Limits) -> str:
    """Of two stored results."""
    read = drar.Result.model_validate_json
    return differences_between(read(before), read(after)).model_dump_json()


@not_collecting()
def _read(body: bytes, limits: Limits) -> tuple[drar.Request, bytes]:
    document = _measured(body, limits)
    # Parsing twice costs less than checking every field of a list that is far too long.
    enforce(document_sizes(_parsed(document)), limits)
    request = drar.read_request(body)
    if history_id := request.delays.history_id:
        request = with_records(request, _records_beside(document, history_id, limits))
    enforce(solver_sizes(request), limits)
    return request, document


def _records_beside(document: bytes, history_id: UUID, limits: Limits) -> object:
    """Parsed, if the request would be within the limits with the records in it."""
    text, pointer = _stored_records(history_id), "/delays/history_id"
    size = len(document) + len(text)
    enforce([Size(pointer, size, "bytes in the request and its history", "max_body_bytes")], limits)
    for sizes in shape_sizes(document + text):
        enforce((each._replace(pointer=pointer) for each in sizes), limits)
    records = json.loads(text)
    enforce([Size(pointer, len(records), "records", "max_history_records")], limits)
    return records


def _stored_records(history_id: UUID) -> bytes:
    if (gzipped := find_history(history_id)) is None:
        raise unknown_history()
    return gzip.decompress(gzipped)


def _measured(body: bytes, limits: Limits) -> bytes:
    """The body in UTF-8, once its shape has shown that it is safe to parse."""
    # Where these steps can't read the body, the library's reader says why.
    document = body
    with suppress(UnicodeError):
        document = body.decode(json.detect_encoding(body)).encode()
        # The library lets a DOS end-of-file mark pass, but it is no part of the JSON.
        if (trimmed := document.rstrip(b"\x1a \t\r\n")) != document.rstrip():
            document = trimmed
    for sizes in shape_sizes(document):
        enforce(sizes, limits)
    return document


def _parsed(document: bytes) -> object:
    try:
        return json.loads(document)
    except (ValueError, RecursionError):
        return None
