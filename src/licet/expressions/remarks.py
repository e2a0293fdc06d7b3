"""Identifies a name that has something beside it: a remark, a second spelling, a link or an exception.

All that stands beside the name must agree with it or add no terms. The most exact of the spellings counts.
"""

import re

from licet.expressions.asides import is_abbreviation, is_empty_remark, is_link_to_a_copy
from licet.expressions.catalog import license_id
from licet.expressions.exception_names import named_exception
from licet.expressions.families import is_vague, narrows
from licet.expressions.later import first_version
from licet.expressions.links import license_at
from licet.expressions.name_tables import WELL_KNOWN
from licet.expressions.phrases import later_as_plus, unwrap
from licet.expressions.slips import respelled
from licet.expressions.spellings import bare_license
from licet.expressions.tree import join_term, split_term
from licet.expressions.words import is_number, key_words

_MOST_WORDS = 24

# The "(EPL)" of "Eclipse Public License (EPL), Version 1.0". A remark that is only a version is part of the name.
_REMARK = r"\(([^()]+)\)"
_VERSION_AS_REMARK = r"(?i)\(((?:version|v)?[. ]*\d(?:\.\d+)*\+?)\)"
# What stands between two spellings of one license: "GPL-3.0 - GNU General Public License v3.0".
_BETWEEN_SPELLINGS = r" -+ |: | = "
# The end of "MIT, OSI approved".
_LAST_CLAUSE = r"(?P<name>.+)[,;.] (?P<clause>[^,;]+)"
# An address, with the words that lead to it: "see <https://...>", "available at www...", ';link="https://..."'.
_LINK = (
    r"(?i)(?:\b(?:see(?: also)?|(?:as shown |available |found )?at|from|url|link)[:= ]+)?[<\"']?"
    r"(?P<link>(?:https?://|www\.)[^\s<>\"']*[^\s<>\"'().,;\]])[>\"']?"
)
# What a link leaves behind: empty brackets, and the attribute of OSGi's 'https://...;description="MIT"'.
_AROUND_A_LINK = r"\(\W*\)|\[\W*\]|\bdescription="
# The last part of an address or a path: the "mit-license" of "https://example.test/legal/mit-license.html".
_PAGE_NAME = (
    r"(?:https?://|www\.|/usr/share/)[^\s?#]*/(?P<name>[^\s/?#]+?)(?:\.(?:txt|html?|php|md))?/?(?:[?#][\w=&.-]*)?"
)
# An address that is about licenses, or ends in a name that nothing else has: ".../docs/lgpl-2.1.txt".
_ABOUT_A_LICENSE = r"(?i)li[cz]en|/(?:[al]?gpl|[em]pl|cddl|eupl)[-_v]*\d[\d.]*(?:txt|html?)$"
# What may stand between a license and its exception: "-with-", ", including the ", " + ", " (".
_BEFORE_AN_EXCEPTION = r"(?i)(?:[ _,;(-]+(?:\+ ?)?|\+(?=\w))(?:(?:with|plus|and|including)[ _-]+|w/ ?)?"


def remarked_license(text: str) -> str | None:
    """Returns the term for a name with remarks, links, an exception or slips, or None."""
    if "://" in text or "www." in text:
        return _linked(text) or _with_links(text)
    if len(text.split()) > _MOST_WORDS:
        return None
    term = _with_remarks(text) or _linked(text) or _with_exception(text)
    if term:
        return term
    mended = respelled(text)
    if mended == text:
        return None
    return _look_up(mended) or _with_exception(mended)


def _look_up(text: str) -> str | None:
    return bare_license(text) or _with_remarks(text)


def _with_remarks(text: str) -> str | None:
    """Reads "Apache Software License (ASL) 2.0", "EPL-2.0: Eclipse Public License" and "MIT, OSI approved"."""
    twice = _given_twice(text)
    if twice or not re.search(r"[(:=,;]|[.-] ", text):
        return twice
    pieces = [piece for piece in _pieces(text) if not is_empty_remark(piece)]
    if pieces in ([], [text]):
        return None
    name, *remarks = pieces
    term = bare_license(unwrap(name))
    version = " ".join(word for word in key_words(name).split() if is_number(word))
    for remark in remarks:
        if term is None:
            return None
        # An abbreviation may need the name's version, and a steward's name or a date the whole name.
        by_remark = bare_license(unwrap(remark)) or bare_license(f"{remark} {version}") or _linked(remark)
        if by_remark is not None:
            term = _agreed(term, by_remark, says_only="only" in text.lower())
        elif not is_abbreviation(remark, name, version) and bare_license(f"{name} {remark}") != term:
            return None
    return term


