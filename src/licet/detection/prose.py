"""The text around and between license texts, as sentences."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from licet.detection.words import LINK, Document

_LONGEST = 1500  # characters; whatever runs on for longer is cut
_COPYRIGHT = r"(?i:(?:portions )?copyright\b(?! (?:notice|holder|owner|law))|\(c\) *\d|©)"
_OPENERS = (
    "All|Any|Based|By|Distributed|Do|Dual|For|If|It|Licen[sc]ed|No|Not|Only|Permission|Please|Portions|Released|See|"
    "Some|The|These|This|Use|We|Written|You"
)
_BREAK = re.compile(
    rf"""
      (?P<paragraph> \n [^\w{LINK}]* \n | \*/ | --> | \"\"\" )
    | (?<=[.!?。]) (?<!\b[A-Zv]\.) (?<!\b(?:Co|St|Mr|Dr|Jr|No|al|vs)\.) (?<!\b(?:Inc|Ltd|[Vv]er|e\.g|i\.e)\.)
      (?<!\bCorp\.) ["')\]”]* [ \t\n]+ (?=[^\sa-z])
    | \n [ \t]* (?= (?-x:{_COPYRIGHT}) | (?:{_OPENERS})\b | [A-Z][\w-]*(?:\ \w+)?:\s | @\w )
    """,
    re.VERBOSE,
)
_COPYRIGHT_LINE = re.compile(rf"\s*{_COPYRIGHT}[^\n]*\n(?![ \t]*[a-z])")
# A sentence that stops on one of these goes on in the next paragraph, as a list does.
_UNFINISHED = re.compile(r"(?:\b(?:either|of|or|and|under|the)[\s:]*|,\s*)$")
_CODE = re.compile(
    r"^[ \t]*(?:#[ \t]*(?:include|define|if|ifdef|ifndef|pragma)\b"
    r"|(?:import|package|using|from|def|class|func|fn|var|const|let|function) [\w.\"'({*]+"
    r"(?:;|$|\(| import| =| from| \{)"
    r"|[\w.\[\]$]+ ?:?= ?\S|[^\n]*(?:[{}]|\);)[ \t]*$)",
    re.MULTILINE,
)


class Sentence(NamedTuple):
    start: int
    end: int
    text: str  # on one line, without comment signs, quotes or emphasis; each address is one LINK
    paragraph: int  # where its paragraph starts


def sentences(document: Document, start: int, end: int) -> Iterator[Sentence]:
    plain = document.plain
    paragraph = at = start
    for found in _BREAK.finditer(plain, start, end):
        stop = found.start() if found["paragraph"] else found.end()
        is_paragraph = bool(found["paragraph"]) or found[0].count("\n") > 1
        tail = plain[max(at, stop - 40) : stop]
        if _UNFINISHED.search(tail) and not re.match(_COPYRIGHT, plain[found.end() : found.end() + 30].lstrip()):
            continue
        if is_paragraph and re.match(r"\s*(?:or|and|at your)\b", plain[found.end() : found.end() + 30]):
            continue
        yield from _cut(plain, at, stop, paragraph)
        at = found.end()
        paragraph = at if is_paragraph else paragraph
    yield from _cut(plain, at, end, paragraph)


def _cut(plain: str, start: int, end: int, paragraph: int) -> Iterator[Sentence]:
    while start < end:
        stop = min(end, start + _LONGEST)
        if line := _COPYRIGHT_LINE.match(plain, start, stop):
            stop = line.end()
        elif stop < end:
            stop = max(plain.rfind("\n", start, stop), plain.rfind(". ", start, stop), start + _LONGEST // 2) + 1
        raw = plain[start:stop]
        if re.search(rf"[^\W_]|{LINK}", raw):
            text = re.sub(rf"""[*`"“”\[\]]|(?<![^\W_])_|_(?![^\W_])|(?<={LINK}){LINK}""", "", raw)
            left, right = len(raw) - len(raw.lstrip()), len(raw.rstrip())
            yield Sentence(start + left, start + right, " ".join(text.split()), paragraph)
        start = stop


def is_break(document: Document, word: int) -> bool:
    """Whether a sentence or a line of its own may begin at a word."""
    start = document.start_of(word)
    between = document.plain[document.end_of(word - 1) : start]
    if between.count("\n") > 1:
        return True
    return bool(re.search(r"\n|[.!?:;]\W*\s", between)) and not document.plain[start : start + 1].islower()


def has_code(text: str) -> bool:
    found = _CODE.finditer(text[:20_000])
    return next(found, None) is not None and next(found, None) is not None
