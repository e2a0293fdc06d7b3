"""The report in GitHub's Markdown, for a job summary, a comment or a check run.

It is for a reviewer with ten seconds: the verdict, then a table of the findings. All else is folded below.
"""

from collections.abc import Iterable, Sequence
from functools import partial

from licet import limits
from licet.model.diagnostics import Diagnostic
from licet.model.fixes import Fix
from licet.model.results import PackageResult, Report
from licet.model.tuples import NamedTuple
from licet.reports import findings, markdown_findings, messages, way_out
from licet.reports.builds import Finding
from licet.reports.folding import fold_warnings
from licet.reports.markdown_escaping import code_block, code_span, escape_sentence
from licet.reports.markdown_sections import folded, line_bytes, render_sections, section
from licet.reports.summary import advice_for_several, premises, summary_line
from licet.terminal import counted, plain

JOB_SUMMARY_BYTES = limits.MIB - limits.KIB  # the runner drops a summary over 1 MiB whole
_MAX_NAMES = 50  # of the added or removed packages under one license
_MAX_FIXES = 5
_MAX_APPROVERS = 20
_MAX_COMMAND_LENGTH = 2000


class Approval(NamedTuple):
    """How to get past the base's policy, which a pull request's own exceptions do not change."""

    approvers: Sequence[str]  # logins and teams; empty if nobody can approve
    is_accepted_by_own_policy: bool = False  # the pull request's own policy lets in all that blocks


class _ByLicense(NamedTuple):
    license: str
    labels: list[str]


def render(
    report: Report,
    limit: int = JOB_SUMMARY_BYTES,
    *,
    fixes: Sequence[Fix] = (),
    approval: Approval | None = None,
    files_url: str | None = None,
) -> str:
    """Returns the report as Markdown of at most `limit` bytes. Each section that is cut says so.

    `approval` is for a run under the base's policy. `files_url` is the address of the repository's files at the commit
    that the report's lines are from, such as `https://github.example.test/acme/shop/blob/COMMIT`.
    """
    errors = [diagnostic for diagnostic in report.diagnostics if diagnostic.level == "error"]
    others = [diagnostic for diagnostic in report.diagnostics if diagnostic.level != "error"]
    shown = findings.shown_findings(report)
    rows = shown + findings.relicensed_without_finding(report)
    added = [result for result in report.results if result.change == "added"]
    removed = [result for project in report.projects for result in project.removed]
    row = partial(markdown_findings.row, files_url=files_url)
    is_accepted = approval is not None and approval.is_accepted_by_own_policy
    details = partial(markdown_findings.details, has_org_policy=bool(report.org_policy), is_accepted=is_accepted)
    sections = [
        section("### Could not be checked\n", errors, _diagnostic_entry, limit),
        section(markdown_findings.TABLE_HEADER, rows, row, limit),
        section("### Fixed\n", findings.fixed(report), _fixed_entry, limit),
        section("### Notices\n", fold_warnings(others, "the JSON report has them all"), _diagnostic_entry, limit),
        folded(_remedy_title(fixes), _remedy_entries(report, fixes, is_accepted), str, limit),
        folded("Options and next steps", shown, details, limit),
        folded(f"{counted(len(added), 'package')} added", _by_license(added), _by_license_entry, limit),
        folded(f"{counted(len(removed), 'package')} removed", _by_license(removed), _by_license_entry, limit),
    ]
    opening = _opening(report, approval)
    return opening + render_sections(sections, limit - line_bytes(opening))


def title(report: Report) -> str:
    """Returns the result in a few words, such as `2 packages block`. None of them comes from the repository."""
    blocking = sum(result.blocking for result in report.results)
    if blocking:
        return counted(blocking, "package blocks", "packages block")
    if report.exit_code:
        return "could not check"
    shown = findings.shown_findings(report)
    if shown:
        return f"{counted(len(shown), 'finding')}, not blocking"
    if findings.count_preexisting(report):
        return "no new findings"
    return "no findings"


def _opening(report: Report, approval: Approval | None) -> str:
    heading = f"## licet: {title(report)}"
    if report.unchecked:
        heading += f"; {counted(len(report.unchecked), 'file')} not checked in full"
    summary = summary_line(report).removeprefix("licet: ")
    sentences = [f"{summary[0].upper()}{summary[1:]}.", *premises(report)]
    paragraphs = [heading, " ".join(escape_sentence(sentence) for sentence in sentences)]
    if approval:
        paragraphs.append(f"> {_who_approves(approval)}")
    return "\n\n".join(paragraphs) + "\n"


