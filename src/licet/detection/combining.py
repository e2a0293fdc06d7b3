"""From matches to one expression: which of them repeat each other, which are choices, and which all apply."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial

from licet.detection.corpus import COMMONS_CLAUSE
from licet.detection.matches import CLUE_SCORE, Detection, Findings, Match
from licet.detection.names import find_names
from licet.detection.notice_grants import offers_paid_license
from licet.expressions import NOASSERTION, Group, Node, all_of, any_of, terms
from licet.expressions.families import family_of, is_vague, narrows
from licet.expressions.tree import join_term, split_term, substitute

_NEARBY = 4  # lines
_AMONG_MANY = re.compile(r"(?i)\b(?:one|any) of the (?:following|three|four)|\btri(?:ple)?[ -]?licen")
_ANY_VERSION = ("GPL-1.0-or-later", "LGPL-2.0-or-later", "GFDL-1.1-or-later")
# Terms that come on top of a license, and that no choice of license lifts.
ADDITIONS = (NOASSERTION, COMMONS_CLAUSE, "LicenseRef-GooglePatentClause", "LicenseRef-GooglePatentsFile")
_LOG = {
    "introduction": "introduction-merged",
    "choice": "choice-offered",
    "rider": "rider-added",
    "exception": "exception-attached",
}


Stated = tuple[Match, Node]


def expression_of(matches: Sequence[Match], offered: Sequence[Node] = ()) -> Node | None:
    """`offered` are choices known from elsewhere, such as the files' names."""
    stated = [(match, match.expression) for match in matches if match.expression and match.matcher != "exception"]
    if not stated:
        return None
    if len(matches) == 1 and matches[0].matcher == "text" and not offered:  # as in most files
        return matches[0].expression
    exact = _Spellings(matches)
    stated = [
        (match, substitute(tree, exact.in_text if match.matcher == "text" else exact.in_notice))
        for match, tree in stated
    ]
    stated = _with_own_exceptions(matches, stated)
    stated = _with_alternatives(matches, _without_companion_gpl(stated))
    choices = [substitute(tree, exact.in_text) for tree in offered]
    choices += [tree for _, tree in stated if isinstance(tree, Group) and tree.operator == "or"]
    choices += [choice] if not choices and (choice := _unnamed_choice(matches, stated)) else []
    choices = list(dict.fromkeys(choices))
    offering = {option: choice for choice in choices if isinstance(choice, Group) for option in choice.parts}
    parts = [tree if match.for_a_part else offering.get(tree, tree) for match, tree in stated]
    return simplified(all_of(sorted([*choices, *parts], key=lambda part: part in ADDITIONS)))


def simplified(tree: Node) -> Node:
    """`(A OR B) AND A` is `A`; and `A OR B` is said once, in whatever order it is repeated."""
    if isinstance(tree, str) or tree.operator == "or":
        return tree
    required = {part for part in tree.parts if isinstance(part, str)}
    kept: dict[object, Node] = {}
    for part in tree.parts:
        if isinstance(part, str) or required.isdisjoint(part.parts):
            kept.setdefault(part if isinstance(part, str) else frozenset(part.parts), part)
    return all_of(kept.values())


def split_additions(tree: Node) -> tuple[Node | None, list[Node]]:
    """The licenses of an expression, and what is added to them."""
    parts = tree.parts if isinstance(tree, Group) and tree.operator == "and" else (tree,)
    licenses = [part for part in parts if part not in ADDITIONS]
    return all_of(licenses) if licenses else None, [part for part in parts if part in ADDITIONS]


@lru_cache(maxsize=1024)
def base_of(term: str) -> str:
    """A license, less what its text cannot show: "only", "or later" and exceptions."""
    return re.sub(r"-only$|-or-later$|\+$", "", split_term(term)[0])


def family_name(term: str) -> str:
    """A term without its version: `GPL`, `CC-BY-NC`."""
    return re.split(r"-\d", term, maxsplit=1)[0]


class _Spellings:
    """The most exact way in which some matches state each license."""

    def __init__(self, matches: Sequence[Match]) -> None:
        self._named: dict[str, str] = {}
        self._versioned: dict[str, str] = {}
        self._exceptions: dict[str, str] = {}
        for match in sorted(matches, key=lambda match: (match.matcher != "tag", match.matcher == "text")):
            for term in terms(match.expression) if match.expression else ():
                license, exception = split_term(term)
                # An exception for some files says nothing of the others.
                spelling = license if match.for_a_part else term
                if not _is_unversioned(match, term):
                    self._named.setdefault(base_of(term), spelling)
                    self._versioned.setdefault(family_name(term), spelling)
                if exception and match.matcher in ("exception", "tag") and not match.for_a_part:
                    self._exceptions[base_of(term)] = exception
        self._unversioned = set(_ANY_VERSION) - set(self._named.values())

    def in_text(self, term: str) -> str:
        return self.in_notice(self._named.get(base_of(term), term))

    def in_notice(self, term: str) -> str:
        if term in self._unversioned:
            term = self._versioned.get(family_name(term), term)
        license, exception = split_term(term)
        return join_term(license, exception or self._exceptions.get(base_of(term)))


def _is_unversioned(match: Match, term: str) -> bool:
    return match.rule == "notice:any-version" and term in _ANY_VERSION


