import pytest

from drar.formats import FileError, InputFile, import_request
from tests.drar.formats.airline import FLEETS, SHORT_PLAN, numbers, table, warns

HEADER, ROW = "flight,date,from,to,std,sta", "QX1,2026-05-04,OSL,CPH,0700,0810"


def fields(result):
    return {column.header: column.field for column in result.readings[0].columns}


def test_each_column_is_shown_with_a_value_as_understood():
    result = table(
        "Summer",
        "Tag,Route,STD (UTC),Block,Gate",
        "04.05.2026,OSL-CPH,540,1:10,B7",
        columns={"date": "Tag"},
    )
    [reading] = result.readings
    assert (reading.role, reading.header_row, reading.unused) == ("schedule", 2, ["Gate"])
    assert [(c.field, c.sample, c.understood) for c in reading.columns[:4]] == [
        ("date", "04.05.2026", "Mon 04 May 2026"),
        ("route", "OSL-CPH", "OSL to CPH"),
        ("departure", "540", "05:40 UTC"),
        ("block_minutes", "1:10", "70 minutes"),
    ]


def test_bytes_read_as_a_path_does_and_each_file_has_its_warnings(write):
    files = InputFile("a", SHORT_PLAN.encode()), InputFile("b", FLEETS.encode())
    result = import_request(files[0], fleets=files[1])
    assert result.request == import_request(write(SHORT_PLAN), fleets=write(FLEETS, "b")).request
    shown = [(one.name, one.role, len(one.warnings)) for one in result.readings]
    assert shown == [("a", "schedule", 1), ("b", "fleets", 0)]


def test_a_fault_comes_with_the_reading_so_far():
    with pytest.raises(FileError) as caught:
        table(HEADER.replace("from", "fra"), ROW)
    assert caught.value.readings[0].unused == ["fra"]


@pytest.mark.parametrize(
    ("header", "cell", "field"),
    [
        ("Ground Time", "40", "turn_minutes"),
        ("Leg State / Status", "CNL", "status"),
        ("Wet lease operator", "YY", "operator"),
        ("Via", "GOT", "stops"),
        ("A/C Reg No", "LN-AAA", "aircraft"),
    ],
)
def test_an_unused_column_that_seems_to_matter_is_warned_of(header, cell, field):
    lines = f"{HEADER},{header},Return fare", f"{ROW},{cell},99"
    assert warns(table(*lines), f"--column '{field}={header}'")
    assert not warns(table(*lines, ignored_columns=[header]), "is not read")


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        (
            "From,To,Dep,Arr,STD,STA",
            "01MAY26,31MAY26,OSL,CPH,0700,0810",
            {"From": "valid_from", "To": "valid_to", "Dep": "origin"},
        ),
        (f"{HEADER},Aircraft", f"{ROW},A320", {"Aircraft": "fleet"}),
        (f"{HEADER},Equipment", f"{ROW},LN-AAA", {"Equipment": "aircraft"}),
        (f"Origin,{HEADER}", f"Oslo Gardermoen,{ROW}", {"Origin": None, "from": "origin"}),
        ("Day,from,to,std,sta", "Mon,OSL,CPH,0700,0810", {"Day": "weekdays"}),
    ],
)
def test_the_values_decide_what_a_header_means(header, row, expected):
    assert fields(table(header, row, day=4)).items() >= expected.items()


def test_dates_are_no_airports_even_with_no_zone_to_look_up():
    with pytest.raises(FileError, match="a date, not an airport"):
        table("date,origin,dest,std,sta", "2026-05-04,2026-05-01,CPH,0700,0810", times="utc")


def test_a_column_is_judged_by_all_its_rows():
    rows = [f"QX{n},OSL,CPH,070{n},081{n},{'2026-05-04' * (n > 0)}" for n in range(3)]
    with pytest.raises(FileError, match="--column 'date=Dato'"):
        table("flight,from,to,std,sta,Dato", *rows, day=4)


@pytest.mark.parametrize(
    ("choice", "phrase"),
    [
        ({"columns": {"tail": "Regg"}}, "no file has that column. Is it 'Reg'?"),
        ({"ignored_columns": ["Gate"]}, "--ignore-column 'Gate' has no effect"),
        ({"sheets": ["May"]}, "--sheet 'May' has no effect"),
        ({"zones": {"OLS": "UTC"}}, "--zone 'OLS' has no effect"),
        ({"statuses": {"X": "cancelled"}}, "--status has no effect"),
    ],
)
def test_a_choice_with_no_effect_is_reported(choice, phrase):
    assert warns(table(f"{HEADER},Reg", f"{ROW},LN-AAA", **choice), phrase)


def test_statuses_are_understood_or_named():
    words = ["On time", "Flight was cancelled", "Annulliert", "NO-OP", "DEL", "Not cancelled"]
    lines = [f"{HEADER},status", *(f"QX{n}{ROW[3:]},{word}" for n, word in enumerate(words))]
    result = table(*lines)
    assert numbers(result) == ["QX0", "QX4", "QX5"]
    assert warns(result, "--status 'DEL=cancelled'")
    assert numbers(table(*lines, statuses={"del": "cancelled"})) == ["QX0", "QX5"]
