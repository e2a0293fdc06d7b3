"""What a file's sentences say about licenses, each read in the light of the others."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import cache, lru_cache, partial
from itertools import chain

from licet.detection.boilerplate import Boilerplate
from licet.detection.combining import family_name
from licet.detection.corpus import COMMONS_CLAUSE
from licet.detection.implied_notices import COMPARES, Statements, adopt_implied_notices
from licet.detection.matches import CLUE_SCORE, Match, stretched
from licet.detection.notices import TITLE_SCORE, read_sentence
from licet.detection.prose import Sentence
from licet.detection.words import FileText
from licet.expressions import Group, Node, all_of, category, terms
from licet.expressions.families import is_vague, narrows
from licet.expressions.tree import split_term, substitute

_LONGEST_NOTICE = 8  # sentences
_LONGEST_PAUSE = 100  # characters between two sentences of a notice

# "... lets you combine it with other software that is released under the GPL"
_ON_OTHER_SOFTWARE = re.compile(
    r"(?i)^(?:(?!\bunder\b).)*\b(?:compatib\w+|combin\w+|link\w*|mix\w*)\b(?:(?!\bunder\b).)*"
    r"\b(?:other|any) (?:\w+ )?(?:software|programs?|code|librar\w+|works?|projects?) (?:\w+ ){0,4}under\b"
)
# "Versions before 2.0 were released under the GPL." A second clause may tell of the present.
_ON_OLD_RELEASES = re.compile(
    r"(?i)(?!.*\b(?:is|are|now|still|remains?)\b)\W*(?:(?:older|earlier|previous|prior) (?:versions|releases)"
    r"|(?:(?:versions|releases) )?(?:before|prior to|until|up to) (?:version |v)?\d).*\b(?:was|were)\b"
)
# "These files were part of zq, under the GPL. The author relicensed them under the MIT license."
_IN_THE_PAST = re.compile(r"(?i)(?!.*\b(?:is|are|now|still|remains?)\b).*\b(?:was|were)\b")
_RELICENSED = re.compile(r"(?i)\bre-?licen[sc]ed (?:it|them)\b|^(?:it|they) (?:\w+ ){1,3}re-?licen[sc]ed\b")
# "GPL 3 applies to tools/", "zq.c: GPL 3", "zq-core (GPL 3)"
_APPLIES = re.compile(r"(?i)\b(?:appl(?:y|ies)|covers?|governs?|under|licen[sc]ed)\b|: |\(| - |^\W*(?:\S+ ){0,5}\S+$")


def read_statements(file: FileText, prose: list[Sentence], found: list[Match], is_license: bool) -> Statements:
    """Returns what each sentence says about licenses.

    `found` holds the file's tags and texts. `is_license` says that the file is there to state a license.
    """
    statements = [list(matches) for matches in map(_sentence_reader(file), prose)]
    _demote_asides(statements, prose)
    adopt_implied_notices(statements, file, prose, found, is_license)
    _settle_vague_names(statements, found)
    _extend_notices(statements, file, prose)
    _adopt_stricter_names(statements, prose, found, is_license)
    return statements


@lru_cache(maxsize=1)
def _sentence_reader(file: FileText) -> Callable[[Sentence], list[Match]]:
    """A file with unexplained terms is read a second time, and most of its sentences are then the same."""
    return cache(partial(read_sentence, file))


def _demote_asides(statements: Statements, prose: list[Sentence]) -> None:
    """A sentence on how licenses get along, or on old releases, grants none of those that it names."""
    notices = {index for index, matches in enumerate(statements) if matches and matches[0].matcher == "notice"}
    for index in notices:
        is_replaced = index + 1 in notices and _is_relicensed(prose[index], prose[index + 1])
        if is_replaced or _is_aside(prose[index].text):
            statements[index][0] = statements[index][0]._replace(matcher="name", rule="name:aside", score=CLUE_SCORE)


def _is_relicensed(grant: Sentence, following: Sentence) -> bool:
    if grant.paragraph != following.paragraph:
        return False
    return bool(_RELICENSED.search(following.text) and _IN_THE_PAST.match(grant.text))


def _is_aside(sentence: str) -> bool:
    return bool(_ON_OTHER_SOFTWARE.search(sentence) or _ON_OLD_RELEASES.match(sentence))


def _settle_vague_names(statements: Statements, found: list[Match]) -> None:
    """A notice that gives no version takes the one that the file names elsewhere, if it names just one."""
    named = _terms_of(match for match in chain(*statements) if match.matcher == "name")
    granted = _granted(statements, found)

    def settled(term: str) -> str:
        if not is_vague(term) or any(narrows(other, term) for other in granted):
            return term
        members = [other for other in named if narrows(other, term)]
        if len(members) == 1:
            return members[0]
        return term

    for matches in statements:
        if matches and matches[0].matcher == "notice" and matches[0].expression:
            matches[0] = matches[0]._replace(expression=substitute(matches[0].expression, settled))


def _extend_notices(statements: Statements, file: FileText, prose: list[Sentence]) -> None:
    """A notice takes in the standard sentences that follow it: the disclaimer, and where to get a copy."""
    for index, matches in enumerate(statements):
        if not matches or matches[0].matcher != "notice":
            continue
        end = matches[0].end
        for later in range(index + 1, min(index + _LONGEST_NOTICE, len(prose))):
            says_more = any(match.matcher in ("notice", "choice") for match in statements[later])
            if says_more or prose[later].start - end >= _LONGEST_PAUSE or not Boilerplate().covers(prose[later].text):
                break
            end = prose[later].end
            statements[later] = [match for match in statements[later] if match.matcher != "name"]
        matches[0] = stretched(file, matches[0], matches[0].start, end)


def _adopt_stricter_names(statements: Statements, prose: list[Sentence], found: list[Match], is_license: bool) -> None:
    """A license that asks for more than those granted counts too, if a title or a sentence applies it to something.

    If a license file names one in another way, and not as an aside, that sentence is unclear.
    """
    families = set(map(family_name, _granted(statements, found)))
    if not families:
        return
    for matches, sentence in zip(statements, prose, strict=True):
        if not matches or matches[0].rule not in ("name", "name:title") or matches[0].expression is None:
            continue
        name = matches[0]
        others = [term for term in terms(matches[0].expression) if family_name(term) not in families]
        stricter = [term for term in others if term == COMMONS_CLAUSE or (is_license and _is_strict(term))]
        if not stricter or is_avoidable(matches[0].expression, sentence.text):
            continue
        if name.rule == "name:title" or COMMONS_CLAUSE in stricter or _APPLIES.search(sentence.text):
            tree = all_of(stricter)
            matches[0] = name._replace(matcher="notice", rule="notice:name", expression=tree, score=TITLE_SCORE)
        elif not COMPARES.search(sentence.text):
            matches[0] = name._replace(matcher="unclear", rule="unclear:name", expression=None, score=0.0)


def is_avoidable(named: Node, sentence: str) -> bool:
    """Returns whether a sentence has an SPDX expression with a permissive option: "zq 1.0 MIT OR LGPL-2.1-only"."""
    if not isinstance(named, Group) or named.operator != "or" or " OR " not in sentence or sentence.isupper():
        return False
    return any(category(term) == "permissive" for term in terms(named))


def _is_strict(term: str) -> bool:
    return not is_vague(term) and category(split_term(term)[0]) not in ("permissive", "public-domain")


def _granted(statements: Statements, found: list[Match]) -> set[str]:
    return _terms_of(match for match in chain(found, *statements) if match.matcher != "name")


def _terms_of(matches: Iterable[Match]) -> set[str]:
    return {term for match in matches if match.expression for term in terms(match.expression)}
