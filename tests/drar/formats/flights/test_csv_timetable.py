from datetime import date

import pytest

from drar.formats import FileError, ReadOptions
from drar.formats.flights.reading import read_legs
from drar.formats.legs import DayRange
from tests.drar.formats.airline import numbers, table, warns

WEEK = DayRange.starting(date(2026, 6, 1), 7)  # Monday the 1st, so a day is its weekday.


def timetable(header, cells):
    return f"flight,from,to,std,sta,{header}\nZZ1,DEN,SLC,0100,0230,{cells}\n"


@pytest.mark.parametrize(
    ("header", "cells", "days"),
    [
        ("days", "1.3.5.7", [1, 3, 5, 7]),
        ("days", "-2---6-", [2, 6]),
        ("frequency", "Mon/Fri-Sun", [1, 5, 6, 7]),
        ("days,valid from,valid to", "daily,2026-06-03,04JUN26", [3, 4]),
        ("days", "X67", [1, 2, 3, 4, 5]),
        ("days", "M.W...S", [1, 3, 7]),
        ("Mon,Tue,Wed,Thu,Fri,Sat,Sun", "x,,x,,,,Y", [1, 3, 7]),
        ("remark", "", [1, 2, 3, 4, 5, 6, 7]),
    ],
)
def test_rows_with_no_date_repeat_on_the_chosen_days(write, header, cells, days):
    file = read_legs(write(timetable(header, cells)), timetable_days=WEEK)
    assert [leg.day.day for leg in file.legs] == days
    assert any("taken as daily" in warning for warning in file.warnings) == (header == "remark")


def test_weekdays_in_utc_can_be_the_local_day_before(write):
    path = write(timetable("days", "1"))
    [leg] = read_legs(path, ReadOptions(times="utc"), timetable_days=WEEK).legs
    assert leg.departure.isoformat() == "2026-06-07T19:00:00-06:00"


@pytest.mark.parametrize(
    ("header", "cells", "days", "message"),
    [
        ("days", "1-5", WEEK, "not days of the week"),
        ("days", "1111100", WEEK, "not days of the week"),
        ("Datum", "02.06.2026", WEEK, "--column 'date=Datum'"),
        ("days", "1", None, "--date"),
        ("date (UTC)", "2026-06-01", None, "--times"),
    ],
)
def test_unclear_days_are_refused(write, header, cells, days, message):
    with pytest.raises(FileError, match=message):
        read_legs(write(timetable(header, cells)), timetable_days=days)


LEG = "OSL,CPH,0700,0810"


@pytest.mark.parametrize(
    "period",
    [
        "01MAY26-31MAY26",
        "01MAY2631MAY26",
        "2026-05-01/2026-05-31",
        "01/05/2026 to 31/05/2026",
        "May 2026",
        "01MAY26-00XXX00",
    ],
)
def test_a_period_in_one_column(period):
    lines = "flight,from,to,std,sta,validity", f"QX1,{LEG},{period}", f"QX2,{LEG},01JAN26-30APR26"
    assert numbers(table(*lines, day=4)) == ["QX1"]


def test_a_weekly_count_is_no_weekday():
    both = table("flight,from,to,std,sta,Frequency,Days of Op", f"QX1,{LEG},7,1234567", day=5)
    assert numbers(both) == ["QX1"]
    assert warns(table("from,to,std,sta,Days", f"{LEG},7", day=10), "7 is read as Sunday")
    lines = "flight,from,to,std,sta,Frequency", f"QX1,{LEG},2"
    with pytest.raises(FileError, match=r"count of flights.*--column 'weekdays=Frequency'"):
        table(*lines, day=5)
    assert numbers(table(*lines, day=5, columns={"weekdays": "Frequency"})) == ["QX1"]


def test_the_advice_on_unknown_columns_leads_to_the_right_reading():
    lines = "flight,from,to,std,sta,Dager,Fra,Til", f"QX1,{LEG},12.....,29MAR26,24OCT26"
    with pytest.raises(FileError, match="--column 'valid_from=Fra' --column 'valid_to=Til'"):
        table(*lines, day=4)
    columns = {"valid_from": "Fra", "valid_to": "Til"}
    with pytest.raises(FileError, match="--column 'weekdays=Dager'"):
        table(*lines, day=4, columns=columns)
    assert (
        numbers(table(*lines, day=4, days=7, columns=columns | {"weekdays": "Dager"}))
        == ["QX1"] * 2
    )


def test_dated_rows_with_several_weekdays_are_warned_of():
    result = table("date,from,to,std,sta,days", f"2026-05-04,{LEG},1234567")
    assert warns(result, "--column 'valid_from=date'")


@pytest.mark.parametrize(
    "lines",
    [
        (
            "Schedule Extract Report",
            "Mkt Al,Op Al,Orig,Dest,Flight,Stops,Equip,Dep Time,Arr Time,Block Mins,Eff Date,"
            "Disc Date,Op Days,Ops/Week",
            "QX,QX,OSL,CPH,1,0,320,700,810,70,2026-05-04,2026-10-24,1.3....,2",
            "Report generated for planning use only",
        ),
        (
            "Date,Mktg Al,Op Al,Orig,Dest,Flight,Equip,Dep Time,Arr Time,Op Days",
            "May 2026,QX,QX,OSL,CPH,1,320,0700,0810,1.3....",
        ),
        (
            "Carrier Code,Carrier Name,Flight No,Dep Airport Code,Arr Airport Code,Local Dep Time,"
            "Local Arr Time,Local Days Of Op,Local Days Of Op Arr,Specific Aircraft Code,"
            "Effective From,Effective To,No of Stops,Elapsed Time,Frequency,Time series",
            "QX,Quex,1,OSL,CPH,0700,0810,1 3    ,1 3    ,320,04/05/2026,24/10/2026,"
            "0,01:10,2,2026-05",
        ),
        (
            "carrier,fltno,depapt,arrapt,deptim,arrtim,elptim,days,stops,inpacft,efffrom,effto",
            "QX,1,OSL,CPH,700,810,110,1 3,0,320,20260504,20261024",
        ),
    ],
    ids=["Cirium extract", "Cirium month", "OAG Analyser", "OAG feed"],
)
def test_a_vendors_export_needs_no_flags(lines):
    result = table(*lines)
    flown = [f"{flight.number} {flight.departure:%d %H%M}" for flight in result.request.flights]
    assert flown == ["QX1 04 0700", "QX1 06 0700"]
    assert not warns(result, "is not read")
    assert not warns(result, "disagrees")


def test_days_with_no_date_count_from_the_busiest_week():
    lines = "from,to,std,sta,days,eff", f"{LEG},1,04MAY26", "CPH,OSL,0900,1010,1,11MAY26"
    assert table(*lines, days=14).request.name == "2026-05-11 to 2026-05-24"


def test_exceptions_and_rates_that_are_not_read_are_warned_of():
    header = "from,to,std,sta,days,eff,disc,Not on,Frequency rate"
    result = table(header, f"{LEG},1,04MAY26,31MAY26,11MAY26,2")
    assert warns(result, "'Not on' is not read")
    assert warns(result, "'Frequency rate' is not read")


def test_a_month_and_a_day_are_not_flown_daily():
    with pytest.raises(FileError, match="no column for year"):
        table("month,day,from,to,std,sta", f"5,4,{LEG}", day=5)
