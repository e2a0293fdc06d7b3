"""The terminal report: findings first, alike ones together, then what to do, and one line of summary."""

from collections.abc import Hashable

from licet.model.results import PackageResult, Report
from licet.model.tuples import NamedTuple
from licet.pipeline import Settings
from licet.reports import causes, findings, messages
from licet.reports.builds import Finding
from licet.reports.formatting import short_list
from licet.reports.summary import advice_for_several, premises, summary_line
from licet.terminal import counted, plain

_MAX_PACKAGES = 10  # of one group
_MAX_OPTIONS = 16
_MAX_TERMS = 4  # of an option, for it to be spelled out before what blocks it
_MAX_LINE_LENGTH = 400  # against a hostile name; a command is never cut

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
    limit: int | None = _MAX_LINE_LENGTH


def render(report: Report, color: bool = False, settings: Settings | None = None) -> str:
    """Returns the report as text for a terminal or a log, with ANSI colors if `color` is set.

    The commands that it suggests repeat the paths and flags of `settings`.
    """
    blocks = [_finding_block(group, report) for group in _group_alike(findings.shown_findings(report))]
    relicensed = findings.relicensed_without_finding(report)
    if relicensed:
        blocks.append(_relicensed_block(relicensed))
    fixed = [messages.name_of(finding.result.package) for finding in findings.fixed(report)]
    if fixed:
        blocks.append([_StyledLine(f"fixed: {short_list(fixed)}", _GREEN)])
    if findings.blocked_by_license(report.results):
        blocks.append(_way_out_block(report, settings))
    closing = [_StyledLine(sentence, _DIM) for sentence in premises(report)]
    blocks.append([*closing, _StyledLine(summary_line(report), _STYLE_BY_EXIT_CODE[report.exit_code])])

    paragraphs = []
    for block in filter(None, blocks):
        paragraphs.append("\n".join(_render_line(line, color) for line in block))
    return "\n\n".join(paragraphs) + "\n"


def _render_line(line: _StyledLine, color: bool) -> str:
    text = plain(line.text, line.limit)
    if color and line.style:
        return f"\x1b[{line.style}m{text}\x1b[0m"
    return text


def _group_alike(shown: list[Finding]) -> list[list[Finding]]:
    groups: dict[Hashable, list[Finding]] = {}
    for finding in shown:
        result = finding.result
        key: Hashable = findings.grouping_key(result)
        if result.change == "relicensed" or causes.failing_parts(result):  # Its heading or its history is its own.
            key = result.package.identity, result.package.location
        groups.setdefault(key, []).append(finding)
    return list(groups.values())


def _finding_block(group: list[Finding], report: Report) -> list[_StyledLine]:
    first = group[0].result
    if len(group) == 1 and group[0].is_mixed:
        subject = f"{len(group[0].results):,} packages for other platforms"
        where = f"  {first.package.location.path}"
        if first.package.members:
            where += f", for {messages.members(first.package)}"
        package_lines = [_StyledLine(where)]
    elif len(group) == 1:
        subject = messages.name_of(first.package)
        package_lines = [_StyledLine(f"  {first.package.location}: {messages.how_needed(first.package)}")]
    else:
        subject = counted(sum(len(finding.results) for finding in group), "package")
        package_lines = _package_lines([finding.result for finding in group])

    heading = f"{first.verdict}: {subject} ({messages.own_license_of(first)})"
    bundled = messages.bundling(first)
    if bundled:
        heading += f" {bundled[0]}"
    details = [f"also {clause}" for clause in bundled[1:]]
    details += _reasons(first)
    if report.org_policy:
        details.append(f"policy: {messages.deciding_policy(first)}")

    lines = [_StyledLine(heading, _STYLE_BY_VERDICT[first.verdict]), *package_lines]
    lines += [_StyledLine(f"  {detail}") for detail in details]
    lines.append(_StyledLine(f"  next: {messages.next_step_for_group(first, len(group))}", _DIM))
    return lines


def _package_lines(group: list[PackageResult]) -> list[_StyledLine]:
    lines = []
    for result in group[:_MAX_PACKAGES]:
        package = result.package
        lines.append(_StyledLine(f"  {package.location}: {messages.name_of(package)}, {messages.how_needed(package)}"))
    if len(group) > _MAX_PACKAGES:
        lines.append(_StyledLine(f"  and {len(group) - _MAX_PACKAGES:,} more; `licet list` shows them all", _DIM))
    return lines


def _reasons(result: PackageResult) -> list[str]:
    lines = []
    earlier = messages.earlier_license(result)
    if earlier:
        lines.append(f"relicensed: {earlier}")
    if result.unresolved:
        lines.append(f"why: {result.unresolved.reason}")
    if not causes.is_unconfirmed(result):
        lines += _option_lines(result)
    lines += [f"unclear: {line}" for line in messages.unclear_lines(result)]
    if result.note:
        lines.append(f"note: {result.note}")
    return lines


def _option_lines(result: PackageResult) -> list[str]:
    lines = []
    indexes = causes.telling_options(result)
    for index in indexes[:_MAX_OPTIONS]:
        option = result.options[index]
        label = "why"
        if len(indexes) > 1:
            label = _option_label(result, index)
        line = f"{label}: {messages.option_reason(result, option)}"
        rules = messages.option_rules(option)
        if rules:
            line += f" [{rules}]"
        lines.append(line)
    if len(indexes) > _MAX_OPTIONS:
        lines.append("more options: none does better; `licet explain` lists them")
    return lines


def _option_label(result: PackageResult, index: int) -> str:
    """`option 1 of 2`, or `option 1 of 2 (MIT AND JSON)`."""
    label = messages.option_number(result, index)
    licenses = result.options[index].licenses
    if 1 < len(licenses) <= _MAX_TERMS:
        label += f" ({' AND '.join(licenses)})"
    return label


def _relicensed_block(relicensed: list[Finding]) -> list[_StyledLine]:
    count = sum(len(finding.results) for finding in relicensed)
    lines = [_StyledLine(f"relicensed: {counted(count, 'package')}", _CYAN)]
    for result, _ in relicensed:
        lines.append(_StyledLine(f"  {result.package.location}: {messages.relicensing(result)}"))
    return lines


def _way_out_block(report: Report, settings: Settings | None) -> list[_StyledLine]:
    from licet.reports.way_out import steps  # a run that passes needs none of it

    lines = [_StyledLine(sentence) for sentence in advice_for_several(report)]
    for step in steps(report, settings):
        lines.append(_StyledLine(step.sentence, _BOLD))
        if step.command:
            lines.append(_StyledLine(f"  {step.command}", limit=None))
    return lines
