"""Drops the remarks that stand beside a part's license: what the code does, who wrote it, a slip in the text.

In a package's own license file, whatever is not seen to be harmless is unclear. The files of what it bundles hold
READMEs and source comments too, so there a sentence has to show some sign of being a term.
"""

from __future__ import annotations

import re

from licet.detection import harmless
from licet.detection.grading import Grade, Setting, grade_in_license, may_set_terms
from licet.detection.matches import Match
from licet.detection.names import find_names
from licet.detection.prose import sentences
from licet.detection.sections import Section
from licet.detection.vocabulary import TERM_WORDS
from licet.detection.words import FileText
from licet.expressions import category
from licet.expressions.families import PUBLIC_DOMAIN

_LONGEST_DEDICATION = 2000  # characters
_SHORTEST_FOREIGN = 3  # words in lower case
_ENGLISH = re.compile(r"(?i)\b(?:the|of|and|to|for|is|are|by|with|from|your?|this|that)\b")


def drop_remarks(section: Section) -> None:
    """Takes out of a section that has a license the unclear text that cannot be a term."""
    if section.licenses:
        section.clues = [clue for clue in section.clues if not _is_remark(clue)]
    if section.licenses == {PUBLIC_DOMAIN}:
        section.clues = [clue for clue in section.clues if not _spells_out_a_dedication(clue)]


def _spells_out_a_dedication(clue: Match) -> bool:
    """Whether what was taken for an unknown license only permits: "Anyone is free to copy it, for any purpose"."""
    if clue.matcher != "terms" or len(clue.text) > _LONGEST_DEDICATION:
        return False
    said = sentences(FileText(clue.text), 0, len(clue.text))
    return all(grade_in_license(sentence.text, Setting()) <= Grade.PERMISSIVE for sentence in said)


def _is_remark(clue: Match) -> bool:
    if clue.rule not in ("unclear", "unclear:changed-text"):
        return False
    text = " ".join(clue.text.split())
    is_lead_in = text.endswith("following license:") and not TERM_WORDS.search(text)
    if (may_set_terms(text) and not is_lead_in) or _is_foreign(text):
        return False
    named = [term for name in find_names(text) for term in name.terms]
    return all(category(term) in ("permissive", "public-domain") for term in named)


def _is_foreign(text: str) -> bool:
    if harmless.is_in_another_script(text):
        return True
    words = [word for word in text.split() if word.strip(".,;").isalpha() and word.islower()]
    return len(words) >= _SHORTEST_FOREIGN and not _ENGLISH.search(text)
