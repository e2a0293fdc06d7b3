"""Findings as notes on the lines of files, for a check run, workflow commands and SARIF."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from licet.model.diagnostics import Diagnostic, Level, Location
from licet.model.packages import Requirement
from licet.model.results import PackageResult
from licet.reports import messages
from licet.terminal import counted, plain

MOST_OPTIONS = 5  # of one package
MOST_PACKAGES = 10  # named on one line of a manifest
TITLE_LENGTH = 255
LINE_LENGTH = 400  # so that a whole message stays within the 4,096 characters of a workflow command


class Annotation(NamedTuple):
    """`title` and each line of `message` are free of control characters."""

    location: Location | None
    level: Level
    title: str
    message: str


def annotation(location: Location | None, level: Level, title: str, lines: Iterable[str]) -> Annotation:
    message = "\n".join(plain(line, LINE_LENGTH) for line in lines if line)
    # Escaping lengthens the text, so the title is cut afterwards.
    return Annotation(location, level, plain(plain(title, TITLE_LENGTH), TITLE_LENGTH), message)


def for_diagnostic(diagnostic: Diagnostic) -> Annotation:
    return Annotation(
        diagnostic.location, diagnostic.level, f"licet: {diagnostic.code}", plain(diagnostic.message, 4000)
    )


def for_package(result: PackageResult) -> Annotation:
    """One annotation that lists the package's failing options."""
    headline = messages.headline(result)
    options, left_out = failing_options(result)
    lines = [headline, *options, left_out, *_context(result)]
    return annotation(result.package.location, _level([result]), headline, lines)


def for_options(result: PackageResult) -> list[Annotation]:
    """One annotation for each failing option. A package without options gets one of its own."""
    options, left_out = failing_options(result)
    location, level, context = result.package.location, _level([result]), _context(result)
    return [annotation(location, level, line, [line, left_out, *context]) for line in options] or [for_package(result)]


def for_manifests(
    results: Iterable[PackageResult], locate: Callable[[Requirement], Location | None]
) -> Iterator[Annotation]:
    """One annotation on each direct dependency that brings findings in, because GitHub folds a lockfile's diff."""
    brought: dict[Requirement, list[PackageResult]] = {}
    for result in results:
        if result.package.required_by:
            brought.setdefault(result.package.required_by, []).append(result)
    for requirement, findings in brought.items():
        if location := locate(requirement):
            lines = [f"{messages.headline(each)} ({each.package.location})" for each in findings[:MOST_PACKAGES]]
            if len(findings) > MOST_PACKAGES:
                lines.append(f"Left out: {counted(len(findings) - MOST_PACKAGES, 'more package')}.")
            title = f"{requirement.name} brings in {counted(len(findings), 'license finding')}"
            yield annotation(location, _level(findings), title, lines)


def fitting(results: list[PackageResult], room: int) -> list[PackageResult]:
    """The first packages whose annotations, on options and on manifests, are no more than `room`."""
    requirements = set()
    for index, result in enumerate(results):
        room -= len(failing_options(result)[0]) or 1
        if result.package.required_by:
            requirements.add(result.package.required_by)
        if room < len(requirements):
            return results[:index]
    return results


def failing_options(result: PackageResult) -> tuple[list[str], str]:
    """A line for each of the first few, and a sentence on the rest, which is empty if there are none."""
    failing = [index for index, option in enumerate(result.options) if option.verdict != "allowed"]
    lines = [messages.option_line(result, index) for index in failing[:MOST_OPTIONS]]
    more = len(failing) - len(lines)
    if not more:
        return lines, ""
    return lines, f"Left out: {'over ' if result.options_truncated else ''}{counted(more, 'more failing option')}."


def _context(result: PackageResult) -> list[str]:
    return [messages.chain(result.package), result.note or "", messages.way_out(result)]


def _level(results: list[PackageResult]) -> Level:
    return "error" if any(result.blocking for result in results) else "warning"
