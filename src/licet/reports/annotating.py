"""Findings as notes on the lines of files, for a check run, workflow commands and SARIF."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from licet.model import Diagnostic, Level, Location, Requirement
from licet.reports import wording
from licet.results import Outcome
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


def for_package(outcome: Outcome) -> Annotation:
    """One annotation that lists the package's failing options."""
    headline = wording.headline(outcome)
    options, left_out = failing_options(outcome)
    lines = [headline, *options, left_out, *_context(outcome)]
    return annotation(outcome.package.location, _level([outcome]), headline, lines)


def for_options(outcome: Outcome) -> list[Annotation]:
    """One annotation for each failing option. A package without options gets one of its own."""
    options, left_out = failing_options(outcome)
    location, level, context = outcome.package.location, _level([outcome]), _context(outcome)
    return [annotation(location, level, line, [line, left_out, *context]) for line in options] or [for_package(outcome)]


def for_manifests(
    outcomes: Iterable[Outcome], locate: Callable[[Requirement], Location | None]
) -> Iterator[Annotation]:
    """One annotation on each direct dependency that brings findings in, because GitHub folds a lockfile's diff."""
    brought: dict[Requirement, list[Outcome]] = {}
    for outcome in outcomes:
        if outcome.package.required_by:
            brought.setdefault(outcome.package.required_by, []).append(outcome)
    for requirement, findings in brought.items():
        if location := locate(requirement):
            lines = [f"{wording.headline(each)} ({each.package.location})" for each in findings[:MOST_PACKAGES]]
            if len(findings) > MOST_PACKAGES:
                lines.append(f"Left out: {counted(len(findings) - MOST_PACKAGES, 'more package')}.")
            title = f"{requirement.name} brings in {counted(len(findings), 'license finding')}"
            yield annotation(location, _level(findings), title, lines)


def fitting(outcomes: list[Outcome], room: int) -> list[Outcome]:
    """The first packages whose annotations, on options and on manifests, are no more than `room`."""
    requirements = set()
    for index, outcome in enumerate(outcomes):
        room -= len(failing_options(outcome)[0]) or 1
        if outcome.package.required_by:
            requirements.add(outcome.package.required_by)
        if room < len(requirements):
            return outcomes[:index]
    return outcomes


def failing_options(outcome: Outcome) -> tuple[list[str], str]:
    """A line for each of the first few, and a sentence on the rest, which is empty if there are none."""
    failing = [index for index, option in enumerate(outcome.options) if option.verdict != "allowed"]
    lines = [wording.option_line(outcome, index) for index in failing[:MOST_OPTIONS]]
    more = len(failing) - len(lines)
    if not more:
        return lines, ""
    return lines, f"Left out: {'over ' if outcome.options_truncated else ''}{counted(more, 'more failing option')}."


def _context(outcome: Outcome) -> list[str]:
    return [wording.chain(outcome.package), outcome.note or "", wording.way_out(outcome)]


def _level(outcomes: list[Outcome]) -> Level:
    return "error" if any(outcome.blocking for outcome in outcomes) else "warning"
