"""Which commits the Action judges, compares with and annotates."""

import shutil

import pytest

from tests.github.changes import ADDS_ALLOWED, ADDS_CHART, BASE, CHART, OLD, POLICY, blocked, line_of
from tests.support.samples import npm, policy

FILLER = {f"zq-filler-{number}@1.0.0": "MIT" for number in range(5)}
EARLY = {"zq-early@1.0.0": "GPL-3.0-only", "zq-early-too@1.0.0": "MIT"}
LOOSE = policy(allow=["MIT", "GPL-3.0-only"])


def diverging_pull_request(workflow):
    """Since the fork, main gained a denied package at the top of the lockfile. Returns the head's files."""
    head = npm(FILLER | CHART)
    workflow.pull_request(POLICY | npm(FILLER), head, base_since=npm(EARLY | FILLER))
    return head


@pytest.mark.parametrize("checkout", ["shallow", "fetch refused", "plain files"])
def test_a_base_that_moved_is_compared_with_and_lines_are_the_heads(workflow, github, checkout):
    head = diverging_pull_request(workflow)
    if checkout == "fetch refused":
        workflow.git("remote", "set-url", "origin", str(workflow.folder / "missing"))
    elif checkout == "plain files":
        shutil.rmtree(workflow.workspace / ".git")
    done = workflow.run()

    assert blocked(done) == ["zq-chart"]
    lines = {(note["path"], note["start_line"]) for note in github.check_runs[0]["annotations"]}
    assert lines == {
        ("package.json", line_of(head["package.json"], "zq-chart")),
        ("package-lock.json", line_of(head["package-lock.json"], "node_modules/zq-chart")),
    }
    in_checkout = [package["location"]["line"] for package in done.report["packages"] if package["blocking"]]
    assert ("package-lock.json", *in_checkout) not in lines


def test_a_base_that_cannot_be_had_is_said_and_everything_judged(workflow):
    workflow.pull_request(BASE, ADDS_ALLOWED)
    workflow.git("remote", "remove", "origin")
    done = workflow.run(token="")

    assert (done.returncode, blocked(done)) == (1, ["zq-legacy"])
    assert "everything is judged" in done.summary


def test_a_full_clone_stays_full(workflow):
    diverging_pull_request(workflow)
    workflow.check_out(workflow.head, depth=None)
    workflow.payload["pull_request"]["base"]["sha"] = workflow.origin.git("rev-parse", "main")

    assert blocked(workflow.run()) == ["zq-chart"]
    assert workflow.git("rev-parse", "--is-shallow-repository") == "false"


def test_a_checkout_of_the_head_is_compared_with_where_it_forked(workflow):
    workflow.pull_request(BASE, {"README": "x"}, base_since=npm({"zq-base@1.0.0": "MIT"}))
    workflow.payload["pull_request"]["base"]["sha"] = workflow.origin.git("rev-parse", "main")
    workflow.check_out(workflow.head)

    done = workflow.run()
    assert (done.returncode, done.outputs["pre-existing"]) == (0, "1")


def test_a_head_that_is_itself_a_merge_does_not_hide_its_earlier_commits(workflow):
    diverging_pull_request(workflow)
    workflow.origin.git("switch", "--quiet", "topic")
    workflow.origin.git("merge", "--quiet", "--no-edit", "main")
    sides = workflow.payload["pull_request"]
    sides["base"]["sha"], sides["head"]["sha"] = workflow.origin.git("rev-parse", "main", "topic").split()
    workflow.check_out(sides["head"]["sha"])

    assert blocked(workflow.run()) == ["zq-chart"]


@pytest.mark.parametrize("event", ["pull_request_target", "pull_request"])
def test_a_checkout_of_the_default_branch_does_not_pass_for_the_pull_request(workflow, github, event):
    workflow.pull_request(POLICY | npm(FILLER), npm(FILLER | CHART))
    workflow.trigger(event, workflow.base if event == "pull_request_target" else workflow.sha, workflow.payload)
    workflow.check_out(workflow.base)
    done = workflow.run(fail_on="never")

    assert (done.returncode, done.outputs["verdict"]) == (2, "unresolved")
    assert "the checkout is not pull request 7" in done.commands[0]["message"]
    assert [(run["head_sha"], run["conclusion"]) for run in github.check_runs] == [(workflow.head, "failure")]


@pytest.mark.parametrize("commit", ["head", "sha"])
def test_pull_request_target_judges_a_checkout_of_the_pull_request(workflow, commit):
    workflow.pull_request(BASE, ADDS_CHART)
    checked_out = getattr(workflow, commit)
    workflow.trigger("pull_request_target", workflow.base, workflow.payload)
    workflow.check_out(checked_out)

    assert blocked(workflow.run()) == ["zq-chart"]


