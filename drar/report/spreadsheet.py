"""A result as CSV, a row for each flight."""

import csv
import io
import re
from datetime import date

from drar.report.rows import Cell, flight_rows
from drar_documents.request import Request
from drar_documents.result import Result

# Where the list separator is a semicolon, a spreadsheet starts a cell after each one too. An
# apostrophe of the user's own gets a second, so that the marks can be taken off again.
_FORMULA_START = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[-+=@'\uff0d\uff0b\uff1d\uff20])""")


def render_rows(request: Request, result: Result) -> bytes:
    rows = flight_rows(request, result)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(rows[0])
    writer.writerows(map(_written, row.values()) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _written(cell: Cell) -> str | float | None:
    if isinstance(cell, date):
        return cell.isoformat()
    return _FORMULA_START.sub("'", cell) if isinstance(cell, str) else cell
