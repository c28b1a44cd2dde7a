"""From bytes to a request, with faults that point at the field."""

import difflib
import gzip
import json
import zlib
from collections import Counter
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from drar.runtime.collecting import not_collecting
from drar_documents.errors import (
    Fault,
    InvalidRequestError,
    MalformedRequestError,
    fault_at,
    first_worded,
    quoted,
)
from drar_documents.packing import GZIP_MAGIC
from drar_documents.request import Request

_Model = TypeVar("_Model", bound=BaseModel)

# Pydantic's own codes are not ours to promise, so they map onto a few that are.
_CODES = {
    "missing": "missing",
    "extra_forbidden": "unknown_field",
    "finite_number": "not_finite",
    "literal_error": "unknown_choice",
    "string_unicode": "invalid_text",
    "string_too_long": "too_long",
    "too_long": "too_long",
    "too_short": "too_short",
    "greater_than": "out_of_range",
    "greater_than_equal": "out_of_range",
    "less_than": "out_of_range",
    "less_than_equal": "out_of_range",
    **{own: own for own in ("blank", "invalid_text", "invalid_time", "missing_offset", "one_of")},
}


@not_collecting()
def read_request(data: Path | bytes | str | Mapping[str, Any]) -> Request:
    """Takes JSON, parsed or not. A file or bytes may be gzipped, and in UTF-8, -16 or -32."""
    if isinstance(data, Path):
        data = data.read_bytes()
    document = read_json(data) if isinstance(data, bytes | str) else data
    return read_as(Request, document)


def read_as(model: type[_Model], document: object) -> _Model:
    """Parsed JSON as any part of a request, with the same faults."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        details = error.errors(include_url=False, include_context=False, include_input=False)
        raise InvalidRequestError(first_worded(details, _fault)) from None


def read_json(data: bytes | str) -> object:
    """Any JSON document, in the forms that a request may take."""
    text = _decode(_unpack(data)) if isinstance(data, bytes) else data
    return _load_json(text.removeprefix("\ufeff"))


def _malformed(code: str, message: str) -> MalformedRequestError:
    return MalformedRequestError([fault_at(code, message)])


def _unpack(data: bytes) -> bytes:
    try:
        return gzip.decompress(data) if data.startswith(GZIP_MAGIC) else data
    except (OSError, EOFError, zlib.error) as error:
        raise _malformed("invalid_gzip", f"The gzip data is damaged: {error}") from None


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        message = (
            f"Line {line} has the byte 0x{error.object[error.start]:02x}, which is not valid "
            f"{error.encoding.upper()}. Save the request as UTF-8"
        )
        raise _malformed("invalid_encoding", message) from None


def _load_json(text: str) -> object:
    # DOS tools end a file with Ctrl-Z.
    text = text.rstrip("\x1a \t\r\n")
    if not text:
        raise _malformed("invalid_json", "The request is empty")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = f"Not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        if error.lineno == 1 and "{" not in text[:1000]:
            message += ". `drar import` builds a request from CSV, BTS or SSIM files"
        raise _malformed("invalid_json", message) from None
    except RecursionError:
        raise _malformed("invalid_json", "The JSON is nested too deeply") from None
    except MalformedRequestError:
        raise
    except ValueError:
        raise _malformed("invalid_json", "A number has too many digits") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise _malformed("duplicate_key", f"An object has the key {quoted(key)} twice")
    return members


def _fault(detail: ErrorDetails) -> Fault:
    path = [step for step in detail["loc"] if step != "[key]"]
    if path[:2] in (["aircraft", "list"], ["aircraft", "count"]):
        del path[1]  # The union's tag is no part of the document.
    code, message = _CODES.get(detail["type"], "wrong_type"), detail["msg"]
    if code == "unknown_field":
        message = _unknown_field_message(str(path[-1]))
    elif detail["type"] in ("model_type", "dict_type"):
        message = "Input should be an object"
    elif path == ["aircraft"] and code == "wrong_type":
        message = "Input should be a list of aircraft, or their number"
    return fault_at(code, message, *path)


def _unknown_field_message(name: str) -> str:
    message = f"Unknown field {quoted(name)}"
    near = _nearest_field(name[:40].strip().lower())
    return f"{message}. Did you mean '{near}'?" if near and near != name else message


@cache
def _field_names() -> list[str]:
    schema = Request.model_json_schema()
    parts = [schema, *schema["$defs"].values()]
    return sorted({name for part in parts for name in part.get("properties", ())})


def _nearest_field(name: str) -> str | None:
    return next(iter(difflib.get_close_matches(name, _field_names(), n=1, cutoff=0.8)), None)
