"""Identifies license names as people write them: "Apache License, Version 2.0", "GPLv3+", "New BSD".

A name is reduced to its key words, which must then equal those of a known name. Nothing is matched by a
part, or by more likeness than a slip of the pen, so "MIT-like" and "not MIT" name no license. A link or a
remark in parentheses must agree with the name.
"""

import re
from functools import cache

from licet.expressions.catalog import exception_titles, is_reference, license_id
from licet.expressions.families import is_vague, narrows
from licet.expressions.later import first_version
from licet.expressions.links import license_at
from licet.expressions.name_tables import CLASSIFIERS, EXACT_SPELLINGS, EXCEPTION_ALIASES, WELL_KNOWN
from licet.expressions.phrases import LONGEST_NAME, later_as_plus
from licet.expressions.slips import respelled
from licet.expressions.spellings import spelled_license
from licet.expressions.titles import license_titled
from licet.expressions.tree import split_term
from licet.expressions.words import is_number, key_words, with_version_last

_MOST_WORDS_IN_A_TITLE = 12

# The "(EPL)" of "Eclipse Public License (EPL), Version 1.0".
_REMARK = r"\(([^()]+)\)"
# A remark that says nothing about the terms, such as "see the LICENSE.txt file for details".
_EMPTY_REMARK = (
    r"(?i)(?:see (?:the )?)?(?:file )?\.{0,2}/?(?:licen[sc]e|copying)(?:\.(?:txt|md|rst|html))?(?: file)?"
    r"(?: in the (?:project |repository )?root)?(?: for (?:more )?details)?|see (?:licen[sc]e|copying)\.\w+"
    r"|the \"licen[sc]e\"|osi[ -]approved|current|permissive|open[ -]source|(?:gpl|dfsg)[ -]compatible"
)
# "MIT <https://opensource.org/licenses/MIT>", "MIT, see https://..." or "[MIT](https://...)"
_NAME_WITH_LINK = (
    r"(?i)\[?(?P<name>.+?)\]?[ ,;:(<-]+(?:(?:see|at|as shown at|available at):? <?)?"
    r"(?P<link>(?:https?://|www\.)[^\s<>]+?)[)>]*\.?"
)
# "https://www.gnu.org/licenses/gpl.html GPL v3"
_LINK_WITH_NAME = r"(?P<link>(?:https?://|www\.)\S+?)[,;]? (?:- )?(?P<name>.+)"
# The address of a project's own copy of its license, ".../blob/main/LICENSE.txt", or of a steward's list of licenses.
_LINK_TO_A_COPY = (
    r"(?i).*/(?:mit-)?(?:licen[sc]e|copying)(?:\.(?:txt|md|rst|html?))?/?"
    r"|.*[/.](?:apache|gnu|opensource)\.org/licenses(?:/|/licenses\.html)?"
)
# The last part of an address or a path: the "mit-license" of "https://example.test/legal/mit-license.html".
_PAGE_NAME = r"(?:https?://|www\.|/usr/share/)[^\s?#]*/(?P<name>[^\s/?#]+?)(?:\.(?:txt|html?|php|md))?/?"
# What stands between two spellings of one license: "GPL-3.0 - GNU General Public License v3.0".
_BETWEEN_SPELLINGS = r" -+ |: | "


def named_license(text: str) -> str | None:
    """Returns the exact or vague term that a whole text names, or None. "New BSD" gives `BSD-3-Clause`."""
    if len(text) > LONGEST_NAME:
        return None
    if "://" in text or "www." in text:
        return _linked(text) or _look_up_with_link(text)
    return _look_up(text) or _linked(text) or _look_up_respelled(text) or _look_up_repeated(text)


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


def _look_up_respelled(text: str) -> str | None:
    if len(text.split()) > 2 * _MOST_WORDS_IN_A_TITLE:
        return None
    mended = respelled(text)
    if mended == text:
        return None
    return _look_up(mended)


def _look_up_repeated(text: str) -> str | None:
    """Reads a name that is given twice, once as an id: "Apache License 2.0 Apache-2.0"."""
    if len(text.split()) > _MOST_WORDS_IN_A_TITLE:
        return None
    for gap in re.finditer(_BETWEEN_SPELLINGS, text):
        halves = text[: gap.start()], text[gap.end() :]
        for one, other in (halves, halves[::-1]):
            spdx_id = license_id(one)
            if spdx_id and spdx_id == _look_up(other):
                return spdx_id
    return None


def _linked(address: str) -> str | None:
    """Reads a known page, or any page about licenses that is named after a well-known one."""
    term = license_at(address)
    page = re.fullmatch(_PAGE_NAME, address)
    if term or page is None or not re.search(r"(?i)li[cz]en", address):
        return term
    term = _look_up(page["name"].replace("-(", " ("))
    if term is None or is_vague(term) or not term.startswith(WELL_KNOWN):
        return None
    # With no version, "python" and "postgresql" may be the folders of programs.
    if term in ("MIT", "ISC") or re.search(r"\d", page["name"]):
        return term
    return None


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
    parts = re.fullmatch(_LINK_WITH_NAME, text) or re.fullmatch(_NAME_WITH_LINK, text)
    if parts is None:
        return None
    named = named_license(parts["name"])
    if named is None:
        return None
    linked = _linked(parts["link"])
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
        by_remark = spelled_license(remark) or spelled_license(f"{remark} {version}") or _linked(remark)
        if by_remark is None:
            return None
        term = _agreed(term, by_remark)
    return term


@cache
def _exceptions_by_words() -> dict[str, str]:
    exceptions = dict(EXCEPTION_ALIASES)
    for spdx_id, title in exception_titles().items():
        exceptions[key_words(title)] = spdx_id
    versions: dict[str, list[str]] = {}
    for spdx_id in exception_titles():
        exceptions[key_words(spdx_id)] = spdx_id
        versions.setdefault(re.sub(r"(?<=exception) \d.*", "", key_words(spdx_id)), []).append(spdx_id)
    # An exception that has one version needs no number.
    for words, ids in versions.items():
        if len(ids) == 1:
            exceptions.setdefault(words, ids[0])
    return exceptions
