"""What the Action posts to GitHub, and what it does when it cannot."""

import json
import re
import time
from collections import Counter

import pytest

from tests.github.changes import ADDS_ALLOWED, ADDS_CHART, BASE, OLD, adds_denied, line_of
from tests.github.server import BOT, Fault
from tests.support.samples import npm

CHART_LINE = line_of(ADDS_CHART["package-lock.json"], "node_modules/zq-chart")


def levels(done):
    return Counter(command["command"] for command in done.commands)


def test_each_failing_option_is_annotated_on_its_line_and_the_manifest_too(workflow, github):
    workflow.pull_request(BASE, ADDS_CHART)
    done = workflow.run()

    assert done.returncode == 1
    (run,) = github.check_runs
    assert (run["name"], run["head_sha"], run["conclusion"]) == ("licet", workflow.head, "failure")
    assert [(note["path"], note["start_line"], note["annotation_level"]) for note in run["annotations"]] == [
        ("package.json", line_of(ADDS_CHART["package.json"], "zq-dashboard"), "failure"),
        ("package-lock.json", CHART_LINE, "failure"),
        ("package-lock.json", CHART_LINE, "failure"),
    ]
    manifest, first, second = run["annotations"]
    assert "zq-chart" in manifest["message"]
    assert first["title"].startswith("zq-chart 2.1.0, option 1 of 2: ")
    assert second["title"].startswith("zq-chart 2.1.0, option 2 of 2: ")
    assert "zq-dashboard" in first["message"]
    assert done.commands == []


def test_outputs_summary_and_comment_count_old_findings_and_name_new_ones(workflow, github):
    workflow.pull_request(BASE, ADDS_CHART)
    done = workflow.run()

    counts = {"packages": "4", "denied": "1", "review": "0", "unresolved": "0", "blocking": "1", "pre-existing": "1"}
    assert done.outputs == counts | {"verdict": "denied", "report": done.outputs["report"]}
    (comment,) = github.comments
    assert comment["body"] == f"<!-- licet -->\n{done.summary}"
    assert "zq-chart" in done.summary
    assert "zq-legacy" not in done.summary
    assert re.search(r"/blob/[0-9a-f]{40}/package-lock\.json#L\d+\)", done.summary)
    assert "- `MIT` (1): `zq-dashboard@1.0.0`" in done.summary
    assert workflow.git("status", "--porcelain") == ""


def test_a_clean_pull_request_gets_a_green_check_and_no_comment(workflow, github):
    workflow.pull_request(BASE, ADDS_ALLOWED)
    done = workflow.run()

    assert (done.returncode, done.outputs["verdict"]) == (0, "allowed")
    assert [(run["conclusion"], run["annotations"]) for run in github.check_runs] == [("success", [])]
    assert (github.comments, done.commands) == ([], [])


@pytest.mark.parametrize(
    ("fail_on", "expected"), [("deny", (0, "neutral", "warning")), ("review", (1, "failure", "failure"))]
)
def test_fail_on_sets_the_exit_code_and_the_levels(workflow, github, fail_on, expected):
    workflow.pull_request(BASE, npm(OLD | {"zq-weak@1.0.0": "MPL-2.0"}))
    done = workflow.run(fail_on=fail_on)

    (run,) = github.check_runs
    assert (done.returncode, run["conclusion"], run["annotations"][-1]["annotation_level"]) == expected


def test_the_comment_is_updated_in_place_also_when_the_findings_are_gone(workflow, github):
    workflow.pull_request(BASE, ADDS_CHART)
    workflow.run()
    workflow.run()
    assert [len(run["annotations"]) for run in github.check_runs] == [3, 3]
    assert sum("comments" in request and not request.startswith("GET") for request in github.requests) == 1

    workflow.push_to_pull_request(ADDS_ALLOWED)
    workflow.run()
    (comment,) = github.comments
    assert "no new findings" in comment["body"]
    assert "zq-chart" not in comment["body"]


@pytest.mark.parametrize("account", [BOT, "acme-ci", "acme-app[bot]"])
def test_only_our_own_comment_is_updated_however_many_pages_down(workflow, github, account):
    github.account = account
    github.add_comment("visitor", "<!-- licet -->\ncopied")
    github.add_comment("other-app[bot]", "<!-- licet -->\ncopied")
    github.add_comment(account, "another tool quotes <!-- licet -->")
    for _ in range(230):
        github.add_comment("visitor", "a remark")
    others = [comment["body"] for comment in github.comments]
    ours = github.add_comment(account, "<!-- licet -->\nstale")
    workflow.pull_request(BASE, ADDS_CHART)
    workflow.run()

    assert [comment["body"] for comment in github.comments[:-1]] == others
    assert "zq-chart" in ours["body"]


def test_two_uses_of_the_action_keep_their_own_check_and_comment(workflow, github):
    workflow.pull_request(BASE, npm({"zq-a@1.0.0": "BUSL-1.1"}, folder="my api/") | npm(OLD, folder="web/"))
    workflow.run(paths="my api")
    workflow.run(paths="web")

    assert [run["name"] for run in github.check_runs] == ["licet (my api)", "licet (web)"]
    assert ["zq-a" in comment["body"] for comment in github.comments] == [True, False]


@pytest.mark.parametrize(
    ("second", "name"),
    [({"only_new": "false"}, "licet #2"), ({"deep": "all"}, "licet #2"), ({"name": "Strict"}, "Strict")],
)
def test_a_second_step_on_the_same_paths_keeps_its_own_check_and_comment(workflow, github, second, name):
    workflow.pull_request(BASE, ADDS_CHART)
    for _job in range(2):
        workflow.run(after=workflow.run(), **second)

    assert [run["name"] for run in github.check_runs] == ["licet", name] * 2
    assert len(github.comments) == 2


