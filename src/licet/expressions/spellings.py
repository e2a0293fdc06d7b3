"""Identifies one bare name, with no link or remark, by its key words."""

import re
from functools import cache

from licet.expressions.catalog import is_reference, license_id, license_ids, or_later
from licet.expressions.families import FAMILIES, is_vague, members, vague
from licet.expressions.name_tables import (
    ADDED_WORDS,
    ALIASES,
    BSD_WORDS,
    COMPANIES,
    COMPANIONS,
    EXACT_SPELLINGS,
    PRAISE,
    WELL_KNOWN,
)
from licet.expressions.phrases import later_as_plus
from licet.expressions.titles import license_nearly_titled, license_titled
from licet.expressions.words import (
    is_number,
    key_words,
    may_be_a_list,
    run_together,
    with_short_forms,
    with_version_last,
)

# "GPL (v2)+ License". Any other sign may carry a meaning: license-checker marks its guesses as "BSD*".
_PLAIN_NAME = r"""[\w .,;:/'"()&=-]*(?:\+[A-Za-z .)-]*)?"""
# The version of "apache 2 0" (from "Apache_2_0") and of "lgpl 21".
_VERSION_WITHOUT_DOT = r"(?<=[a-z] )([1-4]) ?(\d)$"
# The key words of "29 June 2007", "August 17th, 2003", "2007-06-29" and "2004".
_DATE = (
    r" (?:(?:\d\d )?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:r?uary|ch|il|[ey]|ust|t?ember|ober)? "
    r"(?:\d\d? (?:th )?)?)?(?:19|20)\d\d(?: \d\d \d\d)?\b"
)
_CC0_WORDS = {
    "cc", "0", "1", "universal", "public", "domain", "dedication", "waiver", "per", "no", "rights", "reserved",
}  # fmt: skip
# The conditions of a Creative Commons license, in the order of its id.
_CC_CONDITIONS = ("by", "nc", "nd", "sa")
_CC_ADDED_WORDS = {*ADDED_WORDS, "generic", "unported", "international", "universal"}


def bare_license(text: str) -> str | None:
    """Returns the term for a name that has no remark or link beside it, or None."""
    term = EXACT_SPELLINGS.get(text.lower()) or license_titled(text) or _id_with_spaces(text)
    if term:
        return term
    # A full name may have parentheses of its own: "Artistic License 1.0 (Perl) (Artistic-1.0-Perl)".
    title, _, remark = text.removesuffix(")").rpartition(" (")
    titled = license_titled(title)
    if titled and titled == license_id(remark):
        return titled
    return spelled_license(later_as_plus(text))


def spelled_license(text: str) -> str | None:
    """Returns the exact or vague term that a name spells, or None. A `+` in it stands for "or later"."""
    text = text.strip()
    spdx_id = license_id(text)
    if spdx_id:
        return spdx_id
    if not re.fullmatch(_PLAIN_NAME, text):
        return None

    text = text.replace("&", " and ")
    words = key_words(text)
    term = _by_words(words, text) or _by_fewer_words(words, text) or license_nearly_titled(text)
    if term and "+" in text:
        return or_later(term)
    return term


def _id_with_spaces(text: str) -> str | None:
    """Reads "GPL 2.0 with GCC exception" as the id GPL-2.0-with-GCC-exception, and drops a "License" after an id."""
    hyphenated = text.lower().removesuffix(" license").replace(" ", "-")
    if "-" not in hyphenated:
        return None
    term = license_id(hyphenated)
    if term is None or is_reference(term):
        return None
    return term


def _by_words(words: str, text: str) -> str | None:
    """Looks up the key words of `text`, or some of them."""
    shortened = with_short_forms(words)
    essential = with_version_last(_without(ADDED_WORDS, shortened))
    # "LGPLv2" is written for 2.0 and for 2.1. Only 2.0 is called the Library GPL.
    if essential == "lgpl 2" and not re.search(r"(?i)2\.0|\+|library general", text):
        return vague("LGPL-2")
    # "BSD License 2.0" and "BSD v2" are names of the 3-clause form, and are also written for the 2-clause form.
    if essential == "bsd 2" and ("2.0" in text or "v" in text.lower()):
        return vague("BSD")
    term = _term_for(words) or _term_for(shortened) or _bsd_form(shortened) or _creative_commons(shortened)
    return term or _by_looser_spelling(words, may_be_a_list(text))


def _by_fewer_words(words: str, text: str) -> str | None:
    """Reads a well-known license whose name repeats itself, or has its date or its steward: "Mozilla MPL 2.0"."""
    shortened = with_short_forms(words)
    undated = shortened
    if "19" in words or "20" in words:
        undated = re.sub(_DATE, "", shortened, count=1)
    readings: dict[str, tuple[str, ...]] = {shortened: WELL_KNOWN, undated: WELL_KNOWN}
    for starts, companions in COMPANIONS.items():
        alone = _without_companions(undated, companions)
        if alone != undated:
            readings[alone] = (*readings.get(alone, ()), *starts)

    for reading, starts in readings.items():
        # "GPL, GPLv2" and "GPLv2 GPLv2+" each name two licenses.
        if not may_be_a_list(text) and not ("+" in text and len(re.findall(r" \d", reading)) > 1):
            reading = _said_once(reading)
        if reading == shortened:
            continue
        term = _by_words(reading, text)
        # The year of "W3C License 1998" tells its version.
        if term is None or (is_vague(term) and undated != shortened):
            continue
        if (*members(term), term)[0].startswith(starts):
            return term
    return None


