"""Grading a sentence that no license accounts for: harmless, a restriction, or unclear."""

from __future__ import annotations

import re
from enum import Enum, IntEnum, auto
from functools import lru_cache

from licet.detection import harmless
from licet.detection.notices import after_names, without_names
from licet.detection.restrictions import (
    demands_source,
    may_restrict_anywhere,
    protects_credit,
    restricts,
    restricts_anywhere,
)
from licet.detection.unknown_licenses import UnknownLicense, unknown_license_in
from licet.detection.vocabulary import ACT, ACTED, TERM_WORDS, THE_WORK, Phrases
from licet.detection.words import split_words
from licet.model.tuples import NamedTuple

_WORDS_PER_ODDITY = 10  # a notice may have one word that no list foresees in this many


class Grade(IntEnum):
    """What a sentence means for those who use the work, from least to most."""

    HARMLESS = 0
    # It permits, or asks only for credit. That is harmless beside a license; alone, it is a license of its own.
    PERMISSIVE = 1
    UNCLEAR = 2
    RESTRICTION = 3


class Place(Enum):
    """Where a sentence stands in a file that is no license file."""

    IN_LEGAL_TEXT = auto()  # among sentences that have the wording of a license, but match none
    NEAR_LICENSE = auto()  # in the file's header, or close to a license
    ELSEWHERE = auto()


class Setting(NamedTuple):
    """What is known of a sentence from the text around it."""

    is_statement: bool = False  # it grants, introduces or points at a license
    is_inserted: bool = False  # it stands among the terms of a license's text
    is_descriptive: bool = False  # its paragraph tells where the work came from, or its file lists several licenses
    has_terms_at_hand: bool = False  # a license's text follows it, or it points at a file


