"""Sentences that restrict: they forbid, limit a use, set a price or an end date, or keep the work secret.

Each pattern asks for a sentence's structure, who may or must do what, and never for a topic alone: "Nuclear Furnace"
can be a holder's name. The patterns read a sentence from which `harmless.without_set_phrases` has taken license names,
holders and waivers.
"""

from __future__ import annotations

from licet.detection.cues import AnyOf
from licet.detection.vocabulary import ACT, ACTED, THE_WORK, Phrases, one_of

_NOT_ALLOWED = r"(?:not|never) (?:\w+ly )?(?:allowed|permitted|authori[sz]ed|entitled|licen[sc]ed|free)"
_MAY_NOT = one_of(
    rf"""
    (?:may|must|shall|can|should) ?(?:not|never|neither) | (?:can|must)n?['\u2019]t | {_NOT_ALLOWED} to
    (?:is|are) not to | agrees? (?:not to|that you will not) | you will not | no (?:right|permission|licen[sc]e) to
    (?:prohibited|forbidden|barred) (?:to|from)
    """
)
# What may stand between "may not" and its verb: an aside in commas, adverbs and other verbs, but no other clause.
_THEN = r"(?:, [^,]{1,80},)? (?:(?!(?:the|this|their|its|is|are|be an?|but|may|that|which|able|for|of) )\S+ ){0,9}?"
_PURPOSE = one_of(
    r"""
    non-? ?commercial\w* | non-?profit | not-for-profit | non-?production | personal | private | academic | research
    educational | teaching | evaluation | internal | peaceful | hobby | trial | home | scientific | non-?military
    """
)
_USE = r"(?:uses?|usage|using|(?:re-?)?distribution|copying|reproduction|modifications?|(?:re)?sale|selling|disclosure)"
_AND = r"(?:,| and| &|/| and/or) ?"
_PEOPLE = r"(?:compan|organi[sz]ation|entit|person|people|users|affiliate|subsidiar|business|government|anyone)\w*"
_ONLY = r"(?:only|solely|exclusively)"
_PERMIT = r"(?:licen[sc]e|permission|consent|approval|authori[sz]ation|agreement|subscription|key)s?"
_GRANT = r"(?:licen[sc]e|grant|permissions?|rights?)"

