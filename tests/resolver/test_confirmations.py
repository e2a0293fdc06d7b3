"""`--verify` with a warm store, and with what no registry can confirm."""

import base64
import hashlib
import json
import os
import sqlite3
from contextlib import closing

import pytest

from licet.model.packages import Artifact, Origin
from tests.support import samples
from tests.support.bench import APACHE, cargo, node_module, npm, package, pypi
from tests.support.registry import Reply, npm_manifest, tarball, zipped

TARBALL = "/npm/zq/-/zq-1.0.0.tgz"
WHEEL = "zq-1.0-py3-none-any.whl"


def integrity(data, algorithm="sha512"):
    return f"{algorithm}-{base64.b64encode(hashlib.new(algorithm, data).digest()).decode()}"


def asks(bench, public, package, **options):
    """Whether `--verify` makes a request for a package."""
    public.requests.clear()
    bench.resolve(package, verify=True, **options)
    return bool(public.requests)


@pytest.fixture
def locked(public):
    """A package of each ecosystem, as its lockfile pins it."""
    public.add_npm("zq@1.0.0", "ISC", {"LICENSE": APACHE})
    public.add_wheel("zq@1.0", "ISC")
    wheel = Artifact(f"{public.url}/files/{WHEEL}", hashlib.sha256(public.pages[f"/files/{WHEEL}"]).hexdigest())
    return {
        "npm": npm("zq@1.0.0", "ISC", checksum=integrity(public.pages[TARBALL])),
        "cargo": cargo("zq-rs@1.0.0", checksum=public.add_crate("zq-rs@1.0.0", "ISC")),
        "pypi": pypi("zq@1.0", artifacts=(wheel,)),
    }


@pytest.mark.parametrize("ecosystem", ["npm", "cargo", "pypi"])
@pytest.mark.parametrize("deep", [False, True])
def test_what_a_registry_has_confirmed_is_not_asked_again(bench, public, locked, ecosystem, deep):
    assert asks(bench, public, locked[ecosystem], deep=deep)
    assert not asks(bench, public, locked[ecosystem], deep=deep)
    assert "not-verified" not in bench.codes


def test_files_that_were_not_fetched_are_asked_for(bench, public, locked):
    assert [asks(bench, public, locked["npm"], deep=deep) for deep in (False, True, False)] == [True, True, False]


@pytest.mark.parametrize(("ecosystem", "asks_again"), [("cargo", False), ("pypi", True)])
def test_a_plain_run_counts_only_where_it_makes_the_same_checks(bench, public, locked, ecosystem, asks_again):
    bench.resolve(locked[ecosystem])
    assert asks(bench, public, locked[ecosystem]) == asks_again


def test_another_checksum_address_or_artifact_is_asked_about_each_time(bench, public, locked):
    [wheel] = locked["pypi"].artifacts
    edits = [
        locked["npm"]._replace(checksum=integrity(b"other")),
        locked["npm"]._replace(artifacts=(Artifact("", integrity(b"other")),)),
        locked["npm"]._replace(origin=Origin(url=f"{public.url}/other/")),
        locked["cargo"]._replace(checksum="0" * 64),
        locked["pypi"]._replace(artifacts=(wheel._replace(checksum="0" * 64),)),
        locked["pypi"]._replace(artifacts=(wheel, Artifact(f"{public.url}/files/other-1.0.tar.gz"))),
    ]
    for each in locked.values():
        bench.resolve(each, verify=True)
    for edited in edits * 2:
        assert asks(bench, public, edited)
        [found] = bench.resolve(edited, verify=True)
        assert found.unverified


