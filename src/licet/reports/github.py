"""Workflow commands, which the Actions runner turns into annotations without any token."""

from collections import Counter
from collections.abc import Iterable

from licet.model.results import Report
from licet.reports import annotating, findings, messages
from licet.reports.annotating import Annotation
from licet.reports.folding import fold_warnings
from licet.reports.summary import premises, summary_line
from licet.terminal import counted, plain

_MAX_COMMANDS = 10  # of each level in one step; the runner drops the rest
_MESSAGE_ESCAPES = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_PROPERTY_ESCAPES = _MESSAGE_ESCAPES | str.maketrans({":": "%3A", ",": "%2C"})


def render(report: Report) -> str:
    """Returns a command for each annotation that the runner shows, a log line for each other one, and the summary."""
    shown, dropped = within_cap(_annotations(report))
    lines = [command(annotation) for annotation in shown]
    if dropped:
        lines.append(f"licet: {counted(len(dropped), 'more annotation')} would be over the runner's cap:")
        lines += [_log_line(annotation) for annotation in dropped]
    lines += [plain(sentence) for sentence in premises(report)]
    lines.append(plain(summary_line(report)))
    return "\n".join(lines) + "\n"


def _annotations(report: Report) -> list[Annotation]:
    """The most important first, since the runner drops the last ones."""
    errors = [diagnostic for diagnostic in report.diagnostics if diagnostic.level == "error"]
    others = [diagnostic for diagnostic in report.diagnostics if diagnostic.level != "error"]

    annotations = [annotating.for_diagnostic(diagnostic) for diagnostic in errors]
    annotations += [annotating.for_package(finding.result) for finding in findings.shown_findings(report)]
    for result, _ in findings.relicensed_without_finding(report):
        lines = [messages.relicensing(result)]
        annotations.append(annotating.annotation(result.package.location, "notice", "Relicensed", lines))
    for diagnostic in fold_warnings(others, "the JSON report has them all"):
        annotations.append(annotating.for_diagnostic(diagnostic))
    return annotations


def within_cap(annotations: Iterable[Annotation]) -> tuple[list[Annotation], list[Annotation]]:
    """Splits annotations into those that the runner would show, and those that it would drop."""
    count_by_level: Counter[str] = Counter()
    shown = []
    dropped = []
    for annotation in annotations:
        count_by_level[annotation.level] += 1
        if count_by_level[annotation.level] <= _MAX_COMMANDS:
            shown.append(annotation)
        else:
            dropped.append(annotation)
    return shown, dropped


def command(annotation: Annotation) -> str:
    """Returns the workflow command for an annotation: `::error file=uv.lock,line=7,title=...::message`."""
    properties: dict[str, object] = {}
    if annotation.location:
        properties["file"] = annotation.location.path
        properties["line"] = annotation.location.line
    properties["title"] = annotation.title
    listed = ",".join(f"{name}={_escape_property(value)}" for name, value in properties.items() if value)
    return f"::{annotation.level} {listed}::{annotation.message.translate(_MESSAGE_ESCAPES)}"


def _escape_property(value: object) -> str:
    return plain(str(value).translate(_PROPERTY_ESCAPES))


def _log_line(annotation: Annotation) -> str:
    text = annotation.message.splitlines()[0]
    if annotation.location:
        text = f"{annotation.location}: {text}"
    return plain(f"licet: {annotation.level}: {text}")
