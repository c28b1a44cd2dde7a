"""Ferries, diversions, holds, other types, reserves and rebookings, in all that a person reads."""

import csv
import html
import io
import json
from functools import cache

import pytest
from python_calamine import CalamineWorkbook

import drar
from drar_app.cli.live_summary import summarize_live
from drar_documents.errors import fault_at
from tests.drar.report.cases import bad_day, solved, text_of, with_many_rebookings
from tests.synthetic import at, flight, request_of

INSTRUCTIONS = [
    "Ferry S as FERRY-1 to X, landing at 01:40",
    "S takes over from A: a1 to H",
    "A stays on the ground in place of a1 to H",
    "Call reserve R1 to take over duty K, starting with k2 to E",
    "U2 takes over from U1: u to V, with type U2 in place of U1",
    "U1 stays on the ground in place of u to V",
    "Hold p to F until 03:00, for connecting passengers",
    "Rebook 8 passengers of itinerary moved on r, into L at 06:00",
]


@cache
def day():
    return solved(bad_day())


def sheets_of(request, result):
    book = CalamineWorkbook.from_filelike(io.BytesIO(drar.render_workbook(request, result)))
    tables = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    return {n: [dict(zip(t[0], row, strict=True)) for row in t[1:]] for n, t in tables.items()}


def csv_of(request, result):
    text = drar.render_csv(request, result).decode("utf-8-sig")
    return {row["flight"]: row for row in csv.DictReader(io.StringIO(text))}


def a_step_later(news, **live):
    document = bad_day(**live)
    document["live"]["flights"] |= news
    del document["current_routes"]
    return solved(document | {"current_plan": day()[1].plan.model_dump(mode="json")})


def test_the_page_the_summary_and_the_workbook_give_the_same_instructions():
    for words in (text_of(*day()), summarize_live(*day())):
        places = [words.index(sentence) for sentence in INSTRUCTIONS]
        assert places == sorted(places)
        assert "at 02:10 from Z: D takes the diverted d1 on as d1-ONWARD to C" in words
        assert "8 passengers rebooked, 5 passengers stranded" in words
        assert "with no bound. The search" in words
    assert [row["instruction"] for row in sheets_of(*day())["Actions"]] == INSTRUCTIONS


def test_an_action_has_its_deadline_its_worth_and_those_it_touches():
    text = text_of(*day())
    # The hold spares 60 passengers 300 each, and costs 10 minutes at 10.
    assert "By 02:20 Hold 1 flight saves 17,900 EUR, with 10 minutes more waiting" in text
    assert f"{INSTRUCTIONS[6]} It touches 60 passengers." in text
    assert f"{INSTRUCTIONS[3]} It touches duty K." in text
    assert "1 Now Needed Swap flights between 2 aircraft and ferry 1 aircraft" in text
    [hold] = [row for row in sheets_of(*day())["Actions"] if row["step"] == "hold"]
    assert (hold["cost_saved"], hold["passengers"], hold["is_needed"]) == (17_900, 60, False)


def test_the_money_table_has_the_new_costs():
    table = text_of(*day()).partition("Money, at the request")[2].partition("Cost in all")[0]
    for row in (
        "Ferries 200 0",
        "Substitutions 50 0",
        "Reserve crews 100 0",
        "Rebooked passengers 160 0",
        "Stranded passengers 1,500 21,900",
    ):
        assert row in table


def test_the_csv_has_each_added_flight_in_its_place():
    rows = csv_of(*day())
    columns = "aircraft", "position", "kind", "origin", "destination", "inbound", "diverted_to"
    assert [[rows[name][c] for c in columns] for name in ("FERRY-1", "a1", "d1", "d1-ONWARD")] == [
        ["S", "1", "ferry", "H", "X", "", ""],
        ["S", "2", "flight", "X", "H", "FERRY-1", ""],
        ["D", "1", "flight", "B", "C", "", "Z"],
        ["D", "2", "onward", "Z", "C", "d1", ""],
    ]
    assert (rows["p"]["held_until"], rows["p"]["held_for"]) == (at(180), "passengers")
    assert (rows["u"]["substitute_fleet"], rows["FERRY-1"]["mean_propagated_delay"]) == ("U2", "")


