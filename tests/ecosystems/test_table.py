"""An ecosystem takes one folder and one row. licet runs here from a copy of its package with only those two added."""

import os
import shutil
from pathlib import Path

import pytest

import licet
from tests.support import GUARD

PROJECT = {"zq.lock": "web 1.0\n", "zq.txt": "web\n", "zq_packages/web/licenses": "MIT\n"}


@pytest.fixture(scope="module")
def with_zq(tmp_path_factory):
    """The environment in which `python -m licet` has the made-up ecosystem."""
    folder = tmp_path_factory.mktemp("with-zq")
    shutil.copytree(Path(licet.__file__).parent, folder / "licet")
    ecosystems = folder / "licet" / "ecosystems"

    (ecosystems / "zq").mkdir()
    shutil.copy(Path(__file__).with_name("made_up_ecosystem.py"), ecosystems / "zq" / "__init__.py")

    table = ecosystems / "__init__.py"
    before, rows, after = table.read_text(encoding="utf-8").partition("_ROWS = (\n")
    assert rows
    table.write_text(f"{before}from licet.ecosystems import zq\n{rows}    zq.ECOSYSTEM,\n{after}", encoding="utf-8")
    return {"PYTHONPATH": os.pathsep.join([str(folder), str(GUARD)])}


def unchecked(result):
    """The message for each file that the report calls unchecked."""
    notices = [diagnostic for diagnostic in result.report["diagnostics"] if diagnostic["code"] == "no-lockfile"]
    return {notice["location"]["path"]: notice["message"] for notice in notices}


def test_the_lockfile_is_found_and_read_and_its_packages_are_looked_up(project, with_zq):
    project.write(PROJECT | {"zq_packages/web/zq.lock": "installed 1.0\n"})
    result = project.check(env=with_zq)
    [package] = result.report["packages"]
    assert (package["purl"], package["expression"], package["verdict"]) == ("pkg:zq/web@1.0", "MIT", "allowed")
    assert package["licenses"][0]["source"] == "installed"
    assert unchecked(result) == {}
    assert result.returncode == 0


def test_a_manifest_is_unchecked_only_without_its_lockfile(project, with_zq):
    project.write(PROJECT | {"tool/zq.txt": "web\n"})
    [(path, message)] = unchecked(project.check(env=with_zq)).items()
    assert path == "tool/zq.txt"
    assert message.endswith("run `zq lock`")


def test_a_file_that_licet_could_not_read_before_is_no_longer_called_unchecked(project, with_zq):
    project.write({"Gopkg.lock": "web 1.0\n", "zq_packages/web/licenses": "MIT\n", "other/gradle.lockfile": "empty=\n"})
    assert list(unchecked(project.check())) == ["Gopkg.lock"]
    result = project.check(env=with_zq)
    assert list(result.packages) == ["web@1.0"]
    assert unchecked(result) == {}


def test_the_policys_lists_accept_its_name(project, with_zq):
    project.write(PROJECT | {"zq_packages/web/licenses": "MIT\nISC\n"})
    assert project.check(env=with_zq).packages["web@1.0"]["expression"] == "MIT AND ISC"
    project.write({"licet.toml": 'allow = ["MIT"]\n[lists]\nzq = "or"\n'})
    package = project.check(env=with_zq).packages["web@1.0"]
    assert (package["expression"], package["verdict"]) == ("MIT OR ISC", "allowed")
    without_the_row = project.licet("check", "--offline")
    assert without_the_row.returncode == 2
    assert "licet.toml:3" in without_the_row.stderr


def test_its_registry_is_asked_for_what_is_not_installed(project, with_zq, registry):
    registry.pages["/web/1.0/licenses"] = "ISC\n"
    project.write({"zq.lock": "web 1.0\n"})
    package = project.check(offline=False, env=with_zq | {"LICET_ZQ_REGISTRY": registry.url}).packages["web@1.0"]
    assert (package["expression"], package["licenses"][0]["source"]) == ("ISC", "registry")
    assert registry.asked == ["/web/1.0/licenses"]
