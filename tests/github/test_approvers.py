"""With `policy-from: base`, an approval lets a pull request's own policy apply."""

import pytest

from tests.github.changes import ADDS_ALLOWED, ADDS_CHART, BASE, POLICY, blocked
from tests.github.runner import AUTHOR
from tests.github.server import FORBIDDEN, Fault

COUNSEL = "zq-counsel"
EXCEPTION = '\n[[exceptions]]\npackage = "pkg:npm/zq-chart"\nallow = ["GPL-3.0-only"]\nreason = "Not shipped"\n'
ACCEPTS_CHART = ADDS_CHART | {"licet.toml": POLICY["licet.toml"] + EXCEPTION}


def run(workflow, approvers=f"{COUNSEL}, {AUTHOR}"):
    return workflow.run(policy_from="base", approvers=approvers)


def test_from_red_to_green_and_back(workflow, github):
    workflow.pull_request(BASE, ADDS_CHART)
    run(workflow)
    assert "an exception in this pull request counts only once `@zq-counsel`" in github.comments[0]["body"]

    workflow.push_to_pull_request(ACCEPTS_CHART)
    run(workflow)
    assert "own policy accepts what blocks" in github.comments[0]["body"]
    assert "licet accept" not in github.comments[0]["body"]

    review = github.add_review("ZQ-Counsel", "APPROVED", workflow.head)
    workflow.trigger("pull_request_review", workflow.sha, workflow.payload)
    assert run(workflow).returncode == 0
    (comment,) = github.comments
    assert "ZQ-Counsel" in comment["body"] and "zq-chart@2.1.0" in comment["body"]

    review["state"] = "DISMISSED"
    assert blocked(run(workflow)) == ["zq-chart"]
    conclusions = [(each["name"], each["conclusion"]) for each in github.check_runs]
    assert conclusions == [("licet", conclusion) for conclusion in ("failure", "failure", "success", "failure")]


@pytest.mark.parametrize(
    ("reviews", "counts"),
    [
        ([(AUTHOR, "APPROVED")], False),
        ([("zq-visitor", "APPROVED")], False),
        ([(COUNSEL, "COMMENTED")], False),
        ([(COUNSEL, "APPROVED"), (COUNSEL, "CHANGES_REQUESTED")], False),
        ([(COUNSEL, "APPROVED"), (COUNSEL, "COMMENTED")], True),
        ([(COUNSEL, "CHANGES_REQUESTED"), *[("zq-visitor", "COMMENTED")] * 120, (COUNSEL, "APPROVED")], True),
    ],
    ids=["the author's", "another's", "a comment", "withdrawn", "commented after", "on a later page"],
)
def test_which_reviews_count(workflow, github, reviews, counts):
    workflow.pull_request(BASE, ACCEPTS_CHART)
    for login, state in reviews:
        github.add_review(login, state, workflow.head)
    assert run(workflow).returncode == (0 if counts else 1)


def test_an_approval_of_an_earlier_commit_is_stale(workflow, github):
    workflow.pull_request(BASE, ACCEPTS_CHART)
    github.add_review(COUNSEL, "APPROVED", workflow.head)
    workflow.push_to_pull_request({"README.md": "One more commit."})
    assert blocked(run(workflow)) == ["zq-chart"]


def test_a_review_is_not_checked_on_the_merge_commit_of_an_earlier_head(workflow):
    workflow.pull_request(BASE, ADDS_ALLOWED)
    earlier_merge = workflow.sha
    workflow.push_to_pull_request(ADDS_CHART)
    workflow.trigger("pull_request_review", earlier_merge, workflow.payload)
    assert run(workflow).returncode == 2


@pytest.mark.parametrize(("login", "exit_code"), [(COUNSEL, 0), (AUTHOR, 1), ("zq-visitor", 1)])
def test_a_member_of_a_team_approves(workflow, github, login, exit_code):
    github.teams["acme/legal"] = [AUTHOR, *(f"zq-{number}" for number in range(120)), COUNSEL]
    workflow.pull_request(BASE, ACCEPTS_CHART)
    github.add_review(login, "APPROVED", workflow.head)
    assert run(workflow, "@acme/legal").returncode == exit_code


@pytest.mark.parametrize(
    ("refused", "permission"), [("/members", "members: read"), ("/reviews", "pull-requests: read")]
)
def test_what_the_token_cannot_read_is_an_error_that_names_the_permission(workflow, github, refused, permission):
    github.faults.append(Fault(refused, FORBIDDEN[0], body=FORBIDDEN[1]))
    workflow.pull_request(BASE, ACCEPTS_CHART)
    done = run(workflow, "acme/legal")

    assert (done.returncode, github.check_runs[0]["conclusion"]) == (2, "failure")
    assert permission in done.commands[0]["message"]


def test_no_review_is_read_while_the_policy_is_unchanged(workflow, github):
    workflow.pull_request(BASE, ADDS_ALLOWED)
    assert (run(workflow, "acme/legal").returncode, len(github.requests)) == (0, 2)


@pytest.mark.parametrize("event", ["merge_group", "push"])
def test_the_approval_holds_in_the_merge_queue_and_for_the_merge(workflow, github, event):
    workflow.pull_request(BASE, ACCEPTS_CHART)
    github.pull_request |= {"merge_commit_sha": workflow.sha, "merged_at": "2026-01-01T00:00:00Z"}
    group = {"base_sha": workflow.base, "head_ref": f"refs/heads/gh-readonly-queue/main/pr-7-{workflow.base}"}
    workflow.trigger(event, workflow.sha, {"merge_group": group, "before": workflow.base})

    assert blocked(run(workflow)) == ["zq-chart"]
    github.add_review(COUNSEL, "APPROVED", workflow.head)
    assert run(workflow).returncode == 0


def test_without_approvers_the_comment_says_to_merge_the_policy_first(workflow, github):
    workflow.pull_request(BASE, ACCEPTS_CHART)
    run(workflow, approvers="")
    assert "Merge the change to the policy first" in github.comments[0]["body"]
    assert "licet accept" not in github.comments[0]["body"]
