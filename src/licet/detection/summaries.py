"""Tells the summary that often follows a Creative Commons notice from terms that are added to the license."""

from __future__ import annotations

import re
from collections.abc import Collection

from licet.detection import vocabulary
from licet.detection.notices import without_names
from licet.detection.vocabulary import Phrases
from licet.detection.words import split_words

# What a summary says of any of these licenses, and the words that it does so in.
_SUMS_UP = Phrases(
    r"""
    cannot revoke | endorses you | legally restrict others | ha(?:ve|s) to comply with the licen[sc]e for elements
    may not give you all
    """
)
_SUMMARY_WORDS = frozenset(
    split_words(
        """anything applicable apply cannot comply doing domain elements endorses exception follow freedoms give
        intended legally limitation long manner measures necessary no not permits permitted reasonable restrict
        restrictions revoke suggests technological way"""
    )
)
_ON_COMMERCE = re.compile(r"(?i)commercial")
_NON_COMMERCIAL_WORDS = frozenset(
    split_words("commercial commercially noncommercial non not no only permitted allowed purpose purposes")
)


def restates_a_license(sentence: str, licenses: Collection[str]) -> bool:
    """Returns whether a sentence says no more than a file's Creative Commons `licenses` do."""
    if not any(license.startswith("CC-BY") for license in licenses):
        return False
    if _SUMS_UP.search(sentence):
        return _is_made_of(sentence, _SUMMARY_WORDS)
    # Beside a license that allows commercial use, the limit may be on what that one covers.
    is_non_commercial = all(license.startswith("CC-BY-NC") for license in licenses)
    return is_non_commercial and bool(_ON_COMMERCE.search(sentence)) and _is_made_of(sentence, _NON_COMMERCIAL_WORDS)


def _is_made_of(sentence: str, words: Collection[str]) -> bool:
    said = split_words(without_names(sentence))
    return all(word in words or word in vocabulary.HARMLESS for word in said)
