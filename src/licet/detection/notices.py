"""What one sentence says about licenses: it grants one, names one, introduces one, or points at a file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from licet.detection.matches import CLUE_SCORE, NOTICE_SCORE, Match, Matcher, match_at
from licet.detection.name_exceptions import granted_exception
from licet.detection.name_programs import PERL_TERMS
from licet.detection.name_versions import as_in_notice_below
from licet.detection.names import Name, any_version, find_names
from licet.detection.notice_grants import (
    A_PART,
    any_phrase,
    distinct_names,
    expression_of_names,
    granted_names,
    is_aside,
    offers_choice,
    offers_paid_license,
)
from licet.detection.prose import Sentence
from licet.detection.words import LINK, FileText, split_words
from licet.expressions import Group, Node, terms
from licet.expressions.families import is_vague, vague
from licet.expressions.tree import combine, substitute

__all__ = ["NOTICE_SCORE", "TITLE_SCORE", "after_names", "read_sentence", "split_vague", "without_names"]

TITLE_SCORE = 0.9
_MOST_TARGETS = 4  # files that one sentence points at
_SHORT_SENTENCE = 20  # characters, as in a line that says just "or"

_ON_TOPIC = re.compile(
    r"(?i)licen[sc]|copying|copyright|gpl|domain|exception|commons|attribution|[a-z][ -]?v?\d\.\d"
    rf"|\b(?:under|terms|mit|bsd|isc|apache|mpl|cc|waived)|{LINK}"
)
# The rest of a name that a full stop or an empty line has cut off: "Version 2", "Or any later version".
_VERSION_BELOW = re.compile(
    r"(?i)[\s.,;(]{1,160}(?P<rest>(?:(?:either\s+)?(?:version|v\.?)\s*\d(?:\.\d)?(?!\d|\.\d)|or\b[\s\w(),]{0,30}later)"
    r"(?:[^.\n]|\.\d|\n(?![ \t]*\n)){0,120})"
)
_ENDS_IN_A_NAME = re.compile(r"(?i)(?:licen[sc]e|gpl|foundation|inc)\W{0,3}$")
_ALTERNATIVELY = re.compile(r"(?i)\W*(?:alternatively|alternately|or\b(?! (?:see|visit|at|in)\b))")
# "This file may also be distributed under"
_ALSO_OFFERED = re.compile(
    r"(?i)\b(?:may|can) (?:also|instead|alternatively) "
    r"(?:be (?:\w+ ){1,2}|(?:re)?distribute (?:it )?(?:and/or modify it )?)under\b"
)
# The Eclipse Public License's form for offering a second license, up to that license's name.
_SECONDARY_LICENSES = re.compile(r"(?<=under )the following Secondary Licenses when .{0,120}? are satisfied:")
_NO_SECONDARY_LICENSES = re.compile(r"(?s)(?:(?!Exhibit).){0,400}?Form\s+is\W+Incompatible\s+With\s+Secondary")
# In Perl's code, "either the GPL or the Artistic License" is Perl's own pair.
_AS_PERL_OFFERS = (Group("or", (vague("GPL"), vague("Artistic"))), Group("or", (vague("Artistic"), vague("GPL"))))
_CLASSPATH = re.compile(r"(?i)classpath\W+exception")
_HEADER_REACH = 2000  # characters
# Mozilla's headers go on to tell how to drop one of the licenses offered, and CPAL's where it came from.
_ABOUT_THE_NOTICE = re.compile(
    r"If you (?:wish to allow (?:the )?use of your version|do not delete the provisions)|The License is based on the"
)
_INTRODUCTION = any_phrase(
    "(?:under|subject to|governed by|covered by) (?:the terms of )?(?:the|this|these) (?:following|terms below)",
    "(?:licen[sc]ed?|terms) (?:is |are )?(?:as |(?:laid|set) (?:out|forth) )?(?:follows|below)",
    r"following (?:\w+ )?(?:licen[sc]es?|terms)",
    r"(?:licen[sc]ed|released|distributed|available|provided) under(?: (?:the|terms|of|an?))*(?=\W*$)",
    r"^licen[sc](?:e|es|ing)(?=\W*$)",
    r"licen[sc]ed (?:\w+ ){1,3}as follows",
)
# The sentences of a notice that say where the license is: "You should have received a copy of the GNU GPL".
_WHERE_THE_TEXT_IS = any_phrase(
    "should have received a copy of",
    "licen[sc]e must be distributed with this",
    r"(?:complete|full) text of .{5,120} (?:can|may) be found",
    r"common-licenses/\w+",
    "a copy of the .{3,80} (?:is|was) (?:not )?(?:included|provided|available|distributed)",
    "^see (?:the|also the) .{3,80} for (?:(?:more |full |further )?details|copying conditions|terms)",
    r"see \S+ for (?:the )?(?:full )?text of",
    r"notice file corresponding to (?:the )?section 4",
    f"(?:this licen[sc]e is available|details of the licen[sc]e)[^{LINK}]{{0,30}}(?= {LINK})",
    f"copy of the licen[sc]e (?:is (?:located|available) )?at(?=:? {LINK})",
    f"^see {LINK} for (?:the )?(?:full )?licen[sc]\\w+",
)
_STATES_TERMS = re.compile(
    r"(?i)\bunder\b(?!\s+the\s+licen[sc]e\W)|\blicen[sc]e(?:d|:)|permission\s+(?:is|to)|redistribut|SPDX-|terms\s+and"
)
# docs/LICENSE.txt, COPYING.LESSER, "license file"
_FILE = re.compile(
    r"(?<![\w./-])(?:[\w.-]{1,60}/){0,6}[\w.-]{0,40}?"
    r"(?:LICEN[SC]E|COPYING|COPYRIGHT|[Ll]icen[sc]e(?=\.[a-z]{2,4}\b| file))[\w.-]{0,40}"
)
_POINTER = any_phrase(r"see|refer|found|consult|described|specified|view|in the|accompan\w+|please read")
# "See the copyright notice in zq.h"
_NAMED_FILE = re.compile(
    r"(?i)\bsee (?:the )?(?:licen[sc]e|copyright)(?: notice| terms| text)? in (?:the )?(?:file )?"
    r"(?P<path>[\w./-]+\.[a-z]\w*)"
)
_TITLE_REMARK = r"(?i:at your option|see file|\(see appendix \w\))"
# "2) The Eclipse Public License 1.0", some lines after "under either of the following licenses:"
_LIST_ITEM = re.compile(r"(?i)\W*(?:[a-e1-5]\)|[1-5]\.) ")
_ITEM_LEAD_IN = re.compile(r"(?i)(?:\(?[a-e1-5]\) )?(?:the )?(?:terms of the )?")
_OPENS_A_LIST = re.compile(r"(?i)\bunder\b[^.:]{0,80}\b(?:either|following|two)\b[^.:]{0,60}:\s*")
_LIST_REACH = 600  # characters
# What a title may hold beside names and numbers.
_TITLE_WORDS = frozenset(
    split_words(
        """the license licenses software version v gnu open source a b c or and only public later any name type url see
        international unported generic universal agreement january february june july november march"""
    )
)


def read_sentence(file: FileText, sentence: Sentence) -> list[Match]:
    """Returns what a sentence says. A notice, an exception or a name comes first, if there is one."""
    text = sentence.text
    if not _ON_TOPIC.search(text) or _ABOUT_THE_NOTICE.match(text):
        return []

    def match(matcher: Matcher, expression: Node | None, score: float, rule: str = "") -> Match:
        found = match_at(file, sentence.start, sentence.end, matcher, expression, score, rule)
        return found._replace(for_a_part=bool(A_PART.search(text)))

    exception = granted_exception(text)
    if exception:
        return [match("exception", exception, NOTICE_SCORE, "exception:name")]

    text = _with_version_below(file, sentence)
    if "Secondary" in text:
        text = _SECONDARY_LICENSES.sub("", text)
    if LINK in text:
        names = find_names(text, file.text[sentence.start : sentence.end])
    else:
        names = find_names(text)
    granted = granted_names(text, names)
    lead_in = _lead_in_of_list(file, sentence, names)
    if lead_in or (names and not granted and _says_where_the_only_license_is(file, text)):
        granted = [name for name in names if not is_aside(text, name)]

    matches = []
    if granted:
        expression = _in_context(expression_of_names(text, granted, offers_choice(lead_in)), file, sentence)
        has_unknown_version = any(name.has_unknown_version for name in granted)
        matches.append(match("notice", expression, NOTICE_SCORE, "notice:version" if has_unknown_version else ""))
    elif names:
        matches.append(match("name", expression_of_names(text, names), CLUE_SCORE, _rule_of_mention(text, names)))
    if not granted and _INTRODUCTION.search(text):
        matches.append(match("introduction", None, NOTICE_SCORE))
    if _offers_an_alternative(text, bool(granted)):
        matches.append(match("choice", None, NOTICE_SCORE, "choice:alternatively"))
    elif len(distinct_names(granted)) < 2 and offers_choice(text) and not offers_paid_license(text):
        matches.append(match("choice", None, NOTICE_SCORE))
    for target in _targets(text):
        matches.append(match("reference", None, NOTICE_SCORE)._replace(target=target))
    return matches


def _with_version_below(file: FileText, sentence: Sentence) -> str:
    """A GNU notice that lost its version would offer every version."""
    below = _VERSION_BELOW.match(file.plain, sentence.end)
    if below is None or not _ENDS_IN_A_NAME.search(sentence.text[-20:]):
        return sentence.text
    return " ".join([sentence.text, *below["rest"].split()])


def _says_where_the_only_license_is(file: FileText, text: str) -> bool:
    """Where a file states no terms, saying where the text of its license is says which license that is."""
    return bool(_WHERE_THE_TEXT_IS.search(text)) and not _states_terms(file.plain)


def _lead_in_of_list(file: FileText, sentence: Sentence, names: Sequence[Name]) -> str:
    """Returns the words that grant a list of licenses, if the sentence is an item of it or all of it. Else nothing."""
    if not names or not _ITEM_LEAD_IN.fullmatch(sentence.text, 0, names[0].start):
        return ""
    lead_in = _OPENS_A_LIST.search(file.plain, max(0, sentence.start - _LIST_REACH), sentence.start)
    if lead_in is None:
        return ""
    is_whole_list = lead_in.end() == sentence.start and len(distinct_names(names)) > 1
    if is_whole_list or _LIST_ITEM.match(file.plain, file.line_start(sentence.start)):
        return " ".join(lead_in[0].split())
    return ""


@lru_cache(maxsize=1)
def _states_terms(plain: str) -> bool:
    return bool(_STATES_TERMS.search(plain))


@lru_cache(maxsize=1)
def _mentions_perl(text: str) -> bool:
    return bool(re.search(r"(?i)(?<![a-z])perl|\n=(?:cut|head1)\b", text))


def _in_context(expression: Node, file: FileText, sentence: Sentence) -> Node:
    """Makes a notice as exact as its own words and the lines below it allow."""
    if expression == "MPL-2.0" and _NO_SECONDARY_LICENSES.match(file.plain, sentence.end):
        return "MPL-2.0-no-copyleft-exception"
    if re.search(r"(?i)\bGNU (?:Affero|AGPL)", sentence.text) and not re.search(r"\d", sentence.text):
        # The first version that bears GNU's name is the third.
        expression = substitute(expression, lambda term: "AGPL-3.0-or-later" if term == vague("AGPL") else term)
    if expression in _AS_PERL_OFFERS and _mentions_perl(file.text):
        return combine("or", PERL_TERMS[::-1])
    if isinstance(expression, Group) and _CLASSPATH.search(file.plain, sentence.end, sentence.end + _HEADER_REACH):
        # An exception joins the last license before it, and in "the GPL or the CDDL" this one is meant for the GPL.
        expression = combine(expression.operator, sorted(expression.parts, key=lambda part: "GPL" in terms(part)[0]))
    if re.search(r"(?i)\bonly\b|published by", sentence.text):
        return expression
    return as_in_notice_below(expression, file.plain, sentence.end)


def _rule_of_mention(text: str, names: Sequence[Name]) -> str:
    if _is_title(text, names):
        return "name:title"
    if any(is_aside(text, name) for name in names):
        return "name:aside"
    return "name"


def _is_title(text: str, names: Sequence[Name]) -> bool:
    """Whether the sentence is names and nothing else."""
    rest = re.sub(rf"{_FILE.pattern}|{_TITLE_REMARK}", " ", _without(text, names))
    return all(word in _TITLE_WORDS or word.isdigit() for word in split_words(rest))


def _offers_an_alternative(text: str, grants: bool) -> bool:
    """Whether a sentence offers a license in the place of the one before it."""
    if _ALTERNATIVELY.match(text):
        return grants or len(text) < _SHORT_SENTENCE or bool(_INTRODUCTION.search(text))
    return grants and bool(_ALSO_OFFERED.search(text)) and not A_PART.search(text)


def _targets(text: str) -> list[str]:
    """The files that a sentence points at."""
    named = _NAMED_FILE.search(text)
    if named:
        return [named["path"]]
    # In capitals, LICENSE and COPYRIGHT are mostly words.
    if (text.isupper() and not text.startswith("SEE")) or not _POINTER.search(text):
        return []
    paths = dict.fromkeys(path.rstrip(".-") for path in _FILE.findall(text))
    return list(paths)[:_MOST_TARGETS]


def split_vague(match: Match) -> list[Match]:
    """Returns a notice as what it concludes, and a clue for the names such as "BSD" that it leaves open."""
    if match.matcher != "notice" or match.expression is None or not any(map(is_vague, terms(match.expression))):
        return [match]
    tree = match.expression
    # A title is no grant of every version, and neither is a notice whose version is not understood.
    if match.rule not in ("notice:title", "notice:version"):
        tree = substitute(tree, any_version)
    operator, parts = tree if isinstance(tree, Group) else Group("and", (tree,))
    exact = [part for part in parts if not is_vague(terms(part)[0])]
    left_open = [part for part in parts if part not in exact]

    matches = []
    if left_open and operator == "or":
        matches.append(match._replace(matcher="choice", expression=None, rule="choice"))
    if exact:
        rule = match.rule if tree == match.expression else "notice:any-version"
        matches.append(match._replace(expression=combine(operator, exact), rule=rule))
    if left_open:
        # An option that is left open takes nothing away from the others, and a license's text nearby may settle it.
        is_option = (operator == "or" and bool(exact)) or bool(_ALTERNATIVELY.match(match.text))
        rule = "notice:vague-option" if is_option else "notice:vague"
        matches.append(match._replace(expression=combine(operator, left_open), score=CLUE_SCORE, rule=rule))
    return matches


def after_names(text: str) -> str:
    """Returns what a notice goes on to say once it has named its license."""
    names = find_names(text)
    if not names:
        return ""
    return without_names(text[names[0].start :])


def without_names(text: str) -> str:
    """Returns a sentence with a space in the place of each license's name."""
    return _without(text, find_names(text))


def _without(text: str, names: Sequence[Name]) -> str:
    for name in reversed(names):
        text = f"{text[: name.start]} {text[name.end :]}"
    return text
