"""Identifies one bare name, with no link or remark, by its key words."""

import re
from functools import cache

from licet.expressions.catalog import license_id, license_ids, or_later
from licet.expressions.families import FAMILIES, members, vague
from licet.expressions.name_tables import ADDED_WORDS, ALIASES, BSD_WORDS, COMPANIES, GENERIC_WORDS, PRAISE, WELL_KNOWN
from licet.expressions.titles import license_nearly_titled
from licet.expressions.words import is_number, key_words, run_together, with_short_forms, with_version_last

# "GPL (v2)+ License". Any other sign may carry a meaning: license-checker marks its guesses as "BSD*".
_PLAIN_NAME = r"""[\w .,;:/'"()&=-]*(?:\+[A-Za-z .)]*)?"""
# The version of "apache 2 0" (from "Apache_2_0") and of "lgpl 21".
_VERSION_WITHOUT_DOT = r"(?<=[a-z] )([1-4]) ?(\d)$"
_CC0_WORDS = {
    "cc",
    "0",
    "1",
    "universal",
    "public",
    "domain",
    "dedication",
    "waiver",
    "per",
    "no",
    "rights",
    "reserved",
}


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
    shortened = with_short_forms(words)
    offers_later = "+" in text
    # "LGPLv2" is written for 2.0 and for 2.1. Only 2.0 is called the Library GPL.
    is_library_gpl = words.startswith("library general")
    essential = with_version_last(_without(ADDED_WORDS, shortened))
    if essential == "lgpl 2" and "2.0" not in text and not offers_later and not is_library_gpl:
        return vague("LGPL-2")
    # "BSD License 2.0" and "BSD v2" are names of the 3-clause form, and are also written for the 2-clause form.
    if essential == "bsd 2" and ("2.0" in text or "v" in text.lower()):
        return vague("BSD")

    term = _term_for(words) or _term_for(shortened) or _by_structure(shortened)
    if term is None:
        term = _by_looser_spelling(words, is_list=bool(re.search(r"[/,;]", text))) or license_nearly_titled(text)
    if term and offers_later:
        return or_later(term)
    return term


def _by_structure(shortened: str) -> str | None:
    """Reads the names whose words come in any order and number: "New BSD (3-clause)", "CC0 Public Domain"."""
    words = shortened.split()
    if "cc 0" in shortened and _CC0_WORDS.issuperset(words):
        return "CC0-1.0"
    # "Modified BSD" is the name of the 3-clause form, but "BSD-3-Clause (modified)" is that form with changes.
    if words.count("bsd") != 1 or re.search(r"bsd (?:\d|clause).* modified|clause bsd modified", shortened):
        return None
    others = _without({"bsd", "clause", "or", *ADDED_WORDS}, shortened).split()
    forms = {BSD_WORDS.get(word) for word in others}
    if len(forms) != 1:
        return None
    return forms.pop()


def _by_looser_spelling(words: str, is_list: bool) -> str | None:
    """Reads a well-known license with its version elsewhere or without a dot, generic words added, or other spaces."""
    reordered = with_short_forms(with_version_last(words))
    dotted = key_words(re.sub(_VERSION_WITHOUT_DOT, r"\1.\2", reordered))
    added = ADDED_WORDS
    if dotted.startswith(("cc ", "attribution ")):
        added = GENERIC_WORDS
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
