"""Measures JSON without parsing it: parsed, `[{},{},…]` takes twenty times its size in memory."""

from collections.abc import Iterator

import numpy as np

from drar_app.checks.limits import Size

_BLOCK_BYTES = 2**22
_NO_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))


def shape_sizes(text: bytes) -> Iterator[list[Size]]:
    """The sizes so far, block by block, so that a caller can stop early. `text` is UTF-8."""
    unescaped = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    structure = np.frombuffer(unescaped.translate(None, _NO_STRUCTURE), np.uint8)
    depth = objects = commas = 0
    starts_in_string = False
    for start in range(0, len(structure), _BLOCK_BYTES):
        block = structure[start : start + _BLOCK_BYTES]
        in_string = np.logical_xor.accumulate(block == ord('"')) ^ starts_in_string
        starts_in_string = bool(in_string[-1])
        marks = block[~in_string]
        opens = (marks == ord("[")) | (marks == ord("{"))
        closes = (marks == ord("]")) | (marks == ord("}"))
        deepest = depth + int(np.cumsum(opens.astype(np.int8) - closes).max(initial=0))
        depth += int(opens.sum()) - int(closes.sum())
        objects += int(opens.sum())
        commas += int((marks == ord(",")).sum())
        yield [
            Size("", deepest, "or more levels of nesting", "max_nesting"),
            Size("", objects, "or more objects and lists", "max_json_objects"),
            Size("", commas + 1, "or more values", "max_json_values"),
        ]
