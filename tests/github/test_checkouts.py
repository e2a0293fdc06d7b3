"""The kinds of checkout that a job can have: private, partial, sparse, in a container, or plain files."""

import json
import os
import shutil

import pytest

from tests.github.changes import ADDS_CHART, BASE, CHART, OLD, POLICY, blocked
from tests.github.server import GIT_CREDENTIALS, TOKEN
from tests.support.samples import npm


def crates(count, version="1.0.0"):
    """A Cargo workspace, whose reader opens the manifest of each member."""
    files = {"Cargo.toml": '[workspace]\nmembers = ["crates/*"]\n', "Cargo.lock": "version = 4\n"}
    for number in range(count):
        package = f'name = "zq-{number}"\nversion = "{version}"\n'
        files[f"crates/zq-{number}/Cargo.toml"] = f'[package]\n{package}license = "MIT"\n'
        files["Cargo.lock"] += f"\n[[package]]\n{package}"
    return files


@pytest.mark.parametrize("checkout", ["shallow", "partial", "sparse", "git cannot fetch"])
def test_a_readme_change_to_a_private_workspace_of_300_takes_few_requests(workflow, github, checkout):
    workflow.pull_request(BASE | crates(300), {"README.md": "Reworded."})
    workflow.check_out_privately(partial=checkout == "partial", sparse=["docs"] * (checkout == "sparse"))
    if checkout == "git cannot fetch":
        workflow.git("remote", "remove", "origin")
    done = workflow.run()

    assert (done.returncode, done.report["diagnostics"], done.outputs["pre-existing"]) == (0, [], "1")
    assert len(github.requests) <= 3
    assert len(github.fetches) <= 2


@pytest.mark.parametrize("depth", [1, None])
def test_a_partial_clone_gets_the_bases_files_in_one_fetch(workflow, github, depth):
    workflow.pull_request(BASE | crates(30), ADDS_CHART | crates(30, "2.0.0"))
    workflow.check_out_privately(partial=True, depth=depth)

    assert blocked(workflow.run()) == ["zq-chart"]
    assert [request for request in github.requests if "/git/" in request] == []
    assert len(github.fetches) <= 3  # the base, its files, and the head
    assert workflow.git("rev-parse", "--is-shallow-repository") == json.dumps(bool(depth))


@pytest.mark.parametrize("persist_credentials", [False, True])
def test_the_token_reaches_git_in_no_file_and_no_argument(workflow, github, persist_credentials):
    workflow.pull_request(BASE, ADDS_CHART)
    workflow.check_out_privately(partial=True, persist_credentials=persist_credentials)
    configuration = (workflow.workspace / ".git/config").read_text()
    trace = workflow.folder / "trace"  # git writes the arguments of each process there
    done = workflow.run({"GIT_TRACE": str(trace), "RUNNER_DEBUG": "1"})

    assert (blocked(done), [request for request in github.requests if "/git/" in request]) == (["zq-chart"], [])
    assert "git-remote-http" in trace.read_text()
    assert (workflow.workspace / ".git/config").read_text() == configuration
    files = [path for path in workflow.folder.rglob("*") if path.is_file() and path.name != "config"]
    texts = [done.stdout, done.stderr, *(path.read_text(encoding="latin-1") for path in files)]
    assert not any(secret in text for text in texts for secret in (TOKEN, GIT_CREDENTIALS))


def test_the_token_is_not_sent_to_a_remote_on_another_server(workflow, github):
    workflow.pull_request(BASE, ADDS_CHART)
    workflow.check_out_privately()
    done = workflow.run({"GITHUB_SERVER_URL": "https://github.example.test"})
    assert (blocked(done), github.fetches) == (["zq-chart"], [])


@pytest.fixture
def sparse(workflow):
    """The pull request adds a denied package outside the cone, whose policy is outside too."""
    policies = {"api/licet.toml": 'extends = "../rules/org.toml"\n', "rules/org.toml": POLICY["licet.toml"]}
    base = policies | npm({"zq-base@1.0.0": "MIT"}, folder="web/") | npm(OLD, folder="api/")
    workflow.pull_request(base, npm(OLD | CHART, folder="api/"))
    workflow.check_out_privately(sparse=["web"])
    return workflow


@pytest.mark.parametrize("paths", [".", "api", "api/package-lock.json"])
def test_a_lockfile_outside_a_sparse_checkout_is_judged_and_the_checkout_left_as_it_was(sparse, github, paths):
    done = sparse.run(paths=paths)

    assert (blocked(done), done.report["diagnostics"]) == (["zq-chart"], [])
    assert {note["path"] for note in github.check_runs[0]["annotations"]} == {
        "api/package.json",
        "api/package-lock.json",
    }
    assert (sorted(os.listdir(sparse.workspace)), sparse.git("status", "--porcelain")) == ([".git", "web"], "")


def test_a_sparse_checkout_that_cannot_be_completed_fails_unless_the_paths_lack_nothing(sparse):
    done = sparse.run(token="")
    assert (done.returncode, "the sparse checkout lacks" in done.commands[0]["message"]) == (2, True)
    assert sparse.run(token="", paths="web").returncode == 0


def run_in_a_container(workflow):
    """The checkout belongs to the runner's user, and the job runs as another."""
    if os.geteuid() == 0:
        for path in (workflow.workspace, workflow.workspace / ".git"):
            os.chown(path, 1001, 1001)
        return workflow.run()
    return workflow.run({"GIT_TEST_ASSUME_DIFFERENT_OWNER": "1"})


def test_in_a_container_git_still_fetches_the_base(workflow, github):
    workflow.pull_request(BASE, ADDS_CHART)
    workflow.check_out_privately()

    assert blocked(run_in_a_container(workflow)) == ["zq-chart"]
    assert [request for request in github.requests if "/git/" in request] == []


@pytest.mark.parametrize("checkout", ["container", "plain files"])
@pytest.mark.parametrize("head", [ADDS_CHART, npm(CHART, folder="web/")], ids=["edits", "adds"])
def test_a_checkout_of_main_does_not_pass_for_the_pull_request(workflow, checkout, head):
    workflow.pull_request(BASE, head)
    workflow.check_out(workflow.base)
    if checkout == "container":
        done = run_in_a_container(workflow)
    else:
        shutil.rmtree(workflow.workspace / ".git")
        done = workflow.run()
    assert (done.returncode, "the checkout is not pull request 7" in done.commands[0]["message"]) == (2, True)


def test_a_checkout_of_main_does_not_pass_for_the_merge_queue(workflow):
    workflow.pull_request(BASE, ADDS_CHART)
    workflow.trigger("merge_group", workflow.sha, {"merge_group": {"base_sha": workflow.base}})
    workflow.check_out(workflow.base)
    done = workflow.run()
    assert (done.returncode, "is not the merge queue's commit" in done.commands[0]["message"]) == (2, True)
