"""How `drar import` shows which column became which field, and what became of the rows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from textwrap import fill

from drar.formats import FileReading
from drar.wording.phrases import counted, listed
from drar_documents.errors import quoted

_MOST_UNUSED = 40
_MOST_REASONS = 12


def shown(readings: Sequence[FileReading]) -> str:
    """Tables with the same columns, such as months of history, are shown once."""
    lines: list[str] = []
    first_with: dict[object, str] = {}
    for reading in readings:
        where = ", SSIM columns" if reading.header_rows is None else ", with no header"
        if rows := reading.header_rows:
            where = f", header in row{'s' * (len(rows) > 1)} {' and '.join(map(str, rows))}"
        lines.append(f"Read {reading.name} as {reading.role.replace('_', ' ')}{where}:")
        layout = tuple((column.header, column.field) for column in reading.columns)
        if layout in first_with:
            lines.append(f"  like {first_with[layout]}")
        else:
            first_with[layout] = reading.name
            lines += _columns(reading)
        lines += _account(reading)
    return "\n".join(lines)


def _account(reading: FileReading) -> Iterator[str]:
    if reading.rows:
        aside = reading.rows - reading.records
        rest = f", {aside:,} set aside:" if aside else ""
        yield f"  {counted(reading.rows, 'row')}: {reading.records:,} taken{rest}"
        reasons = Counter(reading.set_aside).most_common(_MOST_REASONS)
        yield from (f"    {count:,}  {reason}" for reason, count in reasons)
        if others := aside - sum(count for _, count in reasons):
            yield f"    {others:,}  for other reasons"


def _columns(reading: FileReading) -> Iterator[str]:
    rows = [
        (
            quoted(column.header),
            column.field,
            quoted(column.sample) if column.sample else "",
            _meaning(column.sample, column.understood),
        )
        for column in reading.columns
        if column.field
    ]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    for header, field, sample, meaning in rows:
        line = f"  {header:{widths[0]}} -> {field:{widths[1]}}  {sample:{widths[2]}}  {meaning}"
        yield line.rstrip()
    if reading.unused:
        unused = f"Not used: {listed(map(quoted, reading.unused), _MOST_UNUSED)}"
        yield fill(unused, 100, initial_indent="  ", subsequent_indent="    ")


def _meaning(sample: str, understood: str | None) -> str:
    if not sample:
        return "all blank"
    if understood is None:
        return "not understood"
    return "" if understood == sample else f"= {quoted(understood)[1:-1]}"