def _with_own_exceptions(matches: Sequence[Match], stated: list[Stated]) -> list[Stated]:
    """Joins each exception that is for a part to that part's license alone."""
    trees = dict(stated)
    previous = None
    for match in sorted(matches, key=lambda match: (match.path or "", match.start)):
        if match in trees and trees[match] not in ADDITIONS:
            previous = match
        elif match.matcher == "exception" and match.for_a_part and previous:
            trees[previous] = substitute(trees[previous], partial(_as_excepted, str(match.expression)))
    return list(trees.items())


def _as_excepted(excepted: str, term: str) -> str:
    if base_of(term) != base_of(excepted):
        return term
    return join_term(split_term(term).license, split_term(excepted).exception)


def _without_companion_gpl(stated: list[Stated]) -> list[Stated]:
    """Version 3 of the LGPL is a set of permissions on top of the GPL, whose text it has to be shipped with."""
    if not any(match.matcher == "text" and match.expression == "LGPL-3.0-only" for match, _ in stated):
        return stated
    return [(m, tree) for m, tree in stated if m.matcher != "text" or m.expression != "GPL-3.0-only" or m.for_a_part]


def _with_alternatives(matches: Sequence[Match], stated: list[Stated]) -> list[Stated]:
    """Joins the license after each "alternatively" to the one before it."""
    trees = dict(stated)
    previous, is_offered = None, False
    for match in sorted(matches, key=lambda match: (match.path or "", match.start, match.matcher != "choice")):
        if match.rule == "choice:alternatively":
            is_offered = previous is not None and previous.path == match.path
        elif match in trees and trees[match] not in ADDITIONS:
            if previous and is_offered and match.path == previous.path:
                trees[match] = any_of([trees.pop(previous), trees[match]])
            previous, is_offered = match, False
    return list(trees.items())


def _unnamed_choice(matches: Sequence[Match], stated: list[Stated]) -> Node | None:
    """The choice that words such as "under either license" offer among the licenses around them."""
    offers = [match for match in matches if match.rule == "choice" and not match.for_a_part]
    if offers and any(match.matcher == "notice" and offers_paid_license(match.text) for match in matches):
        return None
    options = list(dict.fromkeys(tree for match, tree in stated if not match.for_a_part and tree not in ADDITIONS))
    families = {family_name(term) for option in options for term in terms(option)}
    offers = [offer for offer in offers if _may_mean(offer, families)]
    is_among_many = any(_AMONG_MANY.search(offer.text) for offer in offers)
    # "Either" and "dual" are about two. Beside more licenses, there is no telling which two.
    return any_of(options) if offers and (len(options) == 2 or (len(options) > 2 and is_among_many)) else None


def _may_mean(offer: Match, families: set[str]) -> bool:
    """An offer that names its options is about no others."""
    named = [name.terms[0] for name in find_names(" ".join(offer.text.split()))]
    stems = {(family_of(term) or term).partition("-")[0] for term in named}
    return len(stems) < 2 or all(family.partition("-")[0] in stems for family in families)


def findings_of(matches: Iterable[Match], clues: Iterable[Match]) -> Findings:
    """Groups one file's matches into detections. Those that come to no expression join the clues."""
    ordered = sorted(matches, key=lambda match: match.start)
    clues = list(clues)
    detections = []
    for group in _groups(ordered):
        if tree := expression_of(group):
            log = ["matches-combined"] if sum(match.expression is not None for match in group) > 1 else []
            log += [_LOG[match.matcher] for match in group if match.matcher in _LOG]
            detections.append(Detection(tree, tuple(group), tuple(dict.fromkeys(log))))
        else:
            clues += group
    return Findings(expression_of(ordered), tuple(detections), tuple(sorted(clues, key=lambda clue: clue.start)))


def _groups(matches: list[Match]) -> list[list[Match]]:
    # A choice ties together all that it is among, however far apart.
    is_tied = any(
        m.matcher == "choice" or (isinstance(m.expression, Group) and m.expression.operator == "or") for m in matches
    )
    groups: list[list[Match]] = []
    last_line = 0
    for index, match in enumerate(matches):
        follows = index > 0 and matches[index - 1].matcher in ("introduction", "rider")
        is_near = match.start_line <= last_line + _NEARBY and match.matcher != "introduction"
        if groups and (
            is_near or follows or match.matcher in ("rider", "exception") or (is_tied and not match.for_a_part)
        ):
            groups[-1].append(match)
        else:
            groups.append([match])
        last_line = max(last_line, match.end_line)
    return groups


def doubts(clues: Iterable[Match], known: Node | None) -> list[Node]:
    """What a verdict must allow for though it was not concluded: unknown terms, and grants by a vague name."""
    settled = terms(known) if known else ()
    found: list[Node] = []
    for clue in clues:
        if clue.matcher == "terms":
            found.append(NOASSERTION)
        elif clue.rule == "notice:vague" and clue.expression:
            vague = (term for term in terms(clue.expression) if is_vague(term))
            open_terms = [term for term in vague if not any(narrows(exact, term) for exact in settled)]
            is_choice = isinstance(clue.expression, Group) and clue.expression.operator == "or"
            if not is_choice:
                found += open_terms
            elif len(open_terms) == len(terms(clue.expression)):
                found.append(clue.expression)
        elif settled and clue.matcher == "notice" and clue.score > CLUE_SCORE and clue.expression:
            # A high threshold must not make a second license disappear.
            is_repeated = set(map(base_of, terms(clue.expression))) <= set(map(base_of, settled))
            found += [] if is_repeated else [NOASSERTION]
    return found
