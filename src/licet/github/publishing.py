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
from licet.github.judging import EventResult
from licet.github.naming import check_name, comment_scope
from licet.lockfiles import requirement_location
from licet.model.results import Report
from licet.reports import annotating, findings, github, json, markdown, sarif
from licet.reports.annotating import Annotation
from licet.terminal import counted


def publish(result: EventResult, inputs: Inputs, checkout: Checkout) -> None:
    """Writes the report files, the step's outputs and the job summary, then posts the check run and the comment.

    What GitHub does not take is named in a notice. Raises FileError only if a file cannot be written.
    """
    report = result.report
    # The files keep the checkout's lines: code scanning files a pull request's SARIF under the merge commit.
    report_path = runner.temporary_file("report.json")
    write_atomically(report_path, json.render(report))
    runner.set_outputs(_outputs(report, report_path))
    if inputs.sarif_file:
        _write_sarif(report, inputs.sarif_file)

    report, head_files = with_head_lines(report, checkout)
    result = result._replace(report=report, files_url=_files_url(checkout, head_files))
    runner.add_summary(_markdown(result, markdown.JOB_SUMMARY_BYTES))
    event = checkout.event
    failures = _post_check_run(result, check_name(inputs, event), event.head, head_files, checkout.client)
    if event.pull_request and inputs.comment != "never":
        failures += _post_comment(result, inputs, event.pull_request, checkout.client)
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
        "wheels-digest": runner.wheels_digest(),
    }


def _write_sarif(report: Report, path: str) -> None:
    with suppress(OSError):  # writing the file fails too, and says why
        os.makedirs(os.path.dirname(path), exist_ok=True)
    write_atomically(path, sarif.render(report))


def _markdown(result: EventResult, limit: int) -> str:
    return markdown.render(
        result.report, limit, fixes=result.fixes, approval=result.approval, files_url=result.files_url
    )


def _files_url(checkout: Checkout, files: Tree) -> str | None:
    """Returns the web address of these files: the checkout's, or those of the pull request's head."""
    commit = checkout.event.head
    if files is checkout.tree:
        commit = checkout.commit
    server = os.environ.get("GITHUB_SERVER_URL", "").rstrip("/")
    repository = os.environ.get("GITHUB_REPOSITORY")
    if not server or not repository or not commit:
        return None
    return f"{server}/{repository}/blob/{commit}"


def _post_check_run(result: EventResult, name: str, commit: str | None, files: Tree, client: Client) -> list[str]:
    """Posts the check run, or else annotates through the step's log. Returns sentences on what failed."""
    try:
        if commit is None:
            raise GitHubError("GITHUB_SHA is not set")
        _build_check_run(result, name, commit, files).post(client)
    except GitHubError as error:
        failures = [_describe_failure("check run", error, permission="checks: write")]
        left_out = _annotate_in_log(result)
        if left_out:
            failures.append(f"Not annotated, over the runner's cap: {counted(left_out, 'more finding')}.")
        return failures
    # A check run's annotations must have a file, so diagnostics without one go to the log.
    runner.log(github.command(each) for each in _diagnostic_annotations(result) if not each.location)
    return []


def _build_check_run(result: EventResult, name: str, commit: str, files: Tree) -> CheckRun:
    report = result.report
    located = [annotation for annotation in _diagnostic_annotations(result) if annotation.location]
    annotations = located[:ANNOTATIONS_PER_REQUEST]
    new_findings = [finding.result for finding in findings.shown_findings(report)]
    annotated = annotating.first_that_fit(new_findings, MAX_ANNOTATIONS - len(annotations))
    annotations += annotating.for_manifests(annotated, partial(requirement_location, files))
    for finding in annotated:
        annotations += annotating.for_options(finding)

    summary = _markdown(result, MAX_SUMMARY_BYTES)
    left_out = len(new_findings) - len(annotated)
    if left_out:
        summary += f"\nNot annotated: {counted(left_out, 'more finding')}.\n"
    title = markdown.title(report).capitalize()
    if result.new_warnings:
        title += f"; {counted(len(result.new_warnings), 'warning')}"
    return CheckRun(name, commit, _conclusion(result), title, summary, annotations)


def _conclusion(result: EventResult) -> str:
    if result.report.exit_code:
        return "failure"
    if findings.new_findings(result.report) or result.new_warnings:
        return "neutral"
    return "success"


def _annotate_in_log(result: EventResult) -> int:
    """Writes annotations as workflow commands, and returns how many did not fit under the runner's cap."""
    annotations = _diagnostic_annotations(result)
    annotations += [annotating.for_package(finding.result) for finding in findings.shown_findings(result.report)]
    shown, left_out = github.within_cap(annotations)
    runner.log(github.command(annotation) for annotation in shown)
    return len(left_out)


def _post_comment(result: EventResult, inputs: Inputs, pull_request: int, client: Client) -> list[str]:
    """Updates the comment, or writes it if there is cause. Returns sentences on what failed."""
    has_cause = _conclusion(result) != "success" or inputs.comment == "always"
    comment = Comment(client, pull_request, comment_scope(inputs))
    try:
        comment.post(_markdown(result, MAX_BODY_BYTES), create=has_cause)
    except GitHubError as error:
        return [_describe_failure("comment", error, permission="pull-requests: write")]
    return []


def _diagnostic_annotations(result: EventResult) -> list[Annotation]:
    """Returns annotations for the errors, and then for the warnings that the change causes."""
    errors = [diagnostic for diagnostic in result.report.diagnostics if diagnostic.level == "error"]
    return [annotating.for_diagnostic(diagnostic) for diagnostic in errors + result.new_warnings]


def _describe_failure(what: str, error: GitHubError, permission: str) -> str:
    sentence = f"The {what} failed: {error.message}."
    if isinstance(error, Refused):
        sentence += f" It needs `{permission}`, which a pull request from a fork never has."
    return sentence
