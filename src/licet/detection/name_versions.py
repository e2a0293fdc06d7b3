"""Names of licenses that come in versions, with the version that the sentence gives them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from licet.detection.words import LINK
from licet.expressions import Node, license_id
from licet.expressions.catalog import or_later
from licet.expressions.families import family_of, vague
from licet.expressions.tree import join_term, split_term, substitute
from licet.model.tuples import NamedTuple

_REACH = 220  # characters after a name in which its version and "or later" are looked for
_REACH_BEFORE = 90
_NEAR = 25  # characters
_NOTICE_REACH = 500  # characters from a short statement to the full notice that spells it out

# Longer names come before their parts.
_FAMILIES = {
    "AGPL": r"aff?ero (?:gnu )?(?:general public|gpl|public)|affero(?= licen)|agpl|aglp(?=[ -]?v3)",
    "LGPL": r"\(?(?:lesser|library)\)?(?:(?: or | ?/ ?| )\(?(?:lesser|library)\)?)?(?: gnu)?"
    r" (?:general public|gpl|public(?= licen)|general(?= licen))|general (?:lesser|library) public|lgpl(?:ed)?"
    r"|gnu (?:lesser|library)(?= licen)",
    "GPL": r"general public(?= licen)|gnu (?:public|general)(?= licen)|gnu general public"
    r"|gpl(?:ed)?(?! free docum)|glp(?=[ -]?v[23])",
    "GFDL": r"(?:gpl )?free documentation(?= licen)|gnu fdl|gfdl",
    "Apache": r"apache(?: \(?software\)?| public| open source)?(?! software| foundation)|asl(?=[ -]?v?\d)|al(?=v2)",
    "MPL": r"mozilla public|mozilla(?= licen)|mpl",
    "EPL": r"eclipse public|epl",
    "CPL": r"common public(?= licen)|cpl(?=[ -]?v?\d)",
    "CDDL": r"common development (?:and|&) distribution|cddl",
    "EUPL": r"european union public|eupl",
    "AFL": r"academic free|afl",
    "OSL": r"open software(?= licen)|osl(?=[ -]?v?\d)",
    "OFL": r"(?:sil )?open font|(?:sil )?ofl",
    "LPPL": r"latex project public|lppl",
    "NPL": r"netscape public|npl(?=[ -]?v?\d)",
    "ZPL": r"zope public|zpl",
    "SSPL": r"server side public|sspl",
    "BUSL": r"business source|bu?sl(?=[ -]?v?1\.1)",
    "Elastic": r"elastic(?= licen)",
    "Artistic": r"artistic",
    "PHP": r"php(?= licen)",
    "APSL": r"apple public source|apsl",
}
_GNU_FAMILIES = ("GPL", "LGPL", "AGPL", "GFDL")
_STEMS = "|".join(f"(?P<{family}>{stems})" for family, stems in _FAMILIES.items())
# Not in a file's name, such as gpl.txt.
_STEM = re.compile(rf"(?i)(?<![\w.])(?:gnu[ /-]?)?(?:{_STEMS})(?=v?\d|\b)(?![\w.-]{{0,8}}\.(?:txt|html|md)\b)")

_NUMBER = r"\d(?:\.\d\d?[a-c]?)?(?:\.0)?(?!\d|[._]\d|[ -]clause)"
_VERSION_WORD = r"(?:versi[oó]n[se]?(?:[ ]of(?=[ ]\d))?|ver\.?|v\.?|rev\.?|release|>=)[ :]{0,2}"
# "2", "2 or 3", "2 of the License, or (at your option) version 3"
_NUMBERS = rf"""(?P<number>{_NUMBER})
    (?: (?:\ of\ the\ licen[sc]e|\ dated\ \w+,?\ \d{{4}})?,?\ or,?\ (?:\(?at\ your\ option\)?,?\ )?
        (?:version\ |v\.?\ ?)? (?P<other>{_NUMBER}) )?"""
# " License (GPL) as published by the Free Software Foundation; either version 2"
_VERSION_AFTER = re.compile(
    rf"""(?: [ ,;:.()'_\\{LINK}-] | licen[sc]es? | \b(?:the|only|either|in|at|under|using|gnu|fsf)\b
           | \b[a-z]{{1,3}}[pdf]l(?=v|\b) | (?:as\ )?published\ by | free\ software | foundation(?:,?\ inc)? )*?
        (?P<word>{_VERSION_WORD})? {_NUMBERS}""",
    re.IGNORECASE | re.VERBOSE,
)
# Anywhere further on: " License, which you find in COPYING; either version 2". Not "since version 2" or "v2 of Zq".
_VERSION_FURTHER_ON = re.compile(
    rf"""(?<!since\ )(?<!from\ )(?<!as\ of\ )(?<!until\ )\b{_VERSION_WORD}{_NUMBERS}
        (?!\ of\ (?!(?:the|this|that|said)\ (?:licen[sc]e|gnu|l?gpl)))""",
    re.IGNORECASE | re.VERBOSE,
)
# "version 2 (or, at your option, any later version) of the "
_VERSION_BEFORE = re.compile(
    rf"""\b{_VERSION_WORD}{_NUMBERS} (?P<rest>,?\ \(?(?:only|(?:or|and)\b[\w ,()]{{0,45}}))?,?\ of\ (?:the\ )?$""",
    re.IGNORECASE | re.VERBOSE,
)
_LATER = re.compile(
    r"(?<![a-z])(?:or|and)[ ,_(-]+(?:at your (?:own )?(?:options?|choice|discretion)[ ,)]+)?(?P<any>any |a )?"
    r"(?:later|newer|higher|above|greater|subsequent|future)(?![a-z])(?P<version> version)?"
    r"|(?<!not )(?<!nor )\b(?P<phrase>any later version"
    r"|toute version ultérieure|jeder späteren version|cualquier versión posterior)",
    re.IGNORECASE,
)
# "GPLv2+", but not "GPLv2+CE"
_PLUS = re.compile(r"\+(?![A-Za-z])")
# What stands between two names that share a version.
_JOINT = re.compile(r"(?i)(?: licen[sc]e)?(?:/| (?:or|and|and/or) (?:the )?)")
# "version 2 only", "but not version 3 or later"
_NO_LATER = re.compile(r"(?i)\b(?:only|not|no|nor)\b")
# The sentence by which the GNU licenses are offered in a version and those after it.
_FULL_NOTICE = re.compile(r"(?s)(?:GNU|General\s+Public).{0,220}?any\s+later\s+version")
_OF_OTHER_CODE = re.compile(r"(?i)\b(?:portions?|parts|some|other|except|files|License:)(?!\w)")


class Name(NamedTuple):
    """A license named in a sentence. An address has no extent: its `start` is its `end`.

    `terms` has several where the name itself offers a choice: "version 2 or 3".
    `has_unknown_version` says that the term is vague because its version is none of that license's.
    """

    start: int
    end: int
    terms: tuple[str, ...]
    has_unknown_version: bool = False


class Version(NamedTuple):
    """The numbers that a sentence gives for a name. `end` is where the name ends, with any that follow it."""

    numbers: list[str]
    end: int
    offers_later: bool


def versioned_names(text: str) -> Iterator[Name]:
    """Yields each name of a license that has versions. One without a version is vague."""
    stems = list(_STEM.finditer(text))
    for index, stem in enumerate(stems):
        family = stem.lastgroup or ""
        limit = min(len(text), stem.end() + _REACH)
        for other in stems[index + 1 : index + 4]:
            if other.lastgroup != family:
                limit = min(limit, other.start())
        looks_further = family in _GNU_FAMILIES or "published by" in text[stem.end() : limit]
        version = version_of_name(text, stem.start(), stem.end(), limit, looks_further)
        if not version.numbers and family in _GNU_FAMILIES:
            version = _shared_version(text, stems[index : index + 2], version)
        name = _name_of(stem, family, version)
        if name:
            yield name


def _shared_version(text: str, pair: list[re.Match[str]], own: Version) -> Version:
    """In "the GPL or the LGPL, version 3", the version is that of both."""
    first, second = pair[0], pair[-1]
    if second.lastgroup not in _GNU_FAMILIES or not _JOINT.fullmatch(text, first.end(), second.start()):
        return own
    shared = version_of_name(text, second.start(), second.end(), second.end() + _REACH)
    if all(_term_of(first.lastgroup or "", number, shared.offers_later) for number in shared.numbers):
        return shared._replace(end=own.end)
    return own


def version_of_name(text: str, start: int, end: int, limit: int, looks_further: bool = False) -> Version:
    """Returns the version of the name from `start` to `end`, which may stand before it, or after it up to `limit`."""
    after = _VERSION_AFTER.match(text, end, limit)
    # A number with no word such as "version" is one only right after the name.
    if after and not after["word"] and after.start("number") - end > len(" License (LGPL) "):
        after = None
    before = _VERSION_BEFORE.search(text, max(0, start - _REACH_BEFORE), start)
    if before and not after:
        offers_later = _LATER.search(before["rest"] or "") or _later_after(text, end, limit)
        return Version(_numbers(before), end, bool(offers_later))
    if looks_further and not after:
        after = _VERSION_FURTHER_ON.search(text, end, limit)
    if after is None:
        return Version([], end, offers_later=False)

    later = _later_after(text, after.end(), limit)
    if later and later.start() - after.end() < _NEAR:
        return Version(_numbers(after), later.end(), offers_later=True)
    has_sign = bool(_PLUS.match(text, after.end())) or ">=" in after[0]
    return Version(_numbers(after), after.end(), bool(later) or has_sign)


def _numbers(version: re.Match[str]) -> list[str]:
    return [number for number in version.group("number", "other") if number]


def _later_after(text: str, end: int, limit: int) -> re.Match[str] | None:
    """Words that offer the later versions of the license, and not of some program: "needs Python 3 or later"."""
    later = _LATER.search(text, end, limit)
    if later is None:
        return None
    between = text[end : later.start()]
    if _NO_LATER.search(between) or re.search(r"[A-Za-z] v?\d(?![\d.]* of the [Ll]icen)", between):
        return None
    is_explicit = later["any"] or later["version"] or later["phrase"]
    if is_explicit or len(between) < _NEAR or "Foundation" in between:
        return later
    return None


def _name_of(stem: re.Match[str], family: str, version: Version) -> Name | None:
    terms = [term for number in version.numbers if (term := _term_of(family, number, version.offers_later))]
    if terms and version.offers_later:
        # Only the GNU licenses have an id for it.
        first = or_later(terms[0]) if family in _GNU_FAMILIES else terms[0]
        return Name(stem.start(), version.end, (first,))
    if terms:
        return Name(stem.start(), version.end, tuple(terms))

    is_called_a_license = re.match(r"(?i)[ -]licen", stem.string[stem.end() : stem.end() + len(" licen")])
    if family_of(vague(family)) and (is_called_a_license or _is_unmistakable(stem[0])):
        return Name(stem.start(), stem.end(), (vague(family),), has_unknown_version=bool(version.numbers))
    return None


def _is_unmistakable(stem: str) -> bool:
    """Unlike "Apache", which is also a web server, and "mpl", which is also a module."""
    is_abbreviation = stem.isupper() and len(stem) <= len("CDDL")
    return is_abbreviation or "gpl" in stem.lower() or "public" in stem.lower()


def _term_of(family: str, number: str, offers_later: bool) -> str | None:
    if family == "LPPL" and number == "1.3" and offers_later:
        return "LPPL-1.3c"  # the list has only the revisions of 1.3, and this is the last
    major, _, minor = number.partition(".")
    return license_id(f"{family}-{number}") or license_id(f"{family}-{major}.{minor.removesuffix('.0') or 0}")


def as_in_notice_below(expression: Node, plain: str, offset: int) -> Node:
    """Returns a short statement such as "License: GPL-2" with the "or later" of the full notice that follows it."""
    notice = _FULL_NOTICE.search(plain, offset, offset + _NOTICE_REACH)
    if notice is None or _OF_OTHER_CODE.search(plain, offset, notice.start()):
        return expression
    spelled_out = {name.terms[0] for name in versioned_names(" ".join(notice[0].split()))}

    def as_spelled_out(term: str) -> str:
        license, exception = split_term(term)
        if or_later(license) in spelled_out:
            return join_term(or_later(license), exception)
        return term

    return substitute(expression, as_spelled_out)
