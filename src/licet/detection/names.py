"""Finds the names and addresses of licenses inside a sentence."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from licet.detection.corpus import COMMONS_CLAUSE
from licet.detection.name_addresses import linked_license
from licet.detection.name_exceptions import attached_exception
from licet.detection.name_programs import PERL_TERMS, terms_of_programs
from licet.detection.name_versions import Name, version_of_name, versioned_names
from licet.detection.words import BARE_URL, LINK, URL
from licet.expressions import license_id
from licet.expressions.families import PUBLIC_DOMAIN, family_of, is_vague, narrows, vague
from licet.expressions.names import named_license
from licet.expressions.titles import license_titled
from licet.expressions.tree import join_term, split_term

__all__ = ["Name", "any_version", "find_names"]

_FIRST_VERSIONS = {"GPL": "GPL-1.0-or-later", "LGPL": "LGPL-2.0-or-later", "GFDL": "GFDL-1.1-or-later"}
_VERSION_REACH = 80  # characters after a full name
_LONGEST_TITLE = 110  # characters

# Every name other than an id has one of these, in lower case. Most sentences have none, and are spared the search.
_CUE = re.compile(
    r"licen|gpl|public|bsd|apache|artistic|commons|attribution|under |same |agreement|notice|oak|microsoft|academic"
    rf"|gnu|business|open font|common dev|cc|by-n|perl|waived|\d|(?:mit|isc|[pfd]l)\b|{LINK}"
)
_CLAUSES = r"(?:[0-4]|zero|two|three|four)[- ](?:clauses?|term)"
_BSD_KIND = r"(?:new|modified|revised|simplified|original)"
# Short names without a version, for `named_license` to read.
_SHORT_NAME = re.compile(
    rf"""(?<![\w.])(?:
      {_CLAUSES}\ \(?'?{_BSD_KIND}'?\)?\ BSD | (?:{_BSD_KIND}|{_CLAUSES})[ -]\(?BSDL?\)?(?:\ {_CLAUSES})?
    | BSD(?:\ licen[sc]e)?[ ,(-]*{_CLAUSES} | BSD[- ]?[234](?![\w-]|\.\d) | BSD[ -]\(?{_BSD_KIND} | BSD
    | (?:X(?:11)?[/-])?MIT(?:[/ ]X11|/Expat|\ No\ Attribution)? | ISC | WTFPL | Unlicen[sc]e
    | Boost\ Software\ licen[sc]e
    | CC0(?:[ -]1\.0)? | (?:CC|Creative\ Commons)[ -]Zero | Blue\ Oak\ Model
    | (?:Expat|zlib(?:/libpng)?|Python\ Software\ Foundation|PSF|Universal\ Permissive)
      (?=(?:\ open.source)?\ licen)
    | Microsoft\ (?:Public|Reciprocal)
    )(?!\w)""",
    re.IGNORECASE | re.VERBOSE,
)
_CONDITION = r"[ ,/_-]+(?:non-? ?commercial|no-? ?deriv\w*(?: works)?|share-? ?alike|nc|nd|sa)\b"
# "Creative Commons Attribution-ShareAlike 4.0", "CC BY 3.0", "Attribution-NonCommercial 3.0", "by-nc-nd"
_CREATIVE_COMMONS = re.compile(
    rf"\b(?:(?:creative[ -]?commons?|cc)(?: licen[sc]e)?(?: (?P<leading>[1-4]\.\d))?[ :,'({LINK}_-]+"
    rf"(?:attributions?|by)\b|(?:attribution|creative[ -]?commons)(?={_CONDITION})|by(?=-n[cd]\b))"
    rf"(?:{_CONDITION})*(?:[ ,(-]+(?:licen[sc]e,? \(?)?(?:version |v\.? ?)?(?P<major>[1-4])(?P<minor>\.\d)?\b)?",
    re.IGNORECASE,
)
_CONDITION_CODES = {"NC": r"commercial|\bnc\b", "ND": r"deriv|\bnd\b", "SA": r"alike|\bsa\b"}
# An id with a hyphen or a dot. Those of one word are also words.
_SPDX_ID = re.compile(r"(?<![\w./-])(?:0BSD|[A-Za-z][A-Za-z\d]*(?:[-.][A-Za-z\d]+)+\+?)")
# Ids that leave "only" or "or later" to the words after them.
_BARE_GNU_ID = re.compile(r"(?i)(?:[AL]?GPL|GFDL)-\d\.\d")

_CAPITALIZED = r"(?!(?:The|This|An?|Under|See|Licen[sc]ed)\b)e?[A-Z][\w.!*+/®-]*(?:'s)?"
# "Common Public Attribution License", "Bitstream Vera license", "the bzip2 license"
_CAPITALIZED_WORDS = re.compile(
    rf"(?<![\w.-]){_CAPITALIZED}(?: (?:{_CAPITALIZED}|\d[\d.]*)){{0,10}}(?: licen[sc]e\b)?"
    r"|(?<=\bthe )[a-z\d][\w-]+(?: [A-Z][\w-]*){0,4} [Ll]icen[sc]e\b"
)
# "University of Illinois Open Source License"
_NAME_WITH_OF = re.compile(r"\b[A-Z]\w+ of (?:[A-Z][\w/-]* ){1,5}Licen[sc]e(?=s?\b)")
_OF_A_TITLE = re.compile(r"(?i)\blicen[sc]e\b|creative commons|agreement|notice")
# Words after which a license's name is expected.
_ANNOUNCES_A_NAME = re.compile(
    r"(?i)(?:\b(?:licen[sc]ed|released|distributed|available|it) under (?:the terms of )?(?:the )?|\blicen[sc]e: )"
)
_WORD_END = re.compile(r"[^\s.,;](?=[.,;]*(?:\s|$))")
# The versions of the GNU licenses are read with more care elsewhere.
_GNU_LICENSE = re.compile(r"(?:LicenseRef-vague-)?(?:[AL]?GPL|GFDL)(?:-\d(?:\.\d)?)?(?:-only|-or-later)?")
# A field's whole value may be any name, even one that is also a word: `License: Zlib`.
_FIELD_VALUE = re.compile(r"(?i)\W*licen[sc]e(?:[ _-]?(?:id|name))?\W+(?P<value>\w.{0,100}?)[ .,;']*")
_ITEM = re.compile(r"(?P<item>\w.*?)(?:,? (?:and|or) |, | / |$)")
_OPERAND = re.compile(r"(?<![\w.-])[A-Za-z]+(?= (?:AND|OR) )|(?:(?<= AND )|(?<= OR ))[A-Za-z]+(?![\w-])")
_OTHER_NAMES = {
    re.compile(r"\bW3C(?:®|\([rR]\))? (?:Software )?Licen[sc]e\b"): vague("W3C"),
    re.compile(r"\bW3C's Software Intellectual Property Licen[sc]e\b"): vague("W3C"),
    re.compile(r"\bW3C®? Software and Document (?:Notice and )?Licen[sc]e\b"): "W3C-20150513",
    re.compile(r"(?i)\beclipse distribution licen[sc]e\b"): "BSD-3-Clause",
    # The IETF long gave this name to a text that has three clauses.
    re.compile(r"\bSimplified BSD License (?:text as described|set forth) in Section 4\.[ce] of the"): "BSD-3-Clause",
    re.compile(r"\bEDL(?:[ -]v?1\.0|(?=\)| licen))"): "BSD-3-Clause",
    re.compile(r"\bOpenSSL(?= open source licen|,? or Apache)"): "OpenSSL",
    re.compile(r"(?i)\bpublic[ -]domain\b|\bwaived all copyright and related or neighbou?ring rights"): PUBLIC_DOMAIN,
    re.compile(r"(?i)\bcommons[ -]clause\b"): COMMONS_CLAUSE,
}

_named_license = lru_cache(maxsize=4096)(named_license)


@lru_cache(maxsize=4096)
def find_names(text: str, source: str = "") -> Sequence[Name]:
    """Returns the names in a sentence, in order. `source` is the sentence as written, with its addresses."""
    found = list(_spdx_ids(text))
    if not found and not _CUE.search(text.lower()):
        return ()
    found += [
        *versioned_names(text),
        *_creative_commons(text),
        *_short_names(text),
        *_full_names(text),
        *_field_value(text),
        *_other_names(text),
        *_names_with_of(text),
        *terms_of_programs(text),
    ]
    names = _without_overlaps(found)
    if LINK in text:
        at = text.index(LINK)
        names = sorted([*names, *(Name(at, at, (term,)) for term in _linked_licenses(source))])
    names = _without_stray_links(_narrowed(text, names))
    return _with_exception(text, names)


def any_version(term: str) -> str:
    """The GNU licenses say that a notice without a version offers every version. Other terms are left as they are."""
    license, exception = split_term(term)
    return join_term(_FIRST_VERSIONS.get(family_of(license) or "", license), exception)


def _without_overlaps(found: list[Name]) -> list[Name]:
    """Of names that overlap, the first counts; then an exact one, then the longest."""
    names: list[Name] = []
    for name in sorted(found, key=lambda name: (name.start, is_vague(name.terms[0]), -name.end)):
        if not names or name.start >= names[-1].end:
            names.append(name)
    return names


def _narrowed(text: str, names: list[Name]) -> list[Name]:
    """Makes vague names exact where the sentence does: "the GNU General Public License (GPLv2)" is one license."""
    exact = [name.terms for name in names if not is_vague(name.terms[0])]
    narrowed = []
    for name in names:
        terms = next((terms for terms in exact if narrows(terms[0], name.terms[0])), name.terms)
        if terms == (vague("Artistic"),) and re.search(r"(?i)\bperl\b|this kit\b|common-licenses/Artistic", text):
            terms = ("Artistic-1.0-Perl",)
        narrowed.append(name._replace(terms=terms))
    return narrowed


def _without_stray_links(names: list[Name]) -> list[Name]:
    """Notices often link to another version of the license that they name, or to a sister of a GNU license."""
    named = {_kin(name.terms[0]) for name in names if name.start < name.end}
    repeated = {name.terms for name in names if name.start < name.end}
    return [name for name in names if name.terms in repeated or _kin(name.terms[0]) not in named]


def _kin(term: str) -> str:
    if "GPL" in term:
        return "GPL"
    return re.sub(r"-\d\.\d.*|-Views$", "", term)


def _spdx_ids(text: str) -> Iterator[Name]:
    for found in _SPDX_ID.finditer(text):
        term = license_id(found[0])
        if term and not _BARE_GNU_ID.fullmatch(found[0]):
            # One more character lets an id win against a name of the same length.
            yield Name(found.start(), found.end() + 1, (term,))


def _creative_commons(text: str) -> Iterator[Name]:
    for found in _CREATIVE_COMMONS.finditer(text):
        codes = [code for code, words in _CONDITION_CODES.items() if re.search(words, found[0], re.IGNORECASE)]
        family = "-".join(["CC-BY", *codes])
        version = found["leading"] or f"{found['major']}{found['minor'] or '.0'}"
        term = license_id(f"{family}-{version}") or vague(family)
        yield Name(found.start(), found.end(), (term,))


def _short_names(text: str) -> Iterator[Name]:
    for found in _SHORT_NAME.finditer(text):
        # In lower case, "mit" is German.
        if found[0] == "mit" and "licen" not in text.lower():
            continue
        name = re.sub("[(),']", " ", found[0])
        if re.search(_CLAUSES, name, re.IGNORECASE):  # the count says it all
            name = re.sub(_BSD_KIND, "", name, flags=re.IGNORECASE)
        term = _named_license(" ".join(name.split()))
        if term is None and "BSD" in name:
            term = vague("BSD")
        if term:
            yield Name(found.start(), found.end(), (term,))


def _full_names(text: str) -> Iterator[Name]:
    """Any name on the SPDX list. It must take in all of the capitalized words: "Zq Ruby License" is none."""
    announced = {found.end() for found in _ANNOUNCES_A_NAME.finditer(text)}
    ends = dict.fromkeys(announced, 0)  # by their start, the places where a name may be
    for words in _CAPITALIZED_WORDS.finditer(text):
        if words.start() in announced or _OF_A_TITLE.search(words[0]):
            ends[words.start()] = words.start() + len(words[0].rstrip("."))
    for start, end in ends.items():
        name = _title_at(text, start, end)
        if name is None and end:
            name = _name_with_version(text, start, end)
        if name is None or _GNU_LICENSE.fullmatch(name.terms[0]):
            continue
        # "The X11 license" is also said of the MIT license, so a text beside it decides.
        if name.terms != ("X11",) or start in announced:
            yield name


def _title_at(text: str, start: int, least_end: int) -> Name | None:
    """The longest title of the SPDX list that starts at an offset."""
    for word_end in reversed(list(_WORD_END.finditer(text, start, start + _LONGEST_TITLE))):
        if word_end.end() < least_end:
            break
        title = text[start : word_end.end()]
        term = license_titled(title)
        if term:
            return Name(start, word_end.end(), (term,))
    return None


def _name_with_version(text: str, start: int, end: int) -> Name | None:
    words = re.sub(r"(?i) (?:version|v|ver)$", "", text[start:end])
    end = start + len(words)
    version = version_of_name(text, start, end, end + _VERSION_REACH)
    numbers = [number.replace(".00", ".0") for number in version.numbers[:1]]
    term = _named_license(" ".join([words.replace("'s ", " ").replace("®", ""), *numbers]))
    if term is None:
        return None
    return Name(start, version.end, (term,))


def _field_value(text: str) -> Iterator[Name]:
    field = _FIELD_VALUE.fullmatch(text)
    if field is None:
        return
    if field["value"].lower() in ("perl", "perl_5", "perl5"):  # as in CPAN's metadata
        yield Name(*field.span("value"), PERL_TERMS)
        return
    term = _named_license(field["value"])
    if term and not is_vague(term):
        yield Name(field.start("value"), field.end("value"), (term,))
        return
    # If each item of a list is a license, none of them is some other word: "BSD-3-clause and Expat".
    items = [(item, _named_license(item["item"])) for item in _ITEM.finditer(text, *field.span("value"))]
    if len(items) > 1 and all(term for _, term in items):
        yield from (Name(*item.span("item"), (term,)) for item, term in items if term and item["item"].isalpha())
    # In an expression, an id may be one word: `"license": "(MIT AND Zlib)"`.
    for word in _OPERAND.finditer(text, field.start("value")):
        term = license_id(word[0])
        if term == word[0]:
            yield Name(word.start(), word.end(), (term,))


def _other_names(text: str) -> Iterator[Name]:
    for pattern, term in _OTHER_NAMES.items():
        for found in pattern.finditer(text):
            yield Name(found.start(), found.end(), (term,))


def _names_with_of(text: str) -> Iterator[Name]:
    for found in _NAME_WITH_OF.finditer(text):
        term = _named_license(found[0])
        if term and not _GNU_LICENSE.fullmatch(term):
            yield Name(found.start(), found.end(), (term,))


def _linked_licenses(source: str) -> list[str]:
    licenses = map(linked_license, re.findall(f"{URL}|{BARE_URL}", source))
    return list(dict.fromkeys(license for license in licenses if license))


def _with_exception(text: str, names: list[Name]) -> list[Name]:
    """Joins the exception in "X with the Y exception" to the last name before it."""
    exception = attached_exception(text) if names else None
    if exception is None:
        return names
    for index in reversed(range(len(names))):
        name = names[index]
        if name.start < min(name.end, exception.start):
            terms = tuple(join_term(split_term(term).license, exception.term) for term in name.terms)
            joined = name._replace(end=max(name.end, exception.end), terms=terms)
            return [*names[:index], joined, *(other for other in names[index + 1 :] if other.start >= joined.end)]
    return names