# "You must ...", "provided that ...", "users agree to ..."
_DUTY = Phrases(
    r"""
    must | shall | you may not | (?:provided|providing),? (?:however,? )?that | (?:as|so) long as
    on (?:the )?condition | agrees?
    (?:is|are) (?:required|expected|obliged|obligated) to | (?:you|users?|licensees?) (?:should|needs? to|ha(?:ve|s) to)
    mandatory | contingent | conditional (?:up)?on | owes? | indemnif\w+ | (?<!ed )by (?:using|downloading|installing)
    (?:additional|further|extra|supplementa\w+) (?:terms?|conditions?|restrictions?|clauses?)
    """
)
# What a duty may ask for and stay harmless: to keep a notice, to give credit, to follow the license.
_USUAL_DUTY = Phrases(
    r"""
    (?:retain|reproduce|include|keep|preserve|contain|carry|accompany|leave)s? \
        (?:\S+ ){0,6}?(?:notices?|copyrights?|disclaimers?)
    (?:retain|reproduce|include|keep|preserve)s? (?:\S+ ){0,4}?(?:licen[sc]e|header|attribution)
    (?:notices?|disclaimers?|copyrights?|licen[sc]e|attribution|message|header|paragraphs?),? \
        (?:\S+ ){0,10}?(?:retained|included|preserved|kept|intact|appears?|reproduced|remains?|duplicated|maintained)
    (?:give|provide)s? (?:\w+ ){0,2}(?:credit|attribution) | credit is given | must acknowledge
    (?:plainly|clearly) marked | (?:add|carry) (?:\S+ ){0,3}?notices? | credits must appear
    (?:documentation|distributions?) must (?:include|display) (?:\S+ ){0,3}?(?:acknowledge?ments?|message|text of)
    following (?:\w+ )?(?:conditions|restrictions)(?: are met)?(?=\W*$)
    attribution must (?:include|name)
    (?:comply with|abide by|follow|obey|choose|read|consult|check|review) \
        (?:\S+ ){0,5}?(?:licen[sc]es?|terms|conditions|notices?)
    """
)
# "Contributors must sign the CLA" binds no user.
_ON_CONTRIBUTING = Phrases(
    r"""
    ^\W*(?:\w+ ){0,2}contribut(?:ors|ions?|ing) | ^\W*as a contributor | by (?:contributing|submitting)
    you (?:contribute|submit) | cla
    """
)
# "You may copy it", "Permission is granted to ..."
_PERMISSION = Phrases(
    rf"""
    (?:you|anyone|everyone|users?|licensees?) (?:may|can|(?:is|are) \
        (?:\w+ )?(?:free|permitted|allowed) to) (?:\w+ly )?{ACT}
    (?<!that )(?<!which )(?:may|can) be (?:freely )?{ACTED}
    freely (?:{ACT}|{ACTED}|(?:re)?distributable) | free to {ACT}
    (?:permission|licen[sc]e|rights?) (?:\S+ ){{0,25}}?(?:is|are) (?:hereby |freely )?granted | hereby grants?
    (?:grants?|gives?) (?:to )?(?:you|licensee|\w+ permission|permission) | (?:is|are) (?:hereby )?permitted
    permission to {ACT} | do (?:whatever|anything|what)
    """
)
# "... in open source projects", "... if you tell us"
_QUALIFIER = Phrases(
    r"""
    (?:for|in|by|within|on) (?!(?:any|all|every|whole|part|source|binary|full|accordance|compliance|the hope|\
        projects|details|more)\b)\w+
    if | when | unless | except | but | only | until
    """
)
_EXCLUSION = Phrases(r"no | not | only | except | unless")
_UNQUALIFIED = Phrases(
    r"any purpose | whatever | (?:for|in) commercial | as an? (?:special )?exception | to link | to debug changes"
)
# "...; see the files for details"
_POINTER_AT_END = re.compile(r"(?i)[;,] see (?:(?!\b(?:only|not?|but|except|unless|if)\b)[^;,])*$")
# "It allows reuse in proprietary software", "Permissions: commercial use"
_OPEN_TO_BUSINESS = re.compile(
    r"(?i)(?:\b(?:allows?|allowing|permits?|including|free to use)|^\W*permissions:)"
    r"(?: (?:(?:re)?use|in|within|it|this|project|software|library|code|making|-)){0,4} (?:proprietary|commercial)\b"
)
_RESERVATION = Phrases(
    r"""
    no | not | non | \w+n['\u2019]t | never | only | unless | except | but | if | after | upon | until | once | when
    for | by | subject
    """
)
# Those whom terms single out, and what terms are about. A note on authors and files speaks of neither.
_SIGNS_OF_TERMS = Phrases(
    r"""
    (?:each|every|any|all) (?:user|deployment|installation|use|customer)s? | licensees? | customers?
    whoever | nobody(?= \w)
    users (?!of|guide|manual|group|(?:may|can) choose)
    companies(?! they work) | businesses | firms | corporations | employees | students | competit\w+
    hobby\w* | teams of | governments | (?:derivative|derived) works (?!of)
    (?:any|products|works?) (?:\w+ )?(?:that|based)
    commercial\w* | production | (?<!self-)hosted(?! at) | as a service | military | weapons
    surveillance | machine learning
    fees? | royalt\w+ | pay\w* | paid | purchas\w+ | subscription | revenue | entitles? | revo[ck]\w+ | terminat\w+
    (?<!have )(?<!has )expir\w+(?! copyright) | patents? (?:licen[sc]e|pending) | confidential | proprietary
    prohibit\w*
    forbid\w* | restricted | (?:written|prior) (?:permission|consent|approval) | export\w* (?:control|law|regul)\w*
    (?:not|no|only|never|except) (?:\w+ ){0,3}(?:use|permitted|allowed|rights?|permission|granted)
    """
)
# "It is not fault tolerant, and should not be used where lives are at stake" may be a warning and no condition.
_ON_DANGER = Phrases(
    r"not fault[ -]tolerant | endanger\w+ (?:human )?li(?:fe|ves) | safety[ -]critical | clinical | medical device"
)
_ADVICE = re.compile(
    r"(?i)\b(?:should not be used (?:in|where|for)|(?:developed|designed|intended) for research \w+ only)\b"
    r"(?!.*\b(?:commerc|military|weapon))"
)
# "I agree to license my claims", "We are required to state that": the authors bind themselves.
_ON_THE_AUTHORS = re.compile(
    r"(?i)\W*(?:as (?:\S+ ){1,4})?(?:I|we) (?:also )?(?:agree|(?:are|am) required) to (?:state|licen[sc]e|provide)\b"
    r"(?!.*\b(?:you|users?)\b)"
)
# "It parses dates, and can be used with the built-in module" says what a program does.
_ABILITY = re.compile(r"(?i)\band can be used (?:with|to|as)\b")
# "This license does not apply to Zq", unless it is a note on scope: "... to the files in vendor/".
_LIMITS_THE_LICENSE = Phrases(
    r"""
    (?:this|the|above) (?:licen[sc]e|grant|permissions?|rights) (?:\w+ ){0,4}?(?:not|no|only|void|ends|excludes|limited)
    (?:designed|intended|meant|licen[sc]ed) (?:\w+ )?for use(?! as| under)
    """
)
# "Free for clubs", "It is licensed to Zq Labs"
_FOR_WHOM = Phrases(r"(?:free|licen[sc]ed?|available|use[ds]?) (?:is )?(?:for|to|by|in) | (?:reserved|intended) for")
_ON_FILES = Phrases(
    r"""
    files? | director(?:y|ies) | folders? | third[ -]party | \w+/\w* | code | components? | librar(?:y|ies) | parts?
    portions? | dependenc(?:y|ies) | documentation | compatible | trademarks? | logos? | tests? | contents? | below
    """
)
# In source code and READMEs, what shows that a sentence is about licensing and not about the program.
_LEGAL_SUBJECT = Phrases(
    r"""
    licen[sc]e[de]s? | licensor | (?:this|the|these) (?:licen[sc]e|agreement|rights) | royalt\w+ | sub-?licen[sc]\w+
    (?:this|the) software | permission (?:is|to (?:use|copy)) | hereby | (?:re-?)distribut(?:e|ed|ion|ions)
    commercial\w*
    copyright(?:ed| holders?| owners?| laws?) | intellectual property | derivative works?
    """
)
_USE_OF_THE_WORK = Phrases(
    rf"you (?:\S+ ){{1,4}}?{ACT} {THE_WORK} | ^\W*(?:this|the) (?:source code|work|program|product)"
)
# "Being compatible with the GPL lets you ...": it explains a license, and sets no terms.
_EXPLAINS = Phrases(
    r"compatib\w+ | unlike | (?:does not|doesn['\u2019]t) (?:mean|trigger|apply) | in other words | would likely"
)


