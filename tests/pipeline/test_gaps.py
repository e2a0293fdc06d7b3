"""What was not checked, not confirmed or not looked up is said, and is neither a pass nor a false alarm."""

import json

import pytest

from licet.ecosystems.common.public_hosts import download_server
from tests.support.samples import npm, policy

GPL = "GPL-3.0-only"
ONE = npm({"a@1.0.0": "MIT"})


def edited(files, **fields):
    lock = json.loads(files["package-lock.json"])
    lock["packages"]["node_modules/a"] |= fields
    return files | {"package-lock.json": json.dumps(lock, indent=2)}


def last_line(project, *words):
    return project.licet("check", "--offline", *words).stdout.splitlines()[-1]


@pytest.mark.parametrize("name", ["environment.yml", "pubspec.yaml", "mix.exs", "deno.lock", "Gemfile"])
def test_an_unchecked_file_is_counted_and_fails_on_request(project, name):
    done = project.write(ONE | {f"svc/{name}": "dependencies: zq\n"}).check()
    assert (done.returncode, done.report["unchecked"]) == (0, [f"svc/{name}"])
    assert last_line(project).endswith("; 1 file not checked in full")
    assert project.write(policy(allow=["MIT"], unchecked="fail")).check().returncode == 2
    assert project.write(policy(allow=["MIT"], unchecked="fail", exclude=["svc"])).check().returncode == 0


def test_fixtures_are_dev_under_the_built_in_policy_only_below_the_named_path(project):
    project.write(ONE | npm({"b@1.0.0": GPL}, folder="tests/app/") | {"tests/bad/package-lock.json": "not json"})
    done = project.check()
    assert (done.returncode, done.packages["b@1.0.0"]["scope"]) == (0, "dev")
    assert 'add "tests" to `exclude`' in done.stderr
    assert project.check("tests/app").returncode == 1
    done = project.write(policy(allow=["MIT"])).check()
    assert (done.returncode, done.packages["b@1.0.0"]["verdict"], "`exclude`" in done.stderr) == (2, "denied", True)


def test_a_policy_that_denies_nothing_does_not_say_all_allowed(project):
    project.write(npm({"a@1.0.0": "AGPL-3.0-only"}) | policy(exclude=["docs"]))
    assert last_line(project).endswith("checked only for having a known license, because the policy denies none")


def test_a_vague_own_license_is_named(project):
    done = project.write(npm({"a@1.0.0": GPL}, own_license="AGPL")).check()
    assert [each["location"]["path"] for each in done.report["diagnostics"] if "AGPL" in each["message"]] == [
        "package.json"
    ]


@pytest.mark.parametrize(
    ("before", "after", "change"),
    [
        ({"integrity": "sha512-AAAA"}, {"integrity": "sha512-BB/B"}, "updated"),
        ({"integrity": "sha1-AAAA"}, {"integrity": "sha512-BBBB"}, "updated"),
        ({}, {"resolved": "https://npm.example.test/a/-/a-1.0.0.tgz"}, "updated"),
        ({}, {"resolved": download_server("npm") + "a/-/a-1.0.0.tgz"}, "unchanged"),
    ],
    ids=["checksum", "algorithm", "mirror", "public"],
)
def test_a_changed_checksum_or_address_is_a_change(project, before, after, change):
    project.commit(edited(ONE, **before))
    assert project.write(edited(ONE, **after)).check("--base", "HEAD").packages["a@1.0.0"]["change"] == change


@pytest.mark.parametrize(("setting", "verdict", "code"), [("review", "review", 0), ("fail", "unresolved", 2)])
def test_only_a_changed_package_must_be_confirmed(project, setting, verdict, code):
    project.commit(ONE | policy(allow=["MIT"], unverified=setting))
    done = project.write(npm({"a@1.0.0": "MIT", "b@1.0.0": "MIT"})).check("--base", "HEAD", "--verify")
    assert (done.returncode, [each["verdict"] for each in done.packages.values()]) == (code, ["allowed", verdict])


def test_what_was_never_looked_up_is_no_finding_but_sarif_looks_it_up(project, registry):
    registry.add_npm("a@1.0.0", "MIT")
    registry.add_npm("b@1.0.0", GPL)
    project.commit(npm({"a@1.0.0": None, "b@1.0.0": None}))
    done = project.check("--base", "HEAD", offline=False, env=registry.environment())
    assert {(each["verdict"], each["preexisting"]) for each in done.packages.values()} == {("skipped", False)}
    assert registry.asked == []
    done = project.licet("check", "--base", "HEAD", "--format", "sarif", env=registry.environment())
    [alert] = json.loads(done.stdout)["runs"][0]["results"]
    assert (done.returncode, alert["properties"]["purl"]) == (0, "pkg:npm/b@1.0.0")


def test_unknown_terms_are_preexisting_only_if_both_texts_were_read(project):
    stated = "SEE LICENSE IN TERMS"
    project.commit(npm({"a@1.0.0": stated}))
    assert project.check("--base", "HEAD").returncode == 0
    done = project.write(npm({"a@2.0.0": stated})).check("--base", "HEAD")
    assert (done.returncode, done.packages["a@2.0.0"]["change"]) == (1, "updated")


def test_a_wider_ships_makes_its_packages_new(project):
    project.commit(npm({"a@1.0.0": GPL}, dev=["a"]) | policy(allow=["MIT"]))
    assert project.check("--base", "HEAD").returncode == 0
    project.write(policy('[ships]\nalso = ["pkg:npm/a"]', allow=["MIT"]))
    assert project.check("--base", "HEAD").returncode == 1


def test_an_unreadable_licet_lock_is_in_the_report(project):
    done = project.write(npm({"a@1.0.0": None}) | {"licet.lock": "{"}).check()
    assert (done.returncode, [each["location"]["path"] for each in done.report["diagnostics"]]) == (2, ["licet.lock"])


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ('platforms = ["linux"]', "unknown platform 'linux'"),
        ("platforms = []", "at least one"),
        ("python = 3.10", "in quotes"),
        ('features = "some"', '"default"'),
        ('dev-member = ["a"]', "dev-members"),
    ],
)
def test_a_mistake_in_ships_names_its_line(project, line, complaint):
    done = project.write(ONE | policy(f"[ships]\n{line}\n")).check()
    assert (done.returncode, "licet.toml:2" in done.stderr, complaint in done.stderr) == (2, True, True), done.stderr


def test_a_lockfile_outside_a_sparse_checkout_is_unchecked_and_a_deleted_one_is_not(project):
    project.commit(npm({"a@1.0.0": "MIT"}) | npm({"b@1.0.0": "MIT"}, folder="web/") | npm({}, folder="old/"))
    project.git("sparse-checkout", "set", "old")
    (project.root / "old/package-lock.json").unlink()
    assert project.check().report["unchecked"] == ["web/package-lock.json"]


def test_json_names_the_removed_packages_and_the_fixed_findings(project):
    project.commit(npm({"a@1.0.0": "MIT", "b@1.0.0": "GPL-3.0-only"}) | policy(allow=["MIT"]))
    [changed] = project.write(npm({"c@1.0.0": "MIT", "b@2.0.0": "MIT"})).check("--base", "HEAD").report["projects"]
    assert (changed["removed"], changed["fixed"]) == (["pkg:npm/a@1.0.0"], ["pkg:npm/b@1.0.0"])
