"""Puts a report everywhere that a workflow run shows one. Nothing that GitHub answers changes the verdict."""

import os
from collections import Counter
from contextlib import suppress
from functools import partial

from licet.fs.files import Tree, write_atomically
from licet.github import check_run, comment, runner
from licet.github.client import Client, GitHubError, Refused
from licet.github.commits import Checkout
from licet.github.head_lines import at_head
from licet.github.inputs import Inputs
from licet.lockfiles import requirement_location
from licet.model.results import Report
from licet.reports import annotating, findings, github, json, markdown, sarif
from licet.reports.annotating import Annotation
from licet.terminal import counted, plain


def publish(report: Report, inputs: Inputs, checkout: Checkout, client: Client) -> None:
    _write_files(report, inputs)

    report, head_files = at_head(report, checkout)
    runner.add_summary(markdown.render(report))
    event, troubles = checkout.event, []
    try:
        _check_run(report, inputs, event.head, head_files).post(client)
    except GitHubError as error:
        troubles += [_trouble("check run", error, "checks: write"), _annotate_in_the_log(report)]
    else:  # A check run's annotations must have a file.
        runner.log(github.command(note) for note in _errors(report) if not note.location)
    if event.pull_request and inputs.comment != "never":
        wanted = inputs.comment == "always" or bool(report.exit_code or findings.new_findings(report))
        try:
            body = markdown.render(report, comment.BODY_BYTES)
            comment.Comment(client, event.pull_request, inputs.scope).post(body, create=wanted)
        except GitHubError as error:
            troubles.append(_trouble("comment", error, "pull-requests: write"))
    if troubles:
        lines = [*troubles, "The job summary has the report."]
        runner.log([github.command(annotating.annotation(None, "notice", "licet could not post to GitHub", lines))])


def _write_files(report: Report, inputs: Inputs) -> None:
    """These keep the checkout's lines: code scanning files a pull request's SARIF under the merge commit."""
    path = runner.temporary_file("report.json")
    write_atomically(path, json.render(report))
    new = Counter(result.verdict for result in findings.new_findings(report))
    runner.set_outputs(
        {
            "verdict": report.verdict,
            "packages": len(report.results),
            "denied": new["denied"],
            "review": new["review"],
            "unresolved": new["unresolved"],
            "blocking": sum(result.blocking for result in report.results),
            "pre-existing": findings.count_preexisting(report),
            "report": path,
            "store-key": runner.store_key(),
        }
    )
    if inputs.sarif_file:
        with suppress(OSError):  # Writing the file fails too, and says why.
            os.makedirs(os.path.dirname(inputs.sarif_file), exist_ok=True)
        write_atomically(inputs.sarif_file, sarif.render(report))


def _check_run(report: Report, inputs: Inputs, commit: str | None, files: Tree) -> check_run.CheckRun:
    if commit is None:
        raise GitHubError("GITHUB_SHA is not set")
    new = findings.new_findings(report)
    errors = [note for note in _errors(report) if note.location][: check_run.BATCH]
    shown = annotating.fitting(new, check_run.MOST_ANNOTATIONS - len(errors))
    notes = [
        *errors,
        *annotating.for_manifests(shown, partial(requirement_location, files)),
        *(note for result in shown for note in annotating.for_options(result)),
    ]
    left_out = f"\nNot annotated: {counted(len(new) - len(shown), 'more finding')}.\n" if shown != new else ""
    return check_run.CheckRun(
        name=f"licet ({plain(inputs.scope, 100)})" if inputs.scope else "licet",
        commit=commit,
        conclusion="failure" if report.exit_code else "neutral" if new else "success",
        title=markdown.title(report).capitalize(),
        summary=markdown.render(report, check_run.SUMMARY_BYTES) + left_out,
        annotations=notes,
    )


def _annotate_in_the_log(report: Report) -> str:
    """Returns a sentence on what did not fit, which is empty if all did."""
    shown, surplus = github.within_cap(
        _errors(report) + list(map(annotating.for_package, findings.new_findings(report)))
    )
    runner.log(map(github.command, shown))
    return f"Not annotated, over the runner's cap: {counted(len(surplus), 'more finding')}." if surplus else ""


def _errors(report: Report) -> list[Annotation]:
    return [annotating.for_diagnostic(diagnostic) for diagnostic in report.diagnostics if diagnostic.level == "error"]


def _trouble(what: str, error: GitHubError, permission: str) -> str:
    advice = (
        f" It needs `{permission}`, which a pull request from a fork never has." if isinstance(error, Refused) else ""
    )
    return f"The {what} failed: {error.message}.{advice}"
