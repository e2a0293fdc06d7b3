import os
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from licet.model.packages import Origin
from tests.support import samples
from tests.support.bench import COMMIT, cargo, npm, pypi

ZQ = npm("zq@1.0.0")


@pytest.fixture
def store(bench, public):
    """The path of a store that knows one package."""
    public.add_npm("zq@1.0.0", "MIT OR ISC")
    bench.license(ZQ)
    return Path(os.environ["LICET_CACHE_DIR"], "store.sqlite")


def execute(store, statement):
    with closing(sqlite3.connect(store)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_a_warm_run_makes_no_request(bench, public):
    public.add_npm("zq@1.0.0", "ISC")
    public.add_crate("zq-rs@1.0.0", None)
    public.add_wheel("zq-py@1.0", "Zlib")
    packages = (ZQ, cargo("zq-rs@1.0.0"), pypi("zq-py@1.0"))
    bench.licenses(*packages)
    public.requests.clear()
    assert bench.licenses(*packages) == ["ISC (store)", "NOASSERTION (store)", "Zlib (store)"]
    assert public.asked == []


def test_another_source_of_the_same_name_is_not_answered(bench, store):
    assert bench.local(ZQ) == "MIT OR ISC (store)"
    assert bench.local(npm("zq@1.0.0", index="https://npm.example.test")) is None
    assert bench.local(npm("zq@1.0.0", origin=Origin("git", "https://git.example.test/zq", COMMIT))) is None
    assert bench.local(npm("ZQ@1.0.0")) is None
    bench.write({".npmrc": "registry=https://npm.example.test/"})
    assert bench.local(ZQ) is None


def test_a_statement_is_kept_as_it_was_written(store):
    assert execute(store, "SELECT claims FROM statements") == [('[{"license": "MIT OR ISC"}]',)]


@pytest.mark.parametrize(
    "damage",
    [None, "DROP TABLE statements", "UPDATE statements SET claims = '[1]'", "UPDATE statements SET files = '3'"],
)
def test_a_corrupt_store_costs_one_warning(bench, store, damage):
    execute(store, damage) if damage else store.write_bytes(b"junk" * 999)
    assert bench.license(ZQ) == "MIT OR ISC (registry)"
    assert bench.codes == ["store"]
    assert bench.license(ZQ) == "MIT OR ISC (store)"
    assert bench.codes == []


def test_a_store_that_cannot_be_written_costs_one_warning(bench, store):
    bench.set(LICET_CACHE_DIR=store / "below-a-file")
    assert bench.license(ZQ) == "MIT OR ISC (registry)"
    assert bench.codes == ["store"]


def test_a_read_only_store_still_answers(bench, public, store, monkeypatch):
    connect = sqlite3.connect  # permissions would not hold back root
    monkeypatch.setattr(sqlite3, "connect", lambda _, **more: connect(f"{store.as_uri()}?mode=ro", uri=True, **more))
    public.add_npm("new@1.0.0", "ISC")
    assert bench.licenses(ZQ, npm("new@1.0.0")) == ["MIT OR ISC (store)", "ISC (registry)"]
    assert bench.codes == ["store"]


def test_a_store_of_version_1_still_answers(bench, tmp_path):
    bench.set(LICET_CACHE_DIR=tmp_path)
    with closing(sqlite3.connect(tmp_path / "store.sqlite")) as connection:
        connection.executescript(Path(__file__).with_name("store-version-1.sql").read_text())
    answers = bench.licenses(ZQ, npm("zq-text@1.0.0"), offline=True)
    assert (answers, bench.codes) == (["MIT OR ISC (store)", "NOASSERTION (store) -> Zlib"], [])


def test_a_newer_store_is_left_untouched(bench, store):
    execute(store, "PRAGMA user_version = 99")
    before = store.read_bytes()
    assert bench.license(ZQ) == "MIT OR ISC (registry)"
    assert ["newer licet" in diagnostic.message for diagnostic in bench.diagnostics] == [True]
    assert store.read_bytes() == before


def test_a_kill_in_the_middle_of_a_write_loses_nothing(bench, store):
    writer = (
        "import os, sqlite3, sys\n"
        "connection = sqlite3.connect(sys.argv[1])\n"
        "connection.execute('PRAGMA cache_size = 1')\n"
        "connection.execute('UPDATE statements SET claims = zeroblob(1000000)')\n"
        "os._exit(9)"
    )
    subprocess.run([sys.executable, "-c", writer, store])
    assert Path(f"{store}-journal").exists()
    assert bench.local(ZQ) == "MIT OR ISC (store)"
    assert bench.codes == []


def test_parallel_runs_share_a_new_store(project, public):
    for number in range(4):
        labels = [f"zq-{number}-{each}@1.0.0" for each in range(10)]
        project.write(samples.npm(dict.fromkeys(labels), folder=f"{number}/"))
        for label in labels:
            public.add_npm(label, f"MIT OR LicenseRef-{number}")
    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(lambda folder: project.licet("check", folder, env=public.environment()), range(4)))
    assert [(done.returncode, done.stderr) for done in runs] == [(0, "")] * 4
    assert project.check(env=public.environment()).returncode == 0
