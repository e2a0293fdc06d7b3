"""The reference texts that the cache keeps for later runs."""

import os
from pathlib import Path

import pytest

from tests.support.exports import npm_with_texts
from tests.support.license_texts import text_of

NAMES = ["index", "patterns", "spdx"]
# The second makes the matcher turn to its slower source.
TEXTS = [text_of("ISC"), text_of("MIT") + "\n\nYou may not use it in banks.\n"]


@pytest.fixture
def folder():
    return Path(os.environ["LICET_CACHE_DIR"], "references")


@pytest.fixture
def check(project, folder):
    """Checks without stored conclusions. Returns the expressions, and the prepared files that were read."""
    project.write(npm_with_texts({"zq0@1.0.0": None, "zq1@1.0.0": None}))
    project.write({f"node_modules/zq{number}/LICENSE": text for number, text in enumerate(TEXTS)})

    def run(*flags):
        (folder.parent / "store.sqlite").unlink(missing_ok=True)
        done = project.check("--verbose", *flags)
        read = [name for name in NAMES if f"read {folder / name}\n" in done.stderr]
        return [each["expression"] for each in done.packages.values()], read

    return run


EXPRESSIONS = ["ISC", "MIT AND NOASSERTION"]


def test_a_later_run_concludes_the_same_from_the_prepared_files(check):
    assert [check(), check()] == [(EXPRESSIONS, []), (EXPRESSIONS, NAMES)]


@pytest.mark.parametrize(
    "damage",
    [lambda data: data[:-5], lambda data: data.replace(b"ermission", b"ermisison"), lambda data: b"9" + data],
    ids=["cut off", "edited", "of another version"],
)
def test_a_damaged_file_is_made_again(check, folder, damage):
    check()
    for name in NAMES:
        (folder / name).write_bytes(damage((folder / name).read_bytes()))
    assert [check(), check()] == [(EXPRESSIONS, []), (EXPRESSIONS, NAMES)]


def test_verify_reads_no_prepared_file(check):
    check()
    assert check("--verify") == (EXPRESSIONS, [])


def test_a_folder_that_cannot_be_made_costs_only_time(check, folder):
    folder.parent.mkdir()
    folder.write_text("in the way")
    assert check() == (EXPRESSIONS, [])
