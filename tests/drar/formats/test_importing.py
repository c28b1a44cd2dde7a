import json
from contextlib import nullcontext
from datetime import date, timedelta

import pytest

import drar
from drar.formats import FileError, import_request
from tests.drar.formats.airline import table

DAY = date(2026, 2, 10)
PLAN_HEADER = "flight,tail,date,from,to,std,sta\n"


def plan(*rows):
    return PLAN_HEADER + "".join(
        f"ZZ{number},{tail},{DAY},{rest}\n" for number, (tail, rest) in enumerate(rows, start=1)
    )


def operations(carriers=("ZZ",), days=range(-40, 3)):
    rows = [
        f"{DAY + timedelta(days=day)},{carrier},{leg},{day % 7}\n"
        for day in days
        for carrier in carriers
        for leg in (f"1,N1{carrier},DEN,SLC,800,930", f"2,N2{carrier},SLC,DEN,1100,1230")
    ]
    header = (
        "FL_DATE,OP_CARRIER,FLIGHT_NUMBER,TAIL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME,ARR_DELAY"
    )
    return f"{header}\n{''.join(rows)}"


def routes(request):
    return {r.aircraft: [f.split("-")[0] for f in r.flights] for r in request.current_routes}


def history_days(request):
    return sorted({(f.scheduled_departure.date() - DAY).days for f in request.delays.history})


def test_one_file_is_schedule_and_history_with_nothing_from_the_chosen_days(write):
    imported = import_request(write(operations()), date=DAY, days=2)
    assert len(imported.request.flights) == 4
    assert history_days(imported.request) == list(range(-30, 0))
    assert drar.read_request(imported.to_json().encode()) == imported.request


def test_a_fleet_narrows_the_schedule_but_not_the_history(write):
    fleets = write("registration,type\nN1-ZZ,e90\n", "fleets.csv")
    imported = import_request(write(operations()), date=DAY, fleets=fleets, fleet="e90")
    assert routes(imported.request) == {"N1ZZ": ["ZZ1"]}
    assert {past.aircraft for past in imported.request.delays.history} == {"N1ZZ", "N2ZZ"}
    assert imported.warnings == ["1 flight of unknown fleet left out: N2ZZ"]


def test_history_files_are_merged_and_counted_back_from_their_end(write):
    files = [
        write(operations(("ZZ", "YY"), range(-200, -190)), "a.csv"),
        write(operations(days=[-191, -190, 0]), "b.csv"),
    ]
    imported = import_request(write(operations(days=[0])), files, history_days=5)
    assert history_days(imported.request) == list(range(-194, -189))
    assert len(imported.request.delays.history) == 10
    assert "History: 2 records from 2026-02-10 on left out" in imported.warnings


def test_an_unreported_leg_is_assumed_midway_with_the_files_block_time(write):
    text = plan(("A", "DEN,SLC,0600,0730"), ("A", "DEN,SLC,1400,1540"))
    request = import_request(write(text)).request
    assert routes(request) == {"A": ["ZZ1", "ASSUMED", "ZZ2"]}
    [bridge] = (flight for flight in request.flights if flight.assumed)
    times = f"{bridge.departure:%H%M%z} {bridge.arrival:%H%M}"
    assert (bridge.origin, bridge.destination, times) == ("SLC", "DEN", "1000-0700 1130")
    assert request.assumptions[0].startswith("Assumed 1 unreported flight")


def test_a_route_that_the_file_lacks_is_timed_by_its_distance(write):
    text = plan(("A", "SFO,LAX,0600,0730"), ("A", "JFK,BOS,2200,2310"))
    [bridge] = (f for f in import_request(write(text)).request.flights if f.assumed)
    assert timedelta(hours=5) < bridge.arrival - bridge.departure < timedelta(hours=6)
    assert bridge.arrival.utcoffset() - bridge.departure.utcoffset() == timedelta(hours=3)


def test_a_swap_is_re_matched_and_not_bridged(write):
    text = plan(
        ("A", "DEN,SLC,0600,0730"),
        ("B", "DEN,COS,0610,0650"),
        ("A", "COS,DEN,1400,1440"),
        ("B", "SLC,DEN,1400,1530"),
        ("", "DEN,COS,1520,1600"),
    )
    request = import_request(write(text)).request
    assert sorted(routes(request).values()) == [["ZZ1", "ZZ4"], ["ZZ2", "ZZ3", "ZZ5"]]
    assert "3 re-matched connections, and 2 flights on another" in request.assumptions[0]


def test_an_aircraft_is_added_only_where_the_tails_are_too_few(write):
    text = plan(
        ("ASSUMED-1", "DEN,SLC,0600,0730"),
        ("ASSUMED-1", "SLC,DEN,0805,0935"),
        ("ASSUMED-1", "DEN,SLC,1000,1130"),
    )
    imported = import_request(write(text), min_turn_minutes=35)
    assert routes(imported.request) == {"ASSUMED-1": ["ZZ1", "ZZ2"], "ASSUMED-2": ["ZZ3"]}
    assert [aircraft.assumed for aircraft in imported.request.aircraft] == [False, True]
    assert any("Added 1 aircraft" in sentence for sentence in imported.request.assumptions)
    counted = import_request(write(text), min_turn_minutes=35, aircraft=2).request
    assert counted.assumptions == []


