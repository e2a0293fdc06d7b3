import hashlib
import json
import os
import shutil

import pytest

from licet.model.licenses import Conclusion, Evidence, TextMatch
from licet.resolver.snapshot import SnapshotEntry, render
from tests.support import REPOSITORY, samples
from tests.support.bench import APACHE, npm

SNAPSHOT = """\
{
  "version": 1,
  "edition": 2,
  "lockfiles": {
    "api/package-lock.json": {
      "pkg:npm/zq-a@1.0.0": {"declared": [{"license": "ISC"}]},
      "pkg:npm/zq-b@1.0.0": {"declared": [{"license": "Zlib"}]}
    },
    "web/package-lock.json": {
      "pkg:npm/zq-a@1.0.0": {"declared": [{"license": "ISC"}]}
    }
  }
}
"""


@pytest.fixture
def lock(project, public):
    """Runs `licet lock` with an empty store, so that only licet.lock carries anything over."""

    def run(*arguments):
        done = project.licet("lock", *arguments, env=public.environment())
        shutil.rmtree(os.environ["LICET_CACHE_DIR"], ignore_errors=True)
        return done

    return run


@pytest.fixture
def snapshot(project, public):
    """The licet.lock of a repository with two lockfiles."""
    public.add_npm("zq-a@1.0.0", "ISC")
    public.add_npm("zq-b@1.0.0", "Zlib")
    project.commit(
        samples.npm({"zq-b@1.0.0": None, "zq-a@1.0.0": None, "zq-c@1.0.0": "MIT"}, folder="api/")
        | samples.npm({"zq-a@1.0.0": None}, folder="web/")
        | {"licet.lock": SNAPSHOT}
    )
    return project.root / "licet.lock"


def test_it_holds_what_lockfiles_lack_one_package_a_line(lock, snapshot):
    snapshot.unlink()
    assert lock("--check").returncode == 1
    assert not snapshot.exists()
    assert lock().stdout == "licet.lock: 3 packages, 3 changes\n"
    assert snapshot.read_text() == SNAPSHOT


def test_a_check_needs_no_network_and_names_the_line(project, snapshot):
    done = project.check(cwd="api")
    [statement] = done.packages["zq-b@1.0.0"]["licenses"]
    assert done.returncode == 0
    assert (statement["source"], statement["location"]) == ("licet.lock", {"path": "licet.lock", "line": 7})


def test_a_current_file_costs_no_request_however_it_is_formatted(lock, snapshot, public):
    snapshot.write_text(json.dumps(json.loads(SNAPSHOT), indent=4), encoding="utf-16", newline="\r\n")
    before = snapshot.read_bytes()
    assert (lock("--check").returncode, lock().returncode) == (0, 0)
    assert (snapshot.read_bytes(), public.asked) == (before, [])


def test_a_run_on_one_part_keeps_the_other_parts(project, lock, snapshot):
    project.write(samples.npm({"zq-b@1.0.0": None}, folder="web/"))
    stale = lock("--check", "web")
    assert stale.returncode == 1
    assert "unused: pkg:npm/zq-a@1.0.0" in stale.stdout and "missing: pkg:npm/zq-b@1.0.0" in stale.stdout
    shutil.rmtree(project.root / "api")
    assert lock("web").returncode == 0
    assert {name: len(section) for name, section in json.loads(snapshot.read_text())["lockfiles"].items()} == {
        "api/package-lock.json": 2,
        "web/package-lock.json": 1,
    }


def test_a_moved_lockfile_takes_its_entries_along(project, lock, snapshot):
    (project.root / "web").rename(project.root / "www")
    assert lock("--offline").returncode == 0
    assert snapshot.read_text() == SNAPSHOT.replace("web/", "www/")


def test_a_failure_drops_no_entry(project, lock, snapshot, public):
    public.pages.clear()
    project.write(
        samples.npm({"zq-a@1.0.0": None, "zq-new@1.0.0": None}, folder="web/") | {"api/package-lock.json": "{"}
    )
    done = lock("--verify")
    assert done.returncode == 2
    assert "no entry for zq-new@1.0.0" in done.stderr
    assert snapshot.read_text() == SNAPSHOT


def test_verify_corrects_an_edited_entry(lock, snapshot):
    snapshot.write_text(SNAPSHOT.replace("Zlib", "MIT"))
    assert lock("--check", "--verify").returncode == 1
    assert "its registry says Zlib, not MIT" in lock("--verify").stderr
    assert snapshot.read_text() == SNAPSHOT


