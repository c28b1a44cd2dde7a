import pytest

from drar.formats import FileError
from tests.drar.formats.airline import numbers, table, warns

OUT, BACK = "2026-05-04,OSL,CPH,0700,0810", "2026-05-04,CPH,OSL,0900,1010"
LEG = "date,from,to,std,sta"
MIXED = (
    f"Mktg Al,Op Al,Flight,{LEG}",
    f"QX,QX,1,{OUT}",
    f"YY,QX,801,{OUT}",
    f"QX,YY,702,{BACK}",
    f"YY,YY,2,{BACK}",
)


@pytest.mark.parametrize(("carrier", "own"), [("QX", ["QX1"]), ("YY", ["YY2"])])
def test_a_carrier_gets_the_flights_that_it_operates_once(carrier, own):
    assert numbers(table(*MIXED, carrier=carrier)) == own


def test_several_operators_need_a_choice():
    with pytest.raises(FileError, match="Choose one with --carrier"):
        table(*MIXED)
    with pytest.raises(FileError, match="other rows are of QX, YY"):
        table(*MIXED, carrier="AB")


def test_a_regional_airline_flies_under_its_partners_numbers():
    lines = f"carrier,operator,flight,{LEG}", f"QX,YY,1,{OUT}", f"QX,QX,2,{BACK}"
    assert numbers(table(*lines, carrier="YY")) == ["QX1"]
    assert numbers(table(*lines)) == ["QX2"]


@pytest.mark.parametrize(
    ("header", "own", "other"),
    [
        ("Operated by", "", "Partner Air"),
        ("aircraft owner", "QX", "YY"),
        ("Codeshare", "N", "Y"),
        ("operating", "O", "N"),
        ("Dup Marker", "P", "D"),
        ("equipment", "320", "BUS"),
        ("Service Type", "J", "V"),
    ],
)
def test_rows_that_need_none_of_our_aircraft_are_set_aside(header, own, other):
    result = table(f"flight,{LEG},{header}", f"QX1,{OUT},{own}", f"QX2,{BACK},{other}")
    assert numbers(result) == ["QX1"]
    assert warns(result, "1 row set aside")


def test_the_carrier_flag_says_when_it_only_labels():
    result = table(f"Selskap,flight,{LEG}", f"QX,1,{OUT}", f"YY,2,{BACK}", carrier="QX")
    assert warns(result, "names the carrier of 2 rows, taken to be QX's")


def test_unmarked_code_shares_are_pointed_out():
    result = table(f"flight,{LEG}", f"QX1,{OUT}", f"YY801,{OUT}")
    assert warns(result, "same route and times")
    assert warns(result, "the flight numbers are of QX, YY")


def test_a_flight_with_a_stop_yields_to_its_legs():
    whole, second = "QX1,2026-05-04,OSL,HAM,0700,1000", "QX1,2026-05-04,CPH,HAM,0900,1000"
    result = table(f"flight,{LEG}", whole, f"QX1,{OUT}", second)
    assert [f.origin + f.destination for f in result.request.flights] == ["OSLCPH", "CPHHAM"]
    assert warns(table(f"flight,{LEG},stops", f"{whole},1"), "taken as one leg")
