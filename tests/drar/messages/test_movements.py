"""MVT and DIV messages become a live state. All of them are synthetic."""

import random
from datetime import UTC, datetime, timedelta
from itertools import permutations

import pytest

import drar
from drar.messages.feed import movement_patch
from drar.patching.revision import revision_of
from tests.drar.messages.day import after, day, fed, mvt, state
from tests.synthetic import at, flight, request_of

AT_DEN = "XX101/17.DAAAA.DEN"
LEFT = mvt("AD1005/1020 EA1210 DEN", "DL72/0005", "PX112", "SI DEICING", "AA1100 WAS WRONG")
LANDED = mvt("AA1208/1215", flight=AT_DEN)
DIVERTED = f"DIV\n{AT_DEN}\nEA1230 COS\nDR71 PX112\n"
GONE = {"actual_departure": "171005", "aircraft": "D-AAAA"}
FLYING = GONE | {"estimated_arrival": "171210"}
DOWN = GONE | {"actual_arrival": "171215"}


def sent(stamp, text):
    return f"QU HDQOCXX\n.ORDKLXX {stamp}\n{text}"


@pytest.mark.parametrize(
    "text",
    [
        LEFT + LANDED,
        f"{LEFT}\n\n{LANDED}".lower(),
        (LEFT + LANDED).replace("\n", "\r"),
        (LEFT + LANDED).replace("\n", " \r\r\n"),
        (LEFT + LANDED).replace("MVT\n", "MVT "),
        (LEFT + LANDED).replace("DEICING", "DÉGIVRÉ").encode("cp1252"),
        (LEFT + LANDED).encode("utf-16"),
        LEFT.encode("utf-8-sig") + LANDED.encode("utf-8-sig"),
        "".join(f"ZCZC 001\n{sent('171216', each)}=\n\nNNNN\n" for each in (LEFT, LANDED)),
        "".join(f"\x01QU HDQOCXX\n.ORDKLXX 171216\n\x02{m.strip()}\x03" for m in (LEFT, LANDED)),
        "".join(f"=HEADER\n=MSGID\n171216\n=SMI\nMVT\n=TEXT{m[3:]}" for m in (LEFT, LANDED)),
        mvt("AD 171005 / 171020 EA1210DEN", flight="XX 0101/17 D-AAAA ORD") + LANDED + "BRGDS",
    ],
)
def test_every_ordinary_form_is_read(text):
    assert after(text) == {"a": DOWN}


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ([LEFT], FLYING),
        ([mvt("ED171100", "DL72/0100")], {"estimated_departure": "171100"}),
        ([mvt("NI171130", "EDL41/0130")], {"estimated_departure": "171130"}),
        ([mvt("ED0130")], {"estimated_departure": "180130"}),
        ([mvt("ED1100"), LEFT], FLYING),
        ([LEFT, LANDED, mvt("EA1300", flight=AT_DEN), f"PDM\n{LEFT}"], DOWN),
        ([LEFT, mvt("AA1208", flight=AT_DEN), LANDED], DOWN),
        ([LEFT, mvt("AA1208", flight=AT_DEN), mvt("AA/1215", flight=AT_DEN)], DOWN),
        ([LEFT, mvt("AA1208 EB1240", flight=AT_DEN)], GONE | {"estimated_arrival": "171240"}),
        ([LEFT, mvt("EA1150", flight=AT_DEN)], GONE | {"estimated_arrival": "171150"}),
        ([mvt("AD0905/1020 EA1200 DEN"), f"COR\n{LEFT}"], FLYING),
        ([mvt("AD1005", flight="XX101/17.DBBBB.ORD"), f"COR {LEFT}"], FLYING),
        (
            [sent("170830", mvt("ED1200")), sent("170900", mvt("ED1230"))],
            {"estimated_departure": "171230"},
        ),
        ([mvt("AD0950"), mvt("AD0950 RR0958"), LEFT], FLYING),
        ([LEFT, mvt("FR1040/1050"), mvt("ED1300")], {"estimated_departure": "171300"}),
        ([LEFT, DIVERTED], GONE | {"diverted_to": "COS", "estimated_arrival": "171230"}),
    ],
)
def test_messages_give_one_state_in_any_order_and_however_often(texts, expected):
    for order in permutations(texts):
        assert after("".join(order)) == {"a": expected}
    assert after(*texts) == after(*texts, texts[0]) == {"a": expected}


