"""What one sentence says about licenses: it grants one, names one, introduces one, or points at a file."""

from __future__ import annotations

import re
from itertools import pairwise

from licet.detection.matches import CLUE_SCORE, Match, Matcher, match_at
from licet.detection.names import Name, any_version, find_names
from licet.detection.prose import Sentence
from licet.detection.vocabulary import phrases
from licet.detection.words import LINK, FileText, split_words
from licet.expressions import Group, Node, all_of, any_of, terms
from licet.expressions.families import PUBLIC_DOMAIN, is_vague
from licet.expressions.tree import combine, substitute

NOTICE_SCORE, TITLE_SCORE = 0.95, 0.9


_ON_TOPIC = re.compile(
    rf"(?i)licen[sc]|copying|copyright|gpl|domain|\b(?:under|terms|mit|bsd|isc|apache|mpl|cc)|{LINK}"
)
_GRANT = phrases(
    r"""
    under | subject to | (?:governed|covered|licen[sc]ed|protected) (?:by|with|as|using) | via | according to
    terms (?:and conditions )?of | licen[sc]e is | licen[sc]ed | uses | use a | as explained at
    """
)
# What may stand between a grant and the name of its license.
_LEAD_IN = frozenset(
    split_words(
        """the a an either both one of term terms and conditions provisions version only or any later same following
        license licenses two dual permissive standard open source free software osi approved your choice at option
        liberal gnu as is i very creative commons"""
    )
)
_FIELD = re.compile(
    r"(?i)(?:(?:^|[ ,|{(])(?:module_)?licen[sc]es?(?: \(\w+\))?[' ]*[:=(]|@licen[sc]e|<licen[sc]e> ?(?:<name>)?"
    r"|^licen[sc]e |\bis free software[;,:](?: see)?|\b(?:code|file|library|program|project|software) is )"
    r"[' (]*(?:the |gnu |dual )?$"
)
_DEDICATED = re.compile(r"(?i)\b(?:in|into|to|is|are) (?:the )?$")
_GRANT_AFTER = re.compile(r"(?i)[ )-]*(?:dual[ -])?licen[sc]ed\b| licen[sc]e applies|.{0,15} as published by")
_DENIAL = phrases(
    r"""
    not(?! use\b) | \w+n't | never | no longer | previously | formerly | used to | if | whether | unlike | compatible
    instead of | rather than | will be | would | e\.g | for example
    """
)
_LOOKALIKE = re.compile(r"(?i)[ -]?(?:style|like|ish|compatible|based|derived|type)\b")
_CHOICE = phrases(
    r"""
    (?:dual|tri|triple|double)(?:ly)?[ -]*(?:\S+ )?licen[sc]\w+ | either(?! (?:version|express|v\d|in source))
    (?:your|their|the user's) (?:own )?(?:option|choice|discretion|election)(?![), ]*(?:any|a) later) | choice of
    choose whichever | optionally licen[sc]ed
    one or the other | licen[sc]e option | one of (?:the )?two licen[sc]es
    (?:choose|select|pick)\b.{0,40}licen[sc]\w+ | (?:one|any) of the (?:\w+ ){0,2}licen[sc]es
    """
)
_ALTERNATIVELY = re.compile(r"(?i)\W*(?:alternatively|alternately|or\b(?! (?:see|visit|at|in)\b))")
# Mozilla's header goes on to tell how to drop one of the licenses that it has offered.
_HOW_TO_CHOOSE = re.compile(r"If you (?:wish to allow (?:the )?use of your version|do not delete the provisions)")
_BOTH = phrases(r"(?<!dual licensed under )both(?!.*\b(?:either|choose|option|choice)) | in addition")
_A_PART = phrases(
    r"""
    portions? | parts | some | certain | includes? | contains? | bundle[sd]? | third[ -]party | vendored | derived
    except(?! in compliance) | based on | borrowed | taken | adapted | copied | director(?:y|ies) | folder
    documentation(?! licen) | fonts?(?! licen) | icons? | images? | examples | samples? | following (?:\w+ )?files
    """
)
_INTRODUCTION = phrases(
    r"""
    (?:under|subject to|governed by|covered by) (?:the terms of )?(?:the|this|these) (?:following|terms below)
    (?:licen[sc]ed?|terms) (?:is |are )?(?:as )?(?:follows|below) | following (?:\w+ )?(?:licen[sc]es?|terms)
    (?:licen[sc]ed|released|distributed|available|provided) under(?: (?:the|terms|of|an?))*(?=\W*$)
    ^licen[sc](?:e|es|ing)(?=\W*$) | licen[sc]ed (?:\w+ ){1,3}as follows
    """
)
_FILE = re.compile(
    r"(?<![\w./-])(?:[\w.-]{1,60}/){0,6}[\w.-]{0,40}?"
    r"(?:LICEN[SC]E|COPYING|COPYRIGHT|[Ll]icen[sc]e(?=\.[a-z]{2,4}\b| file))[\w.-]{0,40}"
)
_POINTER = phrases(r"see | refer | found | consult | described | specified | view | in the | accompan\w+ | please read")
_NAMED_FILE = re.compile(
    r"(?i)\bsee (?:the )?(?:licen[sc]e|copyright)(?: notice| terms| text)? in (?:the )?(?:file )?([\w./-]+\.[a-z]\w*)"
)
_TITLE_WORDS = frozenset(split_words("the license licenses software version v gnu open source a or and only public"))