# Wording that can only be legal, so that it restricts even in a source comment.
_LEGAL = Phrases(
    rf"""
    # Free for non-commercial use. For personal use only. Not for resale.
    (?:for|to|in|on) (?:\S+ ){{0,4}}?(?:non-? ?commercial|non-?profit|not-for-profit)(?! (?:org|corp|found|ent|ins))
    non-? ?commercial(?:ly)? (?:\w+ ){{0,2}}(?:uses?|usage|purposes?|only|licen[sc]e) | ^\W*non-? ?commercial(?=\W*$)
    (?:personal|academic|research|educational|evaluation) (?:\w+ ){{0,2}}(?:uses?|purposes?) only
    {_ONLY} for (?:\w+ ){{0,2}}(?:personal|academic|research|educational) | for (?:evaluation|research) only
    only be used for (?:personal|academic|research|educational)
    (?:not|no|never) (?:(?!suit|ready|fit|tested)\w+ ){{0,2}}for \
        (?:re-?sale|sale|profit|(?:re)?distribution|commercial|military)
    ^\W*no (?:commercial|military|resale|redistribution)
    # It may not be sold. It cannot be used in a commercial product.
    {_MAY_NOT}{_THEN}(?:(?:re-?)?sell|(?:re-?)?sold|rent|lease|sub-?licen[sc]ed?|decompiled?)
    {_MAY_NOT}{_THEN}(?:reverse[ -]engineer\w*|(?:re-?)?distributed?(?! (?:\w+ )?(?:across|among|evenly)))
    (?:{_MAY_NOT}|do not|don't) (?:\S+ ){{0,2}}?(?:{ACT}|{ACTED}) (?:\S+ ){{0,10}}?(?:commercial\w*|military|profit)
    ^\W*(?:please )?do not (?:copy,? (?:or )?)?(?:redistribute|distribute|sell|disclose)(?! the \w+ (?:across|among))
    # Unauthorized copying is prohibited. Commercial use requires a license.
    (?:unauthori[sz]ed|commercial|military) (?:\S+ ){{0,20}}?(?:prohibited|forbidden|{_NOT_ALLOWED})
    (?:(?:re-?)?distribution|reproduction|resale|disclosure|duplication|selling),? \
        (?:\S+ ){{0,20}}?(?:prohibited|forbidden|{_NOT_ALLOWED})
    (?:commercial|production) (?:\S+ ){{0,8}}?(?:requires?|needs?|subject to|must) (?:\S+ ){{0,4}}?{_PERMIT}
    (?:requires?|needs?|with|without|hold|have) an? (?:\w+ )?(?:paid|commercial|enterprise) (?:\w+ ){{0,2}}{_PERMIT}
    (?:must|need to|have to|required to) (?:first )?(?:purchase|buy|obtain|acquire) an? (?:\w+ ){{0,2}}licen[sc]e
    (?:{ACT}|{ACTED}|{_USE}),? (?:\S+ ){{0,25}}?without (?:\S+ ){{0,3}}?(?:written|express|prior) (?:\w+ )?{_PERMIT}
    for commercial use,? (?:\S+ ){{0,8}}?(?:buy|purchase) an? (?:\w+ )?licen[sc]e
    # Proprietary and confidential. It holds trade secrets of Zq.
    proprietary{_AND}confidential | confidential{_AND}proprietary | trade secrets? of
    (?:contains?|constitutes?|is|are|embod\w+) (?:\S+ ){{0,5}}?trade secrets? | unpublished (?:proprietary|work|source)
    (?:confidential|proprietary) (?:information|property|material|source code|software|product)s? of
    {THE_WORK} (?:is|are|contains?) (?:strictly )?(?:confidential|proprietary (?:to|software|information))
    ^\W*(?:(?-i:[A-Z])[\w.,&]* ){{1,3}}(?-i:C)onfidential(?=\W*$)
    licen[sc]e\W+(?:proprietary|commercial)(?=\W*$)
    (?:^\W*|{THE_WORK} (?:is|are) )(?:licen[sc]ed commercially|commercially licen[sc]ed)(?=\W*$)
    licen[sc]ed,? (?:and )?not sold | non-?transfer+able(?:\W+\w+){{0,8}}?\W+(?:licen[sc]e|right)
    (?<!non-)revocable(?:\W+\w+){{0,8}}?\W+licen[sc]e
    ^\W*(?:(?-i:[A-Z])\S* ){{0,6}}end[ -]user licen[sc]e agreement(?=\W*$)
    # It is furnished under a license agreement. It is no open source software.
    (?:furnished|supplied|provided) (?:\w+ ){{0,2}}(?:under|pursuant to) (?:the terms of )?an? \
        (?:\w+ )?{_PERMIT} agreement
    is not an open[ -]source licen[sc]e | {THE_WORK} is not (?:free|open[ -]source)(?: software|(?=\W*$))
    """
)

