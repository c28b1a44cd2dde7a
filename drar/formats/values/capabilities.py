"""What an aircraft can do or a flight needs: a list in one cell, or a column of yes and no."""

import re

from drar.formats.values import codes
from drar.formats.values.statuses import parse_flag


def parse_capabilities(text: str) -> list[str]:
    """One file writes CAT III, and the next Cat-III."""
    names = (re.sub(r"[ _-]", "", codes.code(name)) for name in re.split(r"[,;|/+&\n]", text))
    return [name for name in names if name not in ("", "NONE", "NIL", "NO")]


def parse_mark(text: str) -> bool:
    return text.upper() in ("X", "✓", "✔") or parse_flag(text)