def test_the_time_of_sending_beats_the_order_and_else_the_last_estimate_counts():
    newer, older = mvt("ED1100"), mvt("ED1200")
    for texts in permutations([sent("170950", newer), sent("170930", older)]):
        settled = {"a": {"estimated_departure": "171100"}}
        assert after("".join(texts)) == after(*texts) == after(*texts, *texts) == settled
        assert after(*texts, LEFT, LANDED) == {"a": DOWN}
    assert after(older + newer + older) == {"a": {"estimated_departure": "171100"}}
    assert after(older + f"COR\n{newer}" + mvt("ED1400"))["a"] == {"estimated_departure": "171400"}


def test_a_late_message_does_not_undo_an_estimate_that_a_revision_gave():
    document, _ = fed(day(), sent("170900", mvt("ED1030")))
    patch = {"live": {"now": at(570), "flights": {"a": {"estimated_departure": at(750)}}}}
    _, document = revision_of(document, None, patch)
    late = sent("170905", mvt("ED1040"))
    assert after(late, document=document) == {"a": {"estimated_departure": "171230"}}


def test_an_envelope_with_a_wrong_clock_does_not_shut_out_later_news():
    texts = sent("171100", mvt("ED1030")), sent("170920", mvt("ED1300"))
    assert after(*texts) == {"a": {"estimated_departure": "171300"}}


def test_a_late_departure_does_not_undo_a_revised_estimate():
    meanwhile = mvt("EA1150", flight=AT_DEN) + mvt("AD1030", flight="XX301/17.DBBBB.PHX")
    assert after(meanwhile, LEFT)["a"] == GONE | {"estimated_arrival": "171150"}


def test_a_late_departure_does_not_undo_a_return():
    assert after(mvt("RR1030"), LEFT) == after(LEFT, mvt("AD1005 RR"), LEFT) == {}


def test_a_diverted_flight_goes_on_under_its_number():
    at_cos = "XX101/17.DAAAA.COS"
    texts = [LEFT, DIVERTED, mvt("AA1230/1235", flight=at_cos)]
    texts += [mvt("AD1330/1340 EA1400 DEN", flight=at_cos), mvt("AA1402/1410", flight=AT_DEN)]
    expected = {
        "a": GONE | {"diverted_to": "COS", "actual_arrival": "171235"},
        "a-ONWARD": GONE | {"actual_departure": "171330", "actual_arrival": "171410"},
    }
    assert after(*texts, *texts) == after("".join(texts[::-1])) == expected


@pytest.mark.parametrize("date", ["17", "18"])
def test_the_station_tells_the_leg(date):
    text = mvt("AA2315/2320", flight="XX200/17.DAAAA.SEA")
    text += mvt("AD0025/0035", flight=f"XX200/{date}.DBBBB.SEA")
    assert after(text) == {
        "b": {"actual_arrival": "172320", "aircraft": "D-AAAA"},
        "c": {"actual_departure": "180025", "aircraft": "D-BBBB"},
    }


def alone(leg, now):
    routes = [{"aircraft": "d-aaaa", "flights": [leg["id"]]}]
    return request_of([leg], [{"id": "d-aaaa"}], current_routes=routes, live={"now": now})


@pytest.mark.parametrize(
    ("name", "number", "written"),
    [
        ("x", "7", "F9007"),
        ("x", "f9 0007", "F97"),
        ("x", "F97A", "F9007A"),
        ("x", "FFT7", "FFT007D"),
        ("007", None, "F9007"),
        ("F97-ORDDEN-0317", None, "F9007"),
        ("2026-03-17_F9007", None, "F9007"),
    ],
)
def test_a_number_matches_in_any_spelling(name, number, written):
    document = alone(flight(name, "KORD", "den", 600, 720, number=number), at(540))
    assert after(mvt("AD1005", flight=f"{written}/17.DAAAA.ORD"), document=document) == {
        name: {"actual_departure": "171005", "aircraft": "d-aaaa"}
    }


