"""JSON with comments and trailing commas, turned into plain JSON."""

import re

_STRING = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?'  # "a \" b", also if it is not closed
_INNER_COMMA = r",(?!\s*[]}/])"  # the first comma of `[1, 2,]`
_COMMENT = r"//.*|/\*[\s\S]*?(?:\*/|\Z)"  # `// note` or `/* note */`, also if it is not closed
# A run of plain JSON and what stops it: a comment, a comma that may be trailing, a stray slash or the end of the text.
_RUN = rf'(?P<json>(?:[^",/]+|{_STRING}|{_INNER_COMMA})*)(?:(?P<comment>{_COMMENT})|(?P<comma>,)|/|\Z)'


def to_json(text: str) -> str:
    """Returns the text without its comments and trailing commas. Everything else stays on its line."""
    if "//" in text or "/*" in text:
        text = re.sub(_RUN, _without_comment, text)
    return re.sub(_RUN, _without_trailing_comma, text)


def _without_comment(run: re.Match[str]) -> str:
    if run["comment"]:
        return run["json"] + "\n" * run["comment"].count("\n")
    return run[0]


def _without_trailing_comma(run: re.Match[str]) -> str:
    if run["comma"]:
        return run["json"]
    return run[0]
