"""The standard texts of licenses, as the SPDX list has them, for packages that have no license file."""

import re
from collections.abc import Iterable

from licet.expressions.tree import split_term

_OPENING_LINES = 6  # a copyright line further down is an example in an appendix, and belongs to the text
# `Copyright (c) <year> <owner>`, `Copyright (C) YEAR by AUTHOR`, and the holder that the ISC license has as an example.
_SAMPLE_COPYRIGHT = re.compile(r"\s*Copyright\b.*(?:[<\[](?i:year|yyyy|dates?)|\bYEAR\b|by Internet \w+ Consortium).*")
_COPYRIGHT = "Copyright (c) the authors of each package that is named above"


def standard_texts(terms: Iterable[str]) -> dict[str, str]:
    """Returns the text of each license and exception in the terms, by its id. Empty if any of them has none."""
    from licet.detection.corpus import spdx_entries  # slow to load, and most packages have a file

    texts = {}
    for term in terms:
        for name in filter(None, split_term(term)):
            entry = spdx_entries().get(name)
            if entry is None or not entry.text.strip():
                return {}
            texts[name] = _without_sample_copyright(entry.text)
    return texts


def _without_sample_copyright(text: str) -> str:
    lines = text.split("\n")
    opening: list[str] = []
    for line in lines[:_OPENING_LINES]:
        if not _SAMPLE_COPYRIGHT.fullmatch(line):
            opening.append(line)
        elif _COPYRIGHT not in opening:
            opening.append(_COPYRIGHT)
    return "\n".join([*opening, *lines[_OPENING_LINES:]])
