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

_LONGEST_PERMISSION = 2000  # characters
# "Permission to use, modify and distribute this code is granted, provided that this notice is kept in all copies."
_PLAIN_GRANT = re.compile(
    r"Permission to (?P<rights>(?:(?:use|copy|modify|sell|(?:re)?distribute|and|and/or),? )+)this (?:software|code)"
    r"(?: for any purpose)?\W+is (?:hereby )?granted,? provided (?:that )?(?:this|the above) (?:copyright )?notice"
    r" (?:appears|is (?:kept|included|retained)) in all copies\."
)
_LINE_COMMENT = re.compile(r"\n[ \t]*(?://|#)")
_SHORTEST_FOREIGN = 3  # words in lower case
_ENGLISH = re.compile(r"(?i)\b(?:the|of|and|to|for|is|are|by|with|from|your?|this|that)\b")


def drop_remarks(section: Section) -> None:
    """Takes out of a section that has a license the unclear text that cannot be a term."""
    if section.licenses:
        section.clues = [clue for clue in section.clues if not _is_remark(clue)]
    if section.licenses == {PUBLIC_DOMAIN}:
        section.clues = [clue for clue in section.clues if not _spells_out_a_dedication(clue)]
    section.clues = [clue for clue in section.clues if not _asks_only_for_its_notice(clue)]


def _spells_out_a_dedication(clue: Match) -> bool:
    """Whether what was taken for an unknown license only permits: "Anyone is free to copy it, for any purpose"."""
    if clue.matcher != "terms" or len(clue.text) > _LONGEST_PERMISSION:
        return False
    return all(grade_in_license(sentence, Setting()) <= Grade.PERMISSIVE for sentence in sentences_of(clue))


def _asks_only_for_its_notice(clue: Match) -> bool:
    """Whether unknown terms are one sentence that allows every use if the notice is kept, and harmless ones."""
    if clue.matcher != "terms" or len(clue.text) > _LONGEST_PERMISSION:
        return False
    said = [sentence for sentence in sentences_of(clue) if grade_in_license(sentence, Setting()) != Grade.HARMLESS]
    grant = _PLAIN_GRANT.fullmatch(" ".join(said))
    return grant is not None and all(right in grant["rights"] for right in ("use", "modify", "distribute"))


def sentences_of(clue: Match) -> list[str]:
    """Returns the sentences of a clue, each on one line."""
    text = _LINE_COMMENT.sub("\n", clue.text)  # a clue starts after the sign of its first line
    return [sentence.text for sentence in sentences(FileText(text), 0, len(text))]


def _is_remark(clue: Match) -> bool:
    if clue.rule not in ("unclear", "unclear:changed-text"):
        return False
    text = " ".join(clue.text.split())
    is_lead_in = text.endswith("following license:") and not TERM_WORDS.search(text)
    if (may_set_terms(text) and not is_lead_in) or is_foreign(text):
        return False
    return names_only_mild_licenses(text)


def names_only_mild_licenses(text: str) -> bool:
    """Returns whether every license that a text names is permissive."""
    named = [term for name in find_names(" ".join(text.split())) for term in name.terms]
    return all(category(term) in ("permissive", "public-domain") for term in named)


def is_foreign(text: str) -> bool:
    """Returns whether a text may be in another language than English."""
    if harmless.is_in_another_script(text):
        return True
    words = [word for word in text.split() if word.strip(".,;").isalpha() and word.islower()]
    return len(words) >= _SHORTEST_FOREIGN and not _ENGLISH.search(text)
