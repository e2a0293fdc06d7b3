"""Identifies license names as people write them: "Apache License, Version 2.0", "GPLv3+", "New BSD".

A name is reduced to its key words, which must then equal those of a known name. Nothing is matched by
similarity or by a part, so "MIT-like" and "not MIT" name no license. A link or a remark in parentheses must
agree with the name.
"""

import re
from functools import cache

from licet.expressions.catalog import exception_titles, is_reference, license_id
from licet.expressions.families import narrows
from licet.expressions.later import first_version
from licet.expressions.links import license_at
from licet.expressions.name_tables import CLASSIFIERS, EXACT_SPELLINGS, EXCEPTION_ALIASES
from licet.expressions.phrases import LONGEST_NAME, later_as_plus
from licet.expressions.spellings import spelled_license
from licet.expressions.titles import license_titled
from licet.expressions.tree import split_term
from licet.expressions.words import is_number, key_words, with_version_last

_MOST_WORDS_IN_A_TITLE = 12

# The "(EPL)" of "Eclipse Public License (EPL), Version 1.0".
_REMARK = r"\(([^()]+)\)"
# A remark that says nothing about the terms, such as "see the LICENSE.txt file for details".
_EMPTY_REMARK = (
    r"(?i)see (?:the )?(?:file )?(?:licen[sc]e|copying)(?:\.\w+)?(?: file)?(?: for (?:more )?details)?"
    r"|the \"licen[sc]e\"|osi[ -]approved|current|permissive|open[ -]source"
)
# "MIT <https://opensource.org/licenses/MIT>", "MIT, see https://..." or "[MIT](https://...)"
_NAME_WITH_LINK = (
    r"(?i)\[?(?P<name>.+?)\]?[ ,;:(<-]+(?:(?:see|at|as shown at|available at):? <?)?"
    r"(?P<link>(?:https?://|www\.)[^\s<>]+?)[)>]*\.?"
)
# The address of a project's own copy of its license: ".../blob/main/LICENSE.txt".
_LINK_TO_A_COPY = r"(?i).*/(?:mit-)?(?:licen[sc]e|copying)(?:\.(?:txt|md|rst|html?))?/?"


def named_license(text: str) -> str | None:
    """Returns the exact or vague term that a whole text names, or None. "New BSD" gives `BSD-3-Clause`."""
    if len(text) > LONGEST_NAME:
        return None
    if "://" in text or "www." in text:
        return license_at(text) or _look_up_with_link(text)
    return _look_up(text) or license_at(text)


def leading_license(text: str) -> str | None:
    """Returns the term that a text's first words name, as the title of a pasted license does, or None.

    The rest of the text may change what the title says.
    """
    words = text[:LONGEST_NAME].split()[:_MOST_WORDS_IN_A_TITLE]
    while words:
        term = spelled_license(" ".join(words))
        if term:
            return term
        words.pop()
    return None


def classified_license(name: str) -> str | None:
    """Returns the term for the last part of a Python `License ::` classifier, such as "MIT License", or None."""
    return CLASSIFIERS.get(name) or named_license(name)


def named_exception(text: str) -> str | None:
    """Returns the SPDX exception that a text names, or None. "the LLVM exceptions" gives `LLVM-exception`."""
    words = key_words(text).replace("exceptions", "exception")
    exceptions = _exceptions_by_words()
    for spelling in (words, words.removesuffix(" exception"), with_version_last(words)):
        if spelling in exceptions:
            return exceptions[spelling]
    return None


def _agreed_with_link(named: str, linked: str) -> str | None:
    """Returns the more exact of a name's term and its link's, or None if they are different licenses."""
    # A license's page shows neither "or later" nor an exception.
    if first_version(split_term(named).license) == linked:
        return named
    return _agreed(named, linked)


def _agreed(one: str, other: str) -> str | None:
    if one == other or narrows(one, other):
        return one
    if narrows(other, one) and split_term(one).exception is None:
        return other
    return None


def _look_up(text: str) -> str | None:
    term = EXACT_SPELLINGS.get(text.lower()) or license_titled(text) or _id_with_spaces(text)
    if term:
        return term
    # A full name may have parentheses of its own: "Artistic License 1.0 (Perl) (Artistic-1.0-Perl)".
    title, _, remark = text.removesuffix(")").rpartition(" (")
    titled = license_titled(title)
    if titled and titled == license_id(remark):
        return titled
    text = later_as_plus(text)
    return spelled_license(text) or _look_up_with_remarks(text)


def _id_with_spaces(text: str) -> str | None:
    """Reads "GPL 2.0 with GCC exception" as the id GPL-2.0-with-GCC-exception, and drops a "License" after an id."""
    hyphenated = text.lower().removesuffix(" license").replace(" ", "-")
    if "-" not in hyphenated:
        return None
    term = license_id(hyphenated)
    if term is None or is_reference(term):
        return None
    return term


def _look_up_with_link(text: str) -> str | None:
    parts = re.fullmatch(_NAME_WITH_LINK, text)
    if parts is None:
        return None
    named = _look_up(parts["name"])
    if named is None:
        return None
    linked = license_at(parts["link"])
    if linked is not None:
        return _agreed_with_link(named, linked)
    if re.fullmatch(_LINK_TO_A_COPY, parts["link"]):
        return named
    return None


def _look_up_with_remarks(text: str) -> str | None:
    """Each remark must be empty of terms, or agree with the name. The most exact of them counts."""
    if "(" not in text:
        return None
    name = re.sub(_REMARK, " ", text)
    term = spelled_license(name)
    version = " ".join(word for word in key_words(name).split() if is_number(word))
    for remark in re.findall(_REMARK, text):
        if term is None:
            return None
        if re.fullmatch(_EMPTY_REMARK, remark):
            continue
        # An abbreviation may need the name's version: "Apache Software License (ASL) 2.0".
        by_remark = spelled_license(remark) or spelled_license(f"{remark} {version}") or license_at(remark)
        if by_remark is None:
            return None
        term = _agreed(term, by_remark)
    return term


@cache
def _exceptions_by_words() -> dict[str, str]:
    exceptions = dict(EXCEPTION_ALIASES)
    for spdx_id, title in exception_titles().items():
        exceptions[key_words(title)] = spdx_id
    for spdx_id in exception_titles():
        exceptions[key_words(spdx_id)] = spdx_id
    return exceptions
