import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

MIT = {"zq-a@1.0.0": "MIT"}


def sql(file, script):
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(script)


def rows(file, query):
    with closing(sqlite3.connect(file)) as connection:
        return connection.execute(query).fetchall()


def test_a_database_of_version_1_still_opens(group):
    """Never write the fixture again: it stands for the files that users have."""
    sql(group.db, Path(__file__).with_name("version-1.sql").read_text())

    done = group.report()
    assert done.verdicts == {"billing": "unresolved", "shop": "denied"}
    [denied] = [each for each in done.report["packages"] if each["verdict"] == "denied"]
    assert denied["violations"][0]["rule"] == {"path": "licet.toml", "line": 2}
    assert "package-lock.json:23, dependency via zq-ui@1.0.0" in group.run("report", "--license", "GPL-*").stdout
    assert "Declared as" in group.run("report", "--format", "html").stdout

    done = group.under('outbound = "auto"\nexclude = ["old"]\n[lists]\nnpm = "and"')
    assert done.verdicts == {"billing": "allowed", "shop": "denied"}
    assert {each["name"] for each in done.report["packages"] if each["verdict"] == "denied"} == {"zq-chart", "zq-list"}

    group.add(group.checkout("shop", MIT), "--name", "shop")
    assert group.report().verdicts == {"billing": "unresolved", "shop": "allowed"}


def test_each_expression_is_stored_once_with_its_masks_while_it_is_used(group):
    both = {"zq-a@1.0.0": "MIT AND (ISC OR Zlib)", "zq-b@1.0.0": "mit and (isc or zlib)"}
    group.add(group.checkout("shop", both | {"zq-c@1.0.0": "0BSD"}), group.checkout("billing", both))
    group.run("remove", "shop")

    assert rows(group.db, "SELECT expression, options FROM expressions") == [("MIT AND (ISC OR Zlib)", "3 5")]
    assert rows(group.db, "SELECT name FROM packages") == [("zq-a",), ("zq-b",)]


def test_a_report_needs_only_the_database_and_leaves_it_alone(group):
    group.add(group.checkout("shop", MIT))
    shutil.rmtree(group.root / "shop")
    group.db.chmod(0o444)
    before = group.db.read_bytes()

    assert group.under('deny = ["MIT"]').verdicts == {"shop": "denied"}
    assert "would overwrite the database" in group.run("report", "--output", "group.db").stderr
    assert group.db.read_bytes() == before
    assert sorted(path.name for path in group.root.iterdir()) == ["group.db", "new.toml"]


SPOILED = {
    "newer": (lambda file: sql(file, "PRAGMA user_version = 3"), "version 2, not 3; upgrade licet"),
    "foreign": (lambda file: sql(file, "PRAGMA application_id = 0; PRAGMA journal_mode = WAL"), "not a group database"),
    "text": (lambda file: file.write_text("notes"), "not a group database"),
    "cut off": (lambda file: file.write_bytes(file.read_bytes()[:5000]), "it is damaged"),
}


@pytest.mark.parametrize(("spoil", "complaint"), SPOILED.values(), ids=SPOILED)
def test_a_file_that_licet_cannot_use_is_refused_and_left_untouched(group, spoil, complaint):
    group.add(group.checkout("shop", MIT))
    spoil(group.db)
    before = group.db.read_bytes()

    for done in (group.run("report"), group.run("add", "shop", "--offline")):
        assert (done.returncode, done.stdout) == (2, "")
        assert "group.db: " in done.stderr
        assert complaint in done.stderr
    assert group.db.read_bytes() == before


@pytest.mark.parametrize(
    "damage",
    [
        "DELETE FROM packages",
        "DELETE FROM decisions",
        "UPDATE lockfiles SET details = 7",
        "UPDATE lockfiles SET packages = 7",
    ],
)
def test_missing_or_garbled_rows_are_damage(group, damage):
    group.add(group.checkout("shop", MIT))
    sql(group.db, damage)
    done = group.run("report")
    assert done.returncode == 2
    assert "it is damaged" in done.stderr


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE expressions SET options = '0'",
        "UPDATE expressions SET options = ''",
        "UPDATE expressions SET options = '3 10'",
        "UPDATE expressions SET options = 'zq'",
        "DELETE FROM terms WHERE bit = 0",
    ],
)
def test_masks_that_cannot_be_the_options_are_damage(group, damage):
    group.add(group.checkout("shop", {"zq-a@1.0.0": "MIT AND ISC"}))
    sql(group.db, damage)
    group.project.write({"new.toml": 'allow = ["MIT"]'})
    done = group.run("report", "--policy", "new.toml")
    assert (done.returncode, done.stdout) == (2, "")
    assert "it is damaged" in done.stderr


def test_a_verdict_under_a_policy_rests_on_the_stored_masks(group):
    group.add(group.checkout("shop", {"zq-a@1.0.0": "MIT OR ISC"}))
    assert group.under('allow = ["MIT"]').verdicts == {"shop": "allowed"}
    sql(group.db, "UPDATE expressions SET options = '3'")
    assert group.under('allow = ["MIT"]').verdicts == {"shop": "denied"}


def test_a_missing_database_is_not_made_by_reading(group):
    for done in (group.run("report"), group.run("remove", "shop")):
        assert done.returncode == 2
        assert "there is no group database here" in done.stderr
    assert not group.db.exists()


def test_adds_at_the_same_time_all_arrive(group):
    names = [group.checkout(f"shop-{number}", {f"zq-{number}@1.0.0": "MIT"}) for number in range(4)]
    with ThreadPoolExecutor() as pool:
        runs = pool.map(lambda name: group.project.licet("group", "add", name, "--db", group.db, "--offline"), names)
    assert [done.returncode for done in runs] == [0] * 4
    assert list(group.report().verdicts) == names