def _pieces(text: str) -> list[str]:
    """Returns a name and its remarks: "A - B (C (D)), open source" gives A, B, D and C."""
    text = re.sub(_VERSION_AS_REMARK, r" \1 ", later_as_plus(text))
    remarks: list[str] = []
    while re.search(_REMARK, text):
        remarks += re.findall(_REMARK, text)
        text = re.sub(_REMARK, " ", text)
    parts = re.fullmatch(_LAST_CLAUSE, text)
    if parts and is_empty_remark(parts["clause"]):
        text = parts["name"]
    # The dash of "Eclipse Public License - v 1.0" is inside a name.
    spellings = [text]
    if bare_license(text) is None:
        spellings = re.split(_BETWEEN_SPELLINGS, text)
    return [" ".join(piece.split()) for piece in (*spellings, *remarks)]


def _given_twice(text: str) -> str | None:
    """Reads an id beside a name, which may have signs of its own: "Sun PPP License (2000) (Sun-PPP-2000)"."""
    for word, _, others in (text.partition(" "), text.rpartition(" ")[::-1]):
        spdx_id = license_id(word.strip("():"))
        if spdx_id and spdx_id == bare_license(others.strip(" :-")):
            return spdx_id
    return None


def _agreed(one: str, other: str, says_only: bool = True) -> str | None:
    """Returns the more exact of two terms, or None if they are different licenses."""
    if one == other or narrows(one, other):
        return one
    if narrows(other, one) and split_term(one).exception is None:
        return other
    # An abbreviation often leaves out "or later": "GNU General Public License v3 or later (GPLv3)".
    if not says_only and first_version(one) == other:
        return one
    if not says_only and first_version(other) == one:
        return other
    return None


def _with_exception(text: str) -> str | None:
    """Reads a license and an exception that no plain "with" joins: "GPL-3+-WITH-BISON-EXCEPTION"."""
    if "exception" not in text.lower():
        return None
    text = later_as_plus(text)
    for gap in re.finditer(_BEFORE_AN_EXCEPTION, text):
        name, rest = text[: gap.start()], text[gap.end() :]
        # The sign of "GPLv2+ Classpath Exception" may be "or later" or "with".
        if "exception" not in rest.lower() or (name.endswith("+") and gap[0] == " "):
            continue
        license = _look_up(name)
        if license is None or split_term(license).exception:
            continue
        exception = named_exception(rest, license)
        if exception and re.fullmatch(r"""[\w .,"'()-]+""", rest):
            return join_term(license, exception)
    return None


def _with_links(text: str) -> str | None:
    """Reads "MIT <https://opensource.org/licenses/MIT>", "[MIT](https://...)" and "see https://..."."""
    text = re.sub(r";(?=description=)", " ", text)
    links = [found["link"] for found in re.finditer(_LINK, text)]
    name = re.sub(_AROUND_A_LINK, " ", re.sub(_LINK, " ", text))
    name = unwrap(" ".join(name.split()).strip(" ,;:.(<>-`_"))
    if not links or "://" in name or "www." in name:
        return None
    if is_empty_remark(name):
        term = _linked(links[0])
    else:
        term = bare_license(name) or remarked_license(name)
    for link in links:
        if term is None:
            return None
        term = _agreed_with_link(term, name, link)
    return term


def _agreed_with_link(term: str, name: str, link: str) -> str | None:
    """Returns the more exact of a name's term and its link's, or None if the link may lead to other terms."""
    linked = _linked(link)
    if linked is None:
        if is_link_to_a_copy(link, f"{name} {term}"):
            return term
        return None
    # A license's page shows neither "or later" nor an exception.
    if first_version(split_term(term).license) == linked:
        return term
    return _agreed(term, linked)


def _linked(address: str) -> str | None:
    """Reads a known page, or any page about licenses that is named after a well-known one."""
    term = license_at(address)
    if term or "/" not in address:
        return term
    page = re.fullmatch(_PAGE_NAME, address)
    if page is None or not re.search(_ABOUT_A_LICENSE, address):
        return None
    term = _look_up(page["name"].replace("%20", " ").replace("-(", " ("))
    if term is None or is_vague(term) or not term.startswith(WELL_KNOWN):
        return None
    # With no version, "python" and "postgresql" may be the folders of programs.
    if term in ("MIT", "ISC") or re.search(r"\d", page["name"]):
        return term
    return None
