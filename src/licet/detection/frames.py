"""Blanks out what is repeated around each line of a quoted text: a call that prints it, a number, or rare signs.

The text keeps its length. Only a run of lines that has a legal word is taken for a quotation.
"""

import re
from functools import cache
from itertools import groupby

from licet.model.tuples import NamedTuple

_LEGAL_WORD = r"(?i)licen[sc]e|copyright|warrant|permission"
_FEWEST_LINES = 3
_FEWEST_NUMBERED_LINES = 6  # the clauses of a license are numbered too, but take more than a line each
_LONGEST_LINE = 200  # characters

# Each frame has a group for the text inside it.
_FRAMES = r"""[ \t]*(?:
      # printf("text"); and echo 'text' >> out, and "text" +
      (?: (?:@?echo|print|puts)\ (?:[$\w-]+\ )? | [\w.:>$-]+(?:\((?:\w+,\ ?)?|\ <<\ ) | \+\ )?
      (?P<quote>["']) (?P<printed>.*) (?P=quote) (?:[ )+;]*|\ <<\ [\w:]+;|\ >>?\ ?\S+)
    | @?echo\b (?P<echoed>.*)
      # The comments of Pascal, of templates and of JSP.
    | (?:\{[*\#]?|<%--) (?P<braced>\s[^{}]*?) (?:[*\#]?\}|--%>)
      # Those of assemblers, DCL, Forth, the shell, Basic and troff.
    | (?: [@:\\](?!\S) | \$! | '(?:\\")?(?!.*'\W*$) ) (?P<signed>.*)
    | \d{1,6}:?(?![^\s*]) (?P<numbered>.*)
    )\s*"""
# How such a line starts. Few texts have three in a row, and the others are spared the rest.
_START = r"""\n[ \t]*(?=\S)(?:[{@$:\\'"+\d]|<%|echo|print |puts |[\w.:>-]+(?:\((?:\w+, ?)?| << )["']).*"""
_MAY_BE_FRAMED = re.compile(rf"{_START}(?:{_START}){{{_FEWEST_LINES - 1},}}")


class _Line(NamedTuple):
    """A line, the name of its frame if it has one, and the line with that frame blanked."""

    written: str
    frame: str
    bare: str


def without_frames(text: str) -> str:
    """Returns the text with the frames of its quoted lines blanked."""
    return _MAY_BE_FRAMED.sub(_block_as_read, "\n" + text)[1:]


def _block_as_read(block: re.Match[str]) -> str:
    if not re.search(_LEGAL_WORD, block[0]):
        return block[0]
    lines = []
    for frame, group in groupby(map(_read_line, block[0].split("\n")), key=lambda line: line.frame):
        run = list(group)
        fewest = _FEWEST_NUMBERED_LINES if frame == "numbered" else _FEWEST_LINES
        if len(run) >= fewest and any(re.search(_LEGAL_WORD, line.bare) for line in run):
            lines += [line.bare for line in run]
        else:
            lines += [line.written for line in run]
    return "\n".join(lines)


def _read_line(line: str) -> _Line:
    framed = _frames().fullmatch(line) if len(line) <= _LONGEST_LINE else None
    # The last field of a JSON object opens and closes with a quote too.
    if framed is None or framed.lastgroup is None or re.search(r"""["'] ?(?::|=>) ?["']""", line):
        return _Line(line, "", line)
    start, end = framed.span(framed.lastgroup)
    return _Line(line, framed.lastgroup, line[start:end].rjust(end).ljust(len(line)))


@cache
def _frames() -> re.Pattern[str]:
    return re.compile(_FRAMES, re.VERBOSE)