def read_sentence(document: FileText, sentence: Sentence) -> list[Match]:
    text = sentence.text
    if not _ON_TOPIC.search(text) or _HOW_TO_CHOOSE.match(text):
        return []

    def match(matcher: Matcher, expression: Node | None, score: float, rule: str = "") -> Match:
        found = match_at(document, sentence.start, sentence.end, matcher, expression, score, rule)
        return found._replace(for_a_part=bool(_A_PART.search(text)))

    matches = []
    names = list(find_names(text, document.text[sentence.start : sentence.end]) if LINK in text else find_names(text))
    granted = _granted(text, names)
    if granted:
        matches.append(match("notice", _expression(text, granted), NOTICE_SCORE))
    elif names:
        is_aside = any(_LOOKALIKE.match(text, name.end) or _is_denied(text[: name.start]) for name in names)
        rule = "name:title" if _is_title(text, names) else "name:aside" if is_aside else "name"
        matches.append(match("name", _expression(text, names), CLUE_SCORE, rule))
    if not granted and _INTRODUCTION.search(text):
        matches.append(match("introduction", None, NOTICE_SCORE))
    if _ALTERNATIVELY.match(text) and (granted or len(text) < 20 or _INTRODUCTION.search(text)):
        matches.append(match("choice", None, NOTICE_SCORE, "choice:alternatively"))
    elif len(_distinct(granted)) < 2 and _offers_choice(text):
        matches.append(match("choice", None, NOTICE_SCORE))
    return matches + [match("reference", None, NOTICE_SCORE)._replace(target=target) for target in _targets(text)]


def split_vague(match: Match) -> list[Match]:
    """A notice as what it concludes, and a clue for each name such as "BSD" that it leaves open."""
    if match.matcher != "notice" or match.expression is None or not any(map(is_vague, terms(match.expression))):
        return [match]
    tree = match.expression if match.rule == "notice:title" else substitute(match.expression, any_version)
    operator, parts = tree if isinstance(tree, Group) else Group("and", (tree,))
    exact = [part for part in parts if not is_vague(terms(part)[0])]
    exact_rule = match.rule if tree == match.expression else "notice:any-version"
    matches = [match._replace(expression=combine(operator, exact), rule=exact_rule)] if exact else []
    # An option that is left open takes nothing away from the others, and a license's text nearby may settle it.
    is_option = (operator == "or" and bool(exact)) or bool(_ALTERNATIVELY.match(match.text))
    rule = "notice:vague-option" if is_option else "notice:vague"
    if len(exact) < len(parts):
        open_parts = combine(operator, [part for part in parts if part not in exact])
        matches.append(match._replace(expression=open_parts, score=CLUE_SCORE, rule=rule))
        if operator == "or":
            matches = [match._replace(matcher="choice", expression=None, rule="choice"), *matches]
    return matches


