"""Findings as annotations on the lines of files, for a check run, workflow commands and SARIF."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from licet.model.diagnostics import Diagnostic, Level, Location
from licet.model.packages import Requirement
from licet.model.results import PackageResult
from licet.reports import messages
from licet.terminal import counted, plain

_MAX_OPTIONS = 5  # of one package
_MAX_PACKAGES = 10  # named on one line of a manifest
_MAX_TITLE_LENGTH = 255
# These two keep a whole message within the 4,096 characters of a workflow command.
_MAX_LINE_LENGTH = 400
_MAX_DIAGNOSTIC_LENGTH = 4000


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
    message = "\n".join(plain(line, _MAX_LINE_LENGTH) for line in lines if line)
    escaped_title = plain(title, _MAX_TITLE_LENGTH)
    # Escaping lengthens the text, so the title is cut once more.
    return Annotation(location, level, plain(escaped_title, _MAX_TITLE_LENGTH), message)


def for_diagnostic(diagnostic: Diagnostic) -> Annotation:
    """Returns the annotation for a diagnostic, with its code as the title."""
    message = plain(diagnostic.message, _MAX_DIAGNOSTIC_LENGTH)
    return Annotation(diagnostic.location, diagnostic.level, f"licet: {diagnostic.code}", message)


def for_package(result: PackageResult) -> Annotation:
    """Returns one annotation on a finding's line in the lockfile, which lists its failing options."""
    headline = messages.headline(result)
    failing = failing_options(result)
    lines = [headline, *failing.lines, failing.left_out, *context_lines(result)]
    return annotation(result.package.location, _level([result]), headline, lines)


def for_options(result: PackageResult) -> list[Annotation]:
    """Returns one annotation for each failing option of a finding, or `for_package`'s if it has no such option."""
    failing = failing_options(result)
    if not failing.lines:
        return [for_package(result)]
    level = _level([result])
    common_lines = [failing.left_out, *context_lines(result)]
    return [annotation(result.package.location, level, line, [line, *common_lines]) for line in failing.lines]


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
        lines = [f"{messages.headline(result)} ({result.package.location})" for result in findings[:_MAX_PACKAGES]]
        if len(findings) > _MAX_PACKAGES:
            lines.append(f"Left out: {counted(len(findings) - _MAX_PACKAGES, 'more package')}.")
        title = f"{requirement.name} brings in {counted(len(findings), 'license finding')}"
        yield annotation(location, _level(findings), title, lines)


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
    indexes = [index for index, option in enumerate(result.options) if option.verdict != "allowed"]
    lines = [messages.option_line(result, index) for index in indexes[:_MAX_OPTIONS]]
    if len(indexes) <= _MAX_OPTIONS:
        return FailingOptions(lines, left_out="")
    others = counted(len(indexes) - _MAX_OPTIONS, "more failing option")
    if result.options_truncated:
        others = f"over {others}"
    return FailingOptions(lines, left_out=f"Left out: {others}.")


def context_lines(result: PackageResult) -> list[str]:
    """Returns what follows a finding's options: how the package came in, its note if any, and the next step."""
    lines = [messages.chain(result.package)]
    if result.note:
        lines.append(result.note)
    lines.append(messages.next_step(result))
    return lines


def _level(results: list[PackageResult]) -> Level:
    if any(result.blocking for result in results):
        return "error"
    return "warning"
