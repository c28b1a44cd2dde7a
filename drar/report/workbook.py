"""A result as an .xlsx workbook, in which times are date cells and text is never a formula."""

import io
from datetime import UTC, date, datetime, tzinfo

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from drar.report.live.day import Day
from drar.report.live.rows import live_sheets
from drar.report.rows import (
    Cell,
    Row,
    crew_change_rows,
    duty_rows,
    end_position_rows,
    exchange_rows,
    flight_rows,
    itinerary_rows,
    move_rows,
    step_rows,
    violation_rows,
)
from drar_documents.request import Request
from drar_documents.result import Result

_OPTIONS = {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}
_WIDEST_COLUMN = 60
_DATE_WIDTH = 16
_FILTER_BUTTON_WIDTH = 4


def render_sheets(request: Request, result: Result) -> bytes:
    """A sheet that would be empty is left out."""
    notes = {"assumption": result.assumptions, "warning": result.warnings}
    day = Day(request, result) if request.live else None
    sheets: dict[str, list[Row]] = {
        "Violations": violation_rows(result),
        **(live_sheets(day) if day else {}),
        "Flights": flight_rows(request, result),
        "Steps": step_rows(result),
        "Exchanges": exchange_rows(result),
        "Moves": move_rows(request, result),
        "Checks": [dict(check) for check in result.checks],
        "Booked checks": [dict(check) for check in result.booked_checks],
        "Tasks": [dict(task) for task in result.tasks],
        "Hangar nights": [dict(night) for night in result.hangars],
        "Counters": [dict(counters) for counters in result.counters],
        "End positions": end_position_rows(result),
        "Duties": duty_rows(result),
        "Crew changes": crew_change_rows(result),
        "Passengers at risk": itinerary_rows(request, result),
        "Notes": [{"kind": kind, "text": text} for kind, own in notes.items() for text in own],
    }
    file = io.BytesIO()
    with Workbook(file, _OPTIONS) as book:
        for name, rows in sheets.items():
            if rows:
                _add_sheet(book, name, _columns(rows, day.zone if day else None))
    return file.getvalue()


def _columns(rows: list[Row], zone: tzinfo | None) -> dict[str, list[Cell]]:
    """A date cell has no offset, so a time comes in `zone` or its own, and at the end in UTC."""
    columns = {name: [_shown_in(zone, row[name]) for row in rows] for name in rows[0]}
    return columns | {
        f"{name}_utc": [c.astimezone(UTC) if isinstance(c, datetime) else None for c in cells]
        for name, cells in columns.items()
        if any(isinstance(cell, datetime) for cell in cells)
    }


def _shown_in(zone: tzinfo | None, cell: Cell) -> Cell:
    return cell.astimezone(zone) if zone and isinstance(cell, datetime) else cell


def _add_sheet(book: Workbook, name: str, columns: dict[str, list[Cell]]) -> None:
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True, "bottom": 1})
    day = book.add_format({"num_format": "yyyy-mm-dd"})
    for column, (title, cells) in enumerate(columns.items()):
        sheet.write_string(0, column, title, bold)
        for row, cell in enumerate(cells, start=1):
            _write(sheet, row, column, cell, day)
        width = max(len(title) + _FILTER_BUTTON_WIDTH, max(map(_width, cells)) + 1)
        sheet.set_column(column, column, min(width, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, max(map(len, columns.values())), len(columns) - 1)


def _write(sheet: Worksheet, row: int, column: int, cell: Cell, day: Format) -> None:
    if isinstance(cell, datetime):
        sheet.write_datetime(row, column, cell.replace(tzinfo=None))
    elif isinstance(cell, date):
        sheet.write_datetime(row, column, cell, day)
    elif isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
        # The library would copy such a text into the file as markup. In pieces, it escapes it.
        sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:])
    elif isinstance(cell, str):
        sheet.write_string(row, column, cell)
    elif cell is not None:
        sheet.write(row, column, cell)


def _width(cell: Cell) -> int:
    if isinstance(cell, date):
        return _DATE_WIDTH
    return len(cell) if isinstance(cell, str) else 0
