"""Which column holds each field, going by its header and its values, and on which clock."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from drar.errors import quoted
from drar.formats.faults import FileError
from drar.formats.options import ReadOptions, TimeMode
from drar.formats.tables.contents import CONTENTS, fits
from drar.formats.tables.fields import field_about, plain_field, subject_of
from drar.formats.tables.header_names import (
    FIELDS,
    FIELDS_WITH_SUBJECT,
    LEG_NAMES,
    HeaderNames,
    Meaning,
)

_FIELD_ALIASES = {"tail": "aircraft", "minutes": "turn_minutes"}
_BTS_KEYS = frozenset(
    {"fldate", "opuniquecarrier", "uniquecarrier", "reportingairline", "opcarrier", "tailnum"}
    | {"dayofmonth", "crsdeptime", "crsarrtime", "wheelsoff", "taxiout"}
)
_TIME_MODE = re.compile(r"(?P<before>utc|local)?(?P<name>.+?)(?P<after>utc|gmt|zulu|z|local|lt)?")


def header_key(header: str) -> str:
    """A header without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", header).casefold()))


def header_meanings(
    headers: Sequence[str], names: HeaderNames, options: ReadOptions
) -> Iterator[tuple[int, Meaning]]:
    """Each column with each field that its header may mean. The user's choice has rank -1."""
    chosen = _chosen_fields(chosen_columns(options), names) if options.columns else {}
    ignored = set(map(header_key, options.ignored_columns))
    for index, header in enumerate(headers):
        if (key := header_key(header)) in chosen:
            yield index, Meaning(chosen[key], -1, is_guess=False)
        elif key not in ignored:
            known = names.get(key) or names.get(_split_mode(key)[0], [])
            yield from ((index, meaning) for meaning in known)


def choose_columns(
    headers: Sequence[str],
    values: Callable[[int], Counter[str]],
    names: HeaderNames,
    options: ReadOptions,
) -> tuple[dict[str, int], dict[int, str]]:
    """The column of each field, and for a column whose values belie its header, what they do."""
    offers = []
    for index, (field, rank, is_guess) in header_meanings(headers, names, options):
        is_misfit = rank >= 0 and not fits(field, values(index), strictly=is_guess)
        # Where times come both ways, take the local ones: an unmarked date is a local date.
        is_utc = time_mode_of(headers[index]) == "utc"
        if not (is_guess and is_misfit):
            merit = (rank >= 0, is_misfit, not values(index), is_guess, is_utc, rank)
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


def chosen_columns(options: ReadOptions) -> dict[str, str]:
    """The header that the user chose for each field."""
    return {_known_field(field): header for field, header in options.columns.items()}


def _known_field(written: str) -> str:
    subject, field = subject_of(written).strip().upper(), plain_field(written)
    field = _FIELD_ALIASES.get(field, field)
    if field not in (FIELDS_WITH_SUBJECT if subject else FIELDS):
        raise FileError(
            f"--column: {quoted(written)} is not one of {', '.join(FIELDS)}, or like "
            "A.hours_left, ETOPS.capable or ETOPS.required"
        )
    return field_about(subject, field)


def _chosen_fields(chosen: Mapping[str, str], names: HeaderNames) -> dict[str, str]:
    """The field that the user chose for each header key."""
    # --column is for all files of an import, and one header may mean two things in two of them.
    own = {plain_field(field) for meanings in names.values() for field, _, _ in meanings}
    return {
        header_key(header): field for field, header in chosen.items() if plain_field(field) in own
    }


def _split_mode(key: str) -> tuple[str, TimeMode | None]:
    match = _TIME_MODE.fullmatch(key)
    if not match or not (mode := match["before"] or match["after"]):
        return key, None
    return match["name"], "local" if mode in ("local", "lt") else "utc"
