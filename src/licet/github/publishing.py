"""Puts a report everywhere that a workflow run shows one. Nothing that GitHub answers changes the verdict."""

import os
from collections import Counter
from contextlib import suppress
from functools import partial

from licet.fs.disk import write_atomically
from licet.fs.files import Tree
from licet.github import runner
from licet.github.check_run import ANNOTATIONS_PER_REQUEST, MAX_ANNOTATIONS, MAX_SUMMARY_BYTES, CheckRun
from licet.github.client import Client, GitHubError, Refused
from licet.github.comment import MAX_BODY_BYTES, Comment
from licet.github.commits import Checkout
from licet.github.head_lines import with_head_lines
from licet.github.inputs import Inputs
from licet.lockfiles import requirement_location
from licet.model.results import Report
from licet.reports import annotating, findings, github, json, markdown, sarif
from licet.reports.annotating import Annotation
from licet.terminal import counted, plain

_MAX_SCOPE_IN_NAME = 100


def publish(report: Report, inputs: Inputs, checkout: Checkout, client: Client) -> None:
    """Writes the report files, the step's outputs and the job summary, then posts the check run and the comment.

    What GitHub does not take is named in a notice. Raises FileError only if a file cannot be written.
    """
    # The files keep the checkout's lines: code scanning files a pull request's SARIF under the merge commit.
    report_path = runner.temporary_file("report.json")
    write_atomically(report_path, json.render(report))
    runner.set_outputs(_outputs(report, report_path))
    if inputs.sarif_file:
        _write_sarif(report, inputs.sarif_file)

    report, head_files = with_head_lines(report, checkout)
    runner.add_summary(markdown.render(report))
    event = checkout.event
    failures = _post_check_run(report, inputs, event.head, head_files, client)
    if event.pull_request and inputs.comment != "never":
        failures += _post_comment(report, inputs, event.pull_request, client)
    if failures:
        lines = [*failures, "The job summary has the report."]
        notice = annotating.annotation(None, "notice", "licet could not post to GitHub", lines)
        runner.log([github.command(notice)])


def _outputs(report: Report, report_path: str) -> dict[str, object]:
    new_verdicts = Counter(result.verdict for result in findings.new_findings(report))
    return {
        "verdict": report.verdict,
        "packages": len(report.results),
        "denied": new_verdicts["denied"],
        "review": new_verdicts["review"],
        "unresolved": new_verdicts["unresolved"],
        "blocking": sum(result.blocking for result in report.results),
        "pre-existing": findings.count_preexisting(report),
        "report": report_path,
        "store-key": runner.store_key(),
    }


def _write_sarif(report: Report, path: str) -> None:
    with suppress(OSError):  # writing the file fails too, and says why
        os.makedirs(os.path.dirname(path), exist_ok=True)
    write_atomically(path, sarif.render(report))


def _post_check_run(report: Report, inputs: Inputs, commit: str | None, files: Tree, client: Client) -> list[str]:
    """Posts the check run, or else annotates through the step's log. Returns sentences on what failed."""
    try:
        if commit is None:
            raise GitHubError("GITHUB_SHA is not set")
        _build_check_run(report, inputs, commit, files).post(client)
    except GitHubError as error:
        failures = [_describe_failure("check run", error, permission="checks: write")]
        left_out = _annotate_in_log(report)
        if left_out:
            failures.append(f"Not annotated, over the runner's cap: {counted(left_out, 'more finding')}.")
        return failures
    # A check run's annotations must have a file, so errors without one go to the log.
    runner.log(github.command(annotation) for annotation in _error_annotations(report) if not annotation.location)
    return []


def _build_check_run(report: Report, inputs: Inputs, commit: str, files: Tree) -> CheckRun:
    located_errors = [annotation for annotation in _error_annotations(report) if annotation.location]
    annotations = located_errors[:ANNOTATIONS_PER_REQUEST]
    new_findings = findings.new_findings(report)
    annotated = annotating.first_that_fit(new_findings, MAX_ANNOTATIONS - len(annotations))
    annotations += annotating.for_manifests(annotated, partial(requirement_location, files))
    for result in annotated:
        annotations += annotating.for_options(result)

    summary = markdown.render(report, MAX_SUMMARY_BYTES)
    left_out = len(new_findings) - len(annotated)
    if left_out:
        summary += f"\nNot annotated: {counted(left_out, 'more finding')}.\n"
    name = "licet"
    if inputs.scope:
        name += f" ({plain(inputs.scope, _MAX_SCOPE_IN_NAME)})"
    return CheckRun(name, commit, _conclusion(report), markdown.title(report).capitalize(), summary, annotations)


def _conclusion(report: Report) -> str:
    if report.exit_code:
        return "failure"
    if findings.new_findings(report):
        return "neutral"
    return "success"


def _annotate_in_log(report: Report) -> int:
    """Writes annotations as workflow commands, and returns how many did not fit under the runner's cap."""
    annotations = _error_annotations(report)
    annotations += [annotating.for_package(result) for result in findings.new_findings(report)]
    shown, left_out = github.within_cap(annotations)
    runner.log(github.command(annotation) for annotation in shown)
    return len(left_out)


def _post_comment(report: Report, inputs: Inputs, pull_request: int, client: Client) -> list[str]:
    """Updates the comment, or writes it if there is cause. Returns sentences on what failed."""
    has_findings = bool(report.exit_code or findings.new_findings(report))
    comment = Comment(client, pull_request, inputs.scope)
    try:
        comment.post(markdown.render(report, MAX_BODY_BYTES), create=has_findings or inputs.comment == "always")
    except GitHubError as error:
        return [_describe_failure("comment", error, permission="pull-requests: write")]
    return []


def _error_annotations(report: Report) -> list[Annotation]:
    return [annotating.for_diagnostic(diagnostic) for diagnostic in report.diagnostics if diagnostic.level == "error"]


def _describe_failure(what: str, error: GitHubError, permission: str) -> str:
    sentence = f"The {what} failed: {error.message}."
    if isinstance(error, Refused):
        sentence += f" It needs `{permission}`, which a pull request from a fork never has."
    return sentence