@lru_cache(maxsize=4096)
def grade_in_license(text: str, setting: Setting) -> Grade:
    """Grades a sentence of a license file, where what is not seen to be harmless is unclear."""
    if harmless.is_bare_credit(text):
        return Grade.HARMLESS
    core = harmless.without_set_phrases(text)
    if restricts(harmless.without_paths(core)):
        is_advice = _ON_DANGER.search(core) and not restricts(harmless.without_paths(_ADVICE.sub(" ", core)))
        if is_advice:
            return Grade.UNCLEAR
        return Grade.RESTRICTION
    if unknown := unknown_license_in(text):
        return _grade_of_grant(unknown, setting)
    # With a license's name, such a duty only explains that license.
    if demands_source(core) and without_names(text) == text:
        return Grade.RESTRICTION
    if harmless.is_disclaimer(core):
        return Grade.HARMLESS
    grade = _grade_of_terms(harmless.without_paths(core), setting)
    if grade is not None:
        return grade
    if _is_description(text, core, setting):
        return Grade.HARMLESS
    return Grade.UNCLEAR


@lru_cache(maxsize=1024)
def grade_in_code(text: str, setting: Setting, place: Place) -> Grade:
    """Grades a sentence of a source file or a README, where most text is about other things."""
    if place == Place.ELSEWHERE and not may_restrict_anywhere(harmless.without_holders(text)):
        return Grade.HARMLESS
    if harmless.is_bare_credit(text):
        return Grade.HARMLESS
    core = harmless.without_set_phrases(text)
    if restricts_anywhere(core):
        return Grade.RESTRICTION
    if place == Place.ELSEWHERE:
        return Grade.HARMLESS
    if unknown := unknown_license_in(text):
        return _grade_of_grant(unknown, setting)
    core = harmless.without_paths(core)
    is_on_licensing = place == Place.IN_LEGAL_TEXT or _LEGAL_SUBJECT.search(core) or _USE_OF_THE_WORK.search(core)
    if not is_on_licensing:
        return Grade.HARMLESS
    if restricts(core):
        return Grade.RESTRICTION
    if harmless.is_disclaimer(core):
        return Grade.HARMLESS
    return _grade_of_terms(core, setting) or Grade.HARMLESS


