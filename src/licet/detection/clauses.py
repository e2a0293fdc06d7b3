"""Statements that run over a list: one grant for each item, or one choice among the items."""

from __future__ import annotations

import re

from licet.detection.combining import base_of
from licet.detection.matches import Match
from licet.detection.names import find_names
from licet.expressions import Group, any_of
from licet.expressions.families import is_vague

_LIST_REACH = 2000  # characters after an offer in which its options are listed
_LEAD_IN = 12  # characters of an item before the license's name: "The ", "the GNU "
# An item of a list, or what stands between semicolons
_CLAUSE = re.compile(r"[^;\n]+(?:\n(?![ \t]*[-*] )[^;\n]*)*")
# "  - The Zq License, found in ...", up to the next blank line or item
_ITEM = re.compile(r"(?m)^[ \t]*(?:[-*]|\(?[a-c1-3][.)]) +(?P<words>\S.*(?:\n(?![ \t]*(?:[-*] |$)).*)*)")
# A line at the margin, after a blank one, that is no item: the list is over.
_END_OF_LIST = re.compile(r"\n[ \t]*\n(?![-*] |\(?[a-c1-3][.)] )\S")


def split_clauses(match: Match) -> list[Match]:
    """Returns a notice for each clause of one like "the library is MIT; the tests are GPL", and any other as it is."""
    tree = match.expression
    if match.matcher != "notice" or not isinstance(tree, Group) or tree.operator != "and":
        return [match]
    left = {base_of(part): part for part in tree.parts if isinstance(part, str)}
    clauses = []
    for clause in _CLAUSE.finditer(match.text):
        named = {base_of(term) for name in find_names(" ".join(clause[0].split())) for term in name.terms}
        if len(named) > 1 or not named <= left.keys():
            return [match]
        if named:
            line = match.start_line + match.text.count("\n", 0, clause.start())
            start, end = match.start + clause.start(), match.start + clause.end()
            located = match._replace(start=start, end=end, start_line=line, text=clause[0], for_a_part=False)
            clauses.append(located._replace(expression=left.pop(named.pop())))
    if len(clauses) < len(tree.parts):
        return [match]
    return clauses


def listed_choice(text: str, offer: Match) -> Match | None:
    """Returns a notice for "choose one of these licenses" and the list after it, if each item starts with a license."""
    following = text[offer.end : offer.end + _LIST_REACH]
    end_of_list = _END_OF_LIST.search(following)
    if end_of_list:
        following = following[: end_of_list.start()]
    options: list[str] = []
    end = offer.end
    for item in _ITEM.finditer(following):
        names = find_names(" ".join(item["words"].split()))
        if not names or names[0].start > _LEAD_IN or any(map(is_vague, names[0].terms)):
            return None
        options += names[0].terms
        end = offer.end + item.end()
    if len(set(options)) < 2:
        return None
    notice = offer._replace(matcher="notice", rule="notice", expression=any_of(options))
    return notice._replace(end=end, text=text[offer.start : end])
