import pytest

from drar.formats import FileError, ReadOptions


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"times": "Brasilia"}, "--times must be one of local, utc"),
        ({"statuses": {"DEL": "gone"}}, "must be one of flown, cancelled, diverted"),
        ({"date_order": "dd/mm/yyyy"}, "--date-order must be one of dmy, mdy, ymd"),
        *(
            ({"encoding": name}, "--encoding: .* is unknown")
            for name in ("unicode_escape", "UTF7", "idna", "rot13", "hex", "undefined", "cp\0")
        ),
    ],
)
def test_an_unknown_choice_is_refused(choice, message):
    with pytest.raises(FileError, match=message):
        ReadOptions(**choice)
