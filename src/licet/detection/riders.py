"""Whether a sentence that no license accounts for adds terms of its own."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from functools import cache, lru_cache

from licet.detection import corpus, vocabulary
from licet.detection.notices import after_names, without_names
from licet.detection.template import compiled
from licet.detection.words import Gram, grams, split_words

_GRAM = 3
_HARMLESS = vocabulary.NEUTRAL | vocabulary.SIGNPOSTS
_DISCLAIMS = re.compile(r"warrant|liab|\bas.is\b|damages|own risk", re.IGNORECASE)
_DISCLAIMER_GRAMMAR = {"shall", "cannot", "solely", "limited to", "revenue", "commercial", "exclusive", "proprietary"}
_COPYRIGHT = re.compile(r"\W*(?:\w+\W+){0,3}?(?:copyright|\(c\)|©|all rights reserved)", re.IGNORECASE)
_SAYS_WHO_MAY = vocabulary.phrases(
    r"(?:may|can|to|for|free) (?:be )?(?:used?|\w*distribut\w+|modif\w+|sell|sold) | for permission | use (?:of|is|by|in)"
)
# Words that no name or heading is made of.
_OF_A_CLAUSE = frozenset(split_words("is be you your we us may can will if gets get has have anyone everyone"))


def is_term_near_license(text: str) -> bool:
    """For a sentence in code or a README, where most text is about other things."""
    if is_restriction(text):
        return True
    text = _essence(text)
    return bool(vocabulary.LEGAL_SUBJECT.search(text)) and not is_disclaimer(text) and _has_grammar_of_terms(text)


def is_restriction(text: str) -> bool:
    """For a sentence with no license near it: wording that is nothing but a term."""
    text = _essence(text)
    is_legal = vocabulary.LEGAL_SUBJECT.search(text) or re.search(r"(?i)confidential|unauthori[sz]ed|\buse only", text)
    return bool(is_legal and vocabulary.RESTRICTION.search(text))


@lru_cache(maxsize=256)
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
    if _has_grammar_of_terms(essence):
        return True
    foreign = _foreign_words(essence)
    common = sum(map(str.islower, foreign))
    # A long sentence about licenses may have a word or two that no list foresees.
    is_familiar = common <= len(split_words(text)) // 10
    if _COPYRIGHT.match(text) and common <= 4:
        return False
    if is_descriptive:
        return not is_familiar and bool(vocabulary.READER.search(essence) and vocabulary.RIGHTS.search(essence))
    if is_statement:
        # What is licensed may be called anything. What follows the license's name may narrow the grant.
        return not is_familiar and any(map(str.islower, _foreign_words(after_names(text))))
    if vocabulary.LIMITATION.search(_without_paths(essence)) or _SAYS_WHO_MAY.search(essence):
        return True
    return bool(foreign) and not (is_familiar and _is_on_licensing(text, foreign)) and not _is_heading(essence, foreign)


def _has_grammar_of_terms(text: str) -> bool:
    text = _without_paths(text)
    if _COPYRIGHT.match(text):  # a holder may be called anything
        text = re.sub(r"\b(?!No|Only|Must)[A-Z][a-z]+", "", text)
    limits_rights = vocabulary.LIMITATION.search(text) and vocabulary.RIGHTS.search(text)
    return bool(limits_rights or vocabulary.OBLIGATION.search(text))


def _is_on_licensing(text: str, foreign: list[str]) -> bool:
    is_readable = not text.isupper() and all(word.isascii() or word.istitle() for word in foreign)
    return is_readable and bool(re.search(r"(?i)licen[sc]|copyright|\b(?:see|contact|author|contributor)", text))


def _foreign_words(text: str) -> list[str]:
    words = re.findall(r"[^\W\d_]{2,}", _without_paths(text))
    return [word for word in words if not _HARMLESS.issuperset(split_words(word))]


def speaks_of_terms(text: str) -> bool:
    return len(text.split()) > 8 and bool(re.search(r"(?i)\b(?:agreement|terms|conditions|you may)\b", text))


def tells_provenance(text: str) -> bool:
    return bool(vocabulary.PROVENANCE.search(text)) and not (
        _COPYRIGHT.match(text) or vocabulary.GENERALITY.search(text)
    )


def is_disclaimer(text: str) -> bool:
    duties = {duty.lower() for duty in vocabulary.OBLIGATION.findall(text)} - _DISCLAIMER_GRAMMAR
    if duties or not _DISCLAIMS.search(text) or re.search(r"(?i)\bmay (?:not|only)", text):
        return False
    words = split_words(text)
    return (
        sum(word not in vocabulary.NEUTRAL and word not in vocabulary.DISCLAIMER for word in words)
        <= 1 + len(words) // 6
    )


@lru_cache(maxsize=256)
def _essence(text: str) -> str:
    return vocabulary.SET_PHRASES.sub(" ", without_names(vocabulary.SET_PHRASES.sub(" ", text)))


def _without_paths(text: str) -> str:
    return " ".join(
        word for word in text.split() if not re.search(r"\w[._@]\w|^(?!and/or)\S*/|^@|\w-requir|^no-\w+$", word)
    )


def _is_heading(text: str, foreign: list[str]) -> bool:
    """A title, a field, or a list of names: something that is no clause."""
    words = split_words(text)
    if any(word.lower() == word.upper() and len(word) > 6 for word in foreign):  # a script without spaces or case
        return False
    if not _OF_A_CLAUSE.isdisjoint(words):
        return False
    if len(words) <= 2 and text.isupper():
        return True
    if not text.isupper() and not any(map(str.islower, foreign)):
        return True
    # "A tool for things" is a title; "free for students" is not.
    is_for_whom = "for" in words and _HARMLESS.issuperset(words[: words.index("for")])
    is_sentence = text.rstrip(" )'").endswith((".", "!")) and not re.match(r"\S+ (?:-+|—) ", text)
    return len(words) <= 16 and not is_for_whom and not is_sentence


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
        if len(rest) > len(words) // 2 or any(
            pattern.search(" ".join(rest)) for pattern in (vocabulary.OBLIGATION, vocabulary.LIMITATION)
        ):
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