@pytest.mark.parametrize("times", ["AD0010/0020", "AD010010/010020", "AD2400"])
def test_times_roll_over_the_end_of_a_year(times):
    leg = {"id": "XX1", "origin": "ORD", "destination": "DEN"}
    leg |= {"departure": "2026-12-31T17:50-06:00", "arrival": "2026-12-31T19:00-07:00"}
    text = mvt(times, flight="XX001/31.DAAAA.ORD") + mvt("AA0215", flight="XX001/31.DAAAA.DEN")
    live = drar.read_request(fed(alone(leg, "2026-12-31T23:00Z"), text)[0]).live
    assert f"{live.flights['XX1'].actual_departure:%F %H}" == "2027-01-01 00"
    assert live.flights["XX1"].actual_arrival == live.now == datetime(2027, 1, 1, 2, 15, tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "line", "code", "cause"),
    [
        (mvt("AD1O05"), 3, "unreadable_message", "'AD1O05'"),
        (mvt("AD1075"), 3, "unreadable_message", "'1075' after AD"),
        (mvt("RR"), 3, "unreadable_message", "RR has no time"),
        (mvt("PX12"), 1, "unreadable_message", "has no AD"),
        (mvt("AD1005", flight="XX101.ORD"), 2, "unreadable_message", "'XX101.ORD'"),
        (LEFT[4:], 1, "unreadable_message", "must begin with"),
        (f"DIV\n{AT_DEN}\nEA1230\n", 1, "unreadable_message", "new airport"),
        ("LDM\nXX101/17.DAAAA.Y180.2/4\n", 1, "unsupported_message", "LDM"),
        (LEFT.replace("XX", "YY"), 1, "unknown_flight", "number YY101"),
        (LEFT.replace("/17.", "/16."), 1, "unknown_flight", "but on 2026-03-17"),
        (LEFT.replace("ORD", "MSP"), 1, "unknown_flight", "does not leave from MSP"),
        (mvt("AD181005"), 1, "implausible_time", "long after now"),
        (mvt("AD271005"), 1, "implausible_time", "days away"),
        (mvt("AD1020/1005"), 1, "implausible_time", "before the first"),
    ],
)
def test_a_bad_message_is_named_and_the_rest_are_applied(text, line, code, cause):
    good = mvt("ED1100", flight="XX301/17.DBBBB.PHX")
    document, receipt = fed(day(), good + text + good)
    (fault,) = receipt.faults
    assert (fault.pointer, fault.code) == (f"/line/{3 + line}", code)
    assert cause in fault.message
    assert state(document) == {"d": {"estimated_departure": "171100"}}
    assert [each.changed for each in receipt.applied] == [["estimated_departure"], []]
    with pytest.raises(drar.InvalidRequestError, match=f"^/line/{line}: "):
        fed(day(), text)


def test_two_flights_that_fit_alike_are_not_guessed_between():
    document = day()
    document["flights"][3] |= {**document["flights"][0], "id": "d"}
    with pytest.raises(drar.InvalidRequestError, match="may be 'a' or 'd'"):
        fed(document, LEFT)


def test_an_unknown_registration_keeps_the_planned_aircraft_if_there_is_one():
    stranger = LEFT.replace("DAAAA", "DZZZZ")
    document, receipt = fed(day(), stranger)
    assert [fault.code for fault in receipt.faults] == ["unknown_registration"]
    assert state(document) == {"a": {"actual_departure": "171005", "estimated_arrival": "171210"}}
    with pytest.raises(drar.InvalidRequestError, match="No aircraft has 'a'"):
        fed(day(current_routes=[]), stranger)


def test_faults_reach_the_assumptions_and_do_not_pile_up():
    document = day(assumptions=["Synthetic."])
    for _ in range(2):
        document, receipt = fed(document, LEFT + mvt("AD9") * 120)
    assert (len(receipt.faults), receipt.fault_count) == (100, 120)
    assert len(document["assumptions"]) == 12
    assert "110 further faults" in document["assumptions"][-1]
    assert fed(document, LANDED)[0]["assumptions"] == ["Synthetic."]


