"""Compares the license that a package declares with the one concluded from its files."""

import re

from licet.expressions.catalog import is_reference
from licet.expressions.copyleft import PERMISSIVE, is_linkable_gpl, strictness
from licet.expressions.families import is_vague, narrows
from licet.expressions.later import expand_later, first_version
from licet.expressions.parsed import ParsedLicense
from licet.expressions.tree import NOASSERTION, Group, Node, all_of, any_of, join_term, split_term, substitute, terms

_SEPARATORS = r"[-_./@]+"


def settle(declared: ParsedLicense, concluded: Node) -> Node:
    """Returns the expression that holds for a package whose license files were read.

    The files fill in what the declaration leaves open: a vague name, or how the licenses of a list combine.
    What they add to it applies too; what it states and they do not show still stands.
    """
    if declared.tree == NOASSERTION and not declared.stands:
        return concluded

    tree = narrowed(_with_choices(declared, concluded), concluded)
    tree = substitute(tree, lambda term: _with_linking_exception(term, concluded))
    tree = _without_unnamed_exception(tree, declared)
    # In "MIT OR SEE LICENSE IN terms.txt", the files say what the second part is.
    if declared.files and not declared.stands:
        tree = substitute(tree, lambda term: concluded if term == NOASSERTION else term)

    undeclared = _undeclared(tree, concluded)
    if undeclared is None:
        return tree
    return all_of([tree, undeclared])


def unsupported_copyleft(declared: ParsedLicense, evidence: Node) -> list[str]:
    """Returns the strictest licenses of a list that all apply, if the package's files grant none as strict."""
    if not isinstance(declared.tree, Group) or declared.tree.operator != "and":
        return []
    strictest = max(map(strictness, declared.listed), default=0)
    if strictest <= max(map(strictness, terms(evidence))):
        return []
    items = [item for item in declared.listed if strictness(item) == strictest]
    if len(items) == len(declared.listed) or NOASSERTION in items:
        return []
    return items


def is_name_for(declared: Node, concluded: Node, package_name: str) -> bool:
    """Whether a custom license is just a package's name for the permissive text in its own license file.

    That is so for `LicenseRef-Zq-License` in the package zq, and for `LicenseRef-Acme-BSD-derived` beside a BSD text.
    Any other word in the name, such as "EULA", may stand for terms that the file lacks.
    """
    if not isinstance(declared, str) or not declared.startswith("LicenseRef-") or split_term(declared).exception:
        return False
    if any(strictness(term) != PERMISSIVE or is_reference(term) for term in terms(concluded)):
        return False
    name = re.sub(_SEPARATORS, "-", declared.removeprefix("LicenseRef-").lower())
    own_name = re.escape(re.sub(_SEPARATORS, "-", package_name.lower()).strip("-"))
    families = "|".join(re.escape(term.partition("-")[0].lower()) for term in terms(concluded))
    pattern = rf"{own_name}-licen[sc]e(?:-agreement)?|(?:\w+-)?(?:{families})-(?:derived|style|like)"
    return bool(re.fullmatch(pattern, name))


def contradicts(declared: Node, concluded: Node) -> bool:
    """Whether the concluded license requires something that the declared one does not name."""
    if declared == NOASSERTION:
        return False
    return _undeclared(narrowed(declared, concluded), concluded) is not None


def narrowed(tree: Node, evidence: Node) -> Node:
    """Returns the tree with each vague term replaced by the members of its family that the evidence names."""

    def exact_terms(term: str) -> Node:
        if not is_vague(term):
            return term
        found = []
        for candidate in terms(evidence):
            if narrows(candidate, term):
                license, exception = split_term(candidate)
                found.append(join_term(license, exception or split_term(term).exception))
        if not found:
            return term
        # Where a license is there both with an exception and without, the exception is for some other code.
        return all_of(each for each in found if not _is_also_plain(each, found))

    return substitute(tree, exact_terms)


def _is_also_plain(term: str, others: list[str]) -> bool:
    license, exception = split_term(term)
    return exception is not None and not is_reference(exception) and license in others


def _with_linking_exception(term: str, concluded: Node) -> str:
    """Adds a linking exception to a declared GPL, if the files show that version with it and never without."""
    if not term.startswith("GPL-") or split_term(term).exception:
        return term
    found = [other for other in terms(concluded) if first_version(split_term(other).license) == first_version(term)]
    if found and all(is_linkable_gpl(other) for other in found):
        return join_term(term, split_term(found[0]).exception)
    return term


def _without_unnamed_exception(tree: Node, declared: ParsedLicense) -> Node:
    """Once the files have named the exception in "GPLv2 with linking exception", nothing in it is unknown."""
    is_all_that_is_unknown = len(declared.notes) == 1 and declared.lacks_linking_exception and not declared.stands
    required = _required_parts(tree)
    if is_all_that_is_unknown and any(isinstance(part, str) and is_linkable_gpl(part) for part in required):
        return all_of(part for part in required if part != NOASSERTION)
    return tree


def _with_choices(declared: ParsedLicense, concluded: Node) -> Node:
    """The declared tree, with OR between those of its listed licenses that the files offer as a choice."""
    if not declared.listed:
        return declared.tree
    required = _required_parts(declared.tree)
    for choice in _required_parts(concluded):
        if isinstance(choice, Group):
            required = _with_choice(required, choice, declared.listed)
    return all_of(required)


def _with_choice(required: list[Node], choice: Group, listed: tuple[str, ...]) -> list[Node]:
    items = {}  # the listed license that each term of the choice stands for
    for term in terms(choice):
        for item in listed:
            if item in required and (narrows(term, item) or _is_declared(term, item)):
                items[term] = item
    alternatives = [part for part in choice.parts if all(term in items for term in terms(part))]
    if len(alternatives) < 2:
        return required

    def as_declared(term: str) -> Node:
        return narrowed(items[term], term)

    offered = any_of(alternatives)
    settled = {items[term] for term in terms(offered)}
    return [substitute(offered, as_declared), *(part for part in required if part not in settled)]


def _required_parts(tree: Node) -> list[Node]:
    if isinstance(tree, Group) and tree.operator == "and":
        return list(tree.parts)
    return [tree]


def _undeclared(declared: Node, concluded: Node) -> Node | None:
    """What `concluded` requires on top of the licenses that `declared` names. None if that is nothing."""
    if isinstance(concluded, str):
        if _is_declared(concluded, declared):
            return None
        return concluded

    parts = [_undeclared(declared, part) for part in concluded.parts]
    undeclared_parts = [part for part in parts if part is not None]
    if not undeclared_parts:
        return None
    if concluded.operator == "and":
        return all_of(undeclared_parts)
    # A choice adds nothing if one of its alternatives is declared.
    if None in parts:
        return None
    return concluded


def _is_declared(term: str, declared: Node) -> bool:
    license, exception = split_term(term)
    has_custom_addition = exception is not None and "Ref-" in exception
    if has_custom_addition and term not in terms(declared):
        return False
    # A license's own text cannot tell "only" from "or later", nor does it show an exception.
    declared_licenses = {split_term(other).license for other in terms(expand_later(declared))}
    return first_version(license) in declared_licenses