def test_the_workbook_is_on_the_pages_clock():
    request = drar.read_request(bad_day(now="2026-03-17T02:40:00+02:00"))
    sheets, text = sheets_of(request, day()[1]), text_of(request, day()[1])
    for sheet, column, time, on_the_page in (
        ("Ferries", "arrival", "03:40", "FERRY-1 H&lrm;–X S 02:40 03:40 to fly a1 1"),
        ("Holds", "held_until", "05:00", "P 04:50 05:00 10 connecting passengers 4"),
        ("Reserves", "departure", "03:50", "R1 K k2 G&lrm;–E K2 03:50 2"),
        ("Rebookings", "time", "03:40", "left 5 M 03:40 O n stranded 1,500 none"),
        ("Flights", "expected_departure", "02:40", "Ferry S as FERRY-1 to X, landing at 03:40"),
    ):
        assert f"{sheets[sheet][0][column]:%H:%M}" == time
        assert on_the_page in text
    assert f"{sheets['Holds'][0]['held_until_utc']:%H:%M}" == "03:00"
    assert [(row["status"], row["action"]) for row in sheets["Rebookings"]] == [
        ("stranded", ""),
        ("rebooked", 5),
    ]


def test_orders_of_the_step_before_are_called_off():
    landed = {"actual_departure": at(0), "actual_arrival": at(38)}
    text = summarize_live(*a_step_later({"k1": landed}, outages=[], now=at(39), notice_minutes=0))
    assert "Call off the ferry FERRY-1 of S to X" in text
    assert "Stand reserve R1 down from k2 to E" in text
    assert "Release p to F, which need not be held" in text
    assert "the passengers of moved back on their own bookings" in text


def test_a_ferry_that_has_left_is_at_its_actual_times():
    pair = a_step_later({"FERRY-1": {"actual_departure": at(55)}}, now=at(60))
    row = csv_of(*pair)["FERRY-1"]
    assert [row[c] for c in ("status", "expected_departure", "expected_arrival")] == [
        "departed",
        at(55),
        at(115),
    ]
    assert "00:55 has left 01:55" in text_of(*pair)


def two_round_trips(**live):
    flights = [
        flight("a", "H", "A", 60, 120),
        flight("b", "A", "H", 150, 210),
        flight("c", "H", "B", 240, 300),
        flight("d", "B", "H", 330, 390),
    ]
    return request_of(
        flights,
        [{"id": name, "start_airport": "H"} for name in "TS"],
        {leg["id"]: [0] for leg in flights},
        current_routes=[{"aircraft": "T", "flights": list("abcd")}],
        live={"now": at(0), **live},
        model={"method": "sp", "cancel_penalty": 5000},
    )


def test_the_tail_that_a_flight_really_took_is_no_change_to_make():
    left = {"a": {"actual_departure": at(60), "aircraft": "S"}}
    pair = solved(two_round_trips(now=at(70), flights=left))
    assert [csv_of(*pair)[name]["current_aircraft"] for name in "ab"] == ["S", "S"]
    assert "Doing nothing: on T" not in drar.render_report(*pair).decode()


def test_an_action_that_only_changes_the_order_says_so():
    document = two_round_trips(reorder=True, flights={"a": {"estimated_departure": at(500)}})
    del document["aircraft"][1]
    text = text_of(*solved(document))
    assert "Bring 2 flights forward" in text
    assert "T flies c to B and the next flight ahead of a" in text
    assert "That is its estimated departure" in text


def test_a_wait_for_a_curfew_or_a_slot_is_explained():
    document = two_round_trips()
    document["airports"] = [
        {"id": "A", "zone": "UTC", "curfews": [{"start": "01:30", "end": "02:10"}]},
        {"id": "B", "rates": [{"start": at(330), "end": at(360), "departures": 0}]},
    ]
    text = text_of(*solved(document))
    assert "A has a curfew until 02:10" in text
    assert "min for a slot" in text


def test_thousands_of_rebookings_are_summed_up_and_all_in_the_workbook():
    pair = with_many_rebookings(*day(), 1200)
    text = text_of(*pair)
    assert "Rebook 1,180 passengers of 1,180 itineraries on r" in text
    assert "13 more actions, the first due at 04:30" in text
    assert len(sheets_of(*pair)["Rebookings"]) == 1200


@pytest.mark.parametrize("path", [("flights", 10), ("live", "flights", "p", "not_after")])
def test_a_broken_rule_may_point_at_an_added_flight_or_an_update(path):
    request, result = day()
    faults = [fault_at("window_missed", "It is late", *path)]
    rows = csv_of(request, result.model_copy(update={"violations": faults}))
    assert [name for name, row in rows.items() if row["violations"]] == ["p"] * ("p" in path)


def test_names_stay_text():
    documents = [json.dumps(bad_day()), day()[1].model_dump_json()]
    for name in ("R1", "K", "moved", "U2", "FERRY-1", "G"):
        documents = [each.replace(f'"{name}"', f'"<u>{name}"') for each in documents]
    request, result = drar.read_request(documents[0]), drar.Result.model_validate_json(documents[1])
    page = drar.render_report(request, result).decode()
    assert "<u>" not in page
    assert "reserve <u>R1 to take over duty <u>K" in html.unescape(page)
