"""Keeps a flood of alike warnings from burying a report."""

from collections import Counter
from collections.abc import Sequence

from licet.model.diagnostics import Diagnostic

_SHOWN = 3  # of one code
_LEAST_FOLDED = 3  # a count in the place of fewer would save nothing


def fold_warnings(diagnostics: Sequence[Diagnostic], to_see_all: str) -> list[Diagnostic]:
    """Returns the diagnostics with only the first few warnings or notices of each code, and a count of the others.

    Errors are never folded. `to_see_all` is a clause that tells the reader where the others are.
    """
    totals = Counter((diagnostic.code, diagnostic.level) for diagnostic in diagnostics)
    seen: Counter[tuple[str, str]] = Counter()
    kept = []
    for diagnostic in diagnostics:
        kind = (diagnostic.code, diagnostic.level)
        seen[kind] += 1
        others = totals[kind] - _SHOWN
        if diagnostic.level == "error" or others < _LEAST_FOLDED or seen[kind] <= _SHOWN:
            kept.append(diagnostic)
        elif seen[kind] == _SHOWN + 1:
            message = f"{others:,} more of this kind ({diagnostic.code}); {to_see_all}"
            kept.append(diagnostic._replace(message=message, location=None))
    return kept
