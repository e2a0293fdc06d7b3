"""Identifies the licenses that an SBOM defines or embeds by their text."""

from functools import lru_cache

from licet import limits
from licet.detection import conclude
from licet.expressions import NOASSERTION, parse
from licet.model.licenses import LicenseFile


def is_unknown(name: str) -> bool:
    """Returns whether a license's name leaves its terms open, as `BSD` and `Custom` do."""
    expression = parse(name).expression
    return NOASSERTION in expression or "LicenseRef-" in expression


@lru_cache(maxsize=1024)
def identified(name: str, text: str) -> str | None:
    """Returns the expression for a text that has known terms and no others. With no text, that for the name.

    None leaves the license as the SBOM calls it.
    """
    text = text.strip()
    if text in ("", name, "NOASSERTION", "NONE", "UNKNOWN"):
        named = parse(name)
        if NOASSERTION in named.expression:
            return None
        return named.expression
    if len(text) > limits.LICENSE_FILE:
        return None
    conclusion = conclude([LicenseFile("LICENSE", text, sha256="")])
    if conclusion is None or conclusion.unclear:
        return None
    expressions = [conclusion.expression, *(part.expression for part in conclusion.parts)]
    if not conclusion.expression or any(NOASSERTION in expression for expression in expressions):
        return None
    return parse(" AND ".join(f"({expression})" for expression in expressions)).expression
