"""A lockfile's wheels and sdists must be those of the release that it names."""

import hashlib
import random
import re
import shutil
import subprocess
import sys
from importlib.metadata import distributions

import pytest

from licet.model.packages import Artifact, Origin
from tests.support import tool
from tests.support.bench import pypi
from tests.support.real_installs import run
from tests.support.registry import Reply, wheel

GOOD = "zq_lib-1.0-py3-none-any.whl"
POLICY = 'allow = ["MIT"]\nunlisted = "deny"\n'


def sha256(data):
    return f"sha256:{hashlib.sha256(data).hexdigest()}"


def listed(registry, name):
    return Artifact(f"{registry.url}/files/{name}", sha256(registry.pages[f"/files/{name}"]))


@pytest.fixture
def index(registry):
    for label, license in {"zq-lib@1.0": "MIT", "zq-lib@2.0": "GPL-3.0-only", "zq-copy@1.0": "GPL-3.0-only"}.items():
        registry.add_wheel(label, license)
    return registry


def lockfiles(index, file):
    """The package zq-lib 1.0 with this one file, in each format."""
    name = file.address.rpartition("/")[2]
    head = 'name = "zq-lib"\nversion = "1.0"\n'
    by_name = f'[[package]]\n{head}files = [\n    {{file = "{name}", hash = "{file.checksum}"}},\n]\n'
    return {
        "uv.lock": f'version = 1\n[[package]]\n{head}source = {{ registry = "{index.url}/simple" }}\n'
        f'wheels = [\n    {{ url = "{file.address}", hash = "{file.checksum}" }},\n]\n',
        "pylock.toml": f'lock-version = "1.0"\n[[packages]]\n{head}index = "{index.url}/simple"\n'
        f'wheels = [{{ url = "{file.address}", hashes = {{ sha256 = "{file.checksum[7:]}" }} }}]\n',
        "poetry.lock": f'{by_name}[metadata]\nlock-version = "2.1"\n',
        "pdm.lock": f'{by_name}[metadata]\nlock_version = "4.5.0"\n',
    }


@pytest.mark.parametrize("name", ["uv.lock", "pylock.toml", "poetry.lock", "pdm.lock"])
def test_a_file_that_is_not_the_releases_does_not_pass(project, index, name):
    good = listed(index, GOOD)
    strangers = [
        listed(index, "zq_copy-1.0-py3-none-any.whl"),
        listed(index, "zq_lib-2.0-py3-none-any.whl"),
        good._replace(checksum=sha256(b"other")),
    ]
    if name in ("uv.lock", "pylock.toml"):
        strangers.append(good._replace(address=f"https://other.example.test/{GOOD}"))
    project.commit({"licet.toml": POLICY + 'unverified = "fail"', name: lockfiles(index, good)[name]})
    assert project.check("--verify", offline=False, env=index.environment()).returncode == 0
    for stranger in strangers:
        project.write({name: lockfiles(index, stranger)[name]})
        done = project.check("--verify", "--base", "HEAD", offline=False, env=index.environment())
        assert (done.returncode, done.packages["zq-lib@1.0"]["verdict"]) == (2, "unresolved"), stranger


def test_the_json_of_a_release_that_lists_the_locked_hashes_is_enough(bench, public):
    public.add_wheel("zq-lib@1.0", "MIT")
    file = listed(public, GOOD)
    urls = [{"filename": GOOD, "url": file.address, "digests": {"sha256": file.checksum[7:]}}]
    public.pages["/pypi/zq-lib/1.0/json"]["urls"] = urls
    assert bench.license(pypi("zq-lib@1.0", artifacts=(file,)), verify=True) == "MIT (registry)"
    assert public.asked == ["/pypi/zq-lib/1.0/json"]


def test_a_mirror_has_the_locked_files_at_other_addresses(bench, public):
    public.add_wheel("zq-lib@1.0", "MIT")
    file = listed(public, GOOD)._replace(address=f"https://files.example.test/{GOOD}")
    assert "no hash to compare" in bench.license(
        pypi("zq-lib@1.0", artifacts=(file._replace(checksum=None),)), verify=True
    )
    assert bench.license(pypi("zq-lib@1.0", artifacts=(file,)), verify=True) == "MIT (registry)"


def test_a_file_that_was_deleted_from_the_index_does_no_harm(bench, public):
    public.add_wheel("zq-lib@1.0", "MIT")
    files = (listed(public, GOOD)._replace(address=GOOD), Artifact("zq_lib-1.0.tar.gz", sha256(b"gone")))
    assert bench.license(pypi("zq-lib@1.0", artifacts=files), verify=True) == "MIT (registry)"


def test_only_verify_confirms_the_locked_files(bench, public):
    public.add_wheel("zq-lib@1.0", "MIT")
    files = (Artifact(f"https://other.example.test/{GOOD}", sha256(b"other")), Artifact("zq_copy-1.0.tar.gz"))
    package = pypi("zq-lib@1.0", artifacts=files)
    assert bench.license(package) == "MIT (registry)"
    bench.resolve(package, verify=True)
    assert "has another hash in the index" in bench.diagnostics[0].message


