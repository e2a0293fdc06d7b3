"""Tells from a license file's words that a grant is for tests, examples, docs or build tools."""

from __future__ import annotations

import re

from licet.detection.filenames import is_unshipped_path

_REACH = 2000  # characters before a grant in which what leads up to it is looked for
_LONGEST_HEAD = 15  # words at the start of a subject that say what it is

# Where a sentence stops saying what it is about: "The tests | are under the GPL."
VERB = re.compile(r"(?i)\b(?:is|are|was|were|has|have|uses?|contains?|includes?|comes?|licen[sc]ed|released|under)\b")
_WORDS = (
    r"tests?|test ?suites?|testing|fixtures?|examples?|demos?|benchmarks?|docs?|documentation|manuals?"
    r"|samples|sample (?:code|files?|data|programs?|app\w*|projects?)"
    r"|man pages|website|logos?|build (?:system|scripts?|tools?|files)|(?:these|the|helper|shell) scripts|makefiles?"
    r"|configure scripts?|cmake (?:files|modules|scripts)|debian packaging|readme|command.line (?:tools?|utilities)"
)
_UNSHIPPED = re.compile(rf"(?i)(?<![\w.-])(?:{_WORDS})(?![\w-])")
_HEADING = re.compile(rf"(?i)(?:(?:{_WORDS}|files|data|code)\W*)+")
# "The parser (see docs/parser.md)", "libzq, described in the manual,"
_POINTER = re.compile(r"(?i)\b(?:see|(?:described|documented|explained|listed) in)\b[^,)]*")
# "The library and its documentation", "Everything except the tests"
_MORE_THAN_UNSHIPPED = re.compile(
    r"(?i)\b(?:except|other than|apart from|excluding|including|not|as well as)\b|\beverything\b(?! in (?:the )?\w+/)"
    r"|\b(?:software|library|program|project|package|product|work|(?<!test )(?<!example )code|sources?)(?:,| and| &)"
    r"|\band (?:the |its |all )?(?:software|library|program|code|source)"
)
# "The parser | and its tests", "The parser | and tests", but not "The zq and unzq command line tools"
_AND_ANOTHER = re.compile(rf"(?i) and (?=(?:the|its|their|all|{_WORDS})\b)")
# "The manual and the related images", unlike "The tests and the parser"
_GOES_WITH_THEM = re.compile(
    r"(?i)\b(?:associated|accompanying|related|their|images|figures|data|files|tools|scripts|build)\b"
)
# "This project contains documentation adapted from zq", "This is free documentation". Samples may be sounds that ship.
_HOLDS_UNSHIPPED = re.compile(
    r"(?i)\W*this (?:is free documentation|\w+ (?:contains|includes) (?:documentation|tests|test (?:data|files|cases))"
    r" (?:adapted|derived|taken|copied|from)\b(?!.*\b(?:and|code|also)\b))"
)
# "It includes these fonts for testing purposes, which are under the OFL"
_HOLDS_FOR_TESTS = re.compile(
    r"(?i)(?:(?!\b(?:and|also|not|under|licen[sc]\w+)\b).)*\b(?:includes?|contains?|included|used)\b"
    r"(?:(?!\b(?:and|also|not|under|licen[sc]\w+)\b).)* for (?:testing|tests?|documentation)(?: purposes)?(?: only)?"
    r"(?:,? (?:which|that|and) (?:is|are) |, under |:)"
)
# "It doesn't ship any part of libzq. Programs that link to it may be subject to the LGPL."
_SHIPS_NONE = re.compile(
    r"(?i)(?:\bnot|n['\u2019]t)\s+(?:(?:re)?distribute|ship|bundle|include|contain)\s+(?:any|th|it)"
)
_IF_LINKED = re.compile(r"(?is)\blink\w*\b.*\bmay\s+be\s+(?:subject|covered|governed)\b")
_PATH = r"[\w.*\\-]+/[\w./*\\-]*"
# "tools/zq.el: GPL-3.0", "m4/a.m4 and m4/b.m4 are under", "The files in tools/data contain"
_OPENS_WITH_PATHS = re.compile(
    r"[\s*|-]*(?i:(?:the |all )?(?:(?:files|code) (?:in|under)|files?) )?[`'\"]*"
    rf"(?P<paths>(?:{_PATH}[\s,|`'\"]*(?:and )?)+)(?:$|[:\u2014-]|is |are |contains? )"
)
_BLANK_LINE = re.compile(r"\n[ \t\r]*\n")
_ITEM = re.compile(r"[ \t]*[-*] +\S")
# What may stand between "... under the following license:" and the text.
_BEFORE_A_TEXT = re.compile(r"(?i)\W*(?:copyright\b|\(c\)|©|begin licen[sc]e|$)")


