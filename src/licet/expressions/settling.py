"""Compares the license that a package declares with the one concluded from its files."""

from licet.expressions.families import is_vague, narrows
from licet.expressions.later import expand_later, first_version
from licet.expressions.parsed import ParsedLicense
from licet.expressions.tree import NOASSERTION, Node, all_of, join_term, split_term, substitute, terms


def settle(declared: ParsedLicense, concluded: Node) -> Node:
    """Returns the expression that holds for a package whose license files were read.

    The files fill in what the declaration leaves open. What they add to it applies too; what it
    states and they do not show still stands.
    """
    if declared.tree == NOASSERTION and not declared.stands:
        return concluded

    tree = narrowed(declared.tree, concluded)
    # In "MIT OR SEE LICENSE IN terms.txt", the files say what the second part is.
    if declared.files and not declared.stands:
        tree = substitute(tree, lambda term: concluded if term == NOASSERTION else term)

    undeclared = _undeclared(tree, concluded)
    if undeclared is None:
        return tree
    return all_of([tree, undeclared])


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
        return all_of(found)

    return substitute(tree, exact_terms)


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
