"""A digest of what license texts say, by which two versions' unknown terms are compared."""

import re
from collections.abc import Iterable
from hashlib import sha256

_DIGITS = 16
# The years of "Copyright (c) 2019-2024, 2026 Zq". Any other date, such as when a grant ends, is a term.
_COPYRIGHT_YEARS = re.compile(r"(?i)(?:copyright|\(c\)|©)(?:[\s,:©\u2013-]|\(c\)|(?:19|20)?\d\d\b|present\b)*")


def terms_digest(texts: Iterable[str]) -> str:
    """Returns a digest that line ends, layout, case and copyright years do not change. Empty for no texts."""
    wordings = {" ".join(re.findall(r"[^\W_]+", _COPYRIGHT_YEARS.sub(" ", text).lower())) for text in texts}
    if not wordings:
        return ""
    return sha256("\n".join(sorted(wordings)).encode("utf-8", "replace")).hexdigest()[:_DIGITS]
