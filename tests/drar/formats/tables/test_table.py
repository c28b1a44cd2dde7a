"""Files as people save them read the same as clean ones, or say what to change."""

import bz2
import gzip
import io
import zipfile

import pytest

from drar.formats import FileError, ReadOptions
from drar.formats.flights.reading import read_legs
from drar.formats.rules.fleets import read_fleets
from drar.formats.tables.table import Table
from drar.formats.text import Text
from drar_documents.imports.mapping import Layout
from tests.drar.formats.airline import FLEETS, SHORT_PLAN


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


SAVINGS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "fast bzip2": lambda text: bz2.compress(text.encode(), compresslevel=1),
    "zip with a readme": lambda text: zipped(
        **{"a.csv": text, "readme.html": "<p>", "__MACOSX/._a": "x"}
    ),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "code page in an unused column": lambda text: text.encode("cp1252"),
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "sep line": lambda text: "sep=~\n" + text.replace(",", "~"),
    "title": lambda text: f"Summer plan, draft 2\n,,\n{text}",
    "blank rows": lambda text: text.replace("\n", "\n\n,,\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "upper case": str.upper,
    "lower case": str.lower,
    "padding": lambda text: text.replace(",", " ,\xa0"),
    "two files joined": lambda text: text + "\ufeff" + text,
    "total row": lambda text: text + "Total: 2\n",
}


@pytest.mark.parametrize("save", SAVINGS.values(), ids=SAVINGS)
def test_every_kind_of_table_has_the_same_tolerance(write, save):
    clean = read_legs(write(SHORT_PLAN)).legs
    file = read_legs(write(save(SHORT_PLAN)))
    assert (len(clean), file.legs, file.bad_rows) == (2, clean, [])
    assert read_fleets(write(save(FLEETS)), ReadOptions()) == {"N1ZZ": "A319", "N2ZZ": "320"}


def test_a_code_page_that_matters_needs_a_flag(write):
    path = write(SHORT_PLAN.replace("N1ZZ", "Ægir").encode("cp1252"))
    with pytest.raises(FileError, match=r"row 2, column 'tail'.*--encoding"):
        read_legs(path)
    assert read_legs(path, ReadOptions(encoding="cp1252")).legs[0].aircraft == "ÆGIR"
    with pytest.raises(FileError, match="'klingon' is unknown"):
        read_legs(path, ReadOptions(encoding="klingon"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (SHORT_PLAN.splitlines()[0], "holds no flight"),
        (gzip.compress(SHORT_PLAN.encode())[:-20], "cut short"),
        (zipped(**{"a.csv": SHORT_PLAN})[:-30], "cut short"),
        (zipped(**{"[Content_Types].xml": "<a/>"}), "can't be read as a workbook"),
        (bytes(range(256)), "not a text file"),
        ('{"flights": []}', "JSON"),
        (SHORT_PLAN.replace("Café", '"Café'), "row 2: a quote is never closed"),
    ],
    ids=range(8),
)
def test_unusable_files_get_a_message(write, content, message):
    with pytest.raises(FileError, match=message):
        read_legs(write(content))


def test_an_unused_column_of_a_long_table_is_judged_by_all_its_rows():
    rows = ["a,b,c", *(f"1,{n // 1000},{'x' * (n == 1999)}" for n in range(2000))]
    text = Text("long.csv", "\n".join(rows).encode(), "utf-8")
    long = Table(text, ",", [1], ["a", "b", "c"], Layout(role="schedule"))
    assert [long.sample(n) for n in range(3)] == ["1", "0", "x"]
    assert long.values(1) == {"0": 1000, "1": 1000}
