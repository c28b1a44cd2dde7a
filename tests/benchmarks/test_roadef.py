"""The ROADEF 2009 command, on a made-up airline of three aircraft and a bus."""

import gzip
import json
import subprocess
import sys

import pytest

import drar
from benchmarks.roadef.__main__ import main
from benchmarks.roadef.reading import InstanceError, read_instance
from benchmarks.roadef.request import request_document
from benchmarks.roadef.solution import write_solution
from drar.operations import check_fields
from drar.request import PlacedFerry
from drar_documents.result.plan import FlightRisk
from drar_documents.result.recovery import Rebooked
from tests.shared_data import shared_file

TINY = {
    "config": """
        01/03/08 08:00 03/03/08 00:00
        F D 3 F C 3 F I 3 B D 2 B C 2 B I 2 E D 0.5 E C 1 E I 1
        F D 900 F C 900 F I 900 B D 600 B C 700 B I 800 E D 100 E C 200 E I 300
        F D 1900 F C 1900 F I 1900 B D 1600 B C 1700 B I 1800 E D 1100 E C 1200 E I 1300
        F B D 10 F B C 20 F B I 30 F E D 40 F E C 50 F E I 60 B E D 70 B E C 80 B E I 90
        9000 4000 500
        1 2 3""",
    "aircraft": """
        J#1 J100 Jet 0/10/90 300 1200 30 45 HUB NULL
        J#2 J200 Jet 0/0/150 300 1800 30 30 HUB HUB-02/03/08-01:00-02/03/08-05:00-200
        P#1 P50 Prop 0/0/50 120 600 25 15 HUB NULL
        Bus TranspCom TranspCom -1/-1/-1 120 0 10 10 HUB NULL""",
    "airports": """
        HUB 2 2 00:00 00:00
        NOR 0 1 00:00 06:00 2 2 06:00 00:00
        SOU 1 1 00:00 00:00
        TWN 0 0 00:00 00:00""",
    "dist": """
        HUB NOR 60 D
        NOR HUB 60 D
        HUB SOU 130 C
        SOU HUB 125 C
        NOR SOU 90 C
        SOU NOR 90 C
        HUB TWN 30 D""",
    "flights": """
        1 HUB NOR 06:00 07:00 0
        2 NOR SOU 08:00 09:30 1
        3 SOU HUB 11:00 13:05 0
        4 HUB NOR 09:00 10:00 0
        5 NOR HUB 11:00 12:10 0
        6 HUB NOR 14:00 15:00 0
        7 NOR HUB 15:15 16:15 6
        8 HUB TWN 09:10 09:40 0
        9 HUB NOR 18:00 19:00 0
        10 NOR HUB 20:00 21:00 0
        11 HUB NOR 23:30 00:30+1 0""",
    "rotations": """
        1 01/03/08 J#1
        2 01/03/08 J#1
        3 01/03/08 J#1
        11 01/03/08 J#1
        4 01/03/08 J#2
        5 01/03/08 J#2
        6 01/03/08 P#1
        7 01/03/08 P#1
        9 01/03/08 P#1
        10 01/03/08 P#1
        8 01/03/08 Bus""",
    "itineraries": """
        1 A 300.50 8 1 01/03/08 B 2 01/03/08 E
        2 A 100.0 40 9 01/03/08 E
        3 R 120.0 30 10 01/03/08 E
        4 A 90.0 45 4 01/03/08 E
        5 R 10.0 200 8 01/03/08 E
        6 A 80.0 20 11 01/03/08 E""",
    "position": """
        HUB J200 0/0/150 1 P50 0/0/50 1 #
        NOR J100 0/10/90 1 #""",
    "alt_flights": """
        1 01/03/08 75
        9 01/03/08 -1""",
    "alt_aircraft": "",
    "alt_airports": "SOU 01/03/08 11:00 01/03/08 13:00 0 0",
}


def tiny(folder, **changes):
    for name, text in (TINY | changes).items():
        lines = [line.strip() for line in text.strip().splitlines()]
        (folder / f"{name}.csv").write_text("\n".join([*lines, "#\n"]))
    return folder


