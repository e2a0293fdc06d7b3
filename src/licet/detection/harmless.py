"""The kinds of sentence that add no terms to a license: holders, credits, scope notes, disclaimers and waivers."""

from __future__ import annotations

import re
from functools import lru_cache

from licet.detection import vocabulary
from licet.detection.notices import without_names
from licet.detection.vocabulary import Phrases
from licet.detection.words import LINK, split_words

_LONGEST_HEADING = 16  # words
_FEWEST_NAMES = 12  # words in a list of people
_SHARE_OF_NAMES = 0.66  # of its words
_WORDS_PER_ODDITY = 6  # a disclaimer may have one word that no disclaimer is known to use in this many

# Phrases that have the grammar of terms and add none.
_SET_PHRASES = Phrases(
    r"""
    # Those of standard notices.
    (?:unless|except) (?:\w+ ){0,4}?(?:otherwise|noted|stated|documented|indicated|specified|listed)
    (?:you )?(?:may |shall )?not use (?:\S+ ){1,6}except in (?:compliance|accordance) | used with permission
    may not be copied, modified, or distributed except according to those terms | do not (?:edit|modify)
    without any additional terms or conditions | shall be (?:dual[ -])?licen[sc]ed | and/or additional terms
    (?:not|without being) limited to | if not | (?:was|is) not distributed with
    (?:did|do|have) not (?:receive|accompany)\w*
    (?:unless|except when) required by applicable law | (?:v?\d[\d.]*|licen[sc]e)[ -]only | only version
    for written permission
    no (?:invariant|front|back) | should have (?:received|been (?:provided|included|distributed))
    views and conclusions contained in .{60,150}? official policies, either expressed or implied
    for (?:informational|information|reference|identification) purposes only
    (?:reserves? )?all (?:other )?rights (?:reserved|not expressly granted)
    (?:shall|will|can) ?not be (?:held )?(?:liable|responsible) | may be used by others
    may not be copied, modified, or distributed except
    may only be used(?:,? (?:and |or )?\w+ed){0,4} (?:under|according to) the terms
    but only under the (?:terms|conditions) | may only use this file in (?:accordance|compliance) with the terms
    any other version of the (?:\w+ ){1,4}is not permitted | may only be used in compliance with the licen[sc]e(?=\W*$)
    may be copied, modified, propagated,? or distributed except according to the terms contained in the licen[sc]e file
    may only be used when the entire (?:operating system|program) is licen[sc]ed under
    (?:may|can) be used under (?:one|any|either) of (?:the )?\w+ licen[sc]es
    # Notes on origin, on contributions, and on rights that a copyright license never gives.
    is an? (?:derivative|derived) work,? based (?:on|upon) | ^\W*this \w+ does not use
    no (?:\w+ )?contributions are (?:allowed|accepted) under licen[sc]es | should (?:\w+ )?thank
    (?:you )?may reverse engineer this software to the extent required to debug changes to (?:any )?libraries
    including patent rights, and no such rights are granted
    patent termination clause | do not (?:publicly )?disclose (?:\S+ ){0,2}(?:issues?|vulnerabilit\w+|bugs?)
    was (?:once|formerly|previously) \w+ under an? [^,;]{1,40}? licen[sc]e | \w+ at \w+(?: dot \w+)+
    solely for (?:clarification|convenience) | responsibilit\w+ for any use
    may require an? patent licen[sc]e | cannot be used legally without a software licen[sc]e
    do(?:es)? not recommend (?:the )?use of
    # What a state's laboratories have to say: that the state neither warrants nor endorses anything.
    neither the (?:\w+ ){1,3}government,? nor .{0,150}?any of their employees(?=,? makes any warranty)
    notice is required to be provided under our contract
    any specific commercial products?(?=, process.{0,120}? imply its endorsement)
    # Commercial use is among those allowed.
    (?:non-? ?commercial|personal|academic|private|research|educational|non-?profit|open[ -]source|\
        free)(?: use| purposes?)?,? (?:\w+, ){0,3}(?:and|or|and/or|as well as) \
        (?:for |in )?(?:commercial|proprietary)(?: uses?| purposes?)?
    commercial(?: use)?,? (?:and|or|and/or|as well as) \
        (?:for |in )?(?:non-? ?commercial|personal|private|academic|not|otherwise)
    (?:permitting|including|even)(?: for| in)? (?:free )?commercial\w*
    (?:also|alternatively|or) (?:\w+ ){0,3}under (?:an? |the )?(?:\w+ )?(?:commercial|proprietary) (?:licen[sc]e|terms)
    (?:personal|private) or commercial \w+ | commercial support | no restrictions? on [\w -]+
    nothing in this licen[sc]e (?:prohibits|prevents|restricts|limits) [\w -]+ | paid for by
    do(?:es)? not (?:discourage|prohibit|prevent|forbid) (?:the |its )?(?:use (?:of|in|for) )?commercial \w+
    # Waivers: you don't have to pay, no assignment is required.
    (?:do(?:es)? not|don['\u2019]t|shouldn['\u2019]t|never) (?:need|have|require)s?(?: to)?(?: \w+){1,3} | need not \w+
    (?:not|never) (?:\w+ly )?(?:required|obliged|obligated|necessary|mandatory|prohibited|restricted)(?: to \w+)?
    no (?:\S+ ){1,8}?(?:is|are) (?:required|needed|necessary|due|charged) | requires? no \w+ | no need to \w+
    no (?:legal )?obligation to do anything(?: else)?
    (?:with or )?without (?:any )?(?:\w+,? (?:or |and )?){0,5}?(?:fees?|charge|royalt(?:y|ies)|payment|restrictions?)
    royalty[ -]free | free of charge | no[ -]charge | non-?exclusive | (?:no|any) (?:additional |further )?restrictions?
    """
)
_COPYRIGHT = re.compile(r"\W*(?:\w+\W+){0,3}?(?:copy(?:right|left)|\(c\)|©|all rights reserved)", re.IGNORECASE)
# "Copyright (c) 2019-2020 Pay Less Inc": the name, which may be made of any words, ends at the first comma.
_HOLDER = re.compile(
    r"(?:(?i:copyright:?|\(c\))|©)(?: ?(?:(?i:\(c\)|by|present|the)|©|[\d,-])){0,60}"
    r"(?: (?!(?i:for|not|no|all|do|may|use|confidential|proprietary)\b)[A-Z][\w.&'-]*){1,6}"
)
_PATH = re.compile(r"\w[._@]\w|^(?!and/or)\S*/|^@|\w-requir|^no-\w+$")
_DISCLAIMS = re.compile(r"warrant|liab|\bas.is\b|damages|own risk|guarantee|responsib", re.IGNORECASE)
# "There is no warranty, and each user owes a fee."
_MORE_THAN_A_DISCLAIMER = Phrases(
    r"must | may (?:not|only) | permission is | agrees? | owes? | pay | fees? | indemnif\w+ | provided that"
)
# "Based on zq-old, which Zq Labs wrote."
_PROVENANCE = Phrases(
    r"""
    (?:based|builds?|built) (?:\w+ )?(?:on|upon) | derivative (?:work )?of | (?:fork|port|porting|version|part) of
    (?:written|created|developed|maintained|contributed|authored|designed|made|modified|packaged) (?:\w+ ){0,3}by
    (?:added|owned|held|operated|copyrighted|sponsored|funded|supported|advice|inspired|donated|changes|\w+ations) by
    (?:taken|adapted|copied|borrowed|extracted|obtained|downloaded|generated|comes?|ported|forked|is|are) (?:\w+ )?from
    derived(?! works?) | (?:was|were|ha(?:s|ve) been) (?:\w+ )?(?:modified|used|written|made|created|done|released)
    ^(?:this|the|it) (?:(?!that|which)\S+ ){0,3}(?:contains?|includes?|consists|incorporates|bundles|vendors|\
        embeds|uses)
    has a copy of
    ^portions | trademarks? of | (?:their|its) own licen\w+ | respective | located in | originally | thanks?
    following (?:\w+ )?(?:dependencies|libraries|components|files|people|packages)
    (?:list of|all) (?:contributors|authors) | ^files?(?=:)
    """
)
# What makes such a sentence a rule for the future instead: "Any work based on this one ...".
_GENERALITY = Phrases(
    r"^(?:any|all|each|every) (?!rights|files|other) | will | if | may(?! (?:differ|be found|contain|include))"
)
# What the notes in a license file are about: "The team is listed at ...", "Authors retain their copyright".
_NOTE_TOPIC = re.compile(
    rf"""(?ix) {LINK} | \w/\w | \w\.[a-z]{{1,4}}\b
    | \b(?: licen[sc] | copy(?:right|left) | author | contribut | maintain
    | see\b | contact | file | director(?:y|ies) | folder | trademark | public\ domain | open.source | free\ software
    | credit | acknowledg | upstream | third.party | listed | librar | component | dependenc | source | notice | version
    | official | affiliated | respective | contract | funded | sponsor | develop | idea
    | lists?\b | details
    | project | package | patch | (?:19|20)\d\d | implementation | histor | original | document | code\b )"""
)
_MODALS = frozenset(("must", "shall", "granted", "provided"))
# "Please cite our paper", "Credit is appreciated": wishes, which bind nobody.
_REQUEST = Phrases(
    r"appreciated? | consider | would (?:love|like|be (?:nice|glad|happy)) | please (?:cite|let|send|report) | polite"
)
# The subtitle in "BSD License / For zq software", unlike "For educational software"
_FOR_THE_PRODUCT = re.compile(r"For (?!open|free|non|gpl|\S*(?:al|ic|ary|ed)\b)[\w.-]+ software")
# "zq - A parser.", "zq 2.0 - A parser!"
_NAME_AND_TAGLINE = re.compile(r"\S+(?: v?\d[\d.]*)? (?:-+|—) ")
# Words that no name or heading is made of.
_CLAUSE_WORDS = frozenset(split_words("is be you your we us may can will should if gets get has have anyone everyone"))


