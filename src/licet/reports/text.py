"""The terminal report: findings first, alike ones together, then what to do, and one line of summary."""

from collections.abc import Hashable
from typing import NamedTuple

from licet.model.results import PackageResult, Report
from licet.reports import findings, messages
from licet.reports.policy_additions import policy_additions
from licet.reports.summary import advice, summary_line
from licet.terminal import counted, plain

_MAX_PACKAGES = 10  # of one group
_MAX_OPTIONS = 16
_MAX_TERMS = 4  # of an option, for it to be spelled out before what blocks it
_MAX_TABLES = 5  # to paste into one policy
_MAX_LINE_LENGTH = 400  # against a hostile name

# ANSI styles. The colors are bold too.
_BOLD = "1"
_DIM = "2"
_RED = "1;31"
_GREEN = "1;32"
_YELLOW = "1;33"
_MAGENTA = "1;35"
_CYAN = "1;36"
_STYLE_BY_VERDICT = {"denied": _RED, "unresolved": _MAGENTA, "review": _YELLOW}
_STYLE_BY_EXIT_CODE = {0: _GREEN, 1: _RED, 2: _MAGENTA}


class _StyledLine(NamedTuple):
    text: str
    style: str | None = None


def render(report: Report, color: bool = False) -> str:
    """Returns the report as text for a terminal or a log, with ANSI colors if `color` is set."""
    new_findings = findings.new_findings(report)
    blocks = [_finding_block(group) for group in _group_alike(new_findings)]

    relicensed = findings.relicensed(report)
    if relicensed:
        blocks.append(_relicensed_block(relicensed))
    blocked = findings.blocked_by_license(new_findings)
    if blocked:
        blocks.append(_advice_block(report, len(blocked)))
    blocks.append([_StyledLine(summary_line(report), _STYLE_BY_EXIT_CODE[report.exit_code])])

    paragraphs = []
    for block in blocks:
        paragraphs.append("\n".join(_render_line(line, color) for line in block))
    return "\n\n".join(paragraphs) + "\n"


def _render_line(line: _StyledLine, color: bool) -> str:
    text = plain(line.text, _MAX_LINE_LENGTH)
    if color and line.style:
        return f"\x1b[{line.style}m{text}\x1b[0m"
    return text


def _group_alike(results: list[PackageResult]) -> list[list[PackageResult]]:
    groups: dict[Hashable, list[PackageResult]] = {}
    for result in results:
        groups.setdefault(findings.grouping_key(result), []).append(result)
    return list(groups.values())


def _finding_block(group: list[PackageResult]) -> list[_StyledLine]:
    first = group[0]
    if len(group) == 1:
        subject = messages.name_of(first.package)
        package_lines = [_StyledLine(f"  {first.package.location}: {messages.chain(first.package)}")]
    else:
        subject = counted(len(group), "package")
        package_lines = _package_lines(group)

    heading = f"{first.verdict}: {subject} ({messages.license_of(first)})"
    lines = [_StyledLine(heading, _STYLE_BY_VERDICT[first.verdict]), *package_lines]
    for reason in _reasons(first):
        lines.append(_StyledLine(f"  {reason}"))
    lines.append(_StyledLine(f"  next: {messages.next_step_for_group(first, len(group))}", _DIM))
    return lines


def _package_lines(group: list[PackageResult]) -> list[_StyledLine]:
    lines = []
    for result in group[:_MAX_PACKAGES]:
        package = result.package
        lines.append(_StyledLine(f"  {package.location}: {messages.name_of(package)}, {messages.chain(package)}"))
    if len(group) > _MAX_PACKAGES:
        lines.append(_StyledLine(f"  and {len(group) - _MAX_PACKAGES:,} more; `licet list` shows them all", _DIM))
    return lines


def _reasons(result: PackageResult) -> list[str]:
    lines = []
    if result.unresolved:
        lines.append(f"why: {result.unresolved.reason}")
    for index, option in enumerate(result.options[:_MAX_OPTIONS]):
        line = f"{_option_label(result, index)}: {messages.option_reason(result, option)}"
        rules = messages.option_rules(option)
        if rules:
            line += f" [{rules}]"
        lines.append(line)
    if len(result.options) > _MAX_OPTIONS:
        lines.append(f"more options: none does better; `licet explain {result.package.name}` lists them")
    if result.note:
        lines.append(f"note: {result.note}")
    return lines


def _option_label(result: PackageResult, index: int) -> str:
    """`why` for an only option; else `option 1 of 2`, or `option 1 of 2 (MIT AND JSON)`."""
    if len(result.options) == 1:
        return "why"
    label = messages.option_number(result, index)
    licenses = result.options[index].licenses
    if 1 < len(licenses) <= _MAX_TERMS:
        label += f" ({' AND '.join(licenses)})"
    return label


def _relicensed_block(results: list[PackageResult]) -> list[_StyledLine]:
    lines = [_StyledLine(f"relicensed: {counted(len(results), 'package')}", _CYAN)]
    for result in results:
        lines.append(_StyledLine(f"  {result.package.location}: {messages.relicensing(result)}"))
    return lines


def _advice_block(report: Report, blocked_count: int) -> list[_StyledLine]:
    lines = []
    if blocked_count > 1:
        lines += [_StyledLine(sentence) for sentence in advice(report)]
    for addition in policy_additions(report, _MAX_TABLES):
        if addition.is_truncated:
            what = f"the first {_MAX_TABLES}"
        elif blocked_count == 1:
            what = "this"
        else:
            what = "these"
        file = addition.file
        if addition.is_new_file:
            file = f"a new {file}"
        lines.append(_StyledLine(f"To accept {what}, fill in the dots and add to {file}:", _BOLD))
        lines.append(_StyledLine(""))
        for toml_line in addition.toml.splitlines():
            lines.append(_StyledLine(f"  {toml_line}".rstrip()))
    return lines
