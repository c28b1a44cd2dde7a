from datetime import date

import pytest

from drar.formats import FileError, import_request
from drar.formats.flights.reading import read_legs
from drar.problem.plan import Plan
from drar.problem.rules import violations
from drar.problem.scheduling import schedule_of
from tests.shared_data import real_request, shared_file


def test_an_import_matches_a_request_that_was_made_independently():
    reference = real_request("ha-717")
    request = import_request(
        shared_file("data/bts/HA.csv.gz"),
        date=date(2008, 3, 17),
        fleets=shared_file("data/bts/fleets.csv"),
        fleet="717",
        min_turn_minutes=reference["min_turn_minutes"],
    ).request.model_dump(mode="json", exclude_unset=True, exclude={"delays"})
    ours, theirs = (sorted(one["flights"], key=sorted_items) for one in (request, reference))
    assert ours == theirs
    # The reference counts each break in a tail's legs as a further aircraft, TAIL-2.
    tails = {aircraft["id"].split("-")[0] for aircraft in reference["aircraft"]}
    assert {aircraft["id"] for aircraft in request["aircraft"]} == tails


@pytest.mark.parametrize(
    ("carrier", "day"), [("B6", date(2008, 2, 22)), ("HA", date(2008, 3, 24))], ids=str
)
def test_a_real_week_is_flown_by_about_its_own_tails(carrier, day):
    request = import_request(
        shared_file(f"data/bts/{carrier}.csv.gz"),
        date=day,
        days=7,
        fleets=shared_file("data/bts/fleets.csv"),
        history_days=1,
    ).request
    schedule = schedule_of(request)
    assert violations(schedule, Plan(schedule.current)) == []
    assert len(request.aircraft) <= 1.1 * sum(not tail.assumed for tail in request.aircraft)


def sorted_items(item):
    return sorted(item.items())


@pytest.mark.parametrize(
    ("name", "legs"),
    [
        ("kaggle2015_head", 300),
        ("kaggle2015_random_pandas_index", 273),
        ("prezip_names_random_pandas_index", 299),
        ("transtats_quoted_2019_01_110col", 300),
    ],
)
def test_every_row_of_a_bts_layout_is_read_or_accounted_for(name, legs):
    file = read_legs(shared_file(f"data/dialects/{name}.csv"))
    assert (len(file.legs), len(file.bad_rows)) == (legs, 300 - legs)


@pytest.mark.parametrize(
    "name",
    ["transtats_ampm_2020_tiny", "transtats_ampm_2021_03_omaha", "transtats_quoted_2017_CARRIER"],
)
def test_a_bts_layout_with_no_scheduled_arrival_is_refused_by_name(name):
    with pytest.raises(FileError, match="CRS_ARR_TIME"):
        read_legs(shared_file(f"data/dialects/{name}.csv"))


def test_every_record_of_a_real_ssim_file_is_read():
    file = read_legs(shared_file("data/ssim/gna_sample.ssim"))
    assert file.bad_rows == []
    assert {leg.fleet for leg in file.legs} == {"733", "735", "772", "AT7"}