@pytest.mark.parametrize(
    ("event", "payload", "expected"),
    [
        ("merge_group", lambda base, head: {"merge_group": {"base_sha": base, "head_sha": head}}, ["zq-chart"]),
        ("push", lambda base, head: {"before": base}, ["zq-chart"]),
        ("push", lambda base, head: {"before": "0" * 40}, ["zq-chart", "zq-legacy"]),
        ("push", lambda base, head: {"before": "1" * 40}, ["zq-chart", "zq-legacy"]),
        ("schedule", lambda base, head: {}, ["zq-chart", "zq-legacy"]),
    ],
    ids=["merge queue", "push", "new branch", "unknown base", "schedule"],
)
def test_other_events(workflow, github, event, payload, expected):
    base = workflow.origin.commit(BASE)
    workflow.origin.commit(ADDS_CHART)
    head = workflow.origin.commit()
    workflow.trigger(event, head, payload(base, head))
    done = workflow.run()

    assert (done.returncode, sorted(blocked(done))) == (1, expected)
    assert ([run["head_sha"] for run in github.check_runs], github.comments) == ([head], [])


@pytest.mark.parametrize("branch", ["main", "topic"])
def test_a_force_push_does_not_turn_a_finding_green(workflow, branch):
    origin = workflow.origin
    origin.commit(BASE)
    origin.git("switch", "--quiet", "--force-create", branch)
    before = origin.commit(ADDS_CHART)
    origin.git("commit", "--quiet", "--amend", "--message", "reworded")
    payload = {"before": before, "forced": True, "ref": f"refs/heads/{branch}"}
    workflow.trigger("push", origin.git("rev-parse", "HEAD"), payload | {"repository": {"default_branch": "main"}})

    assert blocked(workflow.run()) == ["zq-chart"]
    assert sorted(blocked(workflow.run(token=""))) == ["zq-chart", "zq-legacy"]


def test_a_rebased_branch_is_not_blocked_by_what_main_gained(workflow):
    diverging_pull_request(workflow)
    before = workflow.head
    workflow.origin.git("switch", "--quiet", "topic")
    workflow.origin.git("rebase", "--quiet", "main")
    payload = {"before": before, "forced": True, "ref": "refs/heads/topic", "repository": {"default_branch": "main"}}
    workflow.trigger("push", workflow.origin.git("rev-parse", "HEAD"), payload)

    assert blocked(workflow.run()) == ["zq-chart"]


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({}, []),
        ({"policy_from": "base"}, ["zq-chart"]),
        ({"only_new": "false"}, ["zq-legacy"]),
        ({"only_new": "false", "policy_from": "base"}, ["zq-chart", "zq-legacy"]),
    ],
)
def test_a_pull_request_that_loosens_its_own_policy(workflow, inputs, expected):
    workflow.pull_request(BASE, ADDS_CHART | LOOSE)
    done = workflow.run(**inputs)

    assert (done.returncode, sorted(blocked(done))) == (int(bool(expected)), expected)
    assert done.summary.count("changes the policy") == 1


def test_the_heads_policy_never_stands_in_for_the_bases(workflow):
    workflow.pull_request(POLICY | npm(FILLER), npm(FILLER | CHART) | LOOSE)
    workflow.git("remote", "remove", "origin")
    done = workflow.run(token="", policy_from="base")

    assert done.returncode == 2
    assert "policy-from" in done.summary


def test_deleting_the_policy_is_a_change_to_it(workflow):
    workflow.pull_request(BASE, {})
    workflow.origin.git("switch", "--quiet", "topic")
    workflow.origin.git("rm", "--quiet", "licet.toml")
    workflow.push_to_pull_request({})
    assert "changes the policy" in workflow.run().summary


def test_a_relicensed_package_is_called_out_although_allowed(workflow):
    workflow.pull_request(BASE, npm({"zq-base@2.0.0": "ISC", "zq-legacy@1.0.0": OLD["zq-legacy@1.0.0"]}))
    done = workflow.run()

    assert done.returncode == 0
    assert "| **Relicensed:** `1.0.0` was under MIT" in done.summary
    assert "changes the policy" not in done.summary


def test_an_unreadable_lockfile_fails_the_check_on_its_line(workflow, github):
    workflow.pull_request(BASE, {"package-lock.json": '{\n"lockfileVersion": 3,\n<<<<<<< HEAD\n'})
    done = workflow.run()

    assert (done.returncode, done.outputs["verdict"]) == (2, "unresolved")
    (run,) = github.check_runs
    assert run["conclusion"] == "failure"
    assert [(note["path"], note["start_line"]) for note in run["annotations"]] == [("package-lock.json", 3)]
    assert "merge conflict" in github.comments[0]["body"]


def test_nothing_of_the_repository_is_imported_or_run(workflow):
    trap = f"open({str(workflow.folder / 'ran')!r}, 'w')\n"
    modules = ("licet/__init__.py", "github.py", "json.py", "sitecustomize.py", "tomli.py")
    hook = {"hooks/reference-transaction": f"#!/bin/sh\ntouch {workflow.folder / 'ran'}\n"}
    workflow.pull_request(BASE, ADDS_CHART | dict.fromkeys(modules, trap) | hook)
    (workflow.workspace / "hooks/reference-transaction").chmod(0o755)
    workflow.git("config", "core.hooksPath", "hooks")

    assert blocked(workflow.run(env={"PYTHONPATH": "."})) == ["zq-chart"]
    assert not (workflow.folder / "ran").exists()
