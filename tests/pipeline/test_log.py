"""What the pipeline tells under `--verbose`."""

import logging

import pytest

from licet import log, pipeline
from tests.support.samples import npm, policy

MIT = {"a@1.0.0": "MIT"}


@pytest.fixture
def logged(project, monkeypatch, caplog):
    """Runs a check in the project, and returns the lines that the pipeline logged."""
    monkeypatch.chdir(project.root)
    caplog.set_level(logging.DEBUG, log.LOGGER)

    def run(**settings):
        caplog.clear()
        pipeline.check(pipeline.Settings(offline=True, **settings))
        return [record.message for record in caplog.records if record.pathname.startswith(pipeline.__path__[0])]

    return run


def test_each_lockfile_with_the_policy_that_governs_or_excludes_it(project, logged):
    project.write(npm(MIT) | npm(MIT, folder="web/") | npm(MIT, folder="web/demo/"))
    project.write({"web/licet.toml": 'extends = "../org.toml"\nexclude = ["demo"]', "org.toml": 'allow = ["MIT"]'})
    assert logged() == [
        "package-lock.json is governed by the built-in policy",
        "web/demo/package-lock.json is left out by `exclude` in web/licet.toml, extending org.toml",
        "web/package-lock.json is governed by web/licet.toml, extending org.toml",
    ]


def test_how_much_vendored_matches(project, logged):
    project.write(policy(allow=["MIT"], vendored=["copied/*"]) | {"copied/a/a.c": "", "copied/b/b.c": ""})
    assert logged() == ["`vendored` in licet.toml matches 2 paths"]


def test_the_base_and_what_each_lockfile_was_there(project, logged):
    base = project.commit(npm(MIT, folder="old/") | policy(allow=["MIT"]))
    project.git("mv", "old", "web")
    project.write(npm({"b@1.0.0": "MIT"}, folder="tool/"))
    assert logged(base="HEAD", policy_from_base=True) == [
        "policies are read from the base",
        f"the base is commit {base}",
        "tool/package-lock.json is governed by licet.toml",
        "web/package-lock.json is governed by licet.toml",
        "tool/package-lock.json is new since the base",
        "web/package-lock.json was old/package-lock.json at the base",
    ]


def test_nothing_is_logged_for_each_package(project, logged):
    project.commit(npm(MIT))
    few = logged(base="HEAD")
    project.write(npm({f"p{number}@1.0.0": "MIT" for number in range(50)}))
    assert few
    assert logged(base="HEAD") == few
