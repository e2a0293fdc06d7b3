import json
import shutil

import pytest

from tests.support import tool
from tests.support.samples import npm

MIT, GPL = {"zq-a@1.0.0": "MIT"}, {"zq-a@2.0.0": "GPL-3.0-only"}


def test_adding_again_replaces_the_project(group):
    assert "added shop: 1 package" in group.add(group.checkout("shop", GPL)).stderr
    assert "replaced shop: 1 package" in group.add(group.checkout("shop", MIT), "./shop/").stderr

    done = group.report()
    assert done.verdicts == {"shop": "allowed"}
    assert [each["version"] for each in done.report["packages"]] == ["1.0.0"]


def test_projects_with_the_same_folder_or_file_name_stay_apart(group):
    group.checkout("a/app", GPL)
    group.checkout("b/app", MIT)
    reports = [group.ci_report("a/app", "x/report.json"), group.ci_report("b/app", "y/report.json")]
    paths = ["a/app", "b/app", "a/app/package-lock.json", "b/app/package-lock.json", *reports]
    group.add(paths[0])
    assert "to replace that one, use --name" in group.add(*paths[1:]).stderr
    group.add(*reversed(paths))

    assert group.report().verdicts == {
        "app": "denied",
        "app/package-lock.json": "denied",
        "x": "denied",
        "b/app": "allowed",
        "b/app/package-lock.json": "allowed",
        "y": "allowed",
    }


def test_a_name_replaces_whatever_has_it(group):
    group.add(group.checkout("shop", GPL))
    assert "replaced shop" in group.add(group.checkout("moved", MIT), "--name", "shop").stderr
    assert group.report().verdicts == {"shop": "allowed"}
    assert "--name takes a name for one path" in group.add("shop", "moved", "--name", "x", expected=2).stderr


def test_a_report_that_replaces_an_unrelated_one_is_warned_of(group):
    group.add(group.ci_report(group.checkout("shop", GPL), "out.json"))
    done = group.add(group.ci_report(group.checkout("other", {"zq-b@1.0.0": "MIT"}), "out.json"))
    assert "warning: out: it has no package in common with what it replaces" in done.stderr


def test_a_clone_is_known_by_its_origin(group):
    tool("git")

    def clone(folder, repository, licenses):
        shutil.rmtree(group.root / folder, ignore_errors=True)
        group.project.write(npm(licenses, folder=f"{folder}/"))
        group.project.git("init", "--quiet", folder)
        group.project.git("-C", folder, "remote", "add", "origin", f"https://me:secret@git.example.test/{repository}")
        return folder

    group.add(clone("monday/app", "shop", GPL))
    group.add(clone("tuesday/app", "shop", MIT))
    group.add(clone("tuesday/app", "billing", GPL))
    assert group.report().verdicts == {"app": "allowed", "tuesday/app": "denied"}
    assert b"secret" not in group.db.read_bytes()


@pytest.mark.parametrize("kind", ["checkout", "report"])
def test_a_project_that_was_not_fully_read_is_never_allowed(group, kind):
    group.checkout("shop", MIT, {"api/package-lock.json": "{"})
    path = group.ci_report("shop", "shop.json") if kind == "report" else "shop"
    assert "added shop: 1 package, not fully checked (1 error)" in group.add(path, expected=2).stderr

    for done in (group.report(), group.under('allow = ["MIT"]')):
        assert (done.verdicts, done.report["verdict"], done.returncode) == ({"shop": "unresolved"}, "unresolved", 2)
        assert "error: shop: api/package-lock.json:1: " in done.stderr


def test_a_preexisting_finding_of_a_report_counts(group):
    base = group.project.commit(npm(GPL))
    passed = group.project.check("--base", base)
    assert passed.returncode == 0
    group.project.write({"shop.json": passed.stdout})
    group.add("shop.json")
    assert (group.report().verdicts, group.report().returncode) == ({"shop": "denied"}, 1)


FAULTS = {
    "cut off": (lambda text: text[:300], "bad.json:"),
    "newer": (lambda text: text.replace('"schema": 1', '"schema": 2'), "not 2; upgrade licet"),
    "wrong value": (lambda text: text.replace('"runtime"', "7"), "bad.json:13: this is not a whole report"),
    "no packages": (lambda text: json.dumps(json.loads(text) | {"packages": []}), "is denied, but no package is"),
    "no projects": (lambda text: json.dumps(json.loads(text) | {"projects": []}), "`projects` does not list"),
    "other JSON": (lambda text: "[]", "bad.json is not a lockfile"),
}


@pytest.mark.parametrize(("spoil", "complaint"), FAULTS.values(), ids=FAULTS)
def test_a_faulty_report_adds_nothing(group, spoil, complaint):
    group.add(group.checkout("shop", GPL))
    before = group.db.read_bytes()
    group.project.write({"bad.json": spoil((group.root / group.ci_report("shop", "bad.json")).read_text())})

    done = group.add(group.checkout("shop", MIT), "bad.json", expected=2)
    assert "nothing was added" in done.stderr
    assert complaint in done.stderr
    assert group.db.read_bytes() == before


def test_a_missing_path_makes_no_database(group):
    assert "nowhere: there is no such file" in group.add(group.checkout("shop", MIT), "nowhere", expected=2).stderr
    assert not group.db.exists()


def test_removing(group):
    group.add(group.checkout("shop", GPL), group.checkout("billing", MIT))
    assert "did you mean 'shop'?" in group.run("remove", "billing", "shp").stderr
    assert group.run("remove", "shop").returncode == 0
    assert group.report().verdicts == {"billing": "allowed"}

    group.run("remove", "billing")
    done = group.run("report")
    assert (done.returncode, done.stdout) == (2, "")
    assert "no project is recorded" in done.stderr