def stated(folder, **options):
    document = request_document(read_instance(folder), 5, **options)
    check_fields(drar.read_request(document))
    return document


def leg(number):
    return f"{number}@2008-03-01"


def at(time, day=1):
    return f"2008-03-{day:02}T{time}:00+00:00"


def by_id(entries):
    return {entry["id"]: entry for entry in entries}


def judge(instance, solution):
    command = [sys.executable, shared_file("tools/referee.py"), instance, solution]
    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    assert verdict.returncode == 0, verdict.stdout + verdict.stderr


def test_a_gzipped_file_reads_like_a_plain_one(tmp_path):
    plain = read_instance(tiny(tmp_path))
    path = tmp_path / "flights.csv"
    path.with_suffix(".csv.gz").write_bytes(gzip.compress(path.read_bytes()))
    path.unlink()
    assert read_instance(tmp_path) == plain


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("rotations", "1 01/03/08 J#1\n2 01/03/08 X", "line 2: there is no aircraft X"),
        ("flights", "1 HUB NOR 6h 07:00 0", "line 1: expected a time"),
        ("dist", "HUB NOR 60", "line 1: expected 4 fields"),
        ("itineraries", "1 A 9.0 1 4 01/03/08 Z", "line 1: expected one of F, B, E"),
    ],
)
def test_a_bad_line_is_named(tmp_path, name, text, message):
    with pytest.raises(InstanceError, match=f"{name}.csv, {message}"):
        read_instance(tiny(tmp_path, **{name: text}))


def test_the_command_names_a_missing_file(tmp_path, capsys):
    assert main([str(tmp_path), str(tmp_path / "out")]) == 1
    assert "config.csv can't be read" in capsys.readouterr().err


def test_flights_are_departed_pinned_cancelled_or_open(tmp_path):
    document = stated(tiny(tmp_path))
    flights, updates = by_id(document["flights"]), document["live"]["flights"]
    assert updates[leg(1)] == {"actual_departure": at("07:15"), "estimated_arrival": at("08:15")}
    assert updates[leg(8)] == {"not_before": at("09:10"), "not_after": at("09:10")}
    assert flights[leg(8)]["allowed_aircraft"] == ["Bus"]
    assert "cancel_cost" not in flights[leg(8)]
    assert updates[leg(9)] == {"cancelled": True}
    assert flights[leg(4)]["cancel_cost"] == 0


def test_only_a_flight_that_can_be_created_anew_may_change_family(tmp_path):
    document = stated(tiny(tmp_path))
    bound = {flight["id"] for flight in document["flights"] if "requires" in flight}
    assert bound == {leg(number) for number in (2, 5, 6, 7, 9)}
    assert {"fleet": "P50", "by": "J100"} in document["substitutions"]
    within = stated(tmp_path, across_families=False, credit_cancelling=False)["substitutions"]
    assert within == [{"fleet": "J100", "by": "J200"}, {"fleet": "J200", "by": "J100"}]


def test_a_linked_flight_is_tied_only_to_a_leg_that_may_be_cancelled(tmp_path):
    document = stated(tiny(tmp_path))
    assert document["connections"]["required"] == [[leg(6), leg(7)]]
    assert by_id(document["flights"])[leg(6)]["turn_minutes"] == 15
    assert {"fleet": "J100", "airport": "NOR", "minutes": 45} in document["turn_times"]


def test_a_linked_flight_is_no_aircraft_s_first(tmp_path):
    spare = "\nP#2 P50 Prop 0/0/50 120 600 25 15 NOR NULL"
    document = stated(
        tiny(tmp_path, aircraft=TINY["aircraft"] + spare, alt_flights="6 01/03/08 -1")
    )
    assert document["connections"]["required"] == []
    assert by_id(document["flights"])[leg(7)]["allowed_aircraft"] == ["P#1"]