def test_now_only_moves_forward():
    def now_after(text, now=None):
        moment = now and datetime.fromisoformat(at(now))
        return fed(day(live={"now": at(660)}), text, moment)[0]["live"]["now"]

    assert (now_after(LEFT), now_after(LANDED), now_after(LEFT, 700)) == (at(660), at(735), at(700))
    for text, now, cause in ((LEFT, 650, "never goes back"), (LANDED, 700, "is after now")):
        with pytest.raises(drar.InvalidRequestError, match=cause):
            now_after(text, now)


def random_day(rng):
    """A request, the messages of each flight in order, and the state that they tell of."""
    midnight = datetime(2026, 2, 28, tzinfo=UTC)
    flights, texts, truth = [], [], {}

    def clock(minute, form=None):
        return f"{midnight + timedelta(minutes=minute):{form or rng.choice(['%H%M', '%d%H%M'])}}"

    for number in range(1, 13):
        due, name = rng.randrange(700, 1700), f"XX{number}"
        ends = {"departure": clock(due, "%FT%RZ"), "arrival": clock(due + 120, "%FT%RZ")}
        flights.append({"id": name, "origin": "ORD", "destination": "DEN", **ends})
        off, lands_at = due + rng.randrange(40, 300), rng.choice(["DEN", "DEN", "COS"])
        head = f"XX{number:03}/{clock(due, '%d')}.N{number}XX."
        own = [mvt(f"ED{clock(off - 9)}", flight=f"{head}ORD")]
        if rng.random() < 0.3:
            own += [
                mvt(f"AD{clock(due)}{end}", flight=f"{head}ORD")
                for end in ("", f" RR{clock(due + 9)}")
            ]
        for mark, error in [("", 3), ("COR\n", 0)] if rng.random() < 0.3 else [("", 0)]:
            times = f"AD{clock(off - error)}/{clock(off + 9)} EA{clock(off + 110)} DEN"
            own.append(mark + mvt(times, flight=f"{head}ORD"))
        truth[name] = {"actual_departure": clock(off, "%d%H%M"), "aircraft": f"N{number}XX"}
        if lands_at == "COS":
            own.append(f"DIV\n{head}DEN\nEA{clock(off + 125)} COS\n")
            truth[name]["diverted_to"] = "COS"
        own.append(mvt(f"EA{clock(off + 118)}", flight=head + lands_at))
        has_landed = rng.random() < 0.6
        if has_landed:
            own.append(mvt(f"AA{clock(off + 112)}/{clock(off + 118)}", flight=head + lands_at))
        truth[name]["actual_arrival" if has_landed else "estimated_arrival"] = clock(
            off + 118, "%d%H%M"
        )
        texts += [sent(clock(off + place, "%d%H%M"), text) for place, text in enumerate(own)]
    routes = [{"aircraft": f"N{leg['id'][2:]}XX", "flights": [leg["id"]]} for leg in flights]
    live = {"now": clock(690, "%FT%RZ")}
    return request_of(flights, len(routes), current_routes=routes, live=live), texts, truth


@pytest.mark.parametrize("seed", range(8))
def test_a_day_shuffled_and_repeated_gives_the_same_state(seed):
    rng = random.Random(seed)
    document, texts, truth = random_day(rng)
    mixed = texts + [rng.choice(["", "PDM\n"]) + text for text in rng.choices(texts, k=30)]
    rng.shuffle(mixed)
    request = drar.read_request(document)
    in_order, shuffled = (
        movement_patch("".join(t).encode(), request, None) for t in (texts, mixed)
    )
    assert in_order[0] == shuffled[0]
    assert after("".join(mixed), document=document) == truth


def test_damaged_text_is_never_more_than_a_fault():
    rng, request = random.Random(1), drar.read_request(day())
    whole = sent("171000", LEFT) + DIVERTED + f"COR\n{LANDED}" + mvt("AD0950 RR0958")
    for _ in range(200):
        text = bytearray(whole.encode())
        for _ in range(4):
            text[rng.randrange(len(text))] = rng.choice(b"0139AR/. \n\x01\xff")
        good = mvt("ED1100", flight="XX301/17.DBBBB.PHX").encode()
        patch, _ = movement_patch(good + text, request, None)
        assert patch["live"]["flights"]["d"] == {"estimated_departure": "2026-03-17T11:00:00Z"}
