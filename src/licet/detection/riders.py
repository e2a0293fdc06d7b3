"""Whether a sentence that no license accounts for adds terms of its own."""

from __future__ import annotations

import re
from functools import lru_cache

from licet.detection import vocabulary
from licet.detection.notices import after_names, without_names
from licet.detection.words import split_words

_DISCLAIMS = re.compile(r"warrant|liab|\bas.is\b|damages|own risk", re.IGNORECASE)
# The wording of terms that disclaimers use too.
_DISCLAIMER_GRAMMAR = {"shall", "cannot", "solely", "limited to", "revenue", "commercial", "exclusive", "proprietary"}
_PROPRIETARY = vocabulary.phrases(r"confidential | unauthori[sz]ed | (?<!internal )(?:use|purposes?) only")
_CODE = re.compile(r"\) \{|\w = \S|^define [A-Z_]{2}")
_COPYRIGHT = re.compile(r"\W*(?:\w+\W+){0,3}?(?:copyright|\(c\)|©|all rights reserved)", re.IGNORECASE)
_SAYS_WHO_MAY = vocabulary.phrases(
    r"""
    (?:may|can|to|for|free) (?:be )?(?:used?|\w*distribut\w+|modif\w+|sell|sold) | for permission | use (?:of|is|by|in)
    """
)
# Words that no name or heading is made of.
_OF_A_CLAUSE = frozenset(split_words("is be you your we us may can will should if gets get has have anyone everyone"))


def is_term_near_license(text: str) -> bool:
    """For a sentence in code or a README, where most text is about other things."""
    if is_restriction(text):
        return True
    if not vocabulary.LEGAL_SUBJECT.search(text) or _CODE.search(text):
        return False
    text = essence_of(text)
    return bool(vocabulary.LEGAL_SUBJECT.search(text)) and not is_disclaimer(text) and _has_grammar_of_terms(text)


def is_restriction(text: str) -> bool:
    """For a sentence with no license near it: wording that is nothing but a term."""
    if not vocabulary.RESTRICTION.search(text) or _CODE.search(text):
        return False
    text = essence_of(text)
    is_legal = vocabulary.LEGAL_SUBJECT.search(text) or _PROPRIETARY.search(text)
    return bool(is_legal and vocabulary.RESTRICTION.search(text))


@lru_cache(maxsize=256)
def is_term_in_license(text: str, is_statement: bool, is_descriptive: bool) -> bool:
    """For a sentence in a license file, which is a term unless it is seen to be something else.

    `is_statement`: it is a notice, an introduction or a reference.
    `is_descriptive`: its paragraph tells where the work came from.
    """
    essence = essence_of(text)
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
    return [word for word in words if not vocabulary.HARMLESS.issuperset(split_words(word))]


def speaks_of_terms(text: str) -> bool:
    return len(text.split()) > 8 and bool(re.search(r"(?i)\b(?:agreement|terms|conditions|you may)\b", text))


def tells_provenance(text: str) -> bool:
    return bool(vocabulary.PROVENANCE.search(text)) and not (
        _COPYRIGHT.match(text) or vocabulary.GENERALITY.search(text)
    )


def is_disclaimer(text: str) -> bool:
    duties = {duty.lower() for duty in vocabulary.OBLIGATION.findall(text)} - _DISCLAIMER_GRAMMAR
    if duties or not _DISCLAIMS.search(text) or re.search(r"(?i)\bmay (?:not|only)|\bpermission is", text):
        return False
    words = split_words(text)
    return (
        sum(word not in vocabulary.NEUTRAL and word not in vocabulary.DISCLAIMER for word in words)
        <= 1 + len(words) // 6
    )


@lru_cache(maxsize=256)
def essence_of(text: str) -> str:
    """A sentence without the licenses' names and the set phrases, whose words would pass for terms."""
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
        return not re.search(r"(?i)\b(?:free|use|available) for\b", text)
    # "A tool for things" is a title; "free for students" is not.
    is_for_whom = "for" in words and vocabulary.HARMLESS.issuperset(words[: words.index("for")])
    # A list's next letter may trail the full stop.
    is_sentence = re.search(r"[.!](?: \(?[a-z])?[ )']*$", text) and not re.match(r"\S+ (?:-+|—) ", text)
    return len(words) <= 16 and not is_for_whom and not is_sentence
