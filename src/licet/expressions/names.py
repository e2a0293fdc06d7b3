"""Identifies license names as people write them: "Apache License, Version 2.0", "GPLv3+", "New BSD".

A name is reduced to its key words, which must then equal those of a known name. Nothing is matched by
similarity or by a part, so "MIT-like" and "not MIT" name no license.
"""

import re
from functools import cache

from licet.expressions.catalog import exception_ids, license_id, license_ids, or_later
from licet.expressions.families import FAMILIES, narrows, vague
from licet.expressions.links import license_at
from licet.expressions.name_tables import ALIASES, CLASSIFIERS, COMPANIES, EXACT_SPELLINGS, FILLER_WORDS, SHORT_FORMS
from licet.expressions.phrases import LONGEST_NAME, later_as_plus

_MOST_WORDS_IN_A_TITLE = 12

# "GPL (v2)+ License". Any other sign may carry a meaning: license-checker marks its guesses as "BSD*".
_PLAIN_NAME = r"""[A-Za-z0-9 .,_/'"()-]*(?:\+[A-Za-z .]*)?"""
# A number, the letters before a version, or other letters: "gplv2.1" has "gpl", "v" and "2.1".
_WORD = r"\d+(?:\.\d+)*|[a-z]+?(?=v\d)|[^\W\d_]+"
# The end of "2.0" and "1.0.0".
_FINAL_ZEROS = r"(?:\.0)+$"
# "Eclipse Public License (EPL), Version 1.0"
_NAME_WITH_ABBREVIATION = r"(?P<name>[^()]+)\((?P<abbreviation>[A-Za-z -]+)\)(?P<version>[^()]*\d[^()]*)"
# "Mozilla Public License 2.0 (MPL 2.0)", or "MIT <https://opensource.org/licenses/MIT>"
_NAME_WITH_REMARK = r"(?P<name>[^(<]+)[(<](?P<remark>[^()<>]+)[)>][ .]*"
# "see the LICENSE.txt file for details"
_SEE_FILE = r"(?i)see (?:the )?(?:file )?(?:licen[sc]e|copying)(?:\.\w+)?(?: file)?(?: for (?:more )?details)?"


def named_license(text: str) -> str | None:
    """Returns the exact or vague term that a whole text names, or None. "New BSD" gives `BSD-3-Clause`."""
    if len(text) > LONGEST_NAME:
        return None
    term = EXACT_SPELLINGS.get(text.lower()) or license_at(text)
    if term:
        return term
    text = later_as_plus(text)
    return _look_up(text) or _look_up_with_abbreviation(text) or _look_up_with_remark(text)


def leading_license(text: str) -> str | None:
    """Returns the term that a text's first words name, as the title of a pasted license does, or None.

    The rest of the text may change what the title says.
    """
    words = text[:LONGEST_NAME].split()[:_MOST_WORDS_IN_A_TITLE]
    while words:
        term = _look_up(" ".join(words))
        if term:
            return term
        words.pop()
    return None


def classified_license(name: str) -> str | None:
    """Returns the term for the last part of a Python `License ::` classifier, such as "MIT License", or None."""
    return CLASSIFIERS.get(name) or named_license(name)


def named_exception(text: str) -> str | None:
    """Returns the SPDX exception that a text names, or None. "the LLVM exceptions" gives `LLVM-exception`."""
    words = _key_words(text).replace("exceptions", "exception")
    if words in ("classpath exception", "classpath", "cpe"):
        return "Classpath-exception-2.0"
    exceptions = _exceptions_by_words()
    return exceptions.get(words) or exceptions.get(words.removesuffix(" exception"))


def _look_up_with_abbreviation(text: str) -> str | None:
    """The name and its abbreviation must agree on the license."""
    parts = re.fullmatch(_NAME_WITH_ABBREVIATION, text)
    if parts is None:
        return None
    by_name = _look_up(f"{parts['name']} {parts['version']}")
    by_abbreviation = _look_up(f"{parts['abbreviation']} {parts['version']}")
    if by_name != by_abbreviation:
        return None
    return by_name


def _look_up_with_remark(text: str) -> str | None:
    """The remark must point at the license file, or agree with the name. The more exact of the two counts."""
    parts = re.fullmatch(_NAME_WITH_REMARK, text)
    if parts is None:
        return None
    by_name = _look_up(parts["name"])
    if by_name is None or re.fullmatch(_SEE_FILE, parts["remark"]):
        return by_name

    by_remark = license_at(parts["remark"]) or _look_up(parts["remark"])
    if by_remark is None:
        return None
    if by_name == by_remark or narrows(by_name, by_remark):
        return by_name
    if narrows(by_remark, by_name):
        return by_remark
    return None


def _look_up(text: str) -> str | None:
    text = text.strip()
    spdx_id = license_id(text)
    if spdx_id:
        return spdx_id
    if not re.fullmatch(_PLAIN_NAME, text):
        return None

    words = _key_words(text)
    shortened = _with_short_forms(words)
    offers_later = "+" in text
    # "LGPLv2" is written for 2.0 and for 2.1.
    if shortened == "lgpl 2" and "2.0" not in text and not offers_later:
        return vague("LGPL-2")
    # "BSD License 2.0" and "BSD v2" are names of the 3-clause form, and are also written for the 2-clause form.
    if shortened == "bsd 2" and ("2.0" in text or "v" in text.lower()):
        return vague("BSD")

    term = _term_for(words) or _term_for(shortened)
    if term and offers_later:
        return or_later(term)
    return term


def _key_words(text: str) -> str:
    """`The GNU GPLv2.0 License` becomes `gpl 2`."""
    words = []
    for word in re.findall(_WORD, text.lower()):
        if word.endswith(".0"):
            words.append(re.sub(_FINAL_ZEROS, "", word))
        elif word not in FILLER_WORDS:
            words.append(word)
    return " ".join(words)


def _with_short_forms(words: str) -> str:
    """`lesser general public 3` becomes `lgpl 3`."""
    padded = f" {words} "
    for phrase, short_form in SHORT_FORMS.items():
        padded = padded.replace(f" {phrase} ", f" {short_form} ")
    return padded.strip()


def _term_for(words: str) -> str | None:
    return _aliases_by_words().get(words) or _ids_by_words(initial=words[:1]).get(words)


@cache
def _aliases_by_words() -> dict[str, str]:
    terms = {}
    for family in FAMILIES:
        # Whether "lgpl 2" is vague depends on how it was written, so `_look_up` decides.
        if family != "LGPL-2":
            terms[_key_words(family)] = vague(family)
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
            ids[_key_words(spdx_id)] = spdx_id
    return ids


@cache
def _exceptions_by_words() -> dict[str, str]:
    return {_key_words(spdx_id): spdx_id for spdx_id in exception_ids()}
