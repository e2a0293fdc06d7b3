import json

import pytest

from tests.support.bench import COMMIT, FORK, pypi
from tests.support.registry import core_metadata

SITE = ".venv/lib/python3.12/site-packages"


@pytest.mark.parametrize("site", [SITE, "venv/Lib/site-packages", "__pypackages__/3.12/lib"])
def test_python_environments_in_the_project(bench, site):
    bench.write({f"{site}/Zq.Lib-1.0.dist-info/METADATA": core_metadata("Zq.Lib@1.0", "ISC")})
    assert bench.local(pypi("zq-lib@1.0.0")) == "ISC (installed)"
    assert bench.local(pypi("zq-lib@1.1")) is None


def test_a_description_is_not_a_header(bench):
    bench.write({f"{SITE}/zq-1.0.dist-info/METADATA": core_metadata("zq@1.0", None) + "\nLicense: MIT\n"})
    assert bench.local(pypi("zq@1.0")) == "NOASSERTION (installed)"


def test_the_active_environment_is_not_the_projects_under_pre_commit(bench):
    bench.write_home({f"{SITE}/zq-1.0.dist-info/METADATA": core_metadata("zq@1.0", "ISC")})
    bench.set(VIRTUAL_ENV=bench.home / ".venv")
    assert bench.local(pypi("zq@1.0")) == "ISC (installed)"
    bench.set(PRE_COMMIT=1)
    assert bench.local(pypi("zq@1.0")) is None


def test_a_python_git_package_needs_the_locked_commit(bench):
    folder = f"{SITE}/zq-1.0.dist-info"
    bench.write({f"{folder}/METADATA": core_metadata("zq@1.0", "ISC"), f"{folder}/INSTALLER": "pip"})
    assert bench.local(pypi("zq@1.0", origin=FORK)) is None
    bench.write({f"{folder}/direct_url.json": json.dumps({"url": FORK.url, "vcs_info": {"commit_id": COMMIT}})})
    assert bench.local(pypi("zq@1.0", origin=FORK)) == "ISC (installed)"
    assert bench.local(pypi("zq@1.0")) is None


@pytest.mark.parametrize(
    ("source", "license"),
    [
        ('wheels = [{url = "https://files.example.test/zq-1.0-py3-none-any.whl"}]', "ISC"),
        ('archive = {url = "https://files.example.test/zq-1.0.tar.gz", hashes = {sha256 = "00"}}', None),
    ],
    ids=["an index's file", "an archive"],
)
def test_a_pylock_entry_with_no_index_is_installed_without_a_direct_url(project, source, license):
    lock = f'lock-version = "1.0"\n\n[[packages]]\nname = "zq"\nversion = "1.0"\n{source}\n'
    folder = f"{SITE}/zq-1.0.dist-info"
    project.write({"pylock.toml": lock, f"{folder}/METADATA": core_metadata("zq@1.0", "ISC")})
    project.write({f"{folder}/INSTALLER": "pip"})
    assert project.check().packages["zq@1.0"]["expression"] == license
