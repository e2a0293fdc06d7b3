"""Puts untrusted text into GitHub's Markdown so that no mention, link, emphasis or HTML can come of it.

Everything but words and small numbers goes into code spans. Backslashes would not do: GitHub finds mentions, issue
numbers, commit ids and addresses in the rendered text, and only leaves code alone.
"""

import re

from licet.model.tuples import NamedTuple
from licet.terminal import plain

_MAX_SENTENCE_LENGTH = 1000
_MAX_CODE_LENGTH = 300

_HARMLESS_WORD = re.compile(
    r"""
      (?![a-fA-F]{7}) [A-Za-z]+ (?:'s)?    # denied, project's; not deadbeef, which may be a commit id
    | [0-9]{1,3} (?:,[0-9]{3})*            # 12, 20,000
    | pre-existing
    """,
    re.VERBOSE,
)
# What a sentence already marks as code: `licet list`.
_CODE_SPAN = re.compile(r"`(?P<code>[^`]+)`")
# A run without spaces, other than those in a code span or a quotation: "see `licet list`." has two.
_TOKEN = re.compile(r'(?:`[^`]+`|"[^"]+"|\S)+')
# A token and the punctuation around it: "(MIT)," is "(", "MIT" and "),".
_PUNCTUATED_WORD = re.compile(r"(?P<opening>\(?)(?P<body>.+?)(?P<closing>[).,:;]*)")


class _PunctuatedWord(NamedTuple):
    opening: str
    body: str
    closing: str

    def is_harmless(self) -> bool:
        """Whether GitHub leaves the word as it is outside a code span."""
        return _HARMLESS_WORD.fullmatch(self.body) is not None


def escape_sentence(sentence: str) -> str:
    """Returns a sentence with each run of words that GitHub might act on in one code span.

    "zq-chart 2.1.0 is denied." becomes "`zq-chart 2.1.0` is denied."
    """
    parts = []
    for words in _runs(_words(sentence)):
        text = " ".join(word.opening + word.body + word.closing for word in words)
        if words[0].is_harmless():
            parts.append(text)
            continue
        # The punctuation around the run stays outside the span.
        opening = words[0].opening
        closing = words[-1].closing
        code = _CODE_SPAN.sub(r"\g<code>", text.removeprefix(opening).removesuffix(closing))
        parts.append(opening + code_span(code, _MAX_SENTENCE_LENGTH) + closing)
    return " ".join(parts)


def _runs(words: list[_PunctuatedWord]) -> list[list[_PunctuatedWord]]:
    """Groups neighbors that are all harmless, or all not. Punctuation ends a run, since it parts two values."""
    runs: list[list[_PunctuatedWord]] = []
    for word in words:
        if runs and _continues(runs[-1][-1], word):
            runs[-1].append(word)
        else:
            runs.append([word])
    return runs


def _continues(previous: _PunctuatedWord, word: _PunctuatedWord) -> bool:
    return not previous.closing and not word.opening and previous.is_harmless() == word.is_harmless()


def _words(sentence: str) -> list[_PunctuatedWord]:
    words = []
    for token in _TOKEN.findall(plain(sentence, _MAX_SENTENCE_LENGTH)):
        match = _PUNCTUATED_WORD.fullmatch(token)
        if match:
            words.append(_PunctuatedWord(match["opening"], match["body"], match["closing"]))
    return words


def code_span(text: str, limit: int = _MAX_CODE_LENGTH) -> str:
    """Returns at most `limit` characters of a text as a code span. Its own backticks become apostrophes."""
    code = plain(text, limit).replace("`", "'").strip()
    return f"`{code or ' '}`"


def table_row(cells: list[str]) -> str:
    """Returns a row of a table. A `|` ends a cell even inside a code span, so a broken bar takes its place."""
    return "| " + " | ".join(cell.replace("|", "\N{BROKEN BAR}") for cell in cells) + " |"


def code_block(text: str, language: str) -> str:
    """Returns a text as a fenced code block that nothing in the text can close."""
    fence = backticks_around(text, at_least=3)
    return f"{fence}{language}\n{text}\n{fence}"


def backticks_around(text: str, at_least: int) -> str:
    """Returns a run of backticks that is longer than any in the text."""
    longest = max((len(run) for run in re.findall("`+", text)), default=0)
    return "`" * max(at_least, longest + 1)
