"""Finding the names and addresses of licenses inside a sentence."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from licet.detection.corpus import COMMONS_CLAUSE
from licet.detection.words import LINK, URL
from licet.expressions import license_id
from licet.expressions.catalog import or_later
from licet.expressions.families import PUBLIC_DOMAIN, family_of, is_vague, narrows, vague
from licet.expressions.links import license_at
from licet.expressions.names import named_exception, named_license

_LICENSE = r"licen[sc]es?"
# Licenses with versions. Longer names come before their parts.
_FAMILIES = {
    "AGPL": r"affero (?:gnu )?(?:general public|gpl|public)|agpl",
    "LGPL": r"(?:library or )?(?:lesser|library)(?: gnu)? (?:general public|gpl|public)|lgpl",
    "GPL": r"general public(?= licen)|gnu public(?= licen)|gnu general public|gpl",
    "GFDL": r"free documentation(?= licen)|gnu fdl|gfdl",
    "Apache": r"apache(?: software| public)?(?! software| foundation)|asl(?= ?v?\d)",
    "MPL": r"mozilla public|mpl",
    "EPL": r"eclipse public|epl",
    "CPL": r"common public(?= licen)",
    "CDDL": r"common development and distribution|cddl",
    "EUPL": r"european union public|eupl",
    "AFL": r"academic free|afl",
    "OSL": r"open software(?= licen)",
    "OFL": r"(?:sil )?open font|(?:sil )?ofl",
    "LPPL": r"latex project public|lppl",
    "NPL": r"netscape public",
    "ZPL": r"zope public|zpl",
    "SSPL": r"server side public|sspl",
    "BUSL": r"business source",
    "Elastic": r"elastic(?= licen)",
    "Artistic": r"artistic",
}
_STEMS = "|".join(f"(?P<{name}>{text})" for name, text in _FAMILIES.items())
_FAMILY = re.compile(rf"(?i)(?<![\w.])(?:gnu )?(?:{_STEMS})(?=v?\d|\b)(?![\w.-]{{0,8}}\.(?:txt|html|md)\b)")
_NUMBER = r"\d(?:\.\d[a-c]?)?(?:\.0)?(?![\d]|\.\d)"
_VERSION = re.compile(
    rf"""(?: [ ,;:.()\\{LINK}-] | {_LICENSE} | \b(?:the|only|either|in|at|under|using|gnu|fsf)\b
           | \b[a-z]{{1,3}}[pdf]l(?=v|\b) | (?:as\ )?published\ by | free\ software | foundation(?:,?\ inc)? )*?
        (?P<word> versions?\ ?|ver\.?\ ?|v\.?\ ? )? (?P<number>{_NUMBER})
        (?: (?:\ of\ the\ {_LICENSE})?,?\ or,?\ (?:\(?at\ your\ option\)?,?\ )?
            (?:version\ |v)? (?P<other>{_NUMBER}) (?![ -]clause) )?""",
    re.IGNORECASE | re.VERBOSE,
)
_VERSION_BEFORE = re.compile(
    rf"\b(?:version |v)({_NUMBER})(?: only| \(?or (?:any )?later(?: version)?\)?)?,? of the $", re.I
)
_LATER = re.compile(
    r"\b(?:or|and)[ ,-]+(?:\(?at your (?:options?|choice|discretion)\)?[ ,]+)?(?:any |a )?"
    r"(?:later|newer|higher|above|greater|subsequent)\b|\bany later version",
    re.IGNORECASE,
)
_COUNT = r"(?:[0-4]|zero|two|three|four)[- ]clauses?"
# Names without a version, for `named_license` to read.
_PLAIN = re.compile(
    rf"""(?<![\w.])(?:
      (?:new|modified|revised|simplified|original|{_COUNT})[ -]\(?BSD\)?(?:\ {_COUNT})?
    | BSD(?:\ {_LICENSE})?[ ,(-]*{_COUNT} | BSD[- ][234](?![\w.-]) | BSD(?:-new)?
    | MIT(?:[/ ]X11|/Expat|\ No\ Attribution)? | ISC | WTFPL | Unlicense | Boost\ Software\ {_LICENSE}
    | CC0(?:[ -]1\.0)? | (?:CC|Creative\ Commons)[ -]Zero | Blue\ Oak\ Model
    | (?:Expat|zlib(?:/libpng)?|Python\ Software\ Foundation|PSF|Universal\ Permissive)(?=\ licen)
    | Microsoft\ (?:Public|Reciprocal)
    )(?!\w)""",
    re.IGNORECASE | re.VERBOSE,
)
_CREATIVE_COMMONS = re.compile(
    r"\b(?:creative commons|cc)[ :-]+(?:attribution|by)\b"
    r"(?:[ ,-]+(?:non-? ?commercial|no-? ?deriv\w*(?: works)?|share-? ?alike|nc|nd|sa)\b)*"
    r"(?:[ ,-]+(?:licen[sc]e,? )?(?:version |v)?(\d\.\d))?",
    re.IGNORECASE,
)
_CONDITIONS = {"NC": r"commercial|\bnc\b", "ND": r"deriv|\bnd\b", "SA": r"alike|\bsa\b"}
_SPDX_ID = re.compile(r"(?<![\w./-])(?:0BSD|[A-Za-z][A-Za-z\d]*(?:[-.][A-Za-z\d]+)+\+?)")
_TITLED = re.compile(
    rf"\b(?:under|of) the ((?:[A-Z][\w./-]* ){{1,5}})(?i:{_LICENSE}(?:,? (?:version |v)?(\d[\d.]*\d))?)"
)
_EXCEPTION = re.compile(
    r"\b(?:with|plus|subject to) (?:the |an? )?((?:[\w.]+[ -]){1,3}exceptions?(?:[ -]\d\.\d)?)", re.I
)


class Name(NamedTuple):
    """A license named in a sentence. `terms` has several where the name itself offers versions: "2 or 3"."""

    start: int
    end: int
    terms: tuple[str, ...]


@lru_cache(maxsize=256)
def find_names(text: str, source: str = "") -> Sequence[Name]:
    """The names in a sentence, in order. `source` is the sentence as written, with its addresses."""
    found = [*_spdx_ids(text), *_versioned(text), *_creative_commons(text), *_plain(text), *_linked(text, source)]
    names: list[Name] = []
    for name in sorted(found, key=lambda name: (name.start, is_vague(name.terms[0]), -name.end)):
        if not names or name.start >= names[-1].end:
            names.append(name)
    exact = [name.terms for name in names if not is_vague(name.terms[0])]
    # "The GNU General Public License (GPLv2)" names one license.
    names = [
        name._replace(terms=next((t for t in exact if narrows(t[0], name.terms[0])), name.terms)) for name in names
    ]
    if any("GPL" in name.terms[0] and name.start < name.end for name in names):
        # GNU notices often link to the page of a sister license.
        names = [name for name in names if name.start < name.end or "GPL" not in name.terms[0]]
    return _with_exception(text, names)


def any_version(term: str) -> str:
    """The GNU licenses say that a notice without a version offers every version. Other terms are left as they are."""
    first = {"GPL": "GPL-1.0", "LGPL": "LGPL-2.0", "GFDL": "GFDL-1.1"}.get(family_of(term) or "")
    return f"{first}-or-later" if first else term


_named = lru_cache(maxsize=1024)(named_license)


def _spdx_ids(text: str) -> Iterator[Name]:
    for found in _SPDX_ID.finditer(text):
        # `GPL-2.0 or later` is left to `_versioned`, which reads on.
        if (term := license_id(found[0])) and not re.fullmatch(r"(?i)[AL]?GPL-\d\.\d", found[0]):
            yield Name(found.start(), found.end() + 1, (term,))


def _versioned(text: str) -> Iterator[Name]:
    stems = list(_FAMILY.finditer(text))
    for index, stem in enumerate(stems):
        family = stem.lastgroup or ""
        limit = next((other.start() for other in stems[index + 1 : index + 4] if other.lastgroup != family), len(text))
        limit = min(limit, stem.end() + 160)
        end, numbers = stem.end(), []
        version = _VERSION.match(text, stem.end(), limit)
        if version and (version["word"] or len(version[0]) < 16):
            end, numbers = version.end(), [number for number in version.group("number", "other") if number]
        elif before := _VERSION_BEFORE.search(text, max(0, stem.start() - 50), stem.start()):
            numbers = [before[1]]
        versions = [term for number in numbers if (term := _version_of(family, number))]
        later = _LATER.search(text, max(0, stem.start() - 25) if end == stem.end() else end, limit)
        if versions and (later or text[end : end + 1] == "+"):
            end = max(end, later.end()) if later and later.start() - end < 25 else end
            yield Name(stem.start(), end, (or_later(versions[0]) if "-only" in versions[0] else versions[0],))
        elif versions:
            yield Name(stem.start(), end, tuple(versions))
        elif family_of(vague(family)) and (
            _is_unmistakable(stem[0]) or re.match(r"(?i)[ -]licen", text[end : end + 6])
        ):
            yield Name(stem.start(), stem.end(), (vague(family),))


def _is_unmistakable(stem: str) -> bool:
    """Unlike "Apache", which is also a web server, and "mpl", which is also a module."""
    return (stem.isupper() and len(stem) <= 4) or "gpl" in stem.lower() or "public" in stem.lower()


def _version_of(family: str, number: str) -> str | None:
    return license_id(f"{family}-{number}") or license_id(f"{family}-{number[0]}.{number[2:3] or 0}")


def _creative_commons(text: str) -> Iterator[Name]:
    for found in _CREATIVE_COMMONS.finditer(text):
        family = "-".join(["CC-BY", *(code for code, words in _CONDITIONS.items() if re.search(words, found[0], re.I))])
        yield Name(*found.span(), (license_id(f"{family}-{found[1]}") or vague(family),))


def _plain(text: str) -> Iterator[Name]:
    for found in _PLAIN.finditer(text):
        name = re.sub(r"(?i)^(?:new|modified|revised|simplified) (?=bsd \w+.clause)", "", found[0])
        # In lower case, "mit" is German.
        if (term := _named(re.sub("[(),]", " ", name))) and (found[0] != "mit" or "licen" in text.lower()):
            yield Name(*found.span(), (term,))
    for found in _TITLED.finditer(text):
        if term := _named(f"{found[1]} {found[2] or ''}"):
            yield Name(found.start(1), found.end(1) - 1, (term,))
    for found in re.finditer(r"(?i)\bpublic[ -]domain\b", text):
        yield Name(*found.span(), (PUBLIC_DOMAIN,))
    for found in re.finditer(r"(?i)\bcommons[ -]clause\b", text):
        yield Name(*found.span(), (COMMONS_CLAUSE,))
    # A field's whole value may be any id, even one that is also a word: `License: Zlib`.
    if (field := re.fullmatch(rf"(?i)\W*{_LICENSE}\W+(\w+)\W*", text)) and (term := license_id(field[1])):
        yield Name(*field.span(1), (term,))


def _linked(text: str, source: str) -> Iterator[Name]:
    if LINK in text:
        for url in re.findall(URL, source):
            if term := license_at(url if "://" in url else f"http://{url}"):
                yield Name(text.index(LINK), text.index(LINK), (term,))


def _with_exception(text: str, names: list[Name]) -> list[Name]:
    found = _EXCEPTION.search(text)
    exception = found and named_exception(re.sub(r"(?i)^gnu ", "", found[1]))
    before = [index for index, name in enumerate(names) if found and name.start < found.start()]
    if found and exception and before:
        name = names[before[-1]]
        names[before[-1]] = name._replace(end=found.end(), terms=tuple(f"{t} WITH {exception}" for t in name.terms))
    return names