def after_names(text: str) -> str:
    """What a notice goes on to say once it has named its license."""
    names = find_names(text)
    return without_names(text[names[0].start :]) if names else ""


def without_names(text: str) -> str:
    for name in reversed(find_names(text)):
        text = f"{text[: name.start]} {text[name.end :]}"
    return text


def _granted(text: str, names: list[Name]) -> list[Name]:
    """The names from the first one on that the sentence puts the work under."""
    names = [name for name in names if not _LOOKALIKE.match(text, name.end)]
    for index, name in enumerate(names):
        before = text[max(0, name.start - 120) : name.start]
        if _is_denied(before):
            continue
        if _ends_in_a_grant(before) or _is_dedication(text, name):
            return [name, *(other for other in names[index + 1 :] if not _is_denied(text[name.end : other.start]))]
        if _GRANT_AFTER.match(text, name.end) or "published by" in text[name.start : name.end]:
            return [other for other in names[: index + 1] if name.start - other.end < 30]
    return []


def _ends_in_a_grant(text: str) -> bool:
    lead_ins = (split_words(text[grant.end() :]) for grant in _GRANT.finditer(text))
    is_direct = (all(word in _LEAD_IN or word.lstrip("v").isdigit() for word in words) for words in lead_ins)
    return any(is_direct) or bool(_FIELD.search(text))


def _is_dedication(text: str, name: Name) -> bool:
    if name.terms == (PUBLIC_DOMAIN,):
        return bool(_DEDICATED.search(text, max(0, name.start - 12), name.start))
    return name.terms == ("CC0-1.0",) and bool(re.search("(?i)dedicat|waive", text))


def _is_denied(before: str) -> bool:
    """Whether the clause that leads up to a name says that the work is not, or no longer, under it."""
    return bool(_DENIAL.search(re.split(r"[;,:]| but ", before)[-1][-80:]))


def _distinct(names: list[Name]) -> list[Name]:
    """Each license once, as it is first named: an address or an abbreviation often repeats it."""
    firsts: dict[str, Name] = {}
    for name in sorted(names, key=lambda name: name.start == name.end):
        firsts.setdefault(re.sub(r"-only|-or-later| WITH .*", "", name.terms[0]), name)
    return sorted(firsts.values())


def _expression(text: str, names: list[Name]) -> Node:
    names = _distinct(names)
    options = [any_of(name.terms) for name in names]
    joints = [text[left.end : right.start] for left, right in pairwise(names)]
    if any(_A_PART.search(joint) or re.search(r"(?i)\b(?:with|plus|while|but)\b", joint) for joint in joints):
        return all_of(options)
    joints = [re.sub(rf"\([^()]*\)|<[^<>]*>|and/or|\bor (?:at )?{LINK}", "", joint) for joint in joints]
    says_or = bool(joints and re.search(r"(?i)\bor\b", joints[-1]))
    says_and = any(re.search(r"(?i)\band\b(?! conditions)", joint) for joint in joints)
    # "A and either B or C" is read as all three, which holds whichever was meant.
    is_choice = (says_or and not says_and) or (_offers_choice(text) and not (says_or and says_and))
    return any_of(options) if is_choice else all_of(options)


def _offers_choice(text: str) -> bool:
    choice = _CHOICE.search(text)
    return bool(
        choice
        and not _is_denied(text[: choice.start()])
        and re.search(r"(?i)licen[sc]|\bunder\b", text)
        and not _BOTH.search(text)
    )


def _is_title(text: str, names: list[Name]) -> bool:
    """Whether the sentence is names and nothing else."""
    edges = [0, *(edge for name in names for edge in (name.start, name.end)), len(text)]
    rest = " ".join(text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
    rest = re.sub(rf"{_FILE.pattern}|(?i:at your option|see file)", " ", rest)
    return all(word in _TITLE_WORDS or word.isdigit() for word in split_words(rest))


def _targets(text: str) -> list[str]:
    if named := _NAMED_FILE.search(text):
        return [named[1]]
    if (text.isupper() and not text.startswith("SEE")) or not _POINTER.search(text):
        return []
    return list(dict.fromkeys(name.rstrip(".-") for name in _FILE.findall(text)))[:4]
