"""The hooks, installed and run by the real pre-commit."""

import json
import re
import subprocess
import sys

import pytest
import yaml

from licet.ecosystems import ECOSYSTEMS
from licet.lockfiles import FORMATS
from licet.pipeline.affected import is_read_by_checks
from tests.support import REPOSITORY, Project
from tests.support.installing import copy_checkout, pip_variables
from tests.support.samples import npm, policy

OLD = {"zq-base@1.0.0": "MIT", "zq-legacy@1.0.0": "AGPL-3.0-only"}
CHART = {"zq-chart@2.1.0": "GPL-3.0-only"}
PRE_COMMIT = (sys.executable, "-m", "pre_commit")
GIT = ("git", "-c", "user.name=test", "-c", "user.email=test@example.test")
COMMIT = (*GIT, "commit", "--message", "change")


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """licet's repository. pre-commit keeps the hooks' environment in its home folder, for all of these tests."""
    repository = Project(tmp_path_factory.mktemp("published"))
    copy_checkout(repository.root)
    repository.commit()
    return repository


@pytest.fixture
def run(project, published):
    """Runs a command in a repository that has the hook installed, and one old finding."""

    def run(*command, cwd=project.root):
        variables = project.environment(pip_variables() | {"PRE_COMMIT_HOME": str(published.home)})
        return subprocess.run(
            command, cwd=cwd, env=variables, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )

    project.commit(policy(allow=["MIT"]) | npm(OLD) | configuration(published, "licet"))
    assert run(*PRE_COMMIT, "install").returncode == 0
    return run


def configuration(published, hook):
    source = {"repo": str(published.root), "rev": published.git("rev-parse", "HEAD")}
    return {
        ".pre-commit-config.yaml": json.dumps({"repos": [source | {"hooks": [{"id": hook, "args": ["--offline"]}]}]})
    }


def blocked_by(done, name):
    return done.returncode == 1 and name in done.stdout and "exit code: 1" in done.stdout


def test_a_commit_is_blocked_and_passes_once_fixed(project, run):
    project.write(npm(OLD | CHART))
    done = run(*COMMIT, "--all")
    assert blocked_by(done, "zq-chart"), done.stdout

    project.write(npm(OLD | {"zq-plot@1.0.0": "MIT"}))
    done = run(*COMMIT, "--all")
    assert (done.returncode, project.git("rev-list", "--count", "HEAD")) == (0, "2"), done.stdout


def test_what_is_staged_is_judged_not_what_is_on_disk(project, run):
    project.write(npm(OLD | CHART)).git("add", "--all")
    project.write(npm(OLD))
    assert blocked_by(run(*COMMIT), "zq-chart")


def test_all_files_on_a_clean_tree_judges_everything(run):
    assert blocked_by(run(*PRE_COMMIT, "run", "--all-files"), "zq-legacy")


def test_a_commit_of_other_files_skips_the_hook(project, run):
    project.write({"main.js": ""}).git("add", "--all")
    assert "Skipped" in run(*COMMIT).stdout


def test_a_linked_worktree(project, run, tmp_path):
    linked = tmp_path / "linked"
    project.git("worktree", "add", "--quiet", str(linked))
    for added, passes in ((CHART, False), ({"zq-plot@1.0.0": "MIT"}, True)):
        (linked / "package-lock.json").write_text(npm(OLD | added)["package-lock.json"])
        done = run(*COMMIT, "--all", cwd=linked)
        assert done.returncode == 0 if passes else blocked_by(done, "zq-chart"), done.stdout


def test_a_merge_is_not_blocked_by_the_other_branchs_findings(project, run):
    project.git("switch", "--quiet", "--create", "topic")
    project.write(npm(OLD | CHART)).git("commit", "--all", "--no-verify", "--message", "change")
    project.git("switch", "--quiet", "main")
    run(*PRE_COMMIT, "install", "--hook-type", "pre-merge-commit")

    done = run(*GIT, "merge", "--no-ff", "--no-edit", "topic")
    assert (done.returncode, "2 pre-existing" in done.stdout) == (0, True), done.stdout


