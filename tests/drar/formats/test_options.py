import pytest

from drar.formats import FileError, ReadOptions


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"times": "Brasilia"}, "--times must be one of local, utc"),
        ({"statuses": {"DEL": "gone"}}, "must be one of flown, cancelled, diverted"),
        ({"date_order": "dd/mm/yyyy"}, "--date-order must be one of dmy, mdy, ymd"),
    ],
)
def test_an_unknown_choice_is_refused(choice, message):
    with pytest.raises(FileError, match=message):
        ReadOptions(**choice)