def may_set_terms(text: str) -> bool:
    """Returns whether a text has any word that obliges, permits or withholds, or names an unknown license."""
    core = harmless.without_paths(harmless.without_set_phrases(text))
    signs = (TERM_WORDS, _DUTY, _PERMISSION, _SIGNS_OF_TERMS, _LIMITS_THE_LICENSE, _FOR_WHOM)
    return any(sign.search(core) for sign in signs) or unknown_license_in(text) is not None


def has_signs_of_terms(text: str) -> bool:
    """Returns whether a text speaks of a group of users, a price or the like."""
    return bool(_SIGNS_OF_TERMS.search(harmless.without_paths(harmless.without_set_phrases(text))))


def _without_openness(core: str) -> str:
    """Returns a sentence without its word that commercial use is allowed, unless it makes any reservation."""
    if _RESERVATION.search(core):
        return core
    return _OPEN_TO_BUSINESS.sub(" ", core)


def _grade_of_grant(unknown: UnknownLicense, setting: Setting) -> Grade:
    """Grades a grant under an unknown name, which may be no more than a project's name for a known text."""
    if unknown.is_closed:
        return Grade.RESTRICTION
    if setting.has_terms_at_hand and (unknown.is_familiar or unknown.is_announced or setting.is_descriptive):
        return Grade.HARMLESS
    if unknown.is_familiar or unknown.is_announced or setting.is_descriptive:
        return Grade.UNCLEAR
    return Grade.RESTRICTION


def _grade_of_terms(core: str, setting: Setting) -> Grade | None:
    """Grades a sentence that obliges or permits. Returns None if it does neither."""
    if protects_credit(core) and re.search(r"(?i)\b(?:not|no|neither|nor)\b", core):
        return Grade.PERMISSIVE
    if _DUTY.search(core):
        if _ON_CONTRIBUTING.search(core) or (setting.is_descriptive and _ON_THE_AUTHORS.match(core)):
            return Grade.HARMLESS
        if _USUAL_DUTY.search(core) and not _SIGNS_OF_TERMS.search(_without_openness(core)):
            return Grade.PERMISSIVE
        if setting.is_inserted and re.search(r"(?i)\byou (?:must|shall)\b", core):
            return Grade.RESTRICTION  # one more condition among the license's own
        return Grade.UNCLEAR
    permission = _PERMISSION.search(core)
    is_ability = setting.is_descriptive and _ABILITY.search(core) and not _RESERVATION.search(core)
    if permission and not setting.is_statement and not is_ability:
        scope = _POINTER_AT_END.sub("", core[permission.end() :])
        is_qualified = _QUALIFIER.search(scope) or _EXCLUSION.search(core[: permission.start()])
        if is_qualified and not _UNQUALIFIED.search(core):
            return Grade.UNCLEAR
        return Grade.PERMISSIVE
    return None


def _is_description(text: str, core: str, setting: Setting) -> bool:
    """Returns whether a sentence that neither obliges nor permits is a title, a credit or a note."""
    unfamiliar = harmless.unfamiliar_words(core)
    if harmless.is_in_another_script(core) and not harmless.is_copyright_line(text):
        return False
    if harmless.is_request(core):
        return True
    if _LIMITS_THE_LICENSE.search(core) and not _ON_FILES.search(core):
        return False
    signs = [sign[0] for sign in _SIGNS_OF_TERMS.finditer(_without_openness(harmless.without_paths(core)))]
    # In the middle of a sentence, a capital makes a word part of a name: "Commercial Data Servers".
    if any(not sign.istitle() or core.startswith(sign) for sign in signs) and not _EXPLAINS.search(text):
        return False
    if setting.is_descriptive or harmless.is_copyright_line(text) or not unfamiliar:
        return True
    if setting.is_statement:
        return not _narrows_the_grant(text)
    if harmless.is_list_of_names(core):
        return True
    if harmless.is_heading(core) or (_EXPLAINS.search(text) and without_names(text) != text):
        return True
    return harmless.is_note(text) and not text.isupper()


def _narrows_the_grant(text: str) -> bool:
    """Returns whether a notice goes on to say for whom or what: "under the MIT license to enrolled students"."""
    rest = harmless.without_set_phrases(after_names(text))
    limit = re.match(r"(?i)\W*(?:licen[sc]e\W*)?(?:to|for|only|if|when|while|until|unless|but|except|within)\b", rest)
    odd = [word for word in harmless.unfamiliar_words(rest) if word.islower()]
    return bool(limit) and len(odd) > len(split_words(text)) // (2 * _WORDS_PER_ODDITY)