def _who_approves(approval: Approval) -> str:
    opening = "The base's policy applies, so an exception in this pull request"
    if approval.is_accepted_by_own_policy:
        opening = "This pull request's own policy accepts what blocks. But the base's policy applies, so that"
    if not approval.approvers:
        return f"{opening} has no effect yet. Merge the change to the policy first, in a pull request of its own."
    names = " or ".join(code_span(f"@{name}") for name in approval.approvers[:_MAX_APPROVERS])
    return f"{opening} counts only once {names} approves the latest commit. The author cannot approve it."


def _diagnostic_entry(diagnostic: Diagnostic) -> str:
    if diagnostic.location:
        return f"- {code_span(str(diagnostic.location))}: {escape_sentence(diagnostic.message)}"
    return f"- {escape_sentence(diagnostic.message)}"


def _fixed_entry(finding: Finding) -> str:
    result = finding.result
    was = "was for review"
    if result.verdict == "denied":
        was = "was denied"
    return f"- {code_span(messages.name_of(result.package))} ({code_span(messages.own_license_of(result))}) {was}"


def _remedy_title(fixes: Sequence[Fix]) -> str:
    count = sum(fix.to is not None for fix in fixes)
    if count:
        return f"How to get to green: {counted(count, 'fix', 'fixes')} found"
    return "How to get to green"


def _remedy_entries(report: Report, fixes: Sequence[Fix], is_accepted: bool) -> list[str]:
    if not findings.blocked_by_license(report.results):
        return []
    usable_first = sorted(fixes, key=lambda fix: fix.to is None)
    entries = [_fix_entry(fix) for fix in usable_first[:_MAX_FIXES]]
    if not is_accepted:
        entries += [f"{escape_sentence(sentence)}\n" for sentence in advice_for_several(report)]

    blocked = {result.package.label for result in findings.blocked_by_license(report.results)}
    has_more_to_fix = not blocked <= {_cleared_by(fix) for fix in usable_first[:_MAX_FIXES]}
    for step in way_out.steps(report, fix=has_more_to_fix, accept=not is_accepted):
        entries.append(_with_command(escape_sentence(step.sentence), step.command))
    return entries


def _fix_entry(fix: Fix) -> str:
    locked = code_span(f"{fix.name} {fix.version}")
    if fix.to is None:
        return f"No version of {locked} was found that passes.\n"
    sentence = f"Move {locked} to {code_span(fix.to)}"
    if fix.expression:
        sentence += f" ({code_span(fix.expression)})"
    if _cleared_by(fix) != f"{fix.name}@{fix.version}":
        sentence += f", which does without {code_span(fix.clears)}"
    if fix.step and not fix.command:
        return f"{sentence}: {escape_sentence(fix.step)}\n"
    return _with_command(f"{sentence}:", fix.command)


def _cleared_by(fix: Fix) -> str:
    return fix.clears or f"{fix.name}@{fix.version}"


def _with_command(sentence: str, command: str | None) -> str:
    """A command that would have to be cut or escaped is left out, since it would do something else."""
    if command is None or plain(command, _MAX_COMMAND_LENGTH) != command:
        return f"{sentence.rstrip(':.')}.\n"
    return f"{sentence}\n\n{code_block(command, 'sh')}\n"


def _by_license(results: Iterable[PackageResult]) -> list[_ByLicense]:
    """The most common license first. Packages that were not judged are only counted, after those."""
    labels_by_license: dict[str, list[str]] = {}
    not_judged = []
    for result in results:
        if result.verdict == "skipped" or result.is_unchecked:
            not_judged.append(result.package.label)
        else:
            license = messages.own_license_of(result)
            labels_by_license.setdefault(license, []).append(result.package.label)
    groups = [_ByLicense(license, list(dict.fromkeys(labels))) for license, labels in labels_by_license.items()]
    groups.sort(key=lambda group: (-len(group.labels), group.license))
    if not_judged:
        groups.append(_ByLicense("", not_judged))
    return groups


def _by_license_entry(group: _ByLicense) -> str:
    if not group.license:
        return f"- Skipped or unchecked ({len(group.labels):,})"
    names = ", ".join(code_span(label) for label in group.labels[:_MAX_NAMES])
    if len(group.labels) > _MAX_NAMES:
        names += f" and {len(group.labels) - _MAX_NAMES:,} more"
    return f"- {code_span(group.license)} ({len(group.labels):,}): {names}"
