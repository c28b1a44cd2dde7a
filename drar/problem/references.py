"""Ids in a request that name nothing, or that are given twice."""

from collections.abc import Hashable, Iterable, Iterator

from drar_documents.errors import Fault, fault_at, first_worded, pointer_to, quoted

Reference = tuple[tuple[str | int, ...], str]
"""A path into the request, and the id that stands there."""


def unknown(
    references: Iterable[Reference], known: set[str], code: str, noun: str
) -> Iterator[Fault]:
    return first_worded(
        (reference for reference in references if reference[1] not in known),
        lambda found: fault_at(code, f"No {noun} has the id {quoted(found[1])}", *found[0]),
    )


def repeats(
    keys: Iterable[Hashable], collection: str | tuple[str | int, ...], *field: str
) -> Iterator[Fault]:
    path = (collection,) if isinstance(collection, str) else collection
    first_seen: dict[Hashable, int] = {}

    def word(found: tuple[int, Hashable]) -> Fault:
        index, key = found
        what = quoted(key) if isinstance(key, str) else "This entry"
        message = f"{what} is already given at {pointer_to(*path, first_seen[key], *field)}"
        return fault_at("duplicate_id", message, *path, index, *field)

    again = ((n, key) for n, key in enumerate(keys) if first_seen.setdefault(key, n) != n)
    return first_worded(again, word)
