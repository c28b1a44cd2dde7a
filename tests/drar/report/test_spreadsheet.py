import csv
import io
import random
import re

import pytest

import drar
from tests.drar.report.cases import retimed
from tests.synthetic import flight, request_of, with_hostile_texts, worked_example


def table_of(document):
    request = drar.read_request(document)
    return drar.render_csv(request, drar.solve(request))


def rows(table, delimiter=","):
    return list(csv.reader(io.StringIO(table.decode("utf-8-sig")), delimiter=delimiter))


def test_a_row_for_each_flight_in_the_order_flown():
    document = worked_example(threshold_minutes=35)
    document["flights"].reverse()
    document["current_routes"] = [{"aircraft": "T", "flights": ["a", "b"]}]
    assert table_of(document).decode() == (
        "\ufeffflight,number,aircraft,position,fleet,origin,destination,departure,arrival,inbound,"
        "slack_minutes,mean_propagated_delay,long_delay_probability,current_aircraft\r\n"
        "a,,T,1,,A,B,2026-03-17T00:00:00+00:00,2026-03-17T01:00:00+00:00,,,0.0,0.25,T\r\n"
        "b,,T,2,,B,C,2026-03-17T01:45:00+00:00,2026-03-17T02:45:00+00:00,a,15.0,7.5,0.25,T\r\n"
        "c,,T,3,,C,A,2026-03-17T03:25:00+00:00,2026-03-17T04:25:00+00:00,b,10.0,15.0,0.25,\r\n"
    )


def test_retiming_adds_the_new_times_after_the_old_columns():
    header, _, moved = rows(table_of(retimed()))
    assert header[:-3] == rows(table_of(worked_example()))[0]
    times = {name: cell[11:16] for name, cell in zip(header, moved, strict=True)}
    assert (times["departure"], times["arrival"]) == ("01:30", "02:30")
    assert (times["new_departure"], times["new_arrival"]) == ("01:40", "02:40")
    assert moved[header.index("shift_minutes")] == "10.0"


def with_random_ids():
    draw = random.Random(0)
    names = {"".join(draw.choices("=+-@\uff1d;,\"' a1", k=4)).strip() for _ in range(300)} - {""}
    legs = [flight(name, "A", "A", 100 * n, 100 * n + 50) for n, name in enumerate(sorted(names))]
    return request_of(legs, 1, model={"method": "fifo"})


@pytest.mark.parametrize("document", [with_hostile_texts(), with_random_ids()])
def test_no_cell_is_a_formula_and_each_id_can_be_had_back(document):
    table = table_of(document)
    # Much of Europe opens a CSV file with semicolons as the separator.
    for delimiter in ",;":
        cells = [cell.strip() for row in rows(table, delimiter) for cell in row]
        assert not [cell for cell in cells if cell.startswith(tuple("=+-@\uff1d"))]
    restored = {re.sub("(^|;)'", r"\1", row[0]) for row in rows(table)[1:]}
    assert restored == {leg["id"] for leg in document["flights"]}


def test_a_result_of_another_request_is_refused():
    result = drar.solve(drar.read_request(worked_example()))
    with pytest.raises(ValueError, match="not of this request"):
        drar.render_csv(drar.read_request(with_hostile_texts()), result)
