"""The text around and between license texts, as sentences."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from licet.detection.words import LINK, FileText
from licet.model.tuples import NamedTuple

_LONGEST = 1500  # characters; whatever runs on for longer is cut
_GLANCE = 40  # characters on either side of a break that tell whether the sentence goes on
_SHORTEST_HEADER, _LONGEST_HEADER = 2000, 60_000  # characters
_AFTER_THE_NOUN = "notice|holder|owner|law|assignment|and|or|in|is|of|on|to"
_COPYRIGHT = rf"(?i:(?:portions )?copyright\b(?! (?:{_AFTER_THE_NOUN})s?\b)|\(c\) *\d|©)"
_OPENERS = (
    "All|Alternatively|Any|Based|By|Distributed|Do|Dual|For|If|It|Licen[sc]ed|No|Not|Only|Permission|Please|Portions|"
    "Released|See|Some|The|These|This|Use|We|Written|You"
)
# A blank line or a comment's end; a full stop that ends no abbreviation; a line that opens as a sentence or a field.
_BREAK = re.compile(
    rf"""
      (?P<paragraph> \n [^\w{LINK}]* \n | (?P<comment_end> \*/ | --> | \"\"\" | ''' | -\}} ) )
    | (?<=[.!?。]) (?<!\b[A-Zv]\.) (?<!\b(?:Co|St|Mr|Dr|Jr|No|al|vs)\.) (?<!\b(?:Inc|Ltd|[Vv]er|e\.g|i\.e)\.)
      (?<!\bCorp\.) (?<!\bYahoo!) ["')\]”]* [ \t\n]+ (?=[^\sa-z])
    | \n [ \t]* (?= (?-x:{_COPYRIGHT}) | (?:{_OPENERS})\b | [A-Z][\w-]*(?:\ \w+)?:\s | @\w )
    """,
    re.VERBOSE,
)
_COPYRIGHT_LINE = re.compile(rf"\s*{_COPYRIGHT}[^\n]*(?<! under the)(?<! terms of the)\n(?![ \t]*[a-z])")
# A sentence that stops on one of these goes on in the next paragraph, as a list does.
_UNFINISHED = re.compile(r"(?:\b(?:either|of|or|and|under|the|of these)[\s:]*|,\s*)$")
# So does one that stops inside a notice's set words, as in a file with an empty line after each line.
_INSIDE_A_NOTICE = re.compile(
    r"""\b(?: GNU\s+(?:General|Lesser|Library|Affero) | (?:Lesser|Library|Affero)\s+General | General\s+Public
            | Public\s+Licen[sc]e\b(?!:) | Licen[sc]e,?\s+as\b | as\s+published | published\s+by | by\s+the\ Free
            | Free\s+Software\ F | Software\s+Foundation | version\s+\d | \d\s+of\ the\ Licen | your\s+option
            | option\)\s+any | any\s+later | later\s+version | it\s+under | terms\s+of )""",
    re.VERBOSE,
)
_CONTINUATION = re.compile(r"(?:or|and|at your)\b")
# Emphasis, quotes, brackets, and all but the first character of an address.
_DECORATION = re.compile(rf"""[*`"“”\[\]]|(?<![^\W_])_|_(?![^\W_])|(?<={LINK}){LINK}""")
# `# text`, `// text` and a template's `[%# text` are comments; `#include` and `-----` are not.
_LINE = re.compile(r"(?m)^(?P<indent>[ \t]*)(?P<sign>//|[\[<]%#|(?:#+|--|;+|%+)(?!\S))?.*")
_OPENING_COMMENTS = re.compile(
    r"""
    # An include guard or a package clause may come first.
    (?: \s* (?: \#\s*(?:if|def|incl|prag) | package\ | ['"]use\ strict ) [^\n]* ){0,8}
    (?: \s* (?: /\*.*?(?:\*/|\Z) | <!--.*?(?:-->|\Z) | \(\*.*?(?:\*\)|\Z) | \{-.*?(?:-\}|\Z)
              | "{3}.*?(?:"{3}|\Z) | '{3}.*?(?:'{3}|\Z)
              | (?: // | \#(?!\s*(?:if|def|incl|prag)\w*\ \S+\s*\n) | -- | ; | % | <\? | REM\b ) [^\n]* ) )+
    """,
    re.VERBOSE | re.DOTALL,
)
# `if (a) {`, `a = b`, `#define ZQ_A`
_CODE_IN_SENTENCE = re.compile(r"\) \{|\w :?= \S|^define [A-Z_]{2}|\w\(.{0,200}\);|\w\( ?\w+=\S")
_CODE = re.compile(
    r"^[ \t]*(?:#[ \t]*(?:include|define|if|ifdef|ifndef|pragma)\b"
    r"|(?:import|package|using|from|def|class|func|fn|var|const|let|function) [\w.\"'({*]+"
    r"(?:;|$|\(| import| =| from| \{)"
    r"|[\w.\[\]$]+ ?:?= ?\S|[^\n]*(?:[{}]|\);)[ \t]*$)",
    re.MULTILINE,
)


class Sentence(NamedTuple):
    """A sentence, a heading or a field, and its span in characters."""

    start: int
    end: int
    text: str  # on one line, without comment signs, quotes or emphasis; each address is one LINK
    paragraph: int  # where its paragraph starts


def sentences(file: FileText, start: int, end: int) -> Iterator[Sentence]:
    """Yields the sentences of a span. None runs from a comment into the code around it."""
    for block_start, block_end in pairwise([start, *_comment_edges(file.text, start, end), end]):
        yield from _sentences_of_block(file, block_start, block_end)


def _comment_edges(text: str, start: int, end: int) -> Iterator[int]:
    """Yields the start of each line at which a run of line comments begins or ends, unless a blank line does it."""
    previous = None
    for line in _LINE.finditer(text, start, end):
        is_comment = bool(line["sign"])
        # An indented line may go on with a list's item that opens with `--` or `#`.
        is_continued = previous and not is_comment and line["indent"] and not is_code(line[0])
        if previous is not None and is_comment != previous and not is_continued:
            yield line.start()
        previous = is_comment
        if not line[0].strip():
            previous = None


def _sentences_of_block(file: FileText, start: int, end: int) -> Iterator[Sentence]:
    plain = file.plain
    paragraph = at = start
    for found in _BREAK.finditer(plain, start, end):
        stop = found.end()
        if found["paragraph"]:
            stop = found.start()
        is_paragraph = bool(found["paragraph"]) or found[0].count("\n") > 1
        before = plain[max(at, stop - _GLANCE) : stop]
        after = plain[found.end() : found.end() + _GLANCE].lstrip()
        is_unfinished = _UNFINISHED.search(before) and not re.match(_COPYRIGHT, after)
        leads_to_a_link = after.startswith(LINK) and before.rstrip(": \n").endswith(" at")
        goes_on = is_unfinished or leads_to_a_link or (is_paragraph and _CONTINUATION.match(after))
        if (goes_on or (is_paragraph and _splits_a_notice(before, after))) and not _ends_a_comment(file, found):
            continue
        yield from _cut(plain, at, stop, paragraph)
        at = found.end()
        if is_paragraph:
            paragraph = at
    yield from _cut(plain, at, end, paragraph)


def _ends_a_comment(file: FileText, found: re.Match[str]) -> bool:
    """A `*/` on a line of its own has been blanked, and is only in the text as written."""
    written = file.text[found.start() : found.end()]
    return bool(found["comment_end"]) or ("*/" in written and "/*" not in written)


def _splits_a_notice(before: str, after: str) -> bool:
    last_word = "".join(before.split()[-1:])
    return bool(_INSIDE_A_NOTICE.match(f"{last_word} {after}"))


def _cut(plain: str, start: int, end: int, paragraph: int) -> Iterator[Sentence]:
    """Yields a span as one sentence, or as several if it opens with copyright lines or is too long."""
    while start < end:
        stop = min(end, start + _LONGEST)
        line = _COPYRIGHT_LINE.match(plain, start, stop)
        if line and not _splits_a_notice(line[0], plain[line.end() : line.end() + _GLANCE].lstrip()):
            stop = line.end()
        elif stop < end:
            stop = max(plain.rfind("\n", start, stop), plain.rfind(". ", start, stop), start + _LONGEST // 2) + 1
        raw = plain[start:stop]
        if re.search(rf"[^\W_]|{LINK}", raw):
            left, right = len(raw) - len(raw.lstrip()), len(raw.rstrip())
            yield Sentence(start + left, start + right, " ".join(_DECORATION.sub("", raw).split()), paragraph)
        start = stop


def is_break(file: FileText, word: int) -> bool:
    """Returns whether a sentence or a line of its own may begin at a word."""
    start = file.start_of(word)
    between = file.plain[file.end_of(word - 1) : start]
    if between.count("\n") > 1:
        return True
    return bool(re.search(r"\n|[.!?:;]\W*\s", between)) and not file.plain[start : start + 1].islower()


def header_end(file: FileText) -> int:
    """Returns where a file's header ends: with its opening comments, or some way in if those are short."""
    return max(opening_comments_end(file), _SHORTEST_HEADER)


def opening_comments_end(file: FileText) -> int:
    """Returns where the comments that open a file end, or 0 if it opens with none."""
    comments = _OPENING_COMMENTS.match(file.text, 0, _LONGEST_HEADER)
    if comments is None:
        return 0
    return comments.end()


def is_code(sentence: str) -> bool:
    """Returns whether what was taken for a sentence is a piece of a program."""
    return bool(_CODE_IN_SENTENCE.search(sentence))


def has_code(text: str) -> bool:
    """Returns whether at least two lines near the top of a text are lines of a program."""
    found = _CODE.finditer(text[:20_000])
    return next(found, None) is not None and next(found, None) is not None
