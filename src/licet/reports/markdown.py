"""The report in GitHub's Markdown, for a job summary, a comment or a check run."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from licet import limits
from licet.model.diagnostics import Diagnostic
from licet.model.results import PackageResult, Report
from licet.reports import annotating, findings, messages
from licet.reports.markdown_escaping import code_block, code_span, escape_sentence
from licet.reports.policy_additions import PolicyAddition, policy_additions
from licet.reports.summary import advice, summary_line
from licet.terminal import counted, plain

T = TypeVar("T")

JOB_SUMMARY_BYTES = limits.MIB - limits.KIB  # the runner drops a summary over 1 MiB whole
_MAX_NAMES = 50  # of the added packages under one license
_MAX_TABLES = 20  # to paste into one policy
_MAX_TOML_LINE_LENGTH = 400
_SECTION_OVERHEAD_BYTES = 200  # a section's heading, and its line on what was left out


class _MarkdownSection(NamedTuple):
    title: str
    entries: list[str]  # may already be fewer than `total`
    total: int

    def size(self) -> int:
        """Returns the bytes that the section needs for all of its entries."""
        return sum(map(_line_bytes, self.entries)) + _SECTION_OVERHEAD_BYTES

    def render(self, limit: int) -> str:
        """Returns the heading and as many entries as fit into `limit` bytes, and says how many do not."""
        kept = _first_that_fit(self.entries, limit - _SECTION_OVERHEAD_BYTES)
        lines = [f"\n### {self.title}\n", *kept]
        if len(kept) < self.total:
            lines.append(f"\nLeft out to fit: {self.total - len(kept):,} more. The JSON report has them all.")
        return "\n".join(lines) + "\n"


class _AddedPackages(NamedTuple):
    license: str  # the verdict, for packages without an expression
    labels: list[str]


def render(report: Report, limit: int = JOB_SUMMARY_BYTES) -> str:
    """Returns the report as Markdown of at most `limit` bytes. Each section that is cut says so."""
    errors = [diagnostic for diagnostic in report.diagnostics if diagnostic.level == "error"]
    notices = [diagnostic for diagnostic in report.diagnostics if diagnostic.level != "error"]
    findings_title = "Findings"
    if report.base:
        findings_title = "New findings"
    sections = [
        _section("Could not be checked", errors, _diagnostic_entry, limit),
        _section("Notices", notices, _diagnostic_entry, limit),
        _section(findings_title, findings.new_findings(report), _finding_entry, limit),
        _section("What to do", _advice_entries(report), str, limit),
        _section("Relicensed", findings.relicensed(report), _relicensed_entry, limit),
        _section("Added packages, by license", _added_by_license(report), _added_entry, limit),
    ]
    sections = [section for section in sections if section.total]

    summary = escape_sentence(summary_line(report).removeprefix("licet: "))
    opening = f"## licet: {title(report)}\n\n{summary}\n"
    return opening + _render_sections(sections, limit - _line_bytes(opening))


def title(report: Report) -> str:
    """Returns the result in a few words, such as `2 packages block`. None of them comes from the repository."""
    blocking = sum(result.blocking for result in report.results)
    if blocking:
        return counted(blocking, "package blocks", "packages block")
    if report.exit_code:
        return "could not check"
    new_findings = findings.new_findings(report)
    if new_findings:
        return f"{counted(len(new_findings), 'finding')}, not blocking"
    if findings.count_preexisting(report):
        return "no new findings"
    return "no findings"


def _section(title: str, items: Sequence[T], format_entry: Callable[[T], str], limit: int) -> _MarkdownSection:
    """Formats only as many items as could fit into the whole report."""
    return _MarkdownSection(title, _first_that_fit(map(format_entry, items), limit), total=len(items))


def _diagnostic_entry(diagnostic: Diagnostic) -> str:
    if diagnostic.location:
        return f"- {code_span(str(diagnostic.location))}: {escape_sentence(diagnostic.message)}"
    return _bullet(diagnostic.message)


def _finding_entry(result: PackageResult) -> str:
    headline = f"{escape_sentence(messages.headline(result))} ({code_span(str(result.package.location))})"
    if result.blocking:
        headline = f"**Blocks:** {headline}"

    failing = annotating.failing_options(result)
    name = messages.name_of(result.package)
    details = [line.removeprefix(f"{name}, ") for line in failing.lines]
    if failing.left_out:
        details.append(failing.left_out)
    details += annotating.context_lines(result)

    lines = [f"- {headline}"]
    lines += [f"  {_bullet(detail)}" for detail in details]
    return "\n".join(lines)


def _advice_entries(report: Report) -> list[str]:
    entries = [_bullet(sentence) for sentence in advice(report)]
    entries += [_addition_entry(addition) for addition in policy_additions(report, _MAX_TABLES)]
    return entries


def _addition_entry(addition: PolicyAddition) -> str:
    what = "what blocks"
    if addition.is_truncated:
        what = f"the first {_MAX_TABLES} packages"
    file = code_span(addition.file)
    if addition.is_new_file:
        file = f"a new {file}"
    toml = "\n".join(plain(line, _MAX_TOML_LINE_LENGTH) for line in addition.toml.strip().split("\n"))
    return f"\nTo accept {what}, fill in the dots and add to {file}:\n\n{code_block(toml, 'toml')}"


def _relicensed_entry(result: PackageResult) -> str:
    return _bullet(messages.relicensing(result))


def _added_by_license(report: Report) -> list[_AddedPackages]:
    """The most common license first."""
    labels_by_license: dict[str, list[str]] = {}
    for result in report.results:
        if result.change == "added":
            labels_by_license.setdefault(result.expression or result.verdict, []).append(result.package.label)
    groups = [_AddedPackages(license, list(dict.fromkeys(labels))) for license, labels in labels_by_license.items()]
    return sorted(groups, key=lambda group: (-len(group.labels), group.license))


def _added_entry(added: _AddedPackages) -> str:
    names = ", ".join(code_span(label) for label in added.labels[:_MAX_NAMES])
    if len(added.labels) > _MAX_NAMES:
        names += f" and {len(added.labels) - _MAX_NAMES:,} more"
    return f"- {code_span(added.license)} ({len(added.labels):,}): {names}"


def _bullet(sentence: str) -> str:
    return f"- {escape_sentence(sentence)}"


def _render_sections(sections: list[_MarkdownSection], limit: int) -> str:
    """Shares `limit` bytes evenly. What a short section leaves over goes to the longer ones."""
    text_by_title = {}
    bytes_left = limit
    sections_left = len(sections)
    for section in sorted(sections, key=_MarkdownSection.size):
        text = section.render(bytes_left // sections_left)
        text_by_title[section.title] = text
        bytes_left -= _line_bytes(text)
        sections_left -= 1
    return "".join(text_by_title[section.title] for section in sections)


def _first_that_fit(entries: Iterable[str], limit: int) -> list[str]:
    kept = []
    size = 0
    for entry in entries:
        size += _line_bytes(entry)
        if size > limit:
            break
        kept.append(entry)
    return kept


def _line_bytes(line: str) -> int:
    """The size in UTF-8, with the line's end."""
    return len(line.encode()) + 1