def test_an_outage_within_a_day_takes_the_whole_day(tmp_path):
    document = stated(tiny(tmp_path, alt_aircraft="J#2 01/03/08 15:00 01/03/08 16:00"))
    whole_day = {"aircraft": "J#2", "start": at("00:00"), "end": at("00:00", day=2)}
    assert document["live"]["outages"] == [whole_day]
    assert by_id(document["flights"])[leg(5)]["allowed_aircraft"] == ["J#1"]


def test_maintenance_has_its_allowance_and_no_flight_is_held_beyond_it(tmp_path):
    document = stated(tiny(tmp_path))
    [check], aircraft = document["checks"], by_id(document["aircraft"])["J#2"]
    used = aircraft["since_check"][check["id"]]["block_minutes"]
    assert check["every_block_minutes"] - used == 200
    assert aircraft["maintenance"][0]["check"] == check["id"]
    assert document["live"]["flights"][leg(5)] == {"not_after": at("04:59", day=2)}
    ample = TINY["aircraft"].replace("05:00-200", "05:00-2000")
    assert stated(tiny(tmp_path, aircraft=ample))["checks"] == []


def test_rates_make_room_for_the_bus_and_follow_a_closure(tmp_path):
    airports = by_id(stated(tiny(tmp_path))["airports"])
    rates = {
        name: [(rate["start"], rate["departures"], rate["arrivals"]) for rate in airport["rates"]]
        for name, airport in airports.items()
    }
    assert rates["HUB"] == [(at("08:00"), 2, 2), (at("09:00"), 3, 2), (at("10:00"), 2, 2)]
    assert rates["SOU"] == [(at("08:00"), 1, 1), (at("11:00"), 0, 0), (at("13:00"), 1, 1)]
    assert airports["HUB"]["rates"][-1]["end"] == at("01:00", day=3)


def test_ferries_fly_only_routes_that_have_a_way_back(tmp_path):
    listed = [tuple(each.values()) for each in stated(tiny(tmp_path))["ferries"]["block_minutes"]]
    assert sorted(listed) == [
        ("HUB", "NOR", 60),
        ("HUB", "SOU", 130),
        ("NOR", "SOU", 90),
        ("SOU", "HUB", 125),
    ]


def test_prices_are_weighted(tmp_path):
    document = stated(tiny(tmp_path))
    itineraries = by_id(document["passengers"]["itineraries"])
    under_way, at_home = itineraries["1"], itineraries["2"]
    assert under_way["stranded_cost"] == 300.5 + 400 + 2 * 1700
    assert under_way["downgrade_costs"] == {"E": 2 * 80}
    assert "max_delay_minutes" not in under_way
    assert (at_home["stranded_cost"], at_home["max_delay_minutes"]) == (100 + 250 + 2 * 100, 1080)
    curve = document["costs"]["curves"][at_home["delay_curve"]]
    assert curve == [[0, 0], [121, 121], [121, 136], [301, 316], [301, 376], [360, 435]]
    wanted = [each["cost"] for each in document["end_positions"] if each["airport"] == "NOR"]
    assert wanted == [3 * 5000, 3 * 3500, 3 * 500]


def built_result():
    """Flight 10 goes to another family, and 11 to an aircraft that has had its maintenance."""
    flown = {
        1: ("J#1", at("07:15")),
        4: ("J#2", at("09:00")),
        5: ("J#2", at("11:00")),
        6: ("P#1", at("23:30")),
        7: ("P#1", at("06:00", day=2)),
        8: ("Bus", at("09:10")),
        10: ("J#1", at("20:00")),
        11: ("J#2", at("05:00", day=2)),
    }
    figures = {"slack_minutes": None, "mean_propagated_delay": 0, "long_delay_probability": 0}
    flights = [
        FlightRisk(id=leg(number), aircraft=aircraft, expected_departure=time, **figures)
        for number in range(1, 12)
        for aircraft, time in [flown.get(number, (None, None))]
    ]
    route = {"origin": "HUB", "destination": "NOR"}
    ferry = PlacedFerry(id="F", aircraft="J#1", departure=at("22:00"), arrival=at("23:00"), **route)
    rebookings = [
        Rebooked(
            itinerary=itinerary,
            count=count,
            flights=trip,
            cabins=[cabin] * len(trip),
            stranded_at=stranded_at,
            delay_minutes=None,
            cost=None,
        )
        for itinerary, count, trip, cabin, stranded_at in (
            ("1", 8, [leg(1)], "B", "NOR"),
            ("2", 35, ["F"], "E", None),
            ("2", 5, [], "E", "HUB"),
            ("6", 4, ["F2"], "E", None),
        )
    ]
    times = {"departure": at("20:00", day=2), "arrival": at("21:00", day=2)}
    too_late = PlacedFerry(id="F2", aircraft="P#1", **times, **route)
    ferries = [ferry, too_late]
    return drar.Result.model_construct(flights=flights, ferries=ferries, rebookings=rebookings)


