"""Turns the license fields of Python's core metadata into claims."""

from collections.abc import Iterable

from licet.expressions import combine_claims
from licet.model.licenses import Claim, ListRule
from licet.parsing.values import string


def python_claims(expression: object, stated: object, classifiers: Iterable[object] = ()) -> tuple[Claim, ...]:
    """Returns the claims in the values of the `License-Expression`, `License` and `Classifier` fields.

    An expression replaces the other two (PEP 639), unless a classifier is stricter than it. Values that are not
    strings are ignored.
    """
    classified = tuple(Claim("classifier", each) for each in map(string, classifiers) if each.startswith("License ::"))
    expression_text = string(expression).strip()
    if expression_text:
        claim = Claim("expression", expression_text)
        if classified and combine_claims((claim, *classified), ListRule()).conflicting is not None:
            return (claim, *classified)
        return (claim,)

    license_text = string(stated).strip()
    if license_text:
        return (Claim("license", license_text), *classified)
    return classified
