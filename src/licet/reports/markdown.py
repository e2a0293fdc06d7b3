"""The report in GitHub's Markdown, for a job summary, a comment or a check run."""

import re
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple, TypeVar

from licet import limits
from licet.model.diagnostics import Diagnostic
from licet.model.results import PackageResult, Report
from licet.reports import annotating, findings, messages
from licet.terminal import counted, plain

_Thing = TypeVar("_Thing")

JOB_SUMMARY_BYTES = limits.MIB - limits.KIB  # the runner drops a summary over 1 MiB whole
MOST_NAMES = 50  # of the added packages under one license
MOST_EXCEPTIONS = 20  # packages in the policy lines to paste
_SECTION_BYTES = 200  # a section's heading, and its line on what was left out

# Everything but words and small numbers goes into code spans. Backslashes would not do: GitHub finds mentions,
# issue numbers, commit ids and addresses in the rendered text, and only leaves code alone.
_ORDINARY = re.compile(r"(?![a-fA-F]{7})[A-Za-z]+(?:'s)?|[0-9]{1,3}(?:,[0-9]{3})*|pre-existing")
_QUOTED = re.compile(r"`([^`]+)`")  # a command or key that a sentence already marks as code
_PIECE = re.compile(r"(?:`[^`]+`|\S)+")
_WORD = re.compile(r"(\(?)(.+?)([).,:;]*)")


class _Section(NamedTuple):
    """`entries` may already be fewer than `total`."""

    title: str
    entries: list[str]
    total: int

    @property
    def size(self) -> int:
        return sum(map(_size, self.entries)) + _SECTION_BYTES

    def within(self, room: int) -> str:
        kept = _take(self.entries, str, room - _SECTION_BYTES)
        left_out = self.total - len(kept)
        note = [f"\nLeft out to fit: {left_out:,} more. The JSON report has them all."] if left_out else []
        return "\n".join([f"\n### {self.title}\n", *kept, *note]) + "\n"


def render(report: Report, limit: int = JOB_SUMMARY_BYTES) -> str:
    """At most `limit` bytes. Each section that is cut says so."""

    def section(title: str, things: Sequence[_Thing], describe: Callable[[_Thing], str]) -> _Section:
        return _Section(title, _take(things, describe, limit), len(things))

    new = findings.new_findings(report)
    errors = [diagnostic for diagnostic in report.diagnostics if diagnostic.level == "error"]
    notices = [diagnostic for diagnostic in report.diagnostics if diagnostic.level != "error"]
    sections = [
        section("Could not be checked", errors, _diagnostic),
        section("Notices", notices, _diagnostic),
        section("New findings" if report.base else "Findings", new, _finding),
        section("What to do", _next_steps(report), str),
        section("Relicensed", findings.relicensed(report), lambda result: _item(findings.relicensing(result))),
        section("Added packages, by license", _added_by_license(report), _added),
    ]
    opening = f"## licet: {title(report)}\n\n{_text(messages.summary(report).removeprefix('licet: '))}\n"
    return opening + _fit([section for section in sections if section.total], limit - _size(opening))


def title(report: Report) -> str:
    """The result in a few words, none of them the repository's."""
    if blocking := sum(result.blocking for result in report.results):
        return counted(blocking, "package blocks", "packages block")
    if report.exit_code:
        return "could not check"
    if new := len(findings.new_findings(report)):
        return f"{counted(new, 'finding')}, not blocking"
    return "no new findings" if findings.count_preexisting(report) else "no findings"


def _finding(result: PackageResult) -> str:
    options, left_out = annotating.failing_options(result)
    options = [line.removeprefix(f"{messages.name_of(result.package)}, ") for line in options]
    details = [*options, left_out, messages.chain(result.package), result.note, messages.way_out(result)]
    blocks = "**Blocks:** " if result.blocking else ""
    first = f"- {blocks}{_text(messages.headline(result))} ({_code(str(result.package.location))})"
    return "\n".join([first, *(f"  {_item(detail)}" for detail in details if detail)])


def _diagnostic(diagnostic: Diagnostic) -> str:
    where = f"{_code(str(diagnostic.location))}: " if diagnostic.location else ""
    return f"- {where}{_text(diagnostic.message)}"


def _next_steps(report: Report) -> list[str]:
    steps = [_item(sentence) for sentence in messages.advice(report)]
    for addition in findings.policy_additions(report, MOST_EXCEPTIONS):
        toml = "\n".join(plain(line, 400) for line in addition.toml.strip().split("\n"))
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", toml))])
        what = f"the first {MOST_EXCEPTIONS} packages" if addition.is_cut else "what blocks"
        where = f"{'a new ' if addition.is_new else ''}{_code(addition.file)}"
        steps.append(f"\nTo accept {what}, fill in the dots and add to {where}:\n\n{fence}toml\n{toml}\n{fence}")
    return steps


def _added_by_license(report: Report) -> list[tuple[str, list[str]]]:
    """The most common license first."""
    labels: dict[str, dict[str, None]] = {}
    for result in report.results:
        if result.change == "added":
            labels.setdefault(result.expression or result.verdict, {})[result.package.label] = None
    return sorted(((name, list(names)) for name, names in labels.items()), key=lambda row: (-len(row[1]), row[0]))


def _added(row: tuple[str, list[str]]) -> str:
    expression, labels = row
    more = f" and {len(labels) - MOST_NAMES:,} more" if len(labels) > MOST_NAMES else ""
    return f"- {_code(expression)} ({len(labels):,}): {', '.join(map(_code, labels[:MOST_NAMES]))}{more}"


def _item(sentence: str) -> str:
    return f"- {_text(sentence)}"


def _text(sentence: str) -> str:
    """A sentence that holds untrusted names, from which no mention, link, emphasis or HTML can come."""
    words = [match.groups() for match in map(_WORD.fullmatch, _PIECE.findall(plain(sentence, 1000))) if match]
    runs = []
    for ordinary, grouped in groupby(words, lambda word: bool(_ORDINARY.fullmatch(word[1]))):
        run = list(grouped)
        whole, before, after = " ".join(map("".join, run)), run[0][0], run[-1][2]
        inner = _QUOTED.sub(r"\1", whole[len(before) : len(whole) - len(after)])
        runs.append(whole if ordinary else before + _code(inner, 1000) + after)
    return " ".join(runs)


def _code(text: str, limit: int = 300) -> str:
    return "`" + (plain(text, limit).replace("`", "'").strip() or " ") + "`"


def _fit(sections: list[_Section], room: int) -> str:
    """Shares the room evenly. What a short section leaves over goes to the longer ones."""
    texts = {}
    for index, section in enumerate(sorted(sections, key=lambda section: section.size)):
        texts[section.title] = section.within(room // (len(sections) - index))
        room -= _size(texts[section.title])
    return "".join(texts[section.title] for section in sections)


def _take(things: Sequence[_Thing], describe: Callable[[_Thing], str], room: int) -> list[str]:
    """The descriptions of as many of the first things as fit."""
    entries = []
    for entry in map(describe, things):
        room -= _size(entry)
        if room < 0:
            break
        entries.append(entry)
    return entries


def _size(line: str) -> int:
    return len(line.encode()) + 1
