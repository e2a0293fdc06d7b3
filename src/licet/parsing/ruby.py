"""Literal values in gemspecs and podspecs. Both are Ruby, so they are only searched as text."""

import re

_STRING = r"""(?:"((?:[^"\\#\n]|\\.|#(?![{$@]))*)"|'((?:[^'\\\n]|\\.)*)'|%q<([^<>\n]*)>)(?:\.freeze)?"""
_END = r"(?:\.freeze)?[ \t]*(?:#.*|if \w+\.respond_to\?.*)?$"
_STRINGS = re.compile(rf"(?:{_STRING}|\[\s*(?:{_STRING}\s*(?:,\s*)?)*\]){_END}", re.MULTILINE)
_WORDS = re.compile(rf"%w(?:\[([^\]]*)\]|\(([^)]*)\)|\{{([^}}]*)\}}){_END}", re.MULTILINE)
_PAIR = rf"""(?::(\w+)\s*=>|(\w+):|["'](\w+)["']\s*=>)\s*{_STRING}"""
_HASH = re.compile(rf"\{{\s*(?:{_PAIR}\s*(?:,\s*)?)*\}}{_END}", re.MULTILINE)
_NO_CODE = r""""(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?|#.*"""  # strings and comments
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|(.))")


def assignment(attribute: str) -> str:
    """A pattern for a line that sets an attribute, which is a pattern itself."""
    return rf"^[ \t]*\w+\.{attribute}[ \t]*=(?!=)\s*"


def strings_of(text: str, attribute: str) -> list[str] | None:
    """The string or the list of them that an attribute is set to. None if it is unset, or if code decides."""
    if (start := _value_at(text, attribute)) is None:
        return None
    if words := _WORDS.match(text, start):
        return "".join(words.groups("")).split()
    if not (literal := _STRINGS.match(text, start)):
        return None
    # The match may end in a comment, and that may quote a string too.
    found = re.findall(rf"{_STRING}|(#.*)", literal[0])
    return [_unescaped("".join(groups[:3])) for groups in found if not groups[3]]


def hash_of(text: str, attribute: str) -> dict[str, str] | None:
    """The same for a hash of strings."""
    start = _value_at(text, attribute)
    if start is None or not (literal := _HASH.match(text, start)):
        return None
    found = re.findall(rf"{_PAIR}|(#.*)", literal[0])
    return {"".join(groups[:3]): _unescaped("".join(groups[3:6])) for groups in found if not groups[6]}


def _value_at(text: str, attribute: str) -> int | None:
    """Where the attribute's value starts, if one line sets it and no other changes it."""
    setting = re.search(assignment(attribute), text, re.MULTILINE)
    changes = re.findall(rf"{_NO_CODE}|(\.{attribute}[ \t]*(?:[+|]*=(?!=)|<<|\.(?:push|concat|append)))", text)
    return setting.end() if setting and sum(map(bool, changes)) == 1 else None


def _unescaped(text: str) -> str:
    def character(escape: re.Match[str]) -> str:
        return chr(int(escape[1], 16)) if escape[1] else {"n": "\n", "t": "\t"}.get(escape[2], escape[2])

    return _ESCAPE.sub(character, text)
