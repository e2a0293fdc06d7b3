"""Blanks out the signs that make a text a comment, or draw a box around it. The text keeps its length."""

import re

from licet.detection.frames import without_frames
from licet.detection.markup import blank

_SIGN = r"[ \t#*/;%!>|•=~+│║-]"
# The comment signs of troff, m4, imake, batch files, Texinfo, reStructuredText, Basic and Vim.
_SIGN_WORD = r"""(?:\.\\"|dnl\b|XCOMM\b|@?(?:REM|rem)\b|::|@c\b|@comment\b|\.\.(?= )|'+(?=\s)|"(?=\s))"""
# A search for a line break is much faster than one for `^`. Spaces before a word that is no sign are left as they are.
_LEFT_EDGE = re.compile(rf"\n(?! *(?![dRrX])\w)(?:{_SIGN}{{0,80}}{_SIGN_WORD}{_SIGN}*|{_SIGN}+)")
# The right side of a box: `| text |`, `# text #`, `// text //`. A `*/` is left, since it ends a comment.
_RIGHT_EDGE = re.compile(r"[|#%*=/│║!;\\-](?<=[ \t].)(?:[|#%*=│║]*|(?<=/)/+|[!;\\-]+)[ \t]*$", re.MULTILINE)
# A comment that is closed at the end of a line and opened again on the next is one comment.
_REOPENED = re.compile(r"\*/(?=[ \t]*\n[ \t]*/\*)|\*\)[ \t]*\n[ \t]*\(\*|-->[ \t]*\n[ \t]*<!--|-\}[ \t]*\n[ \t]*\{-")
_FORTRAN_SIGN = re.compile(r"\n[Cc](?=[ \t\n])")
_FORTRAN_COMMENT = re.compile(r"\n[Cc][ \t\n](?:.*\n[Cc][ \t\n]){2}")

# The last line of a comment, and the first word of the line after it.
_AFTER_COMMENT = re.compile(
    r"""\n[ \t]*(?P<sign>//|\#(?![a-z])|--|;|%|!|'(?=\ )|dnl\b|REM\b).*\n
        (?![ \t]*(?P=sign)(?![a-z]))(?P<word>[ \t]*[^\s\w]*\w*)(?P<rest>.*)""",
    re.VERBOSE,
)
_CODE_LINE = re.compile(
    r"""\s*(?: \#[a-z]+ | [(\[@<$\\.][a-z] | ["']use\ strict
             | (?:import|package|module|require|def|class|func|fn|pub|var|const|function|namespace|export|set)\ \S+
               (?:\s*$|\s*[({=:;,]|\ (?:as|from|where|fn|mod|-)\b)
             | from\ \S+\ import | [\w.\[\]$-]+\ ?[:+?]?= | [\w.]+\( | [a-z_-]+:(?:\s|$) | .*(?:[{}]|\);|\w;)\s*$ )""",
    re.VERBOSE,
)
# A sentence below a heading, which may end in a semicolon as code does.
_PROSE_LINE = re.compile(r"\s*[A-Z][^={}<_]*$(?<!\);)")
_LONGEST_LINE = 200  # characters that tell code from prose
_LEGAL_WORD = re.compile(r"(?i)licen[sc]|copyright")

# A word that is split at the end of a line: "Li-", "cense".
_HYPHENATED = re.compile(r"(?<![A-Za-z])(?P<head>[A-Za-z]{2,12})-\n *(?P<tail>[A-Za-z]{2,12}\b[.,;]?)")
_LETTER_AND_HYPHEN = re.compile(r"-\n(?<=[A-Za-z]-\n)")  # much faster to search for
_WORD_OF_A_NOTICE = re.compile(
    r"(?i)(?:licen[sc]ed?|general|public|lesser|library|software|foundation|version|published|under|either|later"
    r"|option|released|(?:re)?distributed?|apache|mozilla|artistic)[.,;]?"
)


def without_comment_signs(text: str) -> str:
    """Returns the text with comment signs and boxes blanked, and a paragraph's end between a comment and code."""
    text = _AFTER_COMMENT.sub(_with_end_of_comment, "\n" + without_frames(text))[1:]
    text = _REOPENED.sub(lambda signs: re.sub(r"\S", " ", signs[0]), text)
    if _FORTRAN_COMMENT.search(text):
        text = _FORTRAN_SIGN.sub("\n ", "\n" + text)[1:]
    text = _RIGHT_EDGE.sub(blank, text)
    text = _LEFT_EDGE.sub(lambda edge: "\n".ljust(len(edge[0])), "\n" + text)[1:]
    if _LETTER_AND_HYPHEN.search(text):
        text = _HYPHENATED.sub(_rejoined, text)
    return text


def _rejoined(word: re.Match[str]) -> str:
    """Moves the rest of a word up to its start. Any other hyphen may be part of a name: "BSD-style"."""
    whole = word["head"] + word["tail"]
    if not _WORD_OF_A_NOTICE.fullmatch(whole):
        return word[0]
    return f"{whole}\n".ljust(len(word[0]))


def _with_end_of_comment(lines: re.Match[str]) -> str:
    """A comment ends its last sentence, with or without a full stop. The code's first word makes room to say so."""
    word = lines["word"]
    line = word + lines["rest"][:_LONGEST_LINE]
    if not word or _LEGAL_WORD.search(word) or _PROSE_LINE.match(line) or not _CODE_LINE.match(line):
        return lines[0]
    comment = lines.string[lines.start() : lines.start("word")]
    if word[0].isalnum():
        return comment + "\n".ljust(len(word)) + lines["rest"]
    return comment + "\n" + word[1:] + lines["rest"]