def test_a_download_must_have_its_hash(bench, public):
    public.add_file("zq-lib", GOOD, wheel("zq-lib@1.0", "MIT"))
    public.pages[f"/files/{GOOD}"] = wheel("zq-lib@1.0", "ISC")
    assert "does not have the locked checksum" in bench.license(pypi("zq-lib@1.0"))


def test_license_files_come_from_a_locked_wheel_that_is_not_yanked(bench, public):
    names = {kind: f"zq_lib-1.0-{tag}.whl" for kind, tag in [("unlocked", "py3-none-any"), ("yanked", "py2-none-any")]}
    names["locked"] = "zq_lib-1.0-cp312-abi3-win_amd64.whl"
    for kind, name in names.items():
        public.add_file("zq-lib", name, wheel("zq-lib@1.0", "MIT", {"LICENSE": kind}))
    page = public.pages["/simple/zq-lib"]
    public.pages["/simple/zq-lib"] = page.replace(f">{names['yanked']}", f" data-yanked>{names['yanked']}")
    artifacts = (listed(public, names["yanked"]), listed(public, names["locked"]))
    assert bench.files(pypi("zq-lib@1.0", artifacts=artifacts)) == {"LICENSE": "locked"}


def test_the_further_files_of_an_entry_without_an_index(bench, index):
    bench.set(LICET_TRUSTED_HOSTS=index.host)
    first = listed(index, GOOD)

    def license(other):
        return bench.license(
            pypi("zq-lib@1.0", origin=Origin("archive", first.address), artifacts=(first, other)), verify=True
        )

    assert "another license" in license(listed(index, "zq_lib-2.0-py3-none-any.whl"))
    assert "another host" in license(Artifact(f"https://other.example.test/{GOOD}"))
    assert license(Artifact(f"{index.url}/files/zq_lib-1.0.tar.gz")) == "MIT (registry)"


@pytest.mark.parametrize(("status", "login", "moves_on"), [(403, "", True), (403, "a:b@", False), (401, "", False)])
def test_only_a_403_without_credentials_moves_on_to_the_next_index(bench, public, serve, status, login, moves_on):
    public.add_wheel("zq-lib@1.0", "MIT")
    extra = serve()
    extra.pages["/simple/zq-lib"] = Reply(status)
    bench.set(PIP_EXTRA_INDEX_URL=f"http://{login}{extra.host}/simple")
    assert (bench.license(pypi("zq-lib@1.0"), lockfile="pylock.toml") == "MIT (registry)") is moves_on


def edited(rng, lock, index, elsewhere):
    """The lockfile with some of zq-lib's name, version, address and hash taken from a package that is denied."""
    good = listed(index, GOOD)
    name = rng.choice(["zq_copy-1.0-py3-none-any.whl", "zq_lib-2.0-py3-none-any.whl", GOOD])
    bad = listed(elsewhere if name == GOOD else index, name)
    edits = [
        (0.8, re.escape(good.address), bad.address),
        (0.7, good.checksum, bad.checksum),
        (0.4, f', hash = "{good.checksum}"', ""),
        (0.2, '"zq-lib"', '"zq-copy"'),
        (0.2, 'version = "1.0"', 'version = "2.0"'),
    ]
    for chance, old, new in edits:
        if rng.random() < chance:
            lock = re.sub(old, new, lock)
    return lock


def test_no_denied_package_that_uv_installs_is_allowed(project, index, serve):
    elsewhere = serve()
    elsewhere.add_wheel("zq-lib@1.0", "GPL-3.0-only")
    manifest = '[project]\nname = "shop"\nversion = "1"\ndependencies = ["zq-lib==1.0"]\n'
    project.write({"pyproject.toml": f'{manifest}[[tool.uv.index]]\nurl = "{index.url}/simple"\ndefault = true\n'})
    run(project, tool("uv"), "lock", "--python", sys.executable)
    project.commit({"licet.toml": POLICY})
    lock = (project.root / "uv.lock").read_text()

    rng = random.Random(15)
    environment = project.home / "environment"  # where licet does not look
    variables = project.environment({"UV_PROJECT_ENVIRONMENT": str(environment), "UV_NO_CACHE": "1"})
    caught = 0
    for _ in range(16):
        text = edited(rng, lock, index, elsewhere)
        project.write({"uv.lock": text})
        shutil.rmtree(environment, ignore_errors=True)
        command = [tool("uv"), "sync", "--frozen", "--python", sys.executable]
        subprocess.run(command, cwd=project.root, env=variables, capture_output=True, timeout=120)
        installed = distributions(path=[str(site) for site in environment.glob("**/site-packages")])
        if any(each.metadata["License-Expression"] != "MIT" for each in installed):
            done = project.check("--verify", "--base", "HEAD", offline=False, env=index.environment())
            assert done.returncode != 0, text
            assert "allowed" not in {package["verdict"] for package in done.packages.values()}, text
            caught += 1
    assert caught >= 3
