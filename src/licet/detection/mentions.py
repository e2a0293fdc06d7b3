"""Licenses that a package's files name, though nothing that licet reads as a grant says what they cover."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from licet.detection import filenames, unshipped
from licet.detection.combining import ADDITIONS, family_name
from licet.detection.folders import ReadFile
from licet.detection.matches import Match
from licet.detection.sections import split_sections
from licet.detection.statements import is_avoidable
from licet.expressions import Group, Node, category, terms
from licet.expressions.families import members

_NAMING = ("name", "name:title", "notice:vague")
_FEWEST_BARS = 4  # in two rows of a table
_LEAD = 300  # characters before a name in a NOTICE that say whether the work only uses what is named
# "It optionally depends on libzq", "It can work with zq-db"
_ONLY_USES = re.compile(r"(?i)\b(?:optional\w*|depend\w+|(?:can|may) (?:\w+ ){1,2}with|not (?:includ|bundl|ship)\w+)\b")
# All that follows is a list of dependencies.
_OPENS_DEPENDENCIES = re.compile(r"(?i)\b(?:leverages|depends\s+on)\s+the\s+following\b")


def stricter_mentions(file: ReadFile, known: Collection[str]) -> Iterator[Match]:
    """Yields where a NOTICE, or a list without grants, names a license that is neither permissive nor `known`."""
    is_notice = file.is_commentary and filenames.is_notice_file(file.path)
    if not is_notice and (file.is_commentary or file.findings.expression or filenames.is_unshipped_name(file.path)):
        return
    families = set(map(family_name, known))
    dependencies = _OPENS_DEPENDENCIES.search(file.text)
    for section in split_sections(file.text, file.findings):
        names = [clue for clue in section.clues if clue.rule in _NAMING or _is_table(clue)]
        grants = section.matches
        if _has_a_mild_option(section.findings().expression):
            grants = []
        for match in [*names, *grants]:
            if not section.subject.ships or not _is_stricter(match, families):
                continue
            if _is_on_unshipped(match) or (is_notice and dependencies and dependencies.start() < match.start):
                continue
            if not is_notice or not _ONLY_USES.search(file.text, max(0, match.start - _LEAD), match.end):
                yield match


def _is_table(clue: Match) -> bool:
    """One cell that says "BSD-like" makes no aside of the others."""
    return clue.rule == "name:aside" and clue.text.count("|") >= _FEWEST_BARS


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
    named = [term for term in terms(match.expression) if family_name(term) not in families]
    meanings = [meaning for term in named for meaning in members(term) or (term,)]
    return any(category(meaning) not in ("permissive", "public-domain", None) for meaning in meanings)
