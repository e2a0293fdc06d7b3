"""Drops the unclear text that its place explains: a tagline, a README's prose, or a promise that binds only its signer.

A restriction is never dropped here, and neither is the name of a license that is not permissive.
"""

from __future__ import annotations

import re

from licet.detection.evidence import is_on_reading_matter
from licet.detection.grading import (
    Grade,
    Place,
    Setting,
    grade_in_code,
    grade_in_license,
    has_signs_of_terms,
    may_set_terms,
)
from licet.detection.harmless import is_in_another_script
from licet.detection.matches import Match
from licet.detection.remarks import is_foreign, names_only_mild_licenses, sentences_of
from licet.detection.sections import Section

_TOP = 400  # characters at the start of a file that may say what it is
_LONGEST_ASIDE = 5000  # characters
# "main.js.LICENSE.txt", where a bundler gathers the comments that it takes out of the code
_GATHERED_COMMENTS = re.compile(r"\.(?:[cm]?js|css)\.(?:LICENSE|LEGAL)(?:\.txt)?$")
# "README for release 9"
_README_TITLE = re.compile(r"(?m)^\W*README\b")
_HOLDER = re.compile(r"(?im)^\W*(?:copyright\b|\(c\)|©)")
# "zq is a parser for dates", "A parser for dates", "Designed to work on phones", but not "Send us a postcard"
_DESCRIBES = re.compile(
    r"(?i)(?:(?:(?:\S+ ){1,3}is )?(?:an?|the)|\w+(?:ed|ive|ble|ful|al|ic|weight)) (?!.*\b(?:is|are|be|has|have|will)\b)"
)
_ADDRESSES_THE_READER = re.compile(r"(?i)\b(?:you|your|users?|anyone|everyone|please|us|me|authors?|licen[sc]\w+)\b")
# "## zq@v1.2.0", then a description, then "License: MIT"
_NAME_AND_VERSION = re.compile(r"\w@v?\d[\w.+-]*\s+(?:> ?)?\Z")
_LICENSE_FIELD = re.compile(r"\s+Licen[sc]e:")
_ON_A_PRICE_OR_LIMIT = re.compile(r"(?i)commercial|proprietary|licen[sc]|\b(?:fees?|paid|free for|only|must|may not)\b")
# "I grant you a worldwide, royalty-free license", as those who write a standard sign it
_SIGNER_GRANTS = re.compile(r"\bI (?:hereby )?grant\b[^.]{0,200}\broyalty-free\b")
_ON_THE_PROMISE = re.compile(r"(?i)\b(?:patents?|claims|specification|this agreement)\b")
_BINDS_THE_READER = re.compile(
    r"(?i)\b(?:you|licensees?|users?|implementers?) (?:\w+ ){0,2}"
    r"(?:must|shall|may|will|agrees?|cannot|should|ha(?:ve|s) to)\b|\b(?:commercial|provided that)"
)


def drop_asides(section: Section, path: str, text: str) -> None:
    """Takes the asides out of a section of the file with this path and text."""
    unclear = [clue for clue in section.clues if clue.rule == "unclear" and len(clue.text) <= _LONGEST_ASIDE]
    if not unclear or not section.licenses:
        return
    asides = {clue for clue in unclear if _is_tagline(clue, text) or _describes_a_listed_package(clue, text)}
    if _GATHERED_COMMENTS.search(path) or _README_TITLE.search(text, 0, _TOP):
        asides.update(clue for clue in unclear if all(map(_is_on_the_program, sentences_of(clue))))
    asides.update(_promises(unclear))
    section.clues = [clue for clue in section.clues if clue not in asides or not names_only_mild_licenses(clue.text)]


def _is_tagline(clue: Match, text: str) -> bool:
    """Whether the words above a file's first copyright line only say what the work is."""
    holder = _HOLDER.search(text, 0, _TOP)
    if holder is None or holder.start() < clue.end or _ADDRESSES_THE_READER.search(clue.text):
        return False
    said = sentences_of(clue)
    return all(_DESCRIBES.match(each) and not may_set_terms(each) for each in said) and not is_foreign(" ".join(said))


def _describes_a_listed_package(clue: Match, text: str) -> bool:
    """Whether a line stands between a package's name and its license field, where tools put its description."""
    if "\n" in clue.text or _ON_A_PRICE_OR_LIMIT.search(clue.text):
        return False
    is_below_name = _NAME_AND_VERSION.search(text, max(0, clue.start - _TOP), clue.start)
    return bool(is_below_name and _LICENSE_FIELD.match(text, clue.end))


def _is_on_the_program(sentence: str) -> bool:
    """Whether a sentence of a README or a comment would be harmless there, and has no sign of terms."""
    if is_on_reading_matter(sentence):
        return True
    if has_signs_of_terms(sentence) or is_in_another_script(sentence) or "terms and conditions" in sentence.lower():
        return False
    is_harmless_in_code = grade_in_code(sentence, Setting(), Place.NEAR_LICENSE) <= Grade.PERMISSIVE
    return is_harmless_in_code and grade_in_license(sentence, Setting()) != Grade.RESTRICTION


def _promises(unclear: list[Match]) -> list[Match]:
    """Returns what follows a signer's royalty-free grant, is about that grant, and asks nothing of the reader."""
    promises = []
    is_granted = False
    for clue in sorted(unclear, key=lambda clue: clue.start):
        words = " ".join(clue.text.split())
        is_granted = is_granted or bool(_SIGNER_GRANTS.search(words))
        if is_granted and _ON_THE_PROMISE.search(words) and not _BINDS_THE_READER.search(words):
            promises.append(clue)
    return promises
