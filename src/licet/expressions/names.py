"""Identifies license names as people write them: "Apache License, Version 2.0", "GPLv3+", "New BSD".

A name is reduced to its key words, which must then equal those of a known name. Nothing is matched by a
part, or by more likeness than a slip of the pen, so "MIT-like" and "not MIT" name no license. A link or a
remark in parentheses must agree with the name.
"""

from functools import cache
from itertools import chain, takewhile

from licet.expressions.catalog import license_id
from licet.expressions.exception_names import named_exception
from licet.expressions.name_tables import ALIASES, BSD_WORDS, CLASSIFIERS, PRAISE, SHORT_FORMS
from licet.expressions.phrases import LONGEST_NAME
from licet.expressions.spellings import bare_license, spelled_license
from licet.expressions.titles import all_names
from licet.expressions.words import is_number, key_words

__all__ = ["classified_license", "leading_license", "named_exception", "named_license"]

_MOST_WORDS_IN_A_TITLE = 12


def named_license(text: str) -> str | None:
    """Returns the exact or vague term that a whole text names, or None. "New BSD" gives `BSD-3-Clause`."""
    if len(text) > LONGEST_NAME:
        return None
    if "://" not in text and "www." not in text:
        term = bare_license(text)
        # Cargo's "MIT/Apache-2.0" is a list.
        if term or all(license_id(item) for item in text.split("/")):
            return term
    from licet.expressions.remarks import remarked_license  # most names have nothing beside them

    return remarked_license(text)


def leading_license(text: str) -> str | None:
    """Returns the term that a text's first words name, as the title of a pasted license does, or None.

    The rest of the text may change what the title says.
    """
    words = list(takewhile(_may_be_in_a_name, text[:LONGEST_NAME].split()[:_MOST_WORDS_IN_A_TITLE]))
    while words:
        term = spelled_license(" ".join(words))
        if term:
            return term
        words.pop()
    return None


def classified_license(name: str) -> str | None:
    """Returns the term for the last part of a Python `License ::` classifier, such as "MIT License", or None."""
    return CLASSIFIERS.get(name) or named_license(name)


def _may_be_in_a_name(word: str) -> bool:
    """A title ends before the "Copyright" or "Redistribution" of a pasted text, which no name has."""
    return all(is_number(part) or part in _letters_of_all_names() for part in key_words(word).split())


@cache
def _letters_of_all_names() -> str:
    """There are no spaces, since people run words together: "NewBSD"."""
    names = [all_names(), PRAISE, *BSD_WORDS, *SHORT_FORMS, *chain.from_iterable(ALIASES.values())]
    return "".join(names).replace(" ", "").replace("-", "")
