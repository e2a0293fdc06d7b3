"""Turns the license fields of Python's core metadata into claims."""

from collections.abc import Iterable

from licet.model.licenses import Claim
from licet.parsing.values import string


def python_claims(expression: object, stated: object, classifiers: Iterable[object] = ()) -> tuple[Claim, ...]:
    """Returns the claims in the values of the `License-Expression`, `License` and `Classifier` fields.

    An expression replaces the other two (PEP 639). Values that are not strings are ignored.
    """
    expression_text = string(expression).strip()
    if expression_text:
        return (Claim("expression", expression_text),)

    claims = []
    license_text = string(stated).strip()
    if license_text:
        claims.append(Claim("license", license_text))
    for classifier in classifiers:
        if isinstance(classifier, str) and classifier.startswith("License ::"):
            claims.append(Claim("classifier", classifier))
    return tuple(claims)