def test_an_entry_speaks_only_for_its_own_source(project, snapshot):
    lockfile = project.root / "web/package-lock.json"
    document = json.loads(lockfile.read_text())
    document["packages"]["node_modules/zq-a"]["resolved"] = "https://npm.example.test/zq-a/-/zq-a-1.0.0.tgz"
    lockfile.write_text(json.dumps(document))
    assert project.check("web").packages["zq-a@1.0.0"]["verdict"] == "unresolved"


def test_a_base_commit_is_served_by_its_own_snapshot(project, snapshot):
    project.commit({"licet.lock": SNAPSHOT.replace("Zlib", "GPL-3.0-only")})
    changed = project.check("api", "--base", "HEAD~1").packages["zq-b@1.0.0"]
    assert (changed["change"], changed["blocking"]) == ("relicensed", True)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (SNAPSHOT[:99], "cut off"),
        (SNAPSHOT.replace('"version": 1', '"version": 2'), "upgrade licet"),
        (SNAPSHOT.replace('{"license": "Zlib"}', "7"), "licet.lock:7"),
    ],
    ids=["cut", "newer", "entry"],
)
def test_an_unreadable_snapshot_is_an_error_and_is_not_overwritten(project, lock, snapshot, text, said):
    snapshot.write_text(text)
    for done in (project.check(), lock()):
        assert done.returncode == 2
        assert said in done.stderr
    assert snapshot.read_text() == text


def test_conclusions_are_kept_so_that_offline_verdicts_equal_online_ones(project, lock, public):
    stated = {"zq-none@1.0.0": None, "zq-vague@1.0.0": "Apache", "zq-file@1.0.0": "SEE LICENSE IN LICENSE"}
    for label, license in stated.items():
        public.add_npm(label, license, {"LICENSE": APACHE})
    project.write(samples.npm(stated) | samples.policy(allow=["Apache-2.0"]))
    assert lock().returncode == 0
    assert {package["expression"] for package in project.check().packages.values()} == {"Apache-2.0"}
    assert lock("--check").returncode == 0


@pytest.mark.parametrize(("threshold", "expected"), [(0.8, "Apache-2.0"), (0.9, "Apache-2.0"), (0.95, "NOASSERTION")])
def test_a_kept_conclusion_stands_under_the_thresholds_that_it_meets(bench, threshold, expected):
    match = TextMatch("LICENSE", "0" * 64, "Apache-2.0", Evidence(0.9, 0, 99), 1)
    entry = SnapshotEntry((), 0.85, Conclusion("Apache-2.0", "registry", (match,)))
    bench.write({"licet.lock": render({"package-lock.json": {"pkg:npm/zq@1.0.0": entry.encode()}})})
    [found] = bench.resolve(npm("zq@1.0.0"), offline=True, threshold=threshold)
    assert (found.concluded.expression if found.concluded else "NOASSERTION") == expected


def test_the_policy_decides_what_is_looked_up(project, lock, public):
    public.add_npm("zq-pinned@1.0.0", "MIT", {"TERMS": "text"})
    digest = hashlib.sha256(b"text").hexdigest()
    clarify = '[[clarifications]]\npackage = "pkg:npm/{}"\nlicense = "ISC"\n'
    tables = clarify.format("zq-known") + clarify.format("zq-pinned") + f'file = "TERMS"\nsha256 = "{digest}"\n'
    project.write(samples.policy(tables, ignore=["pkg:npm/@acme/*"]))
    project.write(samples.npm({"@acme/own@1.0.0": None, "zq-known@1.0.0": None, "zq-pinned@1.0.0": "MIT"}))
    assert lock().returncode == 0
    assert all("zq-pinned" in path for path in public.asked)
    assert digest in (project.root / "licet.lock").read_text()
    assert lock("--check").returncode == 0


def test_the_example_is_served_by_its_snapshot(project):
    shutil.copytree(REPOSITORY / "examples/webshop", project.root / "examples/webshop")
    done = project.check("examples/webshop")
    assert (done.returncode, done.report["verdict"]) == (0, "review")
    assert {package["ecosystem"] for package in done.packages.values()} == {"npm", "cargo", "pypi"}
    assert project.check("examples/webshop", "--policy", "examples/webshop/strict.toml").returncode == 1
    assert project.licet("lock", "--check").returncode == 0
