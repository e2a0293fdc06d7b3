"""Stretches of a file that are more than harmless."""

from __future__ import annotations

from collections.abc import Iterable

from licet.detection.grading import Grade
from licet.detection.words import FileText
from licet.model.tuples import NamedTuple


class GradedSpan(NamedTuple):
    """A span of the file, in characters, and its grade."""

    start: int
    end: int
    grade: Grade


def merged(spans: Iterable[GradedSpan], file: FileText) -> list[GradedSpan]:
    """Joins the spans that overlap, at the worse of their grades, and neighbors that have the same grade."""
    joined: list[GradedSpan] = []
    for span in sorted(spans):
        if joined and _continues(joined[-1], span, file):
            last = joined[-1]
            joined[-1] = GradedSpan(last.start, max(last.end, span.end), max(last.grade, span.grade))
        else:
            joined.append(span)
    return joined


def _continues(last: GradedSpan, span: GradedSpan, file: FileText) -> bool:
    if span.start < last.end:
        return True
    return span.grade == last.grade and not file.plain[last.end : span.start].strip()
