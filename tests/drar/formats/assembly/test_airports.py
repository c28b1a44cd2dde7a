from drar.formats import InputFile
from tests.drar.formats.airline import blocks, table

LEG = "date,tail,from,to,std,sta"


def test_all_files_take_the_schedules_spelling():
    slots = b"tail,airport,start,end\nA,KDJT,2026-05-04 12:00,2026-05-04 14:00"
    request = table(
        LEG,
        "2026-05-04,A,BOS,PBI,0700,1010",
        "2026-05-04,A,DJT,KBOS,1500,1810",
        history=[f"{LEG},ata", "2026-05-01,A,KBOS,KPBI,0700,1010,1030"],
        maintenance=InputFile("slots", slots),
        turn_times=InputFile("turns", b"airport,minutes\nDJT,50"),
    ).request
    [tail], [past], [turn] = request.aircraft, request.delays.history, request.turn_times
    assert (past.origin, request.flights[1].destination) == ("BOS", "BOS")
    assert {past.destination, tail.maintenance[0].airport, turn.airport} == {"PBI"}


def test_a_zone_holds_for_every_code_of_the_airport():
    assert blocks(
        table(LEG, "2026-05-04,A,ENGM,EKCH,0700,0710", zones={"cph": "Europe/London"})
    ) == [70]
