from drar.formats import ReadOptions
from drar.formats.flights.reading import read_legs
from tests.drar.formats.airline import SHORT_PLAN


def test_rows_set_aside_are_counted_by_reason(write):
    rows = ["DEN,MSP,25:40,12:34", "DEN,MSP,noon,12:34", ",MSP,09:40,12:34", "DEN,SLC,09:40,09:30"]
    text = (
        SHORT_PLAN + "".join(f"ZZ9,2026-03-17,{row}\n" for row in rows) + SHORT_PLAN.splitlines()[1]
    )
    file = read_legs(write(text), ReadOptions(times="local"))
    assert len(file.legs) == 2
    assert [warning.split(": ", 1)[1][:33] for warning in file.warnings] == [
        "2 rows set aside: not a time; wri",
        "1 row set aside: no origin (first",
        "1 row set aside: the arrival is j",
        "1 row set aside: a leg is listed ",
    ]
    assert file.warnings[0].endswith("(first: row 4, column 'departure', '25:40')")


def test_a_faulty_part_of_a_date_is_named_and_a_row_of_totals_is_no_flight(write):
    rows = ("2026,3,17,DEN,MSP,940,1234", ",3,17,DEN,MSP,940,1234", "Total,6,34,,,1880,2468")
    file = read_legs(write("\n".join(["year,month,day,from,to,std,sta", *rows])))
    [bad_row] = file.bad_rows
    assert bad_row.message.endswith("row 3, column 'year': not a valid year")


def test_a_plan_with_a_cancelled_flight_and_a_type_column(write):
    text = (
        "flight;date;from;to;std;sta;Type;Status\n"
        "TP1;17/03/2026;LIS;OPO;07h00;08h00;A320;\n"
        "TP2;17/03/2026;OPO;LIS;09h00;10h00;E190;Cancelled\n"
    )
    file = read_legs(write(text), ReadOptions(times="local"))
    assert [leg.number for leg in file.legs] == ["TP1"]
    assert file.legs[0].fleet == "A320"
    assert "1 row set aside: the plan marks the flight as cancelled" in file.warnings[0]