def test_the_stored_answer_overrules_an_edited_statement_and_edited_files(bench, public):
    public.add_npm("zq@1.0.0", "GPL-3.0-only")
    public.add_npm("text@1.0.0", None, {"LICENSE": APACHE})
    bench.resolve(npm("zq@1.0.0"), npm("text@1.0.0"), verify=True)
    public.requests.clear()
    bench.write(node_module("text@1.0.0", None) | {"node_modules/text/LICENSE": "SPDX-License-Identifier: MIT"})
    found = bench.licenses(npm("zq@1.0.0", "MIT"), npm("text@1.0.0"), verify=True)
    assert found == ["GPL-3.0-only (store)", "NOASSERTION (store) -> Apache-2.0"]
    assert (bench.codes, public.asked) == (["verify-mismatch"] * 2, [])


def test_files_that_the_lockfile_pointed_at_are_not_taken_for_the_registrys_choice(bench, public):
    public.add_npm("zq@1.0.0", None, {"decoy.txt": APACHE})
    assert bench.license(npm("zq@1.0.0", "SEE LICENSE IN decoy.txt")).endswith("-> Apache-2.0")
    assert bench.license(npm("zq@1.0.0"), verify=True) == "NOASSERTION (registry)"


def test_a_checksum_that_could_not_be_compared_is_not_confirmed(bench, public, locked):
    public.pages[TARBALL] = Reply(404)
    bench.resolve(locked["npm"]._replace(declared=None))
    [found] = bench.resolve(locked["npm"], verify=True)
    assert "status 404" in found.unverified.reason


def test_a_bundled_package_is_asked_about_when_its_carriers_checksum_changes(bench, public):
    public.add_npm("zq@1.0.0", "ISC", node_module("inner@1.0.0", "ISC"))
    carrier = npm("zq@1.0.0", checksum=integrity(public.pages[TARBALL]))
    inner = npm("inner@1.0.0", "ISC", origin=Origin("bundled"), installed_at=("node_modules/zq/node_modules/inner",))
    bench.resolve(carrier, inner, verify=True)
    assert bench.licenses(carrier, inner, verify=True) == ["ISC (store)"] * 2
    _, found = bench.resolve(carrier._replace(checksum=integrity(b"other")), inner, verify=True)
    assert found.unverified


def test_a_proxy_that_is_a_folder_confirms_nothing_for_later(bench):
    module = package("golang", "code.example.test/zq@v1.0.0")
    bench.set(GOPROXY=(bench.root / "proxy").as_uri())
    for license in ("MIT", "ISC"):
        files = {"code.example.test/zq@v1.0.0/LICENSE": f"SPDX-License-Identifier: {license}"}
        bench.write({"proxy/code.example.test/zq/@v/v1.0.0.zip": zipped(files)})
        assert bench.license(module, verify=True).endswith(f"-> {license}")


@pytest.mark.parametrize("change", ["DROP TABLE metadata", """UPDATE statements SET claims = '[{"license": "MIT"}]'"""])
def test_a_row_that_an_earlier_release_wrote_is_asked_about(bench, public, locked, change):
    bench.resolve(locked["npm"], verify=True)
    with closing(sqlite3.connect(os.path.join(os.environ["LICET_CACHE_DIR"], "store.sqlite"))) as store, store:
        store.execute(change)
    assert bench.license(locked["npm"], verify=True) == "ISC (registry)"


@pytest.mark.parametrize("variable", ["LICET_CACHE_DIR", "LICET_VERIFY_AFRESH"])
def test_a_store_that_the_repository_may_have_written_confirms_nothing(bench, public, variable):
    bench.set(**{variable: bench.root / ".cache"})
    public.add_npm("zq@1.0.0", None, {"LICENSE": APACHE})
    bench.resolve(npm("zq@1.0.0"), verify=True)
    with closing(sqlite3.connect(os.path.join(os.environ["LICET_CACHE_DIR"], "store.sqlite"))) as store, store:
        store.execute("UPDATE conclusions SET conclusion = replace(conclusion, 'Apache-2.0', 'MIT')")
    assert bench.license(npm("zq@1.0.0"), verify=True) == "NOASSERTION (registry) -> Apache-2.0"


