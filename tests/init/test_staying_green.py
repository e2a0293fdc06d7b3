"""A first policy changes no verdict, and turns on only the stricter keys that pass."""

import json
import random
import re
import shutil

import pytest

from licet.init.unsaved import load_unsaved_policy
from tests.support.exports import installed
from tests.support.license_texts import text_of
from tests.support.samples import npm

OWN = ["MIT", "MIT", "GPL-3.0-only", "GPL-2.0-or-later", "AGPL-3.0-only", "UNLICENSED", "BSD", "Our own", None]
HARMLESS = ["MIT", "ISC", "Apache-2.0", "BSD", "MIT OR GPL-3.0-only", "Apache-2.0 WITH LLVM-exception", "MPL-2.0"]
DOUBTFUL = ["GPL-3.0-only", "GPL-2.0-only WITH Classpath-exception-2.0", "MIT WITH AdditionRef-zq", "OTHER", None]
STRICTER = {"unchecked", "unverified", "deep", "unclear"}


def maven_list():
    """An SBOM is not discovered, so the list comes from a POM in the local repository."""
    licenses = "".join(f"<license><name>{name}</name></license>" for name in ("EPL-2.0", "GPL-2.0-only"))
    pom = f"<project><groupId>org.zq</groupId><artifactId>zq</artifactId><licenses>{licenses}</licenses></project>"
    return {
        "api/gradle.lockfile": "org.zq:zq:1.0=runtimeClasspath\nempty=\n",
        "../home/.m2/repository/org/zq/zq/1.0/zq-1.0.pom": pom,
    }


def workspace(own, member_license, license):
    root = {"name": "shop", "workspaces": ["app"], "license": own}
    member = {"name": "app", "version": "1.0.0", "license": member_license, "dependencies": {"zq-m": "1.0.0"}}
    packages = {
        "": root,
        "app": member,
        "node_modules/app": {"resolved": "app", "link": True},
        "node_modules/zq-m": {"version": "1.0.0", "license": license},
    }
    files = {"package.json": root, "app/package.json": member}
    files["package-lock.json"] = {"lockfileVersion": 3, "packages": packages}
    return {f"mono/{path}": json.dumps(content) for path, content in files.items()}


def made_up_project(chance):
    own = chance.choice(OWN)
    choices = HARMLESS * 6 + DOUBTFUL
    licenses = {f"zq-{number}@1.0.0": chance.choice(choices) for number in range(chance.randint(1, 4))}
    files = npm(licenses, dev=["zq-0"], own_license=own)
    if chance.random() < 0.5:
        for label, license in licenses.items():
            texts = {"LICENSE": text_of("MIT")}
            if chance.random() < 0.2:
                texts["vendor/libzq/COPYING"] = text_of("GPL-2.0-only")
            files |= installed(label, license, texts)
    extras = [
        npm({"zq-fixture@1.0.0": "SSPL-1.0"}, folder="tests/app/"),
        npm({"zq-gpl@1.0.0": "GPL-3.0-only"}, own_license="GPL-3.0-only", folder="cli/"),
        {"fixtures/broken/package-lock.json": "{"},
        {"site/package.json": '{"dependencies": {"zq-unlocked": "1"}}'},
        maven_list(),
        workspace(own, "AGPL-3.0-only", "AGPL-3.0-only"),
    ]
    for extra in extras:
        if chance.random() < 0.25:
            files |= extra
    return files


@pytest.mark.parametrize("seed", range(40))
def test_a_first_policy_changes_no_verdict_here_or_in_a_fresh_checkout(project, licet, seed):
    project.write(made_up_project(random.Random(seed)))
    shutil.copytree(project.root, project.root / "../clone", ignore=shutil.ignore_patterns("node_modules"))
    before = [licet("check", folder) for folder in (".", "../clone")]

    done = licet("init")
    assert done.returncode == 0, done.stderr
    project.write({"../clone/licet.toml": done.text})
    after = [licet("check", folder) for folder in (".", "../clone")]
    assert [(each.returncode, each.results) for each in after] == [(each.returncode, each.results) for each in before]


def test_an_imported_policy_keeps_the_rules_on_lists_and_fixtures(project, licet):
    project.write(maven_list() | npm({"zq-fixture@1.0.0": "SSPL-1.0"}, folder="tests/app/"))
    project.write({"fixtures/package-lock.json": "{", ".github/dependency-review.yml": "allow-licenses: [EPL-2.0]"})
    done = licet("init")
    assert "tests/app/package-lock.json: test data" in done.stdout
    checked = licet("check")
    assert (done.returncode, checked.returncode, checked.verdicts) == (0, 0, {"org.zq:zq": "allowed"})


CLEAN = npm({"zq@1.0.0": "MIT"}) | installed("zq@1.0.0", "MIT", {"LICENSE": text_of("MIT")})
PRIVATE = '"resolved": "https://npm.example.test/zq/-/zq-1.0.0.tgz", "license": "MIT"'
OBSTACLES = {
    "none": ({}, set(), "deep = true"),
    "unlocked": (
        {"site/package.json": '{"dependencies": {"a": "1"}}'},
        {"unchecked", "deep", "unclear"},
        "fail on site/package.json",
    ),
    "not installed": (npm({"zq-b@1.0.0": "MIT"}, folder="b/"), {"deep", "unclear"}, "not every package's files"),
    "bundled": ({"node_modules/zq/lib/COPYING": text_of("GPL-2.0-only")}, {"deep", "unclear"}, "findings on zq 1.0.0"),
    "private": (
        {"package-lock.json": CLEAN["package-lock.json"].replace('"license": "MIT"', PRIVATE)},
        {"unverified", "deep", "unclear"},
        "may not reach the source of zq 1.0.0",
    ),
    "only installed": (
        {f"b/{path}": text for path, text in CLEAN.items() if path != "package-lock.json"},
        {"unchecked", "deep", "unclear"},
        "come from node_modules",
    ),
}


@pytest.mark.parametrize(("files", "off", "said"), OBSTACLES.values(), ids=OBSTACLES)
def test_a_stricter_key_is_on_unless_something_stands_in_its_way(project, licet, files, off, said):
    project.write(CLEAN | files)
    done = licet("init")
    assert STRICTER - done.policy.keys() == off
    assert said in done.text.replace("\n# ", " ")
    assert licet("check").returncode == 0


def test_what_would_hide_packages_is_only_suggested(project, licet):
    files = npm({"zq-a@1.0.0": "MIT"}) | npm({"zq-b@1.0.0": "MIT"}, folder="docs/site/")
    files["package-lock.json"] = files["package-lock.json"].replace(
        '"license": "MIT"', '"optional": true, "os": ["aix"]'
    )
    project.write(files)
    done = licet("init")
    assert done.policy.keys().isdisjoint({"exclude", "ships"})

    accepted = load_unsaved_policy(re.sub(r"(?m)^# (?=exclude =|\[ships\]|platforms =)", "", done.text))
    assert accepted.exclude == ("docs",)
    assert "linux-x64" in map(str, accepted.ships.targets.platforms)


@pytest.mark.parametrize(("own", "said"), [("BSD", '"BSD", may mean any of BSD-'), ("Ours", '"Ours", is no SPDX id')])
def test_an_own_license_that_is_not_exact_is_named(project, licet, own, said):
    project.write(npm({"zq-a@1.0.0": "MIT"}, own_license=own))
    done = licet("init")
    assert f"package.json:4: your own license, {said}" in done.stdout
    assert "No manifest states" not in done.text