def test_the_minimum_turn_follows_tails_that_turn_faster(write):
    imported = import_request(write(plan(("A", "DEN,SLC,0600,0730"), ("A", "SLC,DEN,0757,0930"))))
    assert imported.request.min_turn_minutes == 25
    assert routes(imported.request) == {"A": ["ZZ1", "ZZ2"]}
    assert any("--min-turn" in warning for warning in imported.warnings)
    assert "set to 25 minutes" in imported.request.assumptions[0]


def test_a_rare_quick_turn_counts_if_the_tails_need_it(write):
    rows = [
        f"2026-03-{day},A,{ends},{leaves},{lands}"
        for day in range(10, 17)
        for hour in range(0, 20, 4)
        for ends, leaves, lands in (
            ("DEN,COS", f"{hour:02}:00", f"{hour:02}:50"),
            ("COS,DEN", f"{hour + 2:02}:00", f"{hour + 2:02}:50"),
        )
    ]
    rows[1] = rows[1].replace("02:00", "01:20")
    request = import_request(write("\n".join(["date,tail,from,to,std,sta", *rows]))).request
    assert (request.min_turn_minutes, len(request.aircraft)) == (30, 1)


def test_no_tails_and_no_history(write):
    path = write(
        plan(("", "DEN,SLC,0600,0730"), ("", "SLC,DEN,0750,0920"), ("", "DEN,COS,1100,1140"))
    )
    imported = import_request(path)
    document = json.loads(imported.to_json())
    assert (document["aircraft"], document["delays"]["samples"]) == (2, {})
    assert "current_routes" not in document
    assert any("fewest aircraft" in warning for warning in imported.warnings)
    assert "fewest aircraft that can fly it: 2" in document["assumptions"][0]
    assert any("has no delays" in warning for warning in imported.warnings)
    assert import_request(path, min_turn_minutes=20).request.aircraft == 1
    assert import_request(path, aircraft=5).request.aircraft == 5
    with pytest.raises(FileError, match="needs 2"):
        import_request(path, aircraft=1)


def test_a_files_own_flight_ids_are_kept(write):
    text = "id,origin,destination,departure,arrival\nleg a,A,B,2026-02-10T08:00Z,2026-02-10T09:00Z"
    assert import_request(write(text)).request.flights[0].id == "leg a"


def test_a_plan_does_not_lose_a_flight_unless_asked(write):
    path = write(plan(("A", "DEN,SLC,0600,0730"), ("A", "SLC,DEN,8:61,0930")))
    with pytest.raises(FileError, match=r"(?s)row 3, column 'std', '8:61'.*--skip-bad-rows"):
        import_request(path)
    assert len(import_request(path, skip_bad_rows=True).request.flights) == 1


@pytest.mark.parametrize(
    ("header", "day", "departure", "stops"),
    [
        ("std (UTC)", 11, "02:00", True),
        ("std", 11, "02:00Z", True),
        ("std", 9, "2400", True),
        ("std", 11, "02:00", False),
        ("std (UTC)", 12, "02:00", False),
    ],
)
def test_a_faulty_row_counts_if_its_local_day_may_be_chosen(write, header, day, departure, stops):
    rows = f"{DAY},DEN,SLC,15:00,16:30\n2026-02-{day:02},SLC,DEN,{departure},soon"
    path = write(f"date,from,to,{header},sta\n{rows}")
    with pytest.raises(FileError, match="row 3") if stops else nullcontext():
        import_request(path, date=DAY)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"carrier": "zz"}, "covers 2026-01-01 to 2026-02-12. Choose with --date"),
        ({"date": DAY}, r"ZZ \(2\), YY \(2\). Choose one with --carrier"),
        ({"date": DAY, "carrier": "QQ"}, "no flight of carrier QQ"),
        ({"date": date(2027, 1, 1)}, "no flight on 2027-01-01; it covers 2026-01-01 to"),
        ({"date": DAY, "carrier": "ZZ", "fleet": "320"}, "--fleets"),
        ({"date": DAY, "days": 0}, "--days must be"),
        ({"date": DAY, "min_turn_minutes": float("nan")}, "--min-turn must be"),
    ],
)
def test_a_choice_that_is_missing_or_empty_names_its_flag(write, arguments, message):
    with pytest.raises(FileError, match=message):
        import_request(write(operations(("ZZ", "YY"))), **arguments)


def test_history_needs_actual_arrivals_before_the_schedule(write):
    schedule = write(plan(("A", "DEN,SLC,0600,0730")))
    with pytest.raises(FileError, match="no column for actual_arrival"):
        import_request(schedule, schedule)
    with pytest.raises(FileError, match="no actual arrival before 2026-02-10"):
        import_request(schedule, write(operations(days=[0, 1]), "later.csv"))


@pytest.mark.parametrize(
    ("number", "choices", "message"),
    [
        ("1", {"carrier": "X" * 200}, "--carrier: not a code"),
        ("1", {"carrier": "Z\aZ"}, "--carrier: not a code"),
        # In capitals, each of these is three characters.
        ("\u0390" * 60, {"carrier": "ZZ", "zones": {"A" * 30: "UTC"}}, "Flight/id"),
    ],
)
def test_what_no_request_can_hold_is_a_file_error(number, choices, message):
    row = f"{number},2026-05-04,{'A' * 30 if 'zones' in choices else 'DEN'},SLC,0800,0930"
    with pytest.raises(FileError, match=message):
        table("flight,date,from,to,std,sta", row, **choices)
