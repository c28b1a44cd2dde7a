"""Which column holds each field, going by its header and its values, and on which clock."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import chain

from drar.formats.options import TimeMode
from drar.formats.tables.contents import CONTENTS, fits
from drar.formats.tables.fields import field_about, plain_field, subject_of
from drar.formats.tables.header_names import (
    FIELDS,
    FIELDS_WITH_SUBJECT,
    LEG_NAMES,
    HeaderNames,
    Meaning,
)
from drar.formats.template.declaration import declarations
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.readings import Role

FIELD_ALIASES = {"tail": "aircraft", "minutes": "turn_minutes"}
_BTS_KEYS = frozenset(
    {"fldate", "opuniquecarrier", "uniquecarrier", "reportingairline", "opcarrier", "tailnum"}
    | {"dayofmonth", "crsdeptime", "crsarrtime", "wheelsoff", "taxiout"}
)
_TIME_MODE = re.compile(r"(?P<before>utc|local)?(?P<name>.+?)(?P<after>utc|gmt|zulu|z|local|lt)?")


@lru_cache(maxsize=1 << 14)
def header_key(header: str) -> str:
    """A header without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", header).casefold()))


def known_meanings(header: str, names: HeaderNames) -> list[Meaning]:
    key = header_key(header)
    return names.get(key) or names.get(_split_mode(key)[0], [])


def choose_columns(
    headers: Sequence[str],
    meanings: Sequence[tuple[int, Meaning]],
    values: Callable[[int], Counter[str]],
    clocks: Mapping[int, TimeMode],
) -> tuple[dict[str, int], dict[int, str]]:
    """The column of each field, and for a column whose values belie its header, what they do.

    A meaning that the user chose has rank -1.
    """
    offers = []
    modes = {n: clocks.get(n) or time_mode_of(headers[n]) for n, _ in meanings}
    # Where times come both ways, take those on the date's clock: an unmarked date is local.
    is_in_utc = {
        modes[n] for n, meaning in meanings if meaning.field == "date" and not meaning.is_guess
    } == {"utc"}
    for index, (field, rank, is_guess) in meanings:
        is_misfit = rank >= 0 and not fits(field, values(index), strictly=is_guess)
        is_off_clock = (modes[index] == "utc") != is_in_utc
        if not (is_guess and is_misfit):
            merit = (rank >= 0, is_misfit, not values(index), is_guess, is_off_clock, rank)
            offers.append((merit, index, field, is_misfit))
    columns: dict[str, int] = {}
    doubts = {}
    for _, index, field, is_misfit in sorted(offers):
        if field in columns or index in columns.values():
            continue
        if is_misfit:
            [(sample, _)] = values(index).most_common(1)
            content = CONTENTS[plain_field(field)]
            doubts[index] = f"holds values such as {quoted(sample)}, not {content.noun}"
            if content.is_optional:
                continue
        columns[field] = index
    return columns, doubts


def is_bts(headers: Sequence[str]) -> bool:
    return any(header_key(header) in _BTS_KEYS for header in headers)


def time_mode_of(header: str) -> TimeMode | None:
    """What a header such as "STD (UTC)" says of its times."""
    key = header_key(header)
    return None if key in LEG_NAMES else _split_mode(key)[1]


def known_field(written: str, source: str = "--column", role: Role | None = None) -> str:
    """An alias gives way to a field of that name in the tables of `role`."""
    subject, field = subject_of(written).strip().upper(), plain_field(written)
    if not (role and any(one.name == field for one in declarations()[role].fields)):
        field = FIELD_ALIASES.get(field, field)
    declared = (one.name for table in declarations().values() for one in table.fields)
    fields = dict.fromkeys(chain(FIELDS, declared))
    if field not in (FIELDS_WITH_SUBJECT if subject else fields):
        raise FileError(
            f"{source}: {quoted(written)} is not one of {', '.join(fields)}, or like "
            "A.hours_left, ETOPS.capable or ETOPS.required"
        )
    return field_about(subject, field)


def _split_mode(key: str) -> tuple[str, TimeMode | None]:
    match = _TIME_MODE.fullmatch(key)
    if not match or not (mode := match["before"] or match["after"]):
        return key, None
    return match["name"], "local" if mode in ("local", "lt") else "utc"
