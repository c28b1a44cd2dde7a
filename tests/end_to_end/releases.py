"""The releases, taken from git's history."""

import io
import shutil
import subprocess
import tarfile

import pytest

from tests.end_to_end.processes import ROOT

FIRST, LAST = "d3ee8b0", "fc1ba04"
APP_PACKAGES = {FIRST: "app", LAST: "drar_app"}


def unpacked(release, folder):
    archive = shutil.which("git") and subprocess.run(
        ["git", "archive", release], cwd=ROOT, capture_output=True
    )
    if not archive or archive.returncode:
        pytest.skip(f"commit {release} is not in this checkout's history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)
    return folder