def words_before_verb(sentence: str) -> str:
    """Returns what a sentence is about, on one line. That is nothing if it has no verb."""
    verb = VERB.search(sentence)
    if verb is None:
        return ""
    return " ".join(sentence[: verb.start()].split())


def mentions_unshipped(words: str) -> bool:
    """Returns whether tests, examples, docs or build tools are among what some words name."""
    return bool(_UNSHIPPED.search(words))


def is_unshipped(words: str) -> bool:
    """Returns whether they are all that the words name."""
    head = _POINTER.sub(" ", words).split()[:_LONGEST_HEAD]
    if not mentions_unshipped(" ".join(head)) or _MORE_THAN_UNSHIPPED.search(words):
        return False
    return all(mentions_unshipped(each) or _GOES_WITH_THEM.search(each) for each in _AND_ANOTHER.split(words))


def is_unshipped_heading(name: str) -> bool:
    """Returns whether a heading is such as "Test data"."""
    return mentions_unshipped(name) and bool(_HEADING.fullmatch(name))


def is_on_unshipped(sentence: str) -> bool:
    """Returns whether a sentence is about such files, though its subject has no word for them."""
    sentence = " ".join(sentence[:_REACH].split())
    if _HOLDS_UNSHIPPED.match(sentence) or (" for " in sentence and _HOLDS_FOR_TESTS.match(sentence)):
        return True
    opening = _OPENS_WITH_PATHS.match(sentence)
    return opening is not None and all(map(is_unshipped_path, re.findall(_PATH, opening["paths"])))


def is_on_outside_library(before: str, sentence: str) -> bool:
    """Returns whether a sentence warns of a library that, by the words before it, is linked to and not shipped."""
    return bool(_SHIPS_NONE.search(before) and _IF_LINKED.search(sentence))


def is_listed_as_unshipped(text: str, start: int) -> bool:
    """Returns whether the grant at `start` is in a list of such files, or in an item that opens with their paths."""
    line_end = text.find("\n", start, start + _REACH)
    paragraphs = _BLANK_LINE.split(text[max(0, start - _REACH) : max(start + 1, line_end)])
    is_in_an_item = False
    for paragraph in reversed(paragraphs):
        paragraph = paragraph.lstrip("\r\n")
        if _ITEM.match(paragraph):
            is_one_item = not any(map(_ITEM.match, paragraph.split("\n")[1:]))
            if is_one_item and not is_in_an_item and is_on_unshipped(paragraph):
                return True
            is_in_an_item = True
        elif not paragraph.startswith((" ", "\t")):
            return is_in_an_item and _announces_unshipped(paragraph)
    return False


def is_announced_as_unshipped(lead: str) -> bool:
    """Returns whether the words before a grant say that it is for such files, and then only name holders."""
    for paragraph in reversed(_BLANK_LINE.split(lead)):
        if not _BEFORE_A_TEXT.match(paragraph):
            return _announces_unshipped(paragraph)
    return False


def _announces_unshipped(paragraph: str) -> bool:
    if not paragraph.rstrip().endswith((":", " is", " are")):
        return False
    last_sentence = re.split(r"\.\s+(?=[A-Z])", paragraph)[-1]
    return is_unshipped(words_before_verb(last_sentence))