def test_a_push_of_a_branch_that_is_not_checked_out(project, run, tmp_path):
    project.git("clone", "--quiet", "--bare", ".", str(tmp_path / "remote"))
    project.git("remote", "add", "--fetch", "origin", str(tmp_path / "remote"))
    project.git("switch", "--quiet", "--create", "topic")
    project.write(npm(OLD | CHART)).git("commit", "--all", "--no-verify", "--message", "change")
    project.git("switch", "--quiet", "main")
    run(*PRE_COMMIT, "install", "--hook-type", "pre-push")

    done = run(*GIT, "push", "origin", "topic")
    assert blocked_by(done, "zq-chart"), done.stdout


@pytest.mark.parametrize("update", [("merge", "--no-edit", "--no-verify"), ("rebase",)], ids=lambda words: words[0])
def test_a_push_is_not_blocked_by_what_main_had(project, run, tmp_path, update):
    def commit(files):
        project.write(files).git("add", "--all")
        project.git("commit", "--no-verify", "--message", "change")

    project.git("clone", "--quiet", "--bare", ".", str(tmp_path / "remote"))
    project.git("remote", "add", "--fetch", "origin", str(tmp_path / "remote"))
    project.git("branch", "topic")
    commit(npm(OLD | CHART | {"zq-unstated@1.0.0": None}))
    project.git("switch", "--quiet", "topic")
    commit({"main.js": ""})
    project.git("push", "--quiet", "origin", "main", "topic")
    project.git(*update, "origin/main")
    run(*PRE_COMMIT, "install", "--hook-type", "pre-push")

    done = run(*GIT, "push", "--dry-run", "--force", "origin", "topic")
    assert (done.returncode, "2 pre-existing" in done.stdout) == (0, True), done.stdout
    commit(npm(OLD | CHART | {"zq-own@1.0.0": "BUSL-1.1"}))
    done = run(*GIT, "push", "--force", "origin", "topic")
    assert blocked_by(done, "zq-own") and "zq-chart" not in done.stdout, done.stdout


def test_so_many_names_that_they_come_in_batches(project, run):
    manifests = {f"packages/{'long' * 50}-{number}/package.json": "{}" for number in range(700)}
    project.write(manifests | npm(CHART, folder="web/")).git("add", "--all")
    done = run(*COMMIT)

    assert sum(map(len, manifests)) > 128 * 1024
    assert blocked_by(done, "zq-chart"), done.stdout
    assert "zq-legacy" not in done.stdout


def test_try_repo_blocks_a_denied_dependency(project, published, run):
    project.write(npm(OLD | CHART)).git("add", "--all")
    done = run(*PRE_COMMIT, "try-repo", str(published.root), "licet")
    assert blocked_by(done, "zq-chart"), done.stdout


def test_the_lock_hook_writes_the_snapshot(project, published, run):
    project.write(configuration(published, "licet-lock"))
    done = run(*PRE_COMMIT, "run", "--all-files")
    assert (done.returncode, (project.root / "licet.lock").exists()) == (0, True), done.stdout


@pytest.mark.parametrize(
    "hook", yaml.safe_load((REPOSITORY / ".pre-commit-hooks.yaml").read_text()), ids=lambda h: h["id"]
)
def test_the_file_pattern_covers_every_file_that_bears_on_a_verdict(hook):
    readable = [file for row in ECOSYSTEMS.values() for file in row.dependency_files if file.format]
    patterns = [name for row in FORMATS for name in row.lockfiles + row.manifests]
    patterns += [name for file in readable for name in file.patterns + file.format.manifests]
    names = [pattern.replace("*", "any") for pattern in patterns]
    names += ["licet.toml", "pyproject.toml", "policies/org.toml", "licet.lock"]
    paths = [folder + name for name in names for folder in ("", "a b/c/")]

    assert [path for path in paths if not re.search(hook["files"], path)] == []
    assert [path for path in paths if not is_read_by_checks(path)] == []
    assert [path for path in ("main.js", "not-package.json", "yarn.lock.bak") if re.search(hook["files"], path)] == []
