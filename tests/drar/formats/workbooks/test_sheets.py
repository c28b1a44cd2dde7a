from datetime import date, datetime, time, timedelta

import pytest

from drar.formats import FileError, InputFile, ReadOptions, import_request
from drar.formats.workbooks import sheets
from tests.drar.formats.airline import blocks, numbers, table, warns
from tests.drar.formats.workbooks.books import ods, xls, xlsx

HEADER = ["Carrier", "Flight", "From", "To", "STD", "STA", "Days", "Valid from", "Equip"]
TIMETABLE = [
    ["Summer timetable"],
    [],
    HEADER,
    ["QX", 1, "OSL", "CPH", time(7), time(8, 10), 1234567, date(2026, 5, 4), 320],
    ["QX", 2, "CPH", "OSL", time(22, 50), time(0), "1.3.5..", date(2026, 5, 4), 320],
]
DATED = ["flight", "from", "to", "std", "sta"]


def leg(number, clock="07:00"):
    leaves = datetime.fromisoformat(f"2026-05-04T{clock}")
    return [number, "OSL", "CPH", leaves, leaves + timedelta(minutes=70)]


@pytest.mark.parametrize("saved", [xlsx, xls, ods])
def test_a_workbook_gives_the_same_request_as_csv(saved):
    rows = (
        "QX,1,OSL,CPH,0700,0810,1234567,04MAY26,320",
        "QX,2,CPH,OSL,2250,0000,1.3.5..,04MAY26,320",
    )
    result = import_request(saved({"Notes": [["Draft", "v2"]], "Plan": TIMETABLE}))
    assert result.to_json() == table(",".join(HEADER), *rows).to_json()
    assert [(one.sheet, one.header_row) for one in result.readings] == [("Plan", 3)]
    assert warns(result, "sheet 'Notes': not read as schedule")


@pytest.mark.parametrize("saved", [xlsx, xls, ods])
def test_a_date_and_time_at_midnight_keeps_its_time(saved):
    assert blocks(import_request(saved({"Plan": [DATED, leg("QX1"), leg("QX2", "22:50")]}))) == [
        70,
        70,
    ]


def test_merged_cells_durations_and_times_past_midnight():
    rows = [
        ["date", "tail", "from", "to", "std", "block"],
        [date(2026, 5, 4), "A", "OSL", "CPH", time(20), timedelta(minutes=70)],
        [None, None, "CPH", "OSL", 1 + 1 / 48, timedelta(minutes=75)],
    ]

    def change(book):
        book["Plan"].merge_cells("A2:A3")
        book["Plan"].merge_cells("B2:B3")
        book["Plan"]["E3"].number_format = "hh:mm"

    result = import_request(xlsx({"Plan": rows}, change))
    assert (blocks(result), len(result.request.aircraft)) == ([70, 75], 1)
    assert result.request.flights[1].departure.isoformat() == "2026-05-05T00:30:00+02:00"


def test_sheets_are_read_together_unless_chosen_or_hidden():
    def hide(book):
        book["Old"].sheet_state = "hidden"

    book = xlsx({name: [DATED, leg(f"QX{n}")] for n, name in enumerate(["A", "B", "Old"])}, hide)
    result = import_request(book)
    assert numbers(result) == ["QX0", "QX1"]
    assert warns(result, "'A', 'B' are read together")
    assert warns(result, "'Old': is hidden")
    assert numbers(import_request(book, options=ReadOptions(sheets=["old"]))) == ["QX2"]


def test_one_workbook_can_hold_all_the_tables():
    turns = [["airport", "minutes"], ["CPH", 50]]
    book = xlsx({"Plan": TIMETABLE, "Turns": turns})
    assert import_request(book, turn_times=book).request.turn_times[0].minutes == 50


def test_a_fault_names_the_sheet_and_its_own_row():
    rows = [*TIMETABLE, ["QX", 3, "OSL", "CPH", "noon", time(9), 1, date(2026, 5, 4), 320]]
    with pytest.raises(FileError, match="sheet 'Plan', row 6, column 'STD'"):
        import_request(xlsx({"Plan": rows}))


@pytest.mark.parametrize(
    ("cell", "why"), [("XFD1048576", "cells"), ("ZZ100000", "of memory"), ("Z200000", "cells")]
)
def test_a_stray_cell_far_away_is_refused(cell, why):
    def change(book):
        book["Plan"][cell] = 1

    with pytest.raises(FileError, match=f"too large: .*{why}"):
        import_request(xlsx({"Plan": TIMETABLE}, change))


def test_the_unpacked_size_is_checked_before_anything_is_read(monkeypatch):
    book = xlsx({"Plan": [["x" * 30_000 + str(n)] for n in range(40)]})
    monkeypatch.setattr(sheets, "MOST_MEGABYTES", 1)
    with pytest.raises(FileError, match="over 1 MB once unpacked"):
        import_request(book)


def test_a_workbook_that_is_cut_short_or_empty():
    with pytest.raises(FileError, match="cut short"):
        import_request(InputFile("book", xlsx({"Plan": TIMETABLE}).content[:900]))
    with pytest.raises(FileError, match="is empty"):
        import_request(xlsx({"Plan": []}))