def test_a_push_and_a_pull_request_name_their_checks_differently(workflow, github):
    workflow.pull_request(BASE, ADDS_CHART)
    workflow.run()
    workflow.trigger("merge_group", workflow.sha, {"merge_group": {"base_sha": workflow.base}})
    workflow.run()
    workflow.trigger("push", workflow.head, {"before": workflow.base})
    workflow.run()
    workflow.run(paths="package-lock.json")

    names = ["licet", "licet", "licet (push)", "licet (push, package-lock.json)"]
    assert [run["name"] for run in github.check_runs] == names


@pytest.mark.parametrize(("mode", "head", "comments"), [("always", ADDS_ALLOWED, 1), ("never", ADDS_CHART, 0)])
def test_the_comment_input(workflow, github, mode, head, comments):
    workflow.pull_request(BASE, head)
    workflow.run(comment=mode)
    assert len(github.comments) == comments


def test_a_fork_gets_ten_commands_the_full_summary_and_one_notice(workflow, github):
    github.read_only = True
    workflow.pull_request(BASE, adds_denied(25))
    done = workflow.run()

    assert done.returncode == 1
    assert levels(done) == {"error": 10, "notice": 1}
    assert "15 more" in done.commands[-1]["message"]
    assert done.summary.count("**Blocks:**") == 25


@pytest.mark.parametrize(
    "fault",
    [
        Fault(".", 503, times=99),
        Fault(".", 200, times=99, body=b"<html>Sign in to the proxy</html>"),
        Fault(".", 403, times=99, body={"message": "You have exceeded a secondary rate limit"}),
    ],
    ids=["outage", "not-github", "throttled"],
)
def test_without_github_a_package_gets_one_command_that_lists_its_options(workflow, github, fault):
    github.faults.append(fault)
    workflow.pull_request(BASE, ADDS_CHART)
    done = workflow.run()

    assert done.returncode == 1
    error, notice = done.commands
    assert (error["command"], error["file"], error["line"]) == ("error", "package-lock.json", str(CHART_LINE))
    assert "option 1 of 2" in error["message"] and "option 2 of 2" in error["message"]
    assert notice["command"] == "notice"


def test_a_pass_stays_a_pass_without_a_token(workflow, github):
    workflow.pull_request(BASE, ADDS_ALLOWED)
    done = workflow.run(token="")
    assert (done.returncode, levels(done), github.requests) == (0, {"notice": 1}, [])


def test_a_refused_comment_leaves_the_check_run_and_one_notice(workflow, github):
    github.faults.append(Fault("POST .*/comments", 403, body={"message": "Resource not accessible by integration"}))
    workflow.pull_request(BASE, ADDS_CHART)
    done = workflow.run()

    assert (len(github.check_runs), levels(done)) == (1, {"notice": 1})
    assert "pull-requests: write" in done.commands[0]["message"]


@pytest.mark.parametrize("carried_out", [False, True])
def test_a_retry_after_a_5xx_posts_nothing_twice(workflow, github, carried_out):
    writes = ("POST .*/check-runs", "PATCH .*/check-runs", "POST .*/comments")
    github.faults += [Fault(write, 502, carried_out=carried_out) for write in writes]
    workflow.pull_request(BASE, adds_denied(60))
    done = workflow.run()

    assert not any(fault.times for fault in github.faults)
    (run,) = github.check_runs
    assert len(run["annotations"]) == len({note["title"] for note in run["annotations"]}) == 120
    assert (len(github.comments), done.commands) == (1, [])


def test_a_check_run_that_breaks_off_is_still_concluded(workflow, github):
    github.faults.append(Fault("PATCH .*/check-runs", 500, times=99))
    workflow.pull_request(BASE, adds_denied(60))
    done = workflow.run()

    assert [(run["status"], run["conclusion"]) for run in github.check_runs] == [("completed", "failure")]
    assert levels(done) == {"error": 10, "notice": 1}


@pytest.mark.parametrize("status", [403, 429])
def test_a_short_rate_limit_is_waited_out(workflow, github, status):
    github.faults.append(Fault("POST .*/check-runs", status, headers={"Retry-After": 1}))
    workflow.pull_request(BASE, ADDS_CHART)
    done = workflow.run()
    assert (len(github.check_runs), done.commands) == (1, [])


def test_after_a_long_rate_limit_nothing_more_is_asked(workflow, github):
    used_up = {"X-RateLimit-Remaining": 0, "X-RateLimit-Reset": int(time.time()) + 3000}
    github.faults.append(Fault(".", 403, headers=used_up, body={"message": "API rate limit exceeded"}))
    workflow.pull_request(BASE, ADDS_CHART)
    done = workflow.run()

    assert (done.returncode, len(github.requests)) == (1, 1)
    assert "rate limit" in done.commands[-1]["message"]


def test_30000_findings_fit_every_limit_and_say_what_was_left_out(workflow, github):
    workflow.pull_request(BASE, adds_denied(30_000))
    done = workflow.run(sarif_file="out/licet.sarif")

    assert (done.returncode, done.outputs["blocking"]) == (1, "30000")
    (run,) = github.check_runs
    assert len(run["annotations"]) == 1000
    assert "29,500 more" in run["output"]["summary"]
    assert len(github.requests) < 30
    assert len(done.summary.encode()) <= 1024 * 1024
    for text in (done.summary, run["output"]["summary"], github.comments[0]["body"]):
        assert f"Left out to fit: {30_000 - text.count('**Blocks:**'):,} more" in text
    (analysis,) = json.loads((workflow.workspace / "out/licet.sarif").read_bytes())["runs"]
    assert len(analysis["results"]) == 5000
    assert "25,001 more findings" in str(analysis["invocations"])
