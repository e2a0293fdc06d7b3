"""Reads several licenses that are joined by other means than SPDX's operators.

Each reading counts only if it identifies every license, so none makes a choice out of words that licet does not know.
"""

import re
from collections.abc import Callable

from licet.expressions.catalog import exception_id, license_id
from licet.expressions.operands import comma_items
from licet.expressions.parsed import ParsedLicense
from licet.expressions.tree import Group, Operator, combine

Reader = Callable[[str], ParsedLicense | None]  # gives None unless all of a text is identified

_MULTIPLE = r"(?P<count>dual|tri|triple)(?:ly)?(?:[ -]?licen[sc](?:ed?|ing))?"
# "Dual license consisting of the CDDL v1.1 and GPL v2", "Dual (MIT/GPLv2)"
_DUAL_BEFORE = (
    rf"(?i){_MULTIPLE}[:, -]+(?:under |consisting of |as )?(?:the terms of )?"
    r"(?P<parenthesis>\()?(?P<names>.+?)(?(parenthesis)\))\.?"
)
# "MPL 1.1/GPL 2.0/LGPL 2.1 tri-license", "MIT and Apache 2.0 (dual)"
_DUAL_AFTER = rf"(?i)(?P<names>.+?)[, -]+(?P<parenthesis>\()?{_MULTIPLE}(?(parenthesis)\))\.?"

_PART = (
    r"(?:the )?(?:source code|code|sources?|software|librar(?:y|ies)|programs?|tools?|utilities|scripts"
    r"|docs?|documentation|manuals?|data(?:sets?)?|content|text|fonts?|icons?|images|artwork|assets|media|models?"
    r"|examples?|tests?|rest|everything else)"
)
_PARTS = rf"{_PART}(?:(?:, | and | & |/){_PART})*"
# What says which part a license is for: "MIT (code)", "MIT for the code", "code: MIT", "code is under MIT".
_SCOPE = (
    rf"(?i) \((?:for )?{_PARTS}\)| for {_PARTS}(?=$|[,;.]| and )"
    rf"|(?:^|(?<=[,;] )|(?<= and )){_PARTS}(?::| (?:is |are )?(?:licen[sc]ed )?under) "
)
# "MIT + Zlib", "MIT+Zlib" and "MIT and/or Zlib". The sign of "GPLv2+MIT" may be "or later".
_LIST_SIGN = r"(?i) \+ |(?<=[a-z]{2})\+(?=[a-z]{2})| and ?/ ?or "
# The operator of "LGPLv3+_or_GPLv2+" and "Unlicense-AND-CC0-1.0".
_JOINED_OPERATOR = r"(?i)[-_](or|and)[-_](?!later)"


def read_choice(text: str, read: Reader) -> ParsedLicense | None:
    """Returns the choice that "dual" or a series such as "A, B, or C" offers, or None."""
    lowered = text.lower()
    if ("dual" in lowered or "tri" in lowered) and " AND " not in text:
        dual = re.fullmatch(_DUAL_BEFORE, text) or re.fullmatch(_DUAL_AFTER, text)
        if dual:
            return _dual(dual, read)

    series, _, last = text.rpartition(", or ")
    items = comma_items(series)
    if len(items) < 2 or ";" in text:
        return None
    parsed = [read(item) for item in (*items, last)]
    licenses = [item.tree for item in parsed if item and isinstance(item.tree, str)]
    if len(licenses) < len(parsed):
        return None
    return ParsedLicense(combine("or", licenses))


def read_list(text: str, read: Reader) -> ParsedLicense | None:
    """Returns the licenses of "MIT (code), CC-BY-4.0 (docs)", "MIT + Zlib" or "MIT_or_Zlib", or None."""
    plain = " ".join(_with_spaced_operators(word) for word in re.sub(_LIST_SIGN, ", ", text).split())
    unscoped = re.sub(_SCOPE, "", plain)
    if unscoped == text:
        return None
    if unscoped == plain:
        parsed = read(plain)
        # In R's "GPL-3 + file LICENSE", the file adds restrictions.
        if parsed is None or not isinstance(parsed.tree, Group):
            return None
        return parsed
    # One license for one part leaves the rest open, and licenses for different parts are no choice.
    if re.search(r"(?i)\bor\b(?![ -]later)|\|", unscoped):
        return None
    return _rejoined("and", read(unscoped))


def _dual(phrase: re.Match[str], read: Reader) -> ParsedLicense | None:
    """The word "dual" is about two licenses. Beside more, there is no telling which two."""
    choice = _rejoined("or", read(re.sub(_LIST_SIGN, ", ", phrase["names"])) or read(phrase["names"]))
    count = 3
    if phrase["count"].lower() == "dual":
        count = 2
    if choice and isinstance(choice.tree, Group) and len(choice.tree.parts) == count:
        return choice
    return None


def _rejoined(operator: Operator, parsed: ParsedLicense | None) -> ParsedLicense | None:
    """Returns a flat list of several licenses with another operator, and None for anything else."""
    if parsed is None or not isinstance(parsed.tree, Group) or parsed.mentions_parts:
        return None
    if any(isinstance(part, Group) for part in parsed.tree.parts):
        return None
    return ParsedLicense(combine(operator, parsed.tree.parts))


def _with_spaced_operators(word: str) -> str:
    bare = word.strip("(),;")
    if license_id(bare) or exception_id(bare):
        return word
    # "LicenseRef-a-or-b" is one name.
    if "ref-" in word.lower():
        return word
    return re.sub(_JOINED_OPERATOR, r" \1 ", word)
