"""Sentences that come with a license and add nothing to it: its notice, its preamble, how to apply it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from functools import cache, cached_property

from licet.detection import corpus, vocabulary
from licet.detection.template import ANCHOR, compiled
from licet.detection.unknown_licenses import unknown_license_in
from licet.detection.words import Gram, grams, split_words

_LONG_SENTENCE = 12  # words; a shorter one can be pieced together from any license's phrases


class Boilerplate:
    """The standard notices of all licenses, and the `patterns` and `texts` of those at hand."""

    def __init__(self, patterns: Iterable[str] = (), texts: Iterable[str] = ()) -> None:
        self._patterns = patterns
        self._texts = texts

    @cached_property
    def _known(self) -> list[Collection[Gram]]:
        """Most files have no sentence to compare."""
        own = [compiled(pattern).anchors for pattern in self._patterns]
        return [_notice_grams(), *own, *map(_grams_of, self._texts)]

    def covers(self, sentence: str, is_restriction: bool = False) -> bool:
        """Returns whether a sentence is made of the known wording. One that restricts has to follow it closely."""
        if unknown_license_in(sentence):
            return False  # a standard notice, but of another license
        words = split_words(sentence)
        covered = bytearray(len(words))
        own = list(grams(words, ANCHOR))
        known = {gram for source in self._known for gram in filter(source.__contains__, own)}
        for at, gram in enumerate(own):
            if gram in known:
                covered[at : at + ANCHOR] = b"\1" * ANCHOR
        rest = [word for word, is_covered in zip(words, covered, strict=True) if not is_covered]
        if len(rest) > len(words) // 2 or vocabulary.TERM_WORDS.search(" ".join(rest)):
            return False
        unfamiliar = sum(word not in vocabulary.HARMLESS and not word.isdigit() for word in rest)
        if is_restriction:
            return len(words) >= _LONG_SENTENCE and not unfamiliar
        return unfamiliar <= len(words) // _LONG_SENTENCE


@cache
def _notice_grams() -> Collection[Gram]:
    return {gram for pattern in corpus.notice_patterns() for gram in _grams_of(re.sub(r"__\d+__", "", pattern))}


@cache
def _grams_of(text: str) -> Collection[Gram]:
    return set(grams(split_words(text), ANCHOR))
