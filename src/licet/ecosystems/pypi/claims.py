"""The license claims in Python's core metadata."""

from collections.abc import Iterable

from licet.model.licenses import Claim


def python_claims(expression: object, stated: object, classifiers: Iterable[object] = ()) -> tuple[Claim, ...]:
    """From core metadata's `License-Expression`, `License` and `Classifier` fields."""
    if isinstance(expression, str) and expression.strip():
        return (Claim("expression", expression.strip()),)
    claims = [Claim("license", stated.strip())] if isinstance(stated, str) and stated.strip() else []
    claims += [Claim("classifier", c) for c in classifiers if isinstance(c, str) and c.startswith("License ::")]
    return tuple(claims)