# Wording that restricts where the subject is a license. Elsewhere it may be about an interface.
_IN_A_LICENSE = Phrases(
    rf"""
    # You may not offer it as a service. Nobody may host it. No part may be copied.
    {_MAY_NOT}{_THEN}(?:{ACT}|{ACTED})
    (?:you|licensees?|users?) (?:may|must|shall) (?:not|never)(?! (?:need|have|be able|want|know|see|find|apply|impose))
    (?:^\W*no|nobody|no one|neither) (?:\S+ ){{0,12}}?(?:may|shall|can) (?:be {ACTED}|{ACT})
    ^\W*(?:please )?(?:do not|don['\u2019]t|never) {ACT} | you may not(?=\W*$)
    # Use by banks is forbidden. The license is not granted to Zq. Zq gets none of these rights.
    (?:is|are|be|strictly|expressly) (?:\w+ )?(?:prohibited|forbidden|disallowed|banned)(?! by (?:\w+ )?law)
    (?<!nothing )(?<!neither )(?<!that )(?<!law )(?:forbids|prohibits|disallows) (?:the |its |any |all )?{_USE}
    (?:is|are) {_NOT_ALLOWED}(?! under) | not (?:be )?granted to | no {_USE} (?:by|in|for) | ^no$
    (?:gets?|ha(?:s|ve)|receives?) (?:none of (?:the|these)|no) {_GRANT}(?! (?:requirement|restriction|fee|cost))
    (?:excluded from|outside(?: of)?) (?:the scope of )?(?:this|the|the above) {_GRANT}
    {_GRANT} (?:\w+ ){{0,3}}(?:does|do|shall) not (?:include|extend to|cover|permit|allow) \
        (?:\S+ ){{0,4}}?(?:{ACT}|{_USE})
    {_GRANT} (?:\w+ ){{0,3}}(?:does|do|shall) not (?:apply|extend) to (?:\S+ ){{0,4}}?{_PEOPLE}
    no {_GRANT} (?:is|are) (?:\w+ )?granted (?:to|for) (?!any (?:patent|trade)|patent|trade)\w+ | excludes the right to
    (?:files?|code|folder|directory|software) (?:\S+ ){{0,12}}?(?<!it )(?:is|are) \
        (?:strictly )?(?:proprietary|confidential|not open[ -]source)
    not (?:licen[sc]ed )?for (?:{_USE}|production) | used for \w+, not
    # It may only be used with Zq's devices. Use is limited to schools. Free for students.
    (?:may|can|must|shall|to) {_ONLY} (?:be {ACTED}|{ACT}) | (?:may|can|must|shall|to) be {ACTED} {_ONLY}
    (?:may|can|to|shall) {ACT},? (?:\S+ ){{0,14}}?(?<!provided ){_ONLY} (?:for|in|on|with|by|within|to|as|under)
    (?:licen[sc]ed|permitted|allowed|granted|authori[sz]ed|free) (?:\w+ ){{0,3}}{_ONLY} (?:for|in|on|with|by|to)
    {_ONLY} (?:licen[sc]ed|permitted|allowed|granted|authori[sz]ed) | for {_USE} {_ONLY} | {_ONLY} for use
    (?:{_USE}|{_GRANT}) (?:\S+ ){{0,6}}?(?:is|are) (?:\w+ly )?(?:limited|restricted|confined) to
    {_PURPOSE} (?:\w+ ){{0,2}}(?:uses?|purposes?|projects?) (?:only|alone) | {_ONLY} for (?:\w+ ){{0,2}}{_PURPOSE}
    (?:free|licen[sc]ed|granted|permitted|{ACT}|used),? (?:\S+ ){{0,12}}?for \
        (?:your )?(?:own )?{_PURPOSE},? (?:use|purp|or|and)\w*
    ^\W*for {_PURPOSE} (?:use|purposes?) | free (?:to use )?for (?:students|individuals|schools|hobbyists|academi\w+)
    {_GRANT} (?:applies|extends|is granted) (?:only to|to (?:\w+ ){{1,3}}(?:only|alone)) \
        (?:\w+ ){{0,2}}(?:users|people|use)
    (?:licen[sc]ed|granted) (?:under the (?:licen[sc]e )?)?to \
        (?:\w+ ){{0,2}}(?:students|customers|members|subscribers|employees)
    (?:grant\w*|supplying) (?:\S+ ){{0,30}}?for (?:the )?use (?:in connection |in conjunction )?with (?!any|other)
    only (?:\S+ ){{1,4}}?(?:may|can|(?:is|are) (?:permitted|allowed|licen[sc]ed) to) {ACT}
    for use (?:with|in|on|by) (?:\S+ ){{1,6}}?only | ^\W*except for (?:{_USE}) (?:in|by|with)
    (?:provided that|if|as long as) (?:\S+ ){{0,5}}?(?:revenues?|turnover|(?:more|fewer|less) than \d+ employees)
    # Each user owes a fee. Their use requires a paid key. Ask the author for permission to redistribute.
    (?:must|shall|will|(?:needs?|ha(?:ve|s)|required|agrees?) to) (?:\w+ )?(?:pay|purchase|buy(?! \
        (?:me|us|him|her|them)))
    owes? (?:\S+ ){{0,5}}?(?:fee|royalt)\w*
    (?:fees?|royalt\w+|payment) (?:\S+ ){{0,4}}?(?:is|are|be) (?:due|payable|owed|required|charged)
    fees? appl(?:y|ies)
    (?:fee|royalty) of (?:\S+ )?(?:[$€£] ?)?\d+ | (?:upon|after|subject to) (?:the )?payment
    costs? (?:\S+ )?(?:[$€£] ?\d+|\d+ (?:usd|eur|dollars|euros?))
    (?:{_USE}|{ACT}|hosting|running|offering) (?:\S+ ){{0,12}}?(?:requires?|needs?) \
        (?:\S+ ){{0,3}}?(?:{_PERMIT}|fee|payment)
    (?:must|need to|have to|required to) (?:first )?(?:obtain|get|request|have|hold|ask for) (?:\S+ ){{0,4}}?{_PERMIT}
    (?<!n't )(?<!not )(?:contact|ask) (?:\S+ ){{1,5}}?for permission to {ACT}
    # The license ends in 2031. You may use it for 30 days.
    {_GRANT} (?:\w+ ){{0,4}}?(?:ends|expires?|lapses?|terminates?|is valid|runs?) \
        (?:\w+ ){{1,4}}?(?:\d+|days|years?|months)
    (?:{ACT}|{ACTED}) (?:\S+ ){{0,6}}?(?:until (?:\w+,? ){{0,2}}\d{{4}}|for (?:up to )?\w+ days)
    (?:trial|evaluation) period
    {_GRANT} (?:may|can) be (?:revoked|withdrawn) | (?:right to|may|can) (?:revoke|withdraw) (?:this|the) {_GRANT}
    {_GRANT} is (?:no longer valid|void in)
    """
)
# "You must publish the source of your changes."
_COPYLEFT = Phrases(
    r"""
    (?:modifications|changes|derivative works?) must (?:also )?be (?:published|released|made public|open[ -]sourced)
    (?:must|shall|required to) (?:also )?(?:release|publish|disclose|open[ -]source) \
        (?:\S+ ){0,5}?(?:source|changes|modif)\w*
    """
)

