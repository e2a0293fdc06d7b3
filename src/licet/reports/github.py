"""Workflow commands, which the Actions runner turns into annotations without any token."""

from collections import Counter
from collections.abc import Iterable

from licet.model.results import Report
from licet.reports import annotating, findings, messages
from licet.reports.annotating import Annotation
from licet.terminal import counted, plain

MOST_COMMANDS = 10  # of each level in one step; the runner drops the rest
_MESSAGE_ESCAPES = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_PROPERTY_ESCAPES = _MESSAGE_ESCAPES | str.maketrans({":": "%3A", ",": "%2C"})


def render(report: Report) -> str:
    notes = [annotating.for_diagnostic(diagnostic) for diagnostic in report.diagnostics]
    errors = [note for note in notes if note.level == "error"]
    packages = [annotating.for_package(result) for result in findings.new_findings(report)]
    relicensed = [
        annotating.annotation(result.package.location, "notice", "Relicensed", [findings.relicensing(result)])
        for result in findings.relicensed(report)
    ]
    shown, surplus = within_cap(errors + packages + relicensed + [note for note in notes if note.level != "error"])
    lines = [command(note) for note in shown]
    if surplus:
        lines.append(f"licet: {counted(len(surplus), 'more annotation')} would be over the runner's cap:")
        lines += [_log_line(note) for note in surplus]
    return "\n".join([*lines, plain(messages.summary(report))]) + "\n"


def within_cap(notes: Iterable[Annotation]) -> tuple[list[Annotation], list[Annotation]]:
    """The annotations that the runner would show, and those that it would drop."""
    seen: Counter[str] = Counter()
    shown: list[Annotation] = []
    surplus: list[Annotation] = []
    for note in notes:
        seen[note.level] += 1
        (shown if seen[note.level] <= MOST_COMMANDS else surplus).append(note)
    return shown, surplus


def command(note: Annotation) -> str:
    path, line = note.location or (None, None)
    properties = {"file": path, "line": line, "title": note.title}
    listed = ",".join(f"{name}={_property(value)}" for name, value in properties.items() if value)
    return f"::{note.level} {listed}::{note.message.translate(_MESSAGE_ESCAPES)}"


def _property(value: object) -> str:
    return plain(str(value).translate(_PROPERTY_ESCAPES))


def _log_line(note: Annotation) -> str:
    where = f"{note.location}: " if note.location else ""
    return plain(f"licet: {note.level}: {where}{note.message.splitlines()[0]}")