@lru_cache(maxsize=256)
def without_set_phrases(text: str) -> str:
    """Returns a sentence without what would pass for terms and is none: holders, license names and set phrases."""
    text = _SET_PHRASES.removed_from(without_holders(text))
    return " ".join(_SET_PHRASES.removed_from(without_names(text)).split())


def without_holders(text: str) -> str:
    """Returns a sentence with just the word "Copyright" in the place of each statement of a holder."""
    return _HOLDER.sub("Copyright", text)


@lru_cache(maxsize=256)
def without_paths(text: str) -> str:
    """Returns a sentence without its file and package names, such as `no-case` and `src/only.c`."""
    return " ".join(word for word in text.split() if not _PATH.search(word))


def unfamiliar_words(text: str) -> list[str]:
    """Returns the words, as written, that are not the ordinary stuff of titles and notices."""
    words = re.findall(r"[^\W\d_]{2,}", without_paths(text))
    return [word for word in words if not vocabulary.HARMLESS.issuperset(split_words(word))]


def is_bare_credit(text: str) -> bool:
    """Returns whether a sentence has only a holder, years and a license's name, as most that a license file adds do."""
    words = split_words(without_names(without_holders(text)))
    return all(word in vocabulary.NEUTRAL or word.isdigit() for word in words) and _MODALS.isdisjoint(words)


