import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from drar.formats import FileError, InputFile, ReadOptions, import_request
from tests.drar.formats.airline import SHORT_PLAN


def zipped(*contents, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for number, content in enumerate(contents):
            archive.writestr(f"{number}.csv", content)
    return packed.getvalue()


def flights(content, megabytes):
    options = ReadOptions(unpacked_megabytes=megabytes)
    return import_request(InputFile("plan", content), options=options).request.flights


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        zipped,
        lambda content: zipped(gzip.compress(content)),
        lambda content: zipped(content[:15_000], content[:15_000]),
    ],
)
def test_what_unpacks_past_the_limit_is_refused(pack):
    content = pack(SHORT_PLAN.encode() + b"\n" * 30_000)
    assert len(flights(content, 0.04)) == 2
    with pytest.raises(FileError, match=r"holds over 0\.02 MB once unpacked"):
        flights(content, 0.02)


def test_archives_that_the_limit_would_not_hold_are_refused():
    with pytest.raises(FileError, match="over 1,000 files"):
        flights(zipped(*[""] * 1001), 1)
    with pytest.raises(FileError, match="bzip2 inside zip"):
        flights(zipped(SHORT_PLAN, method=zipfile.ZIP_BZIP2), 1)
