"""Splits a multipart/form-data body. It is slow on a large one, so check processes do it."""

from typing import NamedTuple

from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header

from drar_app.http.problems import MalformedBodyError
from drar_documents.errors import fault_at

_MOST_PARTS = 2_000


class Part(NamedTuple):
    name: str
    filename: str | None
    """None for a plain field."""
    content: bytes


def read_parts(content_type: str, body: bytes) -> list[Part]:
    kind, options = parse_options_header(content_type)
    if kind.lower() != b"multipart/form-data" or not options.get(b"boundary"):
        raise _malformed("Send the files as multipart/form-data. With curl, use --form")
    collector = _Collector()
    try:
        collector.parser(options[b"boundary"]).write(body)
    except (FormParserError, ValueError) as error:
        raise _malformed(f"The multipart body is damaged: {error}") from None
    if not collector.has_ended:
        raise _malformed("The multipart body is cut short")
    return collector.parts


class _Collector:
    def __init__(self) -> None:
        self.parts: list[Part] = []
        self.has_ended = False
        self._header, self._content = bytearray(), bytearray()
        self._disposition = b""

    def parser(self, boundary: bytes) -> MultipartParser:
        return MultipartParser(
            boundary,
            {
                "on_header_field": self._add_to_header,
                "on_header_value": self._add_to_header,
                "on_header_end": self._end_header,
                "on_part_data": lambda data, start, end: self._content.extend(data[start:end]),
                "on_part_end": self._end_part,
                "on_end": self._end,
            },
        )

    def _add_to_header(self, data: bytes, start: int, end: int) -> None:
        self._header += data[start:end]

    def _end_header(self) -> None:
        if self._header.lower().startswith(name := b"content-disposition"):
            self._disposition = bytes(self._header[len(name) :])
        self._header.clear()

    def _end_part(self) -> None:
        if len(self.parts) == _MOST_PARTS:
            raise _malformed(f"The body has over {_MOST_PARTS:,} parts")
        _, options = parse_options_header(self._disposition)
        texts = {name: value.decode(errors="replace") for name, value in options.items()}
        if b"name" not in texts:
            raise _malformed(f"Part {len(self.parts) + 1} of the body has no name")
        self.parts.append(Part(texts[b"name"], texts.get(b"filename"), bytes(self._content)))
        self._content.clear()
        self._disposition = b""

    def _end(self) -> None:
        self.has_ended = True


def _malformed(message: str) -> MalformedBodyError:
    return MalformedBodyError(message, [fault_at("unreadable", message)])
