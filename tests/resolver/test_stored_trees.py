"""The store spares a later run the import of the library that parses nested expressions."""

import sqlite3
from contextlib import closing

import pytest

from tests.ecosystems.cargo.projects import Shop

NESTED = "(MIT OR Apache-2.0) AND GPL-3.0-only"
SHOP = Shop('[dependencies]\nzq = "1"\n', {"zq": ""})


@pytest.fixture
def check(project, registry, tmp_path):
    """Returns the package's expression, and whether the library was imported."""
    registry.add_crate("zq@1.0.0", NESTED)
    lock = "".join(line for line in SHOP.lock.splitlines(keepends=True) if not line.startswith("checksum"))
    project.write(SHOP.files | {"Cargo.lock": lock})
    env = registry.environment() | {"LICET_CACHE_DIR": str(tmp_path / "store"), "PYTHONPROFILEIMPORTTIME": "1"}

    def run(*flags):
        done = project.check(*flags, offline=False, env=env)
        return done.packages["zq@1.0.0"]["expression"], "license_expression" in done.stderr

    return run


def edit_trees(tmp_path, old, new):
    with closing(sqlite3.connect(tmp_path / "store" / "store.sqlite")) as connection, connection:
        statement = "UPDATE metadata SET value = replace(value, ?, ?) WHERE key LIKE 'syntax%' AND instr(value, ?)"
        assert connection.execute(statement, (old, new, old)).rowcount == 1


def test_a_second_run_needs_no_library(check):
    assert [check(), check()] == [(NESTED, True), (NESTED, False)]


def test_a_damaged_tree_is_parsed_again(check, tmp_path):
    check()
    edit_trees(tmp_path, '"and"', "7")
    assert [check(), check()] == [(NESTED, True), (NESTED, False)]


def test_verify_takes_no_tree_from_the_store(check, tmp_path):
    check()
    edit_trees(tmp_path, '"and"', '"or"')
    assert check("--verify") == (NESTED, True)
