import gzip
import json
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from drar.backtest import Selection, find_cases, read_records, score_case
from drar.backtest.cases import schedule_day
from drar.backtest.scoring import replay
from drar.delays.scenarios import build_scenarios
from drar.formats import FileError
from drar.request import ModelSettings
from tests.drar.backtest.operations import ENTRIES, JUNE, MAY, operated
from tests.drar.delays.airline import TURN, fly, skewed_delays
from tests.shared_data import shared_file

THIRD_MONDAY = date(2025, 6, 16)


def june(legs, **choices):
    [case] = find_cases(legs, Selection(min_turn_minutes=TURN, **choices))
    return case


def test_the_flown_routing_scores_what_really_happened_on_the_other_days():
    legs, inherited = operated()
    score = score_case(june(legs), threads=1)
    expected = np.delete(inherited.sum(axis=0), THIRD_MONDAY.day - 1)
    assert score.schedule_day == THIRD_MONDAY
    assert score.methods["flown"].daily_propagated_delay == pytest.approx(expected)
    assert set(score.methods) == {"default", "fifo", "flown", "sp", "ro", "drar"}


def test_a_retimed_plan_scores_what_its_new_timetable_would_have_met():
    case = june(operated()[0])
    methods = score_case(case, threads=1, windows=[10]).methods
    flights = {flight.id: flight for flight in case.request.flights}
    assert methods["fifo ±10"].routes == methods["fifo"].routes
    for score in (methods["default ±10"], methods["fifo ±10"]):
        entries, rows = [], []
        for tail, name in ((r.aircraft, name) for r in score.routes for name in r.flights):
            [row] = (n for n, entry in enumerate(ENTRIES) if entry.number == flights[name].number)
            shift, entry = score.shift_minutes.get(name, 0), ENTRIES[row]
            moved = {"departure": entry.departure + shift, "arrival": entry.arrival + shift}
            entries.append(entry._replace(tail=tail, **moved))
            rows.append(row)
        expected = np.delete(fly(entries, JUNE[rows], 0)[1].sum(axis=0), THIRD_MONDAY.day - 1)
        assert 0 < max(map(abs, score.shift_minutes.values())) <= 10
        assert score.daily_propagated_delay == pytest.approx(expected)


def test_nothing_of_the_scored_months_delays_reaches_a_routing():
    cases = [june(operated(june=delays)[0]) for delays in (JUNE, skewed_delays(9, *JUNE.shape))]
    assert cases[0].request == cases[1].request
    assert cases[0].request != june(operated(may=MAY + 1)[0]).request
    one, other = (score_case(case, threads=1).methods for case in cases)
    for name in one:
        assert one[name].routes == other[name].routes
        assert one[name].predicted_mean == other[name].predicted_mean
        assert one[name].realised != other[name].realised


def test_an_assumed_flight_has_no_delay_of_its_own_and_is_not_scored():
    legs, _ = operated()
    that_day = [leg for leg in legs if leg.day == THIRD_MONDAY]
    _, unreported, *_ = (leg for leg in that_day if leg.aircraft == that_day[0].aircraft)
    case = june([leg for leg in legs if leg != unreported])
    flights = case.request.flights
    [row] = (row for row, flight in enumerate(flights) if flight.assumed)
    assert len(case.request.aircraft) == len({leg.aircraft for leg in that_day})
    assert (case.real_delays[row].any(), case.filled_share) == (False, 0)

    [route] = (route.flights for route in case.flown if flights[row].id in route.flights)
    delays = np.array([[1000.0 * (flight.id == route[0])] for flight in flights])
    score = replay(replace(case, real_delays=delays), case.flown)
    assert score.realised.long_delay_share == (len(route) - 1) / (len(flights) - 1)


def test_history_is_the_days_just_before_the_month():
    history = june(operated()[0], history_days=10).request.delays.history
    days = {leg.scheduled_departure.date() for leg in history}
    assert days == {date(2025, 5, day) for day in range(22, 32)}


def test_a_thin_monday_gives_way_to_the_nearest_ordinary_day():
    days = [date(2025, 6, day) for day in range(1, 31) if day not in (15, 16)] * 10
    assert schedule_day([*days, THIRD_MONDAY]) == date(2025, 6, 17)


def test_a_month_with_no_history_is_left_out_with_a_warning():
    warnings = []
    cases = list(find_cases(operated()[0], Selection(), warnings.append))
    assert [case.name for case in cases] == ["XX 320 2025-06"]
    assert warnings[0].startswith("XX 320 2025-05 is left out")


def test_records_with_no_tails_or_fleets_are_one_fleet_with_no_flown_routing():
    case = june([replace(leg, aircraft=None, fleet=None) for leg in operated()[0]])
    assert case.name == "XX all 2025-06"
    assert "flown" not in score_case(case, threads=1).methods


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"least_flights": 100}, r"2025-06 \(20 flights a day\)"),
        ({"months": [date(2025, 7, 1)]}, "Nothing to test"),
        ({"fleet_turn_minutes": {"737": 20}}, "fleet 737. The records have: 320"),
    ],
)
def test_a_choice_that_matches_nothing_says_what_there_is(choices, message):
    with pytest.raises(FileError, match=message):
        june(operated()[0], **choices)


def test_real_delays_agree_with_the_reference_made_from_the_same_records():
    legs, _ = read_records([shared_file("data/bts/HA.csv.gz")], shared_file("data/bts/fleets.csv"))
    selection = Selection(fleets=["717"], months=[date(2008, 3, 1)], min_turn_minutes=20)
    [case] = find_cases(legs, selection)
    reference = json.loads(gzip.decompress(shared_file("requests/ha-717.json.gz").read_bytes()))
    request = case.request.model_copy(update={"model": ModelSettings(scenarios="observed")})
    days = build_scenarios(request).optimised
    expected = reference["delays"]["samples"]
    agreement = [
        np.mean(own == expected[flight.id])
        for flight, own in zip(request.flights, days, strict=True)
        if flight.id in expected
    ]
    assert len(agreement) > 100
    assert np.median(agreement) > 0.95
