import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from licet.model.packages import Origin
from tests.support.bench import APACHE, package

ZQ = package("conan", "zq@1.0", checksum="abc")


def recipe(body):
    return f"raise SystemExit('never run')\nclass Zq(ConanFile):\n    name = 'zq'\n    {body}\n"


def cache(bench, body, files=None):
    bench.write_home({".conan2/p/zq1/e/conanfile.py": recipe(body)} | (files or {}))
    with closing(sqlite3.connect(bench.home / ".conan2/p/cache.sqlite3")) as database:
        database.executescript(
            """CREATE TABLE recipes AS SELECT 'zq/1.0' reference, 'abc' rrev, 'zq1' path, 1 timestamp;
            CREATE TABLE packages AS SELECT 'zq/1.0' reference, 'abc' rrev, 'd' prev, 'b/zq2' path, 1 timestamp;"""
        )


@pytest.mark.parametrize(
    ("body", "expression"),
    [
        ("license = 'MIT'", "MIT"),
        ("license = ('MIT',\n 'Zlib')", "MIT AND Zlib"),
        ("license = 'MIT'\n    def configure(self): self.license = 'GPL-2.0-only'", "MIT AND GPL-2.0-only"),
        ("license = 'MIT'\n    def package(self): license = read('LICENSE')", "MIT"),
        ("license = 'MIT'\n    def configure(self): self.license = choose()", "NOASSERTION"),
        ("pass", "NOASSERTION"),
    ],
)
def test_the_recipe_is_read_and_not_run(bench, body, expression):
    cache(bench, body)
    assert bench.local(ZQ) == f"{expression} (installed)"


def test_another_version_revision_or_channel_is_another_package(bench):
    cache(bench, "license = 'MIT'")
    others = (ZQ._replace(version="1.1"), ZQ._replace(checksum="def"), ZQ._replace(origin=Origin(name="me/stable")))
    assert [bench.local(other) for other in others] == [None] * 3


def test_only_the_built_packages_files_conclude(bench):
    cache(bench, "license = 'Apache'", {".conan2/p/zq1/e/LICENSE": APACHE})
    assert bench.local(ZQ) == "LicenseRef-vague-Apache (installed)"
    bench.write_home({".conan2/p/b/zq2/p/licenses/terms.txt": APACHE})
    assert bench.local(ZQ) == "LicenseRef-vague-Apache (installed) -> Apache-2.0"


def test_a_damaged_cache_leaves_the_package_unresolved(bench):
    cache(bench, "license = (")
    assert "conanfile.py:4: the recipe is not valid Python" in bench.license(ZQ, offline=True)
    bench.write_home({".conan2/p/cache.sqlite3": "no database"})
    assert bench.local(ZQ) is None


def test_conan_1_keeps_a_folder_for_each_reference(bench):
    files = {
        "export/conanfile.py": recipe("pass"),
        "metadata.json": json.dumps({"recipe": {"revision": "abc"}}),
        "package/5ab8/licenses/LICENSE": APACHE,
    }
    bench.write_home({f".conan/data/zq/1.0/me/stable/{path}": text for path, text in files.items()})
    assert bench.local(ZQ._replace(origin=Origin(name="me/stable"))) == "NOASSERTION (installed) -> Apache-2.0"
    assert bench.local(ZQ) is None


def test_licet_lock_keeps_channels_apart(bench):
    cache(bench, "license = 'MIT'")
    bench.write({"conan.lock": json.dumps({"version": "0.5", "requires": ["zq/1.0#abc", "zq/1.0@me/stable#abc"]})})
    assert bench.project.licet("lock", "--offline").returncode == 2
    shutil.rmtree(bench.home / ".conan2")
    verdicts = [package["verdict"] for package in bench.project.check().report["packages"]]
    assert sorted(verdicts) == ["allowed", "unresolved"]
