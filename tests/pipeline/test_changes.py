import json
import subprocess

import pytest

from tests.support.samples import npm, policy

GPL = "GPL-3.0-only"
POLICY = policy(allow=["MIT", "ISC"])


def changes(done):
    return {label: (package["change"], package["blocking"]) for label, package in done.packages.items()}


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ({"a@1.0.0": GPL}, {"a@1.0.0": GPL}, ("unchanged", False)),
        ({"a@1.0.0": GPL}, {"a@1.0.1": "GPL-3.0"}, ("updated", False)),
        ({"a@1.0.0": f"{GPL} OR JSON"}, {"a@2.0.0": f"JSON OR {GPL}"}, ("updated", False)),
        ({"a@1.0.0": "MIT"}, {"a@2.0.0": GPL}, ("relicensed", True)),
        ({"a@1.0.0": "MIT"}, {"a@2.0.0": "ISC"}, ("relicensed", False)),
        ({"a@1.0.0": "GPL-3.0-or-later"}, {"a@2.0.0": GPL}, ("relicensed", True)),
        ({"a@1.0.0": "MIT"}, {"a@1.0.0": GPL}, ("relicensed", True)),
        ({"a@1.0.0": GPL}, {"a@2.0.0": "BUSL-1.1"}, ("relicensed", True)),
        ({"a@1.0.0": "Free to share"}, {"a@2.0.0": "UNLICENSED"}, ("relicensed", True)),
        ({"b@1.0.0": GPL}, {"a@1.0.0": GPL}, ("added", True)),
        ({"a@1.0.0": None}, {"a@1.0.0": None}, ("unchanged", False)),
        ({"a@1.0.0": None}, {"a@1.0.0": GPL}, ("unchanged", False)),
        ({"a@1.0.0": None}, {"a@2.0.0": None}, ("updated", True)),
        ({"a@1.0.0": None}, {"a@2.0.0": GPL}, ("updated", True)),
        ({"a@1.0.0": "MIT"}, {"a@1.0.0": None}, ("unchanged", False)),
    ],
)
def test_only_what_changed_blocks(project, before, after, expected):
    base = project.commit(npm(before) | POLICY)
    done = project.write(npm(after)).check("--base", base)
    assert list(changes(done).values()) == [expected]
    assert (done.returncode != 0, done.report["base"]) == (expected[1], base)


@pytest.mark.parametrize("dev", ["check", "review", "skip"])
@pytest.mark.parametrize("license", [GPL, None])
def test_a_move_from_dev_to_runtime_blocks(project, dev, license):
    project.commit(npm({"a@1.0.0": license}, dev=["a"]) | policy(allow=["MIT"], dev=dev))
    assert changes(project.write(npm({"a@1.0.0": license})).check("--base", "HEAD")) == {"a@1.0.0": ("unchanged", True)}


def test_a_bump_out_of_an_exception_blocks(project):
    exception = f'[[exceptions]]\npackage = "pkg:npm/a"\nversions = "<2"\nallow = ["{GPL}"]\n'
    project.commit(npm({"a@1.0.0": GPL}) | policy(exception, allow=["MIT"]))
    assert changes(project.write(npm({"a@2.0.0": GPL})).check("--base", "HEAD")) == {"a@2.0.0": ("updated", True)}


def test_each_version_of_a_name_is_compared_with_the_earlier_one_under_its_license(project):
    def versions(licenses):
        entries = {f"{v}/node_modules/a": {"version": v, "license": text} for v, text in licenses.items()}
        return {"package-lock.json": json.dumps({"lockfileVersion": 3, "packages": {"": {}} | entries})}

    project.commit(versions({"1.0.0": GPL, "2.0.0": "MIT", "3.0.0": "MIT"}) | POLICY)
    done = project.write(versions({"1.1.0": GPL, "2.0.0": GPL, "4.0.0": "JSON"})).check("--base", "HEAD")
    assert {label: (p["change"], p["blocking"], p["previous"]["version"]) for label, p in done.packages.items()} == {
        "a@1.1.0": ("updated", False, "1.0.0"),
        "a@2.0.0": ("relicensed", True, "2.0.0"),
        "a@4.0.0": ("relicensed", True, "3.0.0"),
    }


def test_relicensing_the_project_itself_blocks(project):
    project.commit(npm({"a@1.0.0": GPL}, own_license=GPL))
    assert project.write(npm({"a@1.0.0": GPL}, own_license="MIT")).check("--base", "HEAD").returncode == 1


def test_a_moved_lockfile_keeps_its_past_and_a_copy_does_not(project):
    project.commit(npm({"a@1.0.0": GPL}, folder="old/") | POLICY)
    project.write(npm({"a@1.0.0": GPL}, folder="new/"))
    assert project.check("--base", "HEAD", "new").returncode == 1
    project.git("rm", "-rq", "old")
    assert changes(project.check("--base", "HEAD")) == {"a@1.0.0": ("unchanged", False)}


def test_relicensing_is_called_out_even_when_allowed(project):
    project.commit(npm({"a@1.0.0": "MIT"}) | POLICY)
    done = project.write(npm({"a@2.0.0": "ISC"})).licet("check", "--offline", "--base", "HEAD")
    assert done.returncode == 0
    assert "a 2.0.0 is under ISC; 1.0.0 was under MIT" in done.stdout


@pytest.mark.parametrize("trouble", ["no repository", "first commit", "shallow", "broken base", "option"])
def test_without_the_base_everything_is_judged(project, trouble):
    files, base, cwd = npm({"a@1.0.0": GPL}) | POLICY, "HEAD", "."
    if trouble == "first commit":
        project.git("init", "--quiet")
    elif trouble == "broken base":
        project.commit({"package-lock.json": "{"})
    elif trouble == "option":
        project.commit(files)
        base = "--all"
    elif trouble == "shallow":
        base, cwd = project.commit(files), "../clone"
        project.commit()
        subprocess.run(["git", "clone", "-q", "--depth=1", project.root.as_uri(), project.root / cwd], check=True)
    done = project.write(files).check(f"--base={base}", cwd=cwd)
    assert (done.returncode, changes(done)) == (1, {"a@1.0.0": (None, True)})
    assert "the base cannot be had" in done.stderr
