"""The warnings that a change causes are annotated and commented on. Those that the base had too are not."""

import pytest

from tests.github.changes import ADDS_ALLOWED, ADDS_CHART, BASE, CHART, OLD, POLICY
from tests.support.samples import npm, policy

UNREADABLE = {"app/pubspec.yaml": "dependencies:\n  zq_chart: ^2.0.0\n"}
UNLOCKED = {"package.json": npm(OLD | CHART)["package.json"]}
LOOSE = policy(allow=["MIT", "ISC", "GPL-3.0-only", "AGPL-3.0-only"], review=["MPL-2.0"])


def warned(workflow, **inputs):
    """Runs the Action, asserts that it passes as neutral with a comment, and returns the annotations by path."""
    assert workflow.run(**inputs).returncode == 0
    (run,) = workflow.github.check_runs
    assert (run["conclusion"], len(workflow.github.comments)) == ("neutral", 1)
    assert {note["annotation_level"] for note in run["annotations"]} == {"warning"}
    return {note["path"]: note["message"] for note in run["annotations"]}


def test_a_loosened_policy_names_what_it_lets_in(workflow, github):
    workflow.pull_request(BASE, ADDS_CHART | LOOSE)
    message = warned(workflow)["licet.toml"]

    assert message.endswith("lets in zq-chart@2.1.0 (GPL-3.0-only OR BUSL-1.1), zq-legacy@1.0.0 (AGPL-3.0-only)")
    assert "zq-legacy" in github.comments[0]["body"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"allow": ["MIT"], "exclude": ["web"]}, "It lets in zq-chart@2.1.0 (GPL-3.0-only)"),
        ({"allow": ["MIT"], "ignore": ["pkg:npm/zq-chart"]}, "It lets in zq-chart@2.1.0 (GPL-3.0-only)"),
        ({"allow": ["MIT", "SSPL-1.0"]}, "It changes the verdict of no package that is there today"),
        ({"allow": ["ISC"]}, "It newly objects to zq-base@1.0.0 (MIT)"),
    ],
    ids=["exclude", "ignore", "for later", "tighter"],
)
def test_other_changes_to_the_policy(workflow, keys, words):
    web = npm({"zq-chart@2.1.0": "GPL-3.0-only"}, folder="web/")
    workflow.pull_request(policy(allow=["MIT"]) | npm(OLD) | web, policy(**keys))
    assert warned(workflow)["licet.toml"].endswith(words)


@pytest.mark.parametrize(
    ("base", "head", "path"),
    [
        ({}, UNLOCKED, "package.json"),
        ({}, UNREADABLE, "app/pubspec.yaml"),
        (UNREADABLE, {"app/pubspec.yaml": UNREADABLE["app/pubspec.yaml"] + "  zq_more: any\n"}, "app/pubspec.yaml"),
        (UNREADABLE, {"web/package.json": UNLOCKED["package.json"]}, "web/package.json"),
    ],
    ids=["unlocked dependency", "new file", "edited file", "beside an old warning"],
)
def test_what_is_added_but_not_judged(workflow, github, base, head, path):
    workflow.pull_request(BASE | base, head)
    assert list(warned(workflow)) == [path]
    assert path in github.comments[0]["body"]


def test_a_deleted_lockfile_leaves_its_manifest_unchecked(workflow):
    workflow.pull_request(BASE | npm(OLD, folder="web/"), {})
    workflow.origin.git("switch", "--quiet", "topic")
    workflow.origin.git("rm", "--quiet", "web/package-lock.json")
    workflow.push_to_pull_request({})
    assert list(warned(workflow)) == ["web/package.json"]


@pytest.mark.parametrize(
    "head",
    [
        {"README.md": "Reworded."},
        {"licet.toml": "# A comment.\n" + POLICY["licet.toml"]},
        {"package-lock.json": ADDS_ALLOWED["package-lock.json"]},
    ],
    ids=["readme", "policy's comment", "lockfile"],
)
def test_the_bases_own_warnings_leave_the_check_green(workflow, github, head):
    workflow.pull_request(BASE | UNLOCKED | UNREADABLE, head)
    done = workflow.run()

    assert {each["location"]["path"] for each in done.report["diagnostics"]} == {*UNLOCKED, *UNREADABLE}
    assert ([(run["conclusion"], run["annotations"]) for run in github.check_runs], github.comments) == (
        [("success", [])],
        [],
    )


def test_a_policy_that_an_earlier_step_fetched_is_no_change(workflow, github):
    workflow.pull_request(BASE, ADDS_ALLOWED)
    (workflow.workspace / "fetched.toml").write_text(POLICY["licet.toml"])
    done = workflow.run(policy="fetched.toml")
    assert (done.report["diagnostics"], github.check_runs[0]["conclusion"]) == ([], "success")


def test_a_template_that_is_no_valid_toml_is_no_policy(workflow, github):
    workflow.pull_request(BASE | {"template/pyproject.toml": "{% if licet %}[tool.licet]\n"}, ADDS_ALLOWED)
    assert (workflow.run().returncode, github.check_runs[0]["conclusion"]) == (0, "success")


def test_a_fork_gets_the_warning_as_a_command(workflow, github):
    github.read_only = True
    workflow.pull_request(BASE, UNREADABLE)
    warning, _notice = workflow.run().commands
    assert (warning["command"], warning["file"]) == ("warning", "app/pubspec.yaml")
