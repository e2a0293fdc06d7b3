"""How much of its reference text a match holds. Only reports ask, so it is worked out apart from matching."""

from functools import lru_cache

from licet.detection import corpus
from licet.detection.alignment import align
from licet.detection.matches import Match
from licet.detection.template import compiled
from licet.detection.words import FileText


@lru_cache(maxsize=1024)
def matched_words(text: str) -> list[str]:
    """Returns the words of a match's text, without its markup, comment signs and addresses."""
    return FileText(text).words


def coverage_of(match: Match) -> float:
    """Returns the percentage of its reference's words that a match has. It is 100 for a match with no reference."""
    source = match.rule.partition(":")[0]
    if source not in ("text", "spdx") or match.score == 1:
        return 100.0
    return _coverage(match.text, corpus.references_by_rule(source)[match.rule].pattern)


@lru_cache(maxsize=1024)
def _coverage(text: str, pattern: str) -> float:
    words = matched_words(text)
    alignments = align(words, range(len(words)), compiled(pattern))
    return round(100 * max((alignment.coverage for alignment in alignments), default=0), 2)
