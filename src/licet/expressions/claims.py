"""Combines the license claims of one manifest: its fields, links, files and Python classifiers.

Most manifests have only SPDX ids, so the modules for names and links are imported where they are needed.
"""

from collections.abc import Sequence

from licet.expressions.copyleft import strictness
from licet.expressions.families import narrows
from licet.expressions.parsed import ParsedLicense, given_as_file, join_list, join_parsed, quoted, unidentified
from licet.expressions.parser import parse
from licet.expressions.settling import contradicts, narrowed
from licet.expressions.tree import NOASSERTION, Node, Operator, all_of, terms
from licet.model.licenses import Claim, ListRule

# Classifiers that describe a license without naming one.
_HEADINGS = ("License :: OSI Approved", "License :: DFSG approved", "License :: Freely Distributable")
# The starts of those that say its use is restricted, such as "Free for non-commercial use" and "Freeware".
_RESTRICTED = ("Other/Proprietary", "Free")


def combine_claims(claims: Sequence[Claim], rule: ListRule) -> ParsedLicense:
    """Returns the one license that a manifest's claims state together, by its ecosystem's rule for lists.

    Python's `License-Expression` comes first, then a field that names a license, then the classifiers.
    """
    operators = [claim.text for claim in claims if claim.kind == "operator"]
    if not operators:
        return _combine(claims, rule)

    rule = rule._replace(several="and")
    if "and" not in operators:
        rule = rule._replace(several="or")
    combined = _combine([claim for claim in claims if claim.kind != "operator"], rule)
    return combined._replace(listed=(), choice_matters=False)


def _combine(claims: Sequence[Claim], rule: ListRule) -> ParsedLicense:
    expressions = [parse(claim.text) for claim in claims if claim.kind == "expression"]
    classifiers = [claim.text for claim in claims if claim.kind == "classifier" and claim.text not in _HEADINGS]
    if expressions:
        stated = join_parsed(rule.several, expressions)
        if not classifiers:
            return stated
        return _with_conflict(stated, _read_classifiers(classifiers, rule))

    fields = [claim for claim in claims if claim.kind != "classifier" and claim.text not in rule.placeholders]
    if not fields and not classifiers:
        return unidentified("the manifest states no license")
    if not classifiers:
        return _read_fields(fields, rule)
    if not fields:
        return _read_classifiers(classifiers, rule)

    by_fields = _read_fields(fields, rule)
    by_classifiers = _read_classifiers(classifiers, rule)
    if by_fields.tree != NOASSERTION:
        exact = by_fields._replace(
            tree=narrowed(by_fields.tree, by_classifiers.tree),
            listed=tuple(term for item in by_fields.listed for term in terms(narrowed(item, by_classifiers.tree))),
        )
        return _with_conflict(exact, by_classifiers)
    if by_fields.stands:
        return join_parsed("and", [by_fields, by_classifiers])
    fields_disagree = any(_starts_with_another_license(field.text, by_classifiers.tree) for field in fields)
    if fields_disagree and not by_classifiers.stands:
        return by_fields
    return by_classifiers._replace(files=by_fields.files)


def _with_conflict(stated: ParsedLicense, classified: ParsedLicense) -> ParsedLicense:
    """Sets `conflicting` to the licenses of classifiers or a link that are stricter than all that a field names."""
    others = [term for term in terms(classified.tree) if not _is_named(term, stated.tree)]
    if not classified.reserved:
        # A classifier that is merely unknown to licet is no evidence of stricter terms.
        others = [term for term in others if term != NOASSERTION]
    if not others:
        return stated

    strictest_stated = max(strictness(term) for term in terms(stated.tree))
    stricter = [term for term in others if strictness(term) > strictest_stated]
    if not stricter:
        return stated
    return stated._replace(conflicting=all_of(stricter))


def _is_named(classified: str, stated: Node) -> bool:
    """Whether a field names a classifier's license. A classifier has no way to show an exception."""
    if stated == NOASSERTION or any(narrows(term, classified) for term in terms(stated)):
        return True
    return not contradicts(stated, classified)


def _with_choice_matters(license: ParsedLicense) -> ParsedLicense:
    if len({strictness(term) for term in license.listed}) > 1:
        return license._replace(choice_matters=True)
    return license


def _starts_with_another_license(text: str, classified: Node) -> bool:
    """Whether a field such as "GPLv3 for hobby projects" starts with a license that the classifiers do not name."""
    from licet.expressions.names import leading_license

    leading = leading_license(text)
    if leading is None:
        return False
    if any(narrows(term, leading) for term in terms(classified)):
        return False
    return contradicts(classified, leading)


def _read_fields(fields: list[Claim], rule: ListRule) -> ParsedLicense:
    slash: Operator = "and"
    if rule.slash_is_list:
        slash = rule.several
    license = join_list(rule.several, [_read_field(field, slash) for field in fields])
    # A list of fields is the ordinary form in a POM or a gemspec, and no reason to fetch an archive.
    if len(fields) > 1:
        return license
    return _with_choice_matters(license)


def _read_field(field: Claim, slash: Operator) -> ParsedLicense:
    if field.kind == "file":
        return given_as_file(field.text)
    parsed = parse(field.text, slash)
    if not field.url or parsed.stands:
        return parsed

    from licet.expressions.links import license_at

    # The link beside an unknown or vague name may say which license is meant.
    linked = license_at(field.url)
    if linked is None:
        return parsed
    if parsed.tree == NOASSERTION:
        return ParsedLicense(linked)
    return _with_conflict(parsed._replace(tree=narrowed(parsed.tree, linked)), ParsedLicense(linked))


def _read_classifiers(classifiers: list[str], rule: ListRule) -> ParsedLicense:
    licenses = [_read_classifier(classifier) for classifier in classifiers]
    # "GPL" says nothing more where "GPLv3" stands beside it.
    most_exact = []
    for license in licenses:
        if not any(narrows(other.expression, license.expression) for other in licenses):
            most_exact.append(license)
    return _with_choice_matters(join_list(rule.several, most_exact))


def _read_classifier(classifier: str) -> ParsedLicense:
    """A classifier gives a single term, or NOASSERTION."""
    from licet.expressions.names import classified_license

    _, _, last_part = classifier.rpartition("::")
    name = last_part.strip()
    term = classified_license(name)
    if term:
        return ParsedLicense(term)
    return unidentified(f"the classifier {quoted(name)} names no SPDX license", reserved=name.startswith(_RESTRICTED))