def _without_companions(words: str, companions: tuple[str, ...]) -> str:
    padded = f" {words} "
    for companion in companions:
        if f" {companion} " in padded:
            padded = padded.replace(f" by {companion} ", " ").replace(f" {companion} ", " ")
    return padded.strip()


def _said_once(words: str) -> str:
    """Returns key words without their repeats if they give one name twice: `gpl 3 gpl` gives `gpl 3`."""
    listed = words.split()
    # The zero of MIT-0 is no version.
    of_the_name = [word for word in listed if word == "0" or not (is_number(word) or word in _CC_ADDED_WORDS)]
    if len({listed.count(word) for word in of_the_name}) > 1:
        return words
    return " ".join(dict.fromkeys(listed))


def _bsd_form(shortened: str) -> str | None:
    """Reads the words that tell a form of the BSD license, in any order and number: "New BSD (3-clause)"."""
    if shortened.split().count("bsd") != 1:
        return None
    # "Modified BSD" is the name of the 3-clause form, but "BSD-3-Clause (modified)" is that form with changes.
    if re.search(r"bsd (?:\d|clause).* modified|clause bsd modified", shortened):
        return None
    others = _without({"bsd", "clause", "c", "or", *ADDED_WORDS}, shortened).split()
    forms = {BSD_WORDS.get(word) for word in others}
    if len(forms) != 1:
        return None
    return forms.pop()


def _creative_commons(shortened: str) -> str | None:
    """Reads the words of a Creative Commons license in any order: "CC0 Public Domain", "CC 3.0 SA-BY Unported"."""
    words = shortened.replace("attribution", "by").split()
    if "cc 0" in shortened and _CC0_WORDS.issuperset(words):
        return "CC0-1.0"
    conditions = [condition for condition in _CC_CONDITIONS if condition in words]
    # Two conditions need no "CC" before them: "BY-SA 4.0".
    if words.count("by") != 1 or ("cc" not in words and len(conditions) == 1):
        return None
    others = [word for word in words if word not in ("cc", *conditions) and word not in _CC_ADDED_WORDS]
    if len(others) != 1 or not is_number(others[0]):
        return None
    family = "-".join(["CC", *conditions])
    return license_id(f"{family}-{others[0]}") or license_id(f"{family}-{others[0]}.0")


def _by_looser_spelling(words: str, is_list: bool) -> str | None:
    """Reads a well-known license with its version elsewhere or without a dot, generic words added, or other spaces."""
    reordered = with_short_forms(with_version_last(words))
    dotted = key_words(re.sub(_VERSION_WITHOUT_DOT, r"\1.\2", reordered))
    added = ADDED_WORDS
    if dotted.startswith(("cc ", "attribution ")):
        added = _CC_ADDED_WORDS
    essential = _without(added, dotted)
    # "BSD 2.0" is vague, however it is spelled.
    if essential == "bsd 2":
        return None
    # Creative Commons leaves its own name out of its titles: "Attribution 4.0 International".
    if essential.startswith("attribution ") and is_number(essential.split()[-1]):
        essential = with_short_forms(f"cc {essential}")

    term = _term_for(dotted) or _term_for(essential)
    # Neither "a GPL" nor "L, GPL" is one word.
    if term is None and not is_list and "a" not in essential.split():
        term = _well_known_run_together().get(run_together(essential))
    if term is not None and (term.startswith(WELL_KNOWN) or members(term)):
        return term
    # "Crystal Stacker" for CrystalStacker.
    if is_list or "a" in words.split():
        return None
    return _term_for(run_together(words))


def _without(added: set[str], words: str) -> str:
    """Returns key words without praise, and without some others."""
    return " ".join(word for word in re.sub(PRAISE, "", words).split() if word not in added)


def _term_for(words: str) -> str | None:
    return _aliases_by_words().get(words) or _ids_by_words(initial=words[:1]).get(words)


@cache
def _aliases_by_words() -> dict[str, str]:
    terms = {}
    for family in FAMILIES:
        # Whether "lgpl 2" is vague depends on how it was written, so `spelled_license` decides.
        if family != "LGPL-2":
            terms[key_words(family)] = vague(family)
    for term, aliases in ALIASES.items():
        for alias in aliases:
            terms[alias] = term
    return terms


@cache
def _ids_by_words(initial: str) -> dict[str, str]:
    """Reducing all 700 ids would take longer than judging a lockfile, so it is done a letter at a time."""
    ids = {}
    for spdx_id in license_ids():
        if spdx_id[0].lower() == initial and spdx_id not in COMPANIES and not spdx_id.endswith("-or-later"):
            ids[key_words(spdx_id)] = spdx_id
    return ids


@cache
def _well_known_run_together() -> dict[str, str]:
    terms = {run_together(words): term for words, term in _aliases_by_words().items()}
    for spdx_id in license_ids():
        if spdx_id.startswith(WELL_KNOWN) and not spdx_id.endswith("-or-later"):
            terms[run_together(key_words(spdx_id))] = spdx_id
    terms["lgpl 2"] = vague("LGPL-2")
    return terms
