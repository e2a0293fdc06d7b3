"""Which of the licenses that a sentence names it puts the work under, and whether it offers a choice of them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from licet.detection.names import Name
from licet.detection.words import LINK, split_words
from licet.expressions import Node, all_of, any_of

_LOOK_BACK = 140  # characters before a name in which its grant is looked for
_CLAUSE = 80  # characters
_NEIGHBOR = 30  # characters between the names in "MIT and GPL licensed"
_MOST_ADJECTIVES = 3  # in "released under the short and friendly MIT license"


def any_phrase(*phrases: str) -> re.Pattern[str]:
    """Compiles a pattern for any of some whole phrases, in any case."""
    return re.compile(rf"\b(?:{'|'.join(phrases)})\b", re.IGNORECASE)


_GRANT = any_phrase(
    "under|subject to|via|according to|pursuant to|in accordance with|as explained at|uses|use an?",
    "is using|(?<=^use )consistent with",
    "(?:govern?ed|covered|licen[sc]ed|protected|bound) (?:by|with|as|using)",
    "(?:released|distributed|published|provided|available|offered) (?:as|with|using)",
    # Not "see COPYING for the full terms of".
    "(?<!full )(?<!complete )(?<!for the )(?:terms|conditions|provisions) of",
    r"licen[sc]e (?:(?:of|for) (?:\S+ ){0,4})?is|licen[sc]e, which is|licen[sc]ed|(?:dual|tri|triple)[ -]licen[sc]e",
    "cho+se (?:between|from|either)|select either",
    "terms (?:contained|stated|expressed|given|specified|found|appear) in|as authori[sz]ed by|released in",
    "(?:you agree|you are agreeing|adheres?) to|(?:carries|inherits)(?= the)",
    # French, German, Spanish and Italian.
    "sous(?= (?:la )?licence)|termes de|unter(?: den Bedingungen)?(?= der)|bajo(?= la)|términos de|termini della",
)
# What may stand between a grant and the name of its license.
_LEAD_IN = frozenset(
    split_words(
        """the a an either both one of term terms and conditions provisions version only or any later same following
        license licenses two dual permissive standard open source free software osi approved your choice at option
        liberal gnu as is i very creative commons b c its tri triple
        set forth out in described defined current called known named stated included file also separate s
        more less restrictive
        la der licencia licenza"""
    )
)
# "a business-friendly", "the GPL-compatible"
_PRAISE = re.compile(r"(?i)\w+[ -]friendly|GPL-compatible")
# After these, a few words of any kind may stand before the name.
_FIRM_GRANT = re.compile(r"(?i)\b(?:licen[sc]ed|released|distributed|available|published|it) under $")
# They make it another license, or start another thought.
_NO_ADJECTIVE = frozenset(
    split_words(
        """modified amended adapted altered custom extended restricted variant variation derivative similar like based
        derived inspired compatible style than to with for from on in by see but not non no proprietary
        commercial"""
    )
)
# "governed by the Business Source License"
_GRANT_BY_NAME = re.compile(
    r"\b(?:under|subject to|govern?ed by) (?:the terms of )?(?:the |an? )?(?:[A-Z]\w+ ){1,5}[Ll]icen[sc]e\b"
)
_OPENS_AS_A_FIELD = re.compile(r"(?i)\W*licen[sc]es? ?[:=]")
_FIELD_SUFFIX = "(?:id|identifier|name|type|terms|url|link|expression|info|information|text)"
_THE_WORK_IS = (
    r"(?:(?:code|file|library|program|project|software|package|module|script|driver)\ is"
    r"|(?:files|programs|scripts|tools)(?:\ \([^()]*\))?\ are)"
)
# `License: X`, `"licenses": [{"type": "X"`, `MODULE_LICENSE("X")`, `@license X`, `License :: OSI Approved :: X`
_FIELD = re.compile(
    rf"""(?: (?:^|[ ,|{{('.:$_-]) licen[sc](?:es?|ing) (?:[ _-]?{_FIELD_SUFFIX})?
             (?:\ \(\w+\))? [' ]* (?:=>|[:=({{]|\ -\ )
           | @licen[sc]es? | @copyright | (?:^|_)licen[sc]e\  | ^copyright: | ^free\ software[:(\ ]
           | (?:^licen[sc]e\ |\blicen[sc]e\ -\ ).{{0,60}}\(\w+: | ^licen[sc]e:.{{0,70}}\(
           | \bis\ free\ software[;,:](?:\ see)? | \b{_THE_WORK_IS}\ )
        (?: [' ({{:{LINK}] | (?:name|type|url)'?\ ?(?::|=>?|(?<=\ )') | OSI.Approved | %w
          | (?:the|gnu|dual|also|free\ software|open\ source)\b )* $""",
    re.IGNORECASE | re.VERBOSE,
)
# "has an MIT license", "a dual MIT/GPL license"
_HAS = re.compile(r"(?i)\b(?:(?:has|have|carries|bears) (?:an?|the)|dual) $")
_CALLED_A_LICENSE = re.compile(r"(?i)(?:/[\w.+]+| open[ -]source)?\)? ?licen[sc]e")
# "Apache 2.0", "3-clause BSD"
_VERSIONED = re.compile(r"[A-Z].*\d|\d.*[A-Z]")
_AFTER_THE_WORD = re.compile(r"(?i)\blicen[sc]e\W{1,3}$")
_BEFORE_AN_ABBREVIATION = re.compile(r"(?i) licen[sc]ed? ?\((?:the |gnu )*")
_LIST_JOINT = re.compile(r"(?i)(?: licen[sc]e)?(?:/|,? (?:or|and) (?:the )?)")
# "(c) 2020 Zq | MIT License", "zq.js v1.2 (MIT license)"
_BANNER = re.compile(r"(?i)(?:copyright\b|\(c\)|©|\bv\d+\.\d).*(?:[|,;(]| -) ?(?:the )?$")
# "zq 3.9.0 | MIT", where the name is the last word.
_VERSION_BANNER = re.compile(r"\d\.\d+\.\d+.* \| $")
# "MIT © Zq", where the name is the first.
_HOLDER_AFTER = re.compile(r"(?i)(?: licen[sc]e)?(?:\([^()]*\))?,? (?:©|\(c\))")
_DEDICATED = re.compile(r"(?i)\b(?:in|into|to|is|are) (?:the )?$")
# The end of a list of holders: "and others who have contributed code to the public domain"
_AMONG_HOLDERS = re.compile(r"(?i)\bothers (?:that|who) have\b")
# "MIT licensed", "the MIT license applies", "the GPL as published by"
_GRANT_AFTER = re.compile(
    rf"(?i)(?:\({LINK}\))?[ )-]*(?:dual[ -])?licen[sc]ed\b|.{{0,15}} as published by"
    r"|(?: licen[sc]e)?(?: \(the License\))?(?: set forth below)?,? (?:which )?(?:applies|covers|is applicable to)\b"
)
_DENIAL = any_phrase(
    r"not(?! use\b| otherwise)|\w+n't|never|no longer|previously|formerly|used to|if|whether|unlike|unless you",
    "invariant sections being|no(?= $)",
    r"(?:in)?compatible with|instead of|rather than|will be|would|e\.g|for example|such as|to the extent (?:that|any)",
)
# "MIT-style"
_LOOKALIKE = re.compile(r"(?i)[ -]?(?:style|like|ish|compatible|incompatible|based|derived|type)\b")
# "... combine it with other software that is released under": no code in particular is meant.
_WORKS = "(?:software|code|programs?|librar(?:y|ies)|works?|projects?|components|applications?|products?|modules)"
_ANY_WORK_BEFORE = re.compile(
    rf"(?i)\b(?:other|any|with|in|into|and|changes to) (?:\w+ )?{_WORKS} (?:(?:that|which) (?:is|are) )?"
    r"(?:released|licen[sc]ed|distributed|covered|available) (?:under|by) (?:the |terms |of )*$"
)
_ANY_WORK_AFTER = re.compile(rf"(?i)[ -]licen[sc]ed {_WORKS}\b")
_WHAT_IS_POSSIBLE = re.compile(
    r"(?i)compatib|\b(?:combin|mix|debug|lets?\b|allows?\b|possible|(?:can|may) be (?:used|link))"
)
_CARRIES_CODE = any_phrase("includes?|contains?|bundles?|ships|embeds|incorporates|derived|based on|taken|copied")

_CHOICE = any_phrase(
    r"(?:dual|tri|triple|double|multi)(?:ly)?[ -]*(?:\S+ )?licen[sc]\w+",
    # Not "pieces that we either wrote or copied".
    r"(?<!\bwe )(?<!\bthey )(?<!\bthat )(?<!\bwhich )either(?! (?:version|express|v\d|in source|did|do|does|was|were"
    r"|ha(?:s|ve|d)|by|from|because|directly|on|with|(?!licen)[a-z]+ed\b))",
    r"(?:your|their|the user'?s) (?:own )?(?:option|choice|discretion|election)(?![), ]*(?:any|a) later)",
    "choice of|choose whichever|optionally licen[sc]ed|one or the other|licen[sc]e option",
    r"one of (?:the )?two licen[sc]es|cho+se between|dual(?= \w+/)",
    r"(?:choose|select|pick)\b.{0,40}licen[sc]\w+",
    r"(?<!\bin )(?:one|any) of the (?:\w+ ){0,2}licen[sc]es",
)
# "It was hard to choose a license" tells of the authors' choice.
_AUTHORS_CHOICE = re.compile(r"(?i)\b(?:was|were|had|we|I) (?:\w+ ){0,2}to $")
# Of those, the words that are said of the work at hand and not of licensing in general.
_OFFER = any_phrase(r"(?:dual|tri|triple)[ -]licen[sc]ed?", "you (?:can|may) (?:choose|select|pick)")
# "... under the GPL, or under commercial terms"
_OR_A_PAID_LICENSE = re.compile(r"(?is)\b(?:or|and)\b.{0,30}\b(?:commercial|proprietary|enterprise)\s+(?!use|purp)")
_BOTH = any_phrase(r"(?<!dual.licensed under )both(?!.*\b(?:either|choose|option|choice))", "in addition")
# Words by which a sentence speaks of only some of the work.
A_PART = any_phrase(
    "portions?|parts|some|certain|includes?|contains?|bundle[sd]?|third[ -]party|vendored|derived",
    "except(?! in compliance)|based on|borrowed|taken|adapted|copied|(?<!root )(?<!level )director(?:y|ies)|folder",
    r"documentation(?! licen)|fonts?(?! licen)|icons?|images?|examples|samples?|following (?:\w+ )?files",
)


def granted_names(text: str, names: Sequence[Name]) -> list[Name]:
    """Returns the names that a sentence puts the work under: the first that it grants, and those listed with it."""
    lookalikes = [name for name in names if _LOOKALIKE.match(text, name.end)]
    names = [name for name in names if name not in lookalikes]
    # "An MIT-style license that can be found at", and the address of the MIT license itself.
    for lookalike in lookalikes:
        links = [name for name in names if name.start == name.end and name.terms == lookalike.terms]
        if links and _follows_a_grant(text, lookalike) and not _is_denied(text[: lookalike.start]):
            return [name for name in names if name.start > lookalike.start]
    for index, name in enumerate(names):
        if is_aside(text, name):
            continue
        is_abbreviation = index > 0 and _abbreviates(text, names[index - 1], name)
        if (_follows_a_grant(text, name) and not is_abbreviation) or _is_dedication(text, name):
            listed = [other for other in names[index + 1 :] if not _is_denied(text[name.end : other.start])]
            return [*_listed_before(text, names[: index + 1]), name, *listed]
        if name.start == 0 and _HOLDER_AFTER.match(text, name.end):
            return [name]
        if _GRANT_AFTER.match(text, name.end) or "published by" in text[name.start : name.end]:
            return [other for other in names[: index + 1] if name.start - other.end < _NEIGHBOR]
    # "Choose between two licenses: 1) GPL 2 2) MIT"
    options = [name for name in names if not is_aside(text, name)]
    if len(distinct_names(options)) > 1 and not lookalikes and _OFFER.search(text) and offers_choice(text):
        return options
    # The license that is granted may be known by its address alone.
    unknown = _GRANT_BY_NAME.search(text) or _OPENS_AS_A_FIELD.match(text)
    if unknown and len(names) == 1 and not _is_denied(text[: unknown.start()]):
        return [name for name in names if unknown.end() <= name.start == name.end]
    return []


def _abbreviates(text: str, full: Name, short: Name) -> bool:
    """In "the General Public License (GPL)", the word "License" opens no field."""
    return full.terms == short.terms and bool(_BEFORE_AN_ABBREVIATION.fullmatch(text, full.end, short.start))


def _listed_before(text: str, names: Sequence[Name]) -> list[Name]:
    """Returns the names that form one list with the last of them."""
    listed: list[Name] = []
    for name, following in reversed(list(pairwise(names))):
        if not _LIST_JOINT.fullmatch(text, name.end, following.start) or is_aside(text, name):
            break
        listed.insert(0, name)
    return listed


def without_unknown_name(text: str) -> str:
    """Returns a sentence with just "the license" in the place of a name that is granted and not known."""
    return _GRANT_BY_NAME.sub("under the license", text)


def is_unmistakable(text: str, name: Name) -> bool:
    """Whether a name is that of a license for sure. "MIT" is also a university, and "gpl" a variable."""
    written = text[name.start : name.end]
    is_called_a_license = _CALLED_A_LICENSE.match(text, name.end) or "licen" in written.lower()
    if is_called_a_license or "GPL" in written or name.start == name.end:
        return True
    return bool(_VERSIONED.search(written) or _AFTER_THE_WORD.search(text[: name.start]))


def is_aside(text: str, name: Name) -> bool:
    """Whether a sentence names a license to say that the work is not under it, or to speak of other works."""
    before = text[max(0, name.start - _LOOK_BACK) : name.start]
    if _LOOKALIKE.match(text, name.end) or _is_denied(before):
        return True
    is_of_any_work = _ANY_WORK_BEFORE.search(before) or _ANY_WORK_AFTER.match(text, name.end)
    return bool(is_of_any_work and _WHAT_IS_POSSIBLE.search(text) and not _CARRIES_CODE.search(text))


def _is_denied(before: str) -> bool:
    """Whether the clause that leads up to a name says that the work is not, or no longer, under it."""
    clause = re.split(r"[;,:]| but ", before)[-1]
    return bool(_DENIAL.search(clause[-_CLAUSE:]))


def _follows_a_grant(text: str, name: Name) -> bool:
    before = text[max(0, name.start - _LOOK_BACK) : name.start]
    written = text[name.start : name.end]
    is_called_a_license = bool(_CALLED_A_LICENSE.match(text, name.end)) or "licen" in written.lower()
    is_plain = is_called_a_license or "GPL" in written
    for grant in _GRANT.finditer(before):
        lead_in = split_words(_PRAISE.sub("", before[grant.end() :]))
        others = [word for word in lead_in if word not in _LEAD_IN and not word.lstrip("v").isdigit()]
        if not others:
            return True
        are_adjectives = len(others) <= _MOST_ADJECTIVES and _NO_ADJECTIVE.isdisjoint(others)
        if are_adjectives and is_plain and _FIRM_GRANT.search(before, 0, grant.end() + 1):
            return True
    if _FIELD.search(before):
        # "Copyright: MIT" names a holder.
        return is_plain or not before.lower().lstrip("@").startswith("copyright")
    if _VERSION_BANNER.search(before) and not text[name.end :].strip(" */"):
        return True
    if _BANNER.search(before):
        return is_plain or bool(_VERSIONED.search(written))
    return is_plain and bool(_HAS.search(before))


def _is_dedication(text: str, name: Name) -> bool:
    is_public_domain = text[name.start : name.end].lower() in ("public domain", "public-domain")
    if is_public_domain and _DEDICATED.search(text, max(0, name.start - len(" into the ")), name.start):
        return not _AMONG_HOLDERS.search(text, max(0, name.start - _CLAUSE), name.start)
    if text.startswith("waived", name.start):
        return True
    return name.terms == ("CC0-1.0",) and bool(re.search("(?i)dedicat|waive", text))


def distinct_names(names: Sequence[Name]) -> list[Name]:
    """Returns each license once, as it is first named: an address or an abbreviation often repeats it."""
    firsts: dict[str, Name] = {}
    for name in sorted(names, key=lambda name: name.start == name.end):
        firsts.setdefault(re.sub(r"-only|-or-later| WITH .*", "", name.terms[0]), name)
    return sorted(firsts.values())


def expression_of_names(text: str, names: Sequence[Name], is_offered: bool = False) -> Node:
    """Joins a sentence's names by OR if it offers a choice of them or `is_offered` says so, and otherwise by AND."""
    names = distinct_names(names)
    options = [any_of(name.terms) for name in names]
    joints = [text[left.end : right.start] for left, right in pairwise(names)]
    if any(A_PART.search(joint) or re.search(r"(?i)\b(?:with|plus|while|but)\b", joint) for joint in joints):
        return all_of(options)

    # An "or" in brackets, or before an address, joins no licenses.
    joints = [re.sub(rf"\([^()]*\)|<[^<>]*>|and/or|\bor (?:at )?{LINK}", "", joint) for joint in joints]
    says_or = bool(joints and re.search(r"(?i)\bor\b|^ ?\| ?$", joints[-1]))
    says_and = any(re.search(r"(?i)\band\b(?! conditions)", joint) for joint in joints)
    # "A and either B or C" is read as all three, which holds whichever was meant.
    if says_or and says_and:
        return all_of(options)
    if says_or or is_offered or offers_choice(text):
        return any_of(options)
    return all_of(options)


def offers_choice(text: str) -> bool:
    """Whether a sentence lets the reader choose among licenses, which it need not name."""
    choice = _CHOICE.search(text)
    if choice is None or _is_denied(text[: choice.start()]) or _BOTH.search(text):
        return False
    if _AUTHORS_CHOICE.search(text, 0, choice.start()) and not re.search(r"(?i)\b(?:you|users?)\b", text):
        return False
    return bool(re.search(r"(?i)licen[sc]|\bunder\b", text))


def offers_paid_license(text: str) -> bool:
    """Whether an option that a sentence offers is a commercial license, and so none of the file's other licenses."""
    return bool(_OR_A_PAID_LICENSE.search(text))