def test_lock_verify_asks_whatever_the_store_has(project, public):
    public.add_npm("zq@1.0.0", "ISC")
    project.write(samples.npm({"zq@1.0.0": None}))
    for command in ("check", "check", "lock"):
        assert project.licet(command, "--verify", env=public.environment()).returncode == 0
    assert public.asked == ["/npm/zq/1.0.0"] * 2


@pytest.mark.parametrize("content", [None, "version https://lfs.example.test/spec/v1\n", tarball({"a/b.js": ""})])
def test_an_archive_in_the_repository_that_cannot_be_read_is_unverified(bench, content):
    archived = npm("zq@1.0.0", "MIT", origin=Origin("file", "zq.tgz"))
    if content:
        bench.write({"zq.tgz": content})
    assert bench.resolve(archived)[0].unverified is None
    assert bench.resolve(archived, verify=True)[0].unverified
    bench.write({"zq.tgz": tarball({"package/package.json": json.dumps(npm_manifest("zq@1.0.0", "MIT"))})})
    assert bench.resolve(archived, verify=True)[0].unverified is None


PNPM = """lockfileVersion: '9.0'
importers:
  .:
    dependencies:
      zq:
        specifier: 1.0.0
        version: 1.0.0
packages:
  zq@1.0.0:
    resolution: {{integrity: {integrity}}}
{field}snapshots:
  zq@1.0.0: {{}}
"""


@pytest.mark.parametrize(("inside", "code"), [(node_module("inner@1.0.0", "ISC"), 2), ({}, 0)])
def test_verify_notices_a_deleted_bundled_dependencies_field(project, public, inside, code):
    public.add_npm("zq@1.0.0", "ISC", inside, bundleDependencies=["inner"])

    def check(field, *flags):
        project.write({"pnpm-lock.yaml": PNPM.format(integrity=integrity(public.pages[TARBALL]), field=field)})
        return project.licet("check", *flags, env=public.environment())

    assert check("    bundledDependencies:\n      - inner\n", "--verify").returncode == 0
    assert check("").returncode == 0
    done = check("", "--verify")
    assert ("it bundles 'inner', which its entry in the lockfile does not say" in done.stdout + done.stderr) == bool(
        code
    )
    project.write({"licet.toml": 'allow = ["ISC"]\nunlisted = "deny"\nunverified = "fail"\n'})
    assert check("", "--verify").returncode == code


@pytest.mark.parametrize(("ecosystem", "is_checked"), [("composer", True), ("cocoapods", False)])
def test_a_bare_sha1_is_the_archives_except_in_cocoapods(bench, registry, ecosystem, is_checked):
    bench.set(LICET_TRUSTED_HOSTS=registry.host)
    registry.pages["/zq.zip"] = zipped({"zq/LICENSE": APACHE})
    archived = package(ecosystem, "zq@1.0", origin=Origin("archive", f"{registry.url}/zq.zip"), checksum="0" * 40)
    assert ("does not have the locked checksum" in bench.license(archived)) == is_checked
    right = hashlib.sha1(registry.pages["/zq.zip"]).hexdigest()
    assert bench.license(archived._replace(checksum=right)).endswith("-> Apache-2.0")


def test_licet_lock_holds_no_whole_text(project, public):
    bundled = {"LICENSE": APACHE + "Some further words on it. " * 100, "lib/inner/LICENSE": "Other terms. " * 200}
    public.add_npm("zq@1.0.0", None, bundled)
    public.add_wheel("zq@1.0", ["License: " + APACHE.strip().replace("\n", "\n        ")])
    poetry = '[[package]]\nname = "zq"\nversion = "1.0"\n\n[metadata]\nlock-version = "2.0"\n'
    project.write(samples.npm({"zq@1.0.0": None}) | {"poetry.lock": poetry})
    assert project.licet("lock", env=public.environment()).returncode == 0
    text = (project.root / "licet.lock").read_text()
    assert text.count("pkg:") == 2
    assert len(text) < 2500
