"""Findings as annotations on the lines of files, for a check run, workflow commands and SARIF."""

from collections.abc import Callable, Iterable, Iterator

from licet.model.diagnostics import Diagnostic, Level, Location
from licet.model.packages import Requirement
from licet.model.results import PackageResult
from licet.model.tuples import NamedTuple
from licet.reports import messages, way_out
from licet.reports.formatting import short_list
from licet.terminal import counted, plain

_MAX_OPTIONS = 5  # of one package
_MAX_PACKAGES = 3  # described on one line of a manifest
_MAX_TITLE_LENGTH = 255
# These two keep a whole message within the 4,096 characters of a workflow command.
_MAX_LINE_LENGTH = 400
_MAX_MESSAGE_LENGTH = 4000


class Annotation(NamedTuple):
    """A message on a line of a file. `title` and each line of `message` are free of control characters."""

    location: Location | None
    level: Level
    title: str
    message: str


class FailingOptions(NamedTuple):
    """The options of a package that are not allowed, in words."""

    lines: list[str]  # one for each of the first few
    left_out: str  # a sentence that counts the others; empty if there are none


def annotation(location: Location | None, level: Level, title: str, lines: Iterable[str]) -> Annotation:
    """Builds an annotation from untrusted text, which is escaped and cut. Empty lines are dropped."""
    escaped = [plain(line, _MAX_LINE_LENGTH) for line in lines if line]
    while len("\n".join(escaped)) > _MAX_MESSAGE_LENGTH and len(escaped) > 1:
        del escaped[len(escaped) // 2]  # The verdict comes first, and the next step last.
    message = "\n".join(escaped)
    escaped_title = plain(title, _MAX_TITLE_LENGTH)
    # Escaping lengthens the text, so the title is cut once more.
    return Annotation(location, level, plain(escaped_title, _MAX_TITLE_LENGTH), message)


def for_diagnostic(diagnostic: Diagnostic) -> Annotation:
    """Returns the annotation for a diagnostic, with its code as the title."""
    message = plain(diagnostic.message, _MAX_MESSAGE_LENGTH)
    return Annotation(diagnostic.location, diagnostic.level, f"licet: {diagnostic.code}", message)


def for_package(result: PackageResult) -> Annotation:
    """Returns one annotation on a finding's line in the lockfile, which lists its failing options."""
    headline = messages.headline(result)
    failing = failing_options(result)
    lines = [headline, *messages.bundling(result)[1:], *failing.lines, failing.left_out, *context_lines(result)]
    return annotation(result.package.location, _level([result]), headline, lines)


def for_options(result: PackageResult) -> list[Annotation]:
    """Returns one annotation for each failing option of a finding, or `for_package`'s if it has no choice."""
    failing = failing_options(result)
    if len(failing.lines) < 2:
        return [for_package(result)]
    level = _level([result])
    common_lines = [*messages.bundling(result), failing.left_out, *context_lines(result)]
    annotations = []
    for reason in failing.lines:
        line = f"{messages.name_of(result.package)}, {reason}"
        annotations.append(annotation(result.package.location, level, line, [line, *common_lines]))
    return annotations


def for_manifests(
    results: Iterable[PackageResult], locate: Callable[[Requirement], Location | None]
) -> Iterator[Annotation]:
    """Yields one annotation on each direct dependency that brings findings in, since GitHub folds a lockfile's diff.

    `locate` returns the line of a manifest that asks for a dependency; one that it cannot find gets no annotation.
    """
    by_requirement: dict[Requirement, list[PackageResult]] = {}
    for result in results:
        if result.package.required_by:
            by_requirement.setdefault(result.package.required_by, []).append(result)

    for requirement, findings in by_requirement.items():
        location = locate(requirement)
        if location is None:
            continue
        lines = [line for result in findings[:_MAX_PACKAGES] for line in _in_short(result)]
        if len(findings) > _MAX_PACKAGES:
            others = [messages.name_of(result.package) for result in findings[_MAX_PACKAGES:]]
            lines.append(f"Also: {short_list(others)}.")
        title = f"{requirement.name} brings in {counted(len(findings), 'license finding')}"
        yield annotation(location, _level(findings), title, lines)


def _in_short(result: PackageResult) -> list[str]:
    """A finding for a manifest's line, which may be all that a reviewer sees of it."""
    lines = [f"{messages.headline(result)} ({result.package.location})"]
    reasons = failing_options(result).lines
    if reasons:
        lines.append(f"Why: {'; '.join(reasons)}")
    return [*lines, *_evidence_lines(result), *_next_lines(result)]


def first_that_fit(results: list[PackageResult], room: int) -> list[PackageResult]:
    """Returns the first findings for which `for_options` and `for_manifests` make at most `room` annotations."""
    on_lockfiles = 0
    requirements = set()  # each gets one annotation on a manifest
    for index, result in enumerate(results):
        on_lockfiles += max(1, len(failing_options(result).lines))
        if result.package.required_by:
            requirements.add(result.package.required_by)
        if on_lockfiles + len(requirements) > room:
            return results[:index]
    return results


def failing_options(result: PackageResult) -> FailingOptions:
    """Describes the first few of a package's options that are not allowed, and counts the others."""
    reasons = messages.option_reasons(result)
    lines = reasons[:_MAX_OPTIONS]
    if len(reasons) <= _MAX_OPTIONS:
        return FailingOptions(lines, left_out="")
    others = counted(len(reasons) - _MAX_OPTIONS, "more failing option")
    if result.options_truncated:
        others = f"over {others}"
    return FailingOptions(lines, left_out=f"Left out: {others}.")


def context_lines(result: PackageResult) -> list[str]:
    """Returns what follows a finding's options: its evidence, how the package came in, and the next step."""
    return [*_evidence_lines(result), messages.how_needed(result.package), *_next_lines(result)]


def _evidence_lines(result: PackageResult) -> list[str]:
    lines = messages.unclear_lines(result)
    earlier = messages.earlier_license(result)
    if earlier:
        lines.append(f"relicensed: {earlier}")
    if result.note:
        lines.append(result.note)
    if result.by_org_policy:
        lines.append(messages.deciding_policy(result))
    return lines


def _next_lines(result: PackageResult) -> list[str]:
    lines = [messages.next_step(result)]
    if result.blocking:
        command = way_out.accept_command(result)
        if command:
            lines.append(f"To accept it, with the flags of this check: {command}")
    return lines


def _level(results: list[PackageResult]) -> Level:
    if any(result.blocking for result in results):
        return "error"
    return "warning"