def test_a_result_is_written(tmp_path):
    write_solution(read_instance(tiny(tmp_path)), built_result(), tmp_path / "out")
    assert (tmp_path / "out/sol_rotations.csv").read_text().splitlines() == [
        "8 HUB TWN 09:10 09:40 0 01/03/08 Bus",
        "1 HUB NOR 07:15 08:15 0 01/03/08 J#1",
        "100000 NOR HUB 20:00 21:00 0 01/03/08 J#1",
        "100002 HUB NOR 22:00 23:00 0 01/03/08 J#1",
        "4 HUB NOR 09:00 10:00 0 01/03/08 J#2",
        "5 NOR HUB 11:00 12:10 0 01/03/08 J#2",
        "100001 HUB NOR 05:00 06:00 0 02/03/08 J#2",
        "6 HUB NOR 23:30 00:30+1 0 01/03/08 P#1",
        "7 NOR HUB 06:00+1 07:00+1 6 01/03/08 P#1",
        "100003 HUB NOR 20:00 21:00 0 02/03/08 P#1",
        "2 NOR SOU 08:00 09:30 1 01/03/08 cancelled",
        "3 SOU HUB 11:00 13:05 0 01/03/08 cancelled",
        "9 HUB NOR 18:00 19:00 0 01/03/08 cancelled",
        "10 NOR HUB 20:00 21:00 0 01/03/08 cancelled",
        "11 HUB NOR 23:30 00:30+1 0 01/03/08 cancelled",
        "#",
    ]
    assert (tmp_path / "out/sol_itineraries.csv").read_text().splitlines() == [
        "2 A 100.0 5 cancelled",
        "6 A 80.0 4 cancelled",
        "1 A 300.50 8 1 01/03/08 B cancelled",
        "2 A 100.0 35 100002 01/03/08 E",
        "3 R 120.0 30 100000 01/03/08 E",
        "4 A 90.0 45 4 01/03/08 E",
        "5 R 10.0 200 8 01/03/08 E",
        "6 A 80.0 16 100001 02/03/08 E",
        "#",
    ]


def test_the_referee_accepts_what_is_written(tmp_path):
    write_solution(read_instance(tiny(tmp_path)), built_result(), tmp_path / "out")
    judge(tmp_path, tmp_path / "out")


@pytest.mark.parametrize("name", ["A03", "B02", "B03"])
def test_a_real_instance_makes_a_sound_request(name):
    stated(shared_file(f"data/roadef/{name}"))


@pytest.mark.parametrize(
    "outage", ["", "J#2 01/03/08 15:00 01/03/08 16:00", "P#1 01/03/08 14:30 02/03/08 02:00"]
)
def test_the_tiny_instance_is_solved(tmp_path, outage):
    folder, out, saved = tiny(tmp_path, alt_aircraft=outage), tmp_path / "out", tmp_path / "r.json"
    options = ["--seconds", "3", "--threads", "1", "--request", str(saved)]
    assert main([str(folder), str(out), *options]) == 0
    assert json.loads(saved.read_text())["live"]["now"] == at("08:00")
    judge(folder, out)


def test_a01_is_solved(tmp_path):
    folder = shared_file("data/roadef/A01")
    assert main([str(folder), str(tmp_path), "--seconds", "6", "--threads", "1"]) == 0
    judge(folder, tmp_path)
