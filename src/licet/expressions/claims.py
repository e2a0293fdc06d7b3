"""What a manifest's claims mean together, and what a package's license files add to them."""

from collections.abc import Sequence

from licet.expressions.families import is_vague, narrows
from licet.expressions.later import expand_later, is_range, published_from
from licet.expressions.parser import ParsedLicense, join_parsed, parse, pointing_at, quoted, unidentified
from licet.expressions.tree import NOASSERTION, Node, Operator, all_of, join_term, split_term, substitute, terms
from licet.model.licenses import Claim, ListRule

# Classifiers that describe a license without naming one.
_HEADINGS = ("License :: OSI Approved", "License :: DFSG approved", "License :: Freely Distributable")
# The starts of those that say its use is restricted, such as "Free for non-commercial use" and "Freeware".
_RESTRICTED = ("Other/Proprietary", "Free")


def combine_claims(claims: Sequence[Claim], rule: ListRule) -> ParsedLicense:
    """The one license that a manifest's claims state together."""
    several = rule.several
    slash = several if rule.slash_is_list else "and"
    if expressions := [parse(claim.text) for claim in claims if claim.kind == "expression"]:
        return join_parsed(several, expressions)
    fields = [c for c in claims if c.kind != "classifier" and c.text not in rule.placeholders]
    stated = [_read_claim(claim, slash) for claim in fields]
    classified = [_read_classifier(c.text) for c in claims if c.kind == "classifier" and c.text not in _HEADINGS]
    if not stated and not classified:
        return unidentified("the manifest states no license")
    if not stated or not classified:
        return join_parsed(several, stated or _without_broader(classified))
    field, classifiers = join_parsed(several, stated), join_parsed(several, _without_broader(classified))
    if field.tree != NOASSERTION:
        return field._replace(tree=_narrowed(field.tree, classifiers.tree))
    if field.stands:
        return join_parsed("and", [field, classifiers])
    if not classifiers.stands and any(_leads_elsewhere(claim.text, classifiers.tree) for claim in fields):
        return field
    return classifiers._replace(files=field.files)


def _leads_elsewhere(text: str, classified: Node) -> bool:
    """Whether a field that was not identified starts with another license than the classifiers name."""
    from licet.expressions.names import leading_license

    if (leading := leading_license(text)) is None or any(narrows(term, leading) for term in terms(classified)):
        return False
    return contradicts(classified, leading)


def _read_claim(claim: Claim, slash: Operator) -> ParsedLicense:
    if claim.kind == "file":
        return pointing_at(claim.text)
    reading = parse(claim.text, slash)
    if not claim.url or not reading.needs_text or reading.stands:
        return reading
    from licet.expressions.links import license_at

    if (linked := license_at(claim.url)) is None:
        return reading
    return (
        ParsedLicense(linked) if reading.tree == NOASSERTION else reading._replace(tree=_narrowed(reading.tree, linked))
    )


def _read_classifier(classifier: str) -> ParsedLicense:
    from licet.expressions.names import classified_license

    if known := classified_license(classifier):
        return ParsedLicense(known)
    name = classifier.rpartition("::")[2].strip()
    note = f"the classifier {quoted(name)} names no SPDX license"
    return ParsedLicense(NOASSERTION, (note,), reserved=name.startswith(_RESTRICTED))


def _without_broader(readings: list[ParsedLicense]) -> list[ParsedLicense]:
    """Drops "GPL" where "GPLv3" stands beside it."""
    named = [term for reading in readings for term in terms(reading.tree)]
    return [r for r in readings if not (isinstance(r.tree, str) and any(narrows(term, r.tree) for term in named))]


def _narrowed(tree: Node, evidence: Node) -> Node:
    """The tree with each vague term replaced by the members of its family that the evidence names."""

    def exact(term: str) -> Node:
        exception = split_term(term)[1]
        found = [other for other in terms(evidence) if narrows(other, term)] if is_vague(term) else []
        return all_of(o if split_term(o)[1] else join_term(o, exception) for o in found) if found else term

    return substitute(tree, exact)


def settle(declared: ParsedLicense, concluded: Node) -> Node:
    """The expression that holds for a package whose license files were read.

    The files fill in what the declaration leaves open. What they add to it applies too; what it
    states and they do not show still stands.
    """
    if declared.tree == NOASSERTION and not declared.stands:
        return concluded
    tree = _narrowed(declared.tree, concluded)
    if declared.files and not declared.stands:
        tree = substitute(tree, lambda term: concluded if term == NOASSERTION else term)
    added = _beyond(tree, concluded)
    return tree if added is None else all_of([tree, added])


def contradicts(declared: Node, concluded: Node) -> bool:
    """Whether license files ask for something that the declaration does not name."""
    return declared != NOASSERTION and _beyond(_narrowed(declared, concluded), concluded) is not None


def _beyond(declared: Node, concluded: Node) -> Node | None:
    """What `concluded` requires on top of the licenses that `declared` names."""
    if isinstance(concluded, str):
        # A license's own text cannot tell "only" from "or later", nor does it show an exception.
        named = {split_term(term)[0] for term in terms(expand_later(declared))}
        license, exception = split_term(concluded)
        is_custom = exception is not None and "Ref-" in exception and concluded not in terms(declared)
        first = published_from(license)[0] if is_range(license) else license
        return None if first in named and not is_custom else concluded
    rest = [_beyond(declared, part) for part in concluded.parts]
    if concluded.operator == "or":
        return None if None in rest else concluded
    return all_of(part for part in rest if part) if any(rest) else None
