"""Whether a sentence that no license accounts for adds terms of its own."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from functools import cache

from licet.detection import corpus, vocabulary
from licet.detection.notices import after_names, without_names
from licet.detection.template import compiled
from licet.detection.words import Gram, grams, split_words

_GRAM = 3
_PLAIN = vocabulary.FUNCTION_WORDS | vocabulary.WORK | vocabulary.PARTIES | vocabulary.WORDING
_HARMLESS = _PLAIN | vocabulary.SIGNPOSTS
_DISCLAIMS = re.compile(r"warrant|liab|\bas.is\b|damages|own risk", re.IGNORECASE)
_COPYRIGHT = re.compile(r"\W*(?:\w+\W+){0,3}?(?:copyright|\(c\)|©|all rights reserved)", re.IGNORECASE)
# Words that no name or heading is made of.
_OF_A_CLAUSE = frozenset(split_words("is be you your we us may can will for if gets get has have anyone everyone"))


def is_term_near_license(text: str) -> bool:
    """For a sentence in code or a README, where most text is about other things."""
    text = _essence(text)
    if not vocabulary.LEGAL_SUBJECT.search(text):
        return bool(
            vocabulary.RESTRICTION.search(text) and re.search(r"(?i)\bus(?:e|ed|age)\b.*\bonly|commercial", text)
        )
    return bool(vocabulary.RESTRICTION.search(text) or (vocabulary.OBLIGATION.search(text) and not is_disclaimer(text)))


def is_restriction(text: str) -> bool:
    """For a sentence with no license near it: wording that is nothing but a term."""
    text = _essence(text)
    is_legal = vocabulary.LEGAL_SUBJECT.search(text) or re.search(r"(?i)confidential|unauthori[sz]ed|\buse only", text)
    return bool(is_legal and vocabulary.RESTRICTION.search(text))


def is_term_in_license(text: str, is_statement: bool, is_descriptive: bool) -> bool:
    """For a sentence in a license file, which is a term unless it is seen to be something else.

    `is_statement`: it is a notice, an introduction or a reference.
    `is_descriptive`: its paragraph tells where the work came from.
    """
    essence = _essence(text)
    if vocabulary.RESTRICTION.search(essence):
        return True
    if is_disclaimer(essence):
        return False
    if any(not _is_part_of_a_name(found, essence) for found in vocabulary.OBLIGATION.finditer(essence)):
        return True
    foreign = _foreign_words(essence)
    common_nouns = sum(map(str.islower, foreign))
    if not foreign or (_COPYRIGHT.match(text) and common_nouns <= 4):
        return False
    if common_nouns and vocabulary.READER.search(essence):
        return True
    if is_statement and not is_descriptive:
        # What is licensed may be called anything. What follows the license's name may narrow the grant.
        return any(map(str.islower, _foreign_words(after_names(text))))
    return not is_descriptive and not _is_heading(essence, foreign)


def _foreign_words(text: str) -> list[str]:
    words = re.findall(r"[^\W\d_]{2,}", _without_paths(text))
    return [word for word in words if not _HARMLESS.issuperset(split_words(word))]


def tells_provenance(text: str) -> bool:
    return bool(vocabulary.PROVENANCE.search(text)) and not _COPYRIGHT.match(text)


def is_disclaimer(text: str) -> bool:
    if not _DISCLAIMS.search(text):
        return False
    words = split_words(text)
    return sum(word not in _PLAIN and word not in vocabulary.DISCLAIMER for word in words) <= 1 + len(words) // 6


def _essence(text: str) -> str:
    return vocabulary.SET_PHRASES.sub(" ", without_names(vocabulary.SET_PHRASES.sub(" ", text)))


def _without_paths(text: str) -> str:
    return " ".join(word for word in text.split() if not re.search(r"\w[./_@]\w|\w/$|^@", word))


def _is_part_of_a_name(word: re.Match[str], text: str) -> bool:
    """As in `no-case`, `lib/require.js` or `Copyright 2020 Pay Corp`."""
    around = text[max(0, word.start() - 1) : word.start()] + text[word.end() : word.end() + 2]
    if re.search(r"^[/_@]|[/_.-]\w$", around) and word[0].lower() in (
        "no",
        "not",
        "require",
        "requires",
        "pay",
        "void",
    ):
        return True
    return bool(_COPYRIGHT.match(text)) and word[0].istitle() and word[0] not in ("Not", "No", "Only")


def _is_heading(text: str, foreign: list[str]) -> bool:
    """A title, a field, or a list of names: something that is no clause."""
    words = split_words(text)
    if any(word.lower() == word.upper() and len(word) > 6 for word in foreign):  # a script without spaces or case
        return False
    if not text.isupper() and not any(word.islower() for word in foreign):
        return "for" not in words[:2] and _OF_A_CLAUSE.isdisjoint(set(words) - {"for"})
    ends_as_sentence = text.rstrip(" )'").endswith((".", "!"))
    return len(words) <= 14 and not ends_as_sentence and _OF_A_CLAUSE.isdisjoint(set(words) - _describing(text))


def _describing(text: str) -> set[str]:
    """`name - a tool for things` is a title, for all its "for"."""
    return {"for"} if re.match(r"\S+(?: \S+)?(?::| -+| —) ", text) else set()


class Boilerplate:
    """Sentences that come with a license and add nothing to it: its notice, its preamble, how to apply it."""

    def __init__(self, patterns: Iterable[str] = (), texts: Iterable[str] = ()) -> None:
        self._known = [_notice_grams(), *map(_pattern_grams, patterns), *map(_text_grams, texts)]

    def covers(self, text: str) -> bool:
        words = split_words(text)
        covered = bytearray(len(words))
        for at, gram in enumerate(grams(words, _GRAM)):
            if any(gram in known for known in self._known):
                covered[at : at + _GRAM] = b"\1" * _GRAM
        rest = [word for word, is_covered in zip(words, covered, strict=True) if not is_covered]
        if len(rest) > len(words) // 2 or vocabulary.OBLIGATION.search(" ".join(rest)):
            return False
        foreign = sum(word not in _HARMLESS and not word.isdigit() for word in rest)
        # A short sentence can be pieced together from any license's phrases.
        if vocabulary.RESTRICTION.search(_essence(text)):
            return len(words) >= 12 and not foreign
        return foreign <= len(words) // 6


@cache
def _notice_grams() -> Collection[Gram]:
    return {gram for pattern in corpus.notice_patterns() for gram in _text_grams(re.sub(r"__\d+__", "", pattern))}


def _pattern_grams(pattern: str) -> Collection[Gram]:
    return compiled(pattern).anchors


@cache
def _text_grams(text: str) -> Collection[Gram]:
    return set(grams(split_words(text), _GRAM))
