"""Licenses that a package's files name, though nothing that licet reads as a grant says what they cover."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from licet.detection import filenames, unshipped
from licet.detection.combining import ADDITIONS, family_name
from licet.detection.folders import ReadFile
from licet.detection.matches import Match
from licet.detection.names import find_names
from licet.detection.sections import split_sections
from licet.detection.statements import is_avoidable
from licet.expressions import Group, Node, category, terms
from licet.expressions.families import family_of, members

_NAMING = ("name", "name:title", "notice:vague")
_FEWEST_BARS = 4  # in two rows of a table
_FEWEST_SLASHES = 3  # in a path, such as src/main/zq-lgpl/a.c, whose words name no license
_LEAD = 300  # characters before a name in a NOTICE that say whether the work only uses what is named
# "It optionally depends on libzq", "It can work with zq-db"
_ONLY_USES = re.compile(r"(?i)\b(?:optional\w*|depend\w+|(?:can|may) (?:\w+ ){1,2}with|not (?:includ|bundl|ship)\w+)\b")
# "It is compatible with the GPL"
_COMPARES = re.compile(r"(?i)compatib|\b(?:friendly|similar to|than|should have received)\b")
# "The wheels will be under the GPL"
_ON_THE_BUILD = re.compile(r"(?i)^\W*(?:the )?(?:\w+ )?(?:wheels|binaries)\b(?!.*\b(?:not|no|never)\b)")
# All that follows is a list of dependencies.
_OPENS_DEPENDENCIES = re.compile(r"(?i)\b(?:leverages|depends\s+on)\s+the\s+following\b")


def stricter_mentions(file: ReadFile, known: Collection[str]) -> Iterator[Match]:
    """Yields where a file names a license that is neither permissive nor `known`, and may mean that it ships."""
    is_notice = file.is_commentary and filenames.is_notice_file(file.path)
    if not is_notice and (file.is_commentary or filenames.is_unshipped_name(file.path)):
        return
    families = set(map(_family, known))
    found = [*file.findings.clues, *file.findings.matches]
    if not any(_is_stricter(match, families) for match in found):  # as in most files
        return
    sections = split_sections(file.text, file.findings)
    if not is_notice:  # what it grants is a part, or is known not to ship
        families.update(_family(license) for section in sections for license in section.licenses)
    dependencies = _OPENS_DEPENDENCIES.search(file.text)
    for section in sections:
        mentions = [clue for clue in section.clues if _may_be_of_a_part(clue)]
        if is_notice and not _has_a_mild_option(section.findings().expression):
            mentions += section.matches
        for match in mentions:
            if not section.subject.ships or not _is_stricter(match, families):
                continue
            if _is_on_unshipped(match) or (is_notice and dependencies and dependencies.start() < match.start):
                continue
            if not is_notice or not _ONLY_USES.search(file.text, max(0, match.start - _LEAD), match.end):
                yield match


def _may_be_of_a_part(clue: Match) -> bool:
    if clue.rule == "name:aside":  # one cell that says "BSD-like" makes no aside of a whole table
        return clue.text.count("|") >= _FEWEST_BARS or bool(_ON_THE_BUILD.search(clue.text))
    if clue.rule not in _NAMING or _COMPARES.search(clue.text):
        return False
    words = [word for word in clue.text.split() if word.count("/") < _FEWEST_SLASHES]
    return "://" in clue.text or len(words) == len(clue.text.split()) or bool(find_names(" ".join(words)))


def _family(term: str) -> str:
    """Returns `GPL` for GPL-2.0-only, and for the vague name."""
    return family_name(family_of(term) or term)


def _has_a_mild_option(tree: Node | None) -> bool:
    """Whether all that a section grants is one choice, in which a permissive license can be taken."""
    if not isinstance(tree, Group) or tree.operator != "or":
        return False
    return any(isinstance(option, str) and category(option) == "permissive" for option in tree.parts)


def _is_on_unshipped(match: Match) -> bool:
    """A sentence that grants nothing may speak of tests anywhere. A table, which has no full stop, lists much else."""
    if match.rule == "name" and match.text.endswith(".") and unshipped.mentions_unshipped(match.text):
        return True
    return unshipped.is_unshipped(unshipped.words_before_verb(match.text))


def _is_stricter(match: Match, families: set[str]) -> bool:
    if match.expression is None or match.expression in ADDITIONS or is_avoidable(match.expression, match.text):
        return False
    named = [term for term in terms(match.expression) if _family(term) not in families]
    meanings = [meaning for term in named for meaning in members(term) or (term,)]
    return any(category(meaning) not in ("permissive", "public-domain", None) for meaning in meanings)