# The commonest ways to rule out commercial use in some other languages.
_TRANSLATED = AnyOf(
    (
        r"(?:禁止|不得|不可|严禁|嚴禁).{0,12}(?:商业|商業|商用)",
        r"(?:商用|商业|商業).{0,8}禁止",
        r"仅供.{0,8}(?:学习|研究|个人)",
        r"(?:gewerbliche|kommerzielle)\w* .{0,40}(?:untersagt|verboten|nicht (?:gestattet|erlaubt))",
        r"(?<!und )(?:nicht|keine)[ -]?kommerziell",
        r"pas d.utilisation commerciale|non[ -]commerciale|commerciale? .{0,30}interdite?",
        r"uso (?:no|não) comercial|uso comercial .{0,30}pro[h]?ibido",
        r"некоммерческ",
    )
)
# "The Zq name and logo may not be used ...", which limits no use of the work.
_NAMES = r"(?:name\(s\)|names?|trade ?marks?|trade ?names?|service marks?|logos?|brands?)"
_ON_NAMES = Phrases(
    rf"""
    {_NAMES},? (?:\S+ ){{0,25}}?(?:endors\w+|promot\w+|advertis\w+|publicity)
    {_NAMES},? (?:\S+ ){{0,14}}?(?:(?:may|must|shall|can) ?(?:not )?(?:be used|appear)|is prohibited)
    (?:use|use of|using|to) (?:(?!software|code|work|program)\S+ ){{0,4}}{_NAMES} | not be (?:called|named)
    not be used (?:for|in|to) (?:endors\w+|promot\w+|advertising or|publicity)
    """
)
# "You must not remove this notice", which every permissive license asks.
_ON_NOTICES = Phrases(
    r"""
    not (?:be )?(?:misrepresent\w*|claim|pretend)
    notices? (?:\S+ ){0,6}?not be (?:removed|altered|modified|changed|deleted)
    (?:can)?not (?:remove|alter|delete|change|modify|obscure),? \
        (?:\S+ ){0,6}?(?:notices?|copyright|headers?|attributions?)
    changing it is not allowed
    """
)
_ON_THE_WORK = Phrases(
    rf"""
    (?:not|never|only) (?:{ACT},? (?:or |and )?){{1,4}}{THE_WORK}(?!['\u2019]s| name)
    ^\W*{THE_WORK} (?:(?:and|or) (?:\w+ ){{1,3}})?(?:may|must|shall|can) ?(?:not|only) be {ACTED}
    """
)


def restricts(text: str) -> bool:
    """Returns whether a sentence that is known to be about licensing restricts the use of the work."""
    if _is_about_credit(text):
        return False
    return bool(_IN_A_LICENSE.search(text) or _LEGAL.search(text) or _TRANSLATED.search(text))


def restricts_anywhere(text: str) -> bool:
    """Returns whether a sentence restricts the use of the work in words that have no technical meaning."""
    return bool(_LEGAL.search(text) or _TRANSLATED.search(text)) and not _is_about_credit(text)


def may_restrict_anywhere(text: str) -> bool:
    """Returns False if a sentence lacks the words for `restricts_anywhere`, whatever is taken out of it."""
    return _LEGAL.may_match(text) or _TRANSLATED.may_match(text)


def _is_about_credit(text: str) -> bool:
    return protects_credit(text) and not _ON_THE_WORK.search(text)


def protects_credit(text: str) -> bool:
    """Returns whether a sentence guards the authors' names, marks or notices."""
    return bool(_ON_NAMES.search(text) or _ON_NOTICES.search(text))


def demands_source(text: str) -> bool:
    """Returns whether a sentence obliges users to publish their changes."""
    return bool(_COPYLEFT.search(text))