def is_copyright_line(text: str) -> bool:
    """Returns whether a sentence opens as a copyright statement does."""
    return bool(_COPYRIGHT.match(text))


def is_disclaimer(text: str) -> bool:
    """Returns whether a text disclaims warranty or liability, and does nothing else."""
    if not _DISCLAIMS.search(text) or _MORE_THAN_A_DISCLAIMER.search(text):
        return False
    words = split_words(text)
    odd = [word for word in words if word not in vocabulary.HARMLESS and word not in vocabulary.DISCLAIMER]
    return len(odd) <= 1 + len(words) // _WORDS_PER_ODDITY


@lru_cache(maxsize=4096)
def tells_provenance(text: str) -> bool:
    """Returns whether a sentence tells where the work came from or what is in it."""
    return bool(_PROVENANCE.search(text)) and not is_copyright_line(text) and not _GENERALITY.search(text)


def is_note(text: str) -> bool:
    """Returns whether a sentence is on one of the subjects that the notes in license files have."""
    return bool(_NOTE_TOPIC.search(text))


def is_request(text: str) -> bool:
    """Returns whether a sentence asks for a favor."""
    return bool(_REQUEST.search(text))


def is_heading(text: str) -> bool:
    """Returns whether a text is a title, a field or a list of names, and no clause."""
    words = split_words(text)
    unfamiliar = unfamiliar_words(text)
    if is_in_another_script(text) or not _CLAUSE_WORDS.isdisjoint(words):
        return False
    if _FOR_THE_PRODUCT.fullmatch(text):
        return True
    if len(words) == 1 and text.islower():
        return True  # the tail of a license's sentence
    if text.isupper():
        if len(words) <= 2 or not unfamiliar or words[-1] in vocabulary.PARTIES:
            return True
    elif not any(word.islower() for word in unfamiliar):
        return not re.search(r"(?i)\b(?:free|use|available) for\b", text)
    # "A tool for things" is a title; "free for students" is not.
    is_for_whom = "for" in words and vocabulary.HARMLESS.issuperset(words[: words.index("for")])
    # A list's next letter may trail the full stop.
    is_sentence = re.search(r"[.!](?: \(?[a-z])?[ )']*$", text) and not _NAME_AND_TAGLINE.match(text)
    return len(words) <= _LONGEST_HEADING and not is_for_whom and not is_sentence


def is_list_of_names(text: str) -> bool:
    """Returns whether a text is a long run of names, with a few small words around them."""
    words = re.findall(r"[^\W\d_]+", text)
    names = [word for word in words if word.istitle()]
    if len(names) < max(_FEWEST_NAMES, _SHARE_OF_NAMES * len(words)):
        return False
    return not vocabulary.TERM_WORDS.search(text) and not re.search(r"(?i)\b(?:you|use[drs]*|free|for)\b", text)


def is_in_another_script(text: str) -> bool:
    """Returns whether a text has a run of letters without case that is too long for a name, as Chinese prose has."""
    return any(word.lower() == word.upper() for word in re.findall(r"[^\W\d_]{7,}", text))
