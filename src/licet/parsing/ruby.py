"""Literal values in gemspecs and podspecs. Both are Ruby, so they are only searched as text and never run."""

import re

_DOUBLE_QUOTED = r'"(?:[^"\\#\n]|\\.|#(?![{$@]))*"'  # "MIT", but not "#{name}", which is code
_SINGLE_QUOTED = r"'(?:[^'\\\n]|\\.)*'"  # 'MIT'
_PERCENT_QUOTED = r"%q<[^<>\n]*>"  # %q<MIT>
_STRING = rf"(?:{_DOUBLE_QUOTED}|{_SINGLE_QUOTED}|{_PERCENT_QUOTED})(?:\.freeze)?"
_KEY = r"""(?::\w+\s*=>|\w+:|["']\w+["']\s*=>)"""  # `:type =>`, `type:` or `"type" =>`
_COMMA = r"\s*(?:,\s*)?"
_COMMENT = r"#.*"
# What may follow a literal on its line, such as `.freeze if s.respond_to? :licenses=`.
_LINE_END = rf"(?:\.freeze)?[ \t]*(?:{_COMMENT}|if \w+\.respond_to\?.*)?$"

# "MIT", or ["MIT", "Ruby"]
_STRING_OR_ARRAY = re.compile(rf"(?:{_STRING}|\[\s*(?:{_STRING}{_COMMA})*\]){_LINE_END}", re.MULTILINE)
# %w[MIT Ruby], also with round or curly brackets
_WORD_ARRAY = re.compile(rf"%w(?P<bracketed>\[[^\]]*\]|\([^)]*\)|\{{[^}}]*\}}){_LINE_END}", re.MULTILINE)
# { :type => "MIT", file: "LICENSE" }
_HASH = re.compile(rf"\{{\s*(?:{_KEY}\s*{_STRING}{_COMMA})*\}}{_LINE_END}", re.MULTILINE)

_ANY_STRING = r""""(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?"""  # also one that holds code, or is not closed
_CHANGE = r"[+|]*=(?!=)|<<|\.(?:push|concat|append)"  # `=`, `+=`, `||=`, `<<` or `.push`, but not `==`
_ESCAPE = re.compile(r"\\(?:u(?P<code>[0-9A-Fa-f]{4})|(?P<character>.))")  # \u00e9 or \"
_ESCAPED_CHARACTERS = {"n": "\n", "t": "\t"}


def assignment(attribute: str) -> str:
    """Returns a pattern for the start of a line such as `spec.license = `. `attribute` is a pattern itself."""
    return rf"^[ \t]*\w+\.{attribute}[ \t]*=(?!=)\s*"


def strings_of(text: str, attribute: str) -> list[str] | None:
    """Returns the string, or the array of strings, that a spec assigns to an attribute, as a list.

    None if the attribute is not set, or if code decides its value.
    """
    start = _value_offset(text, attribute)
    if start is None:
        return None
    word_array = _WORD_ARRAY.match(text, start)
    if word_array:
        return word_array["bracketed"][1:-1].split()
    literal = _STRING_OR_ARRAY.match(text, start)
    if not literal:
        return None
    # A comment is matched too, so that a string inside it is passed over.
    matches = re.finditer(rf"(?P<string>{_STRING})|{_COMMENT}", literal[0])
    return [_string_value(match["string"]) for match in matches if match["string"]]


def hash_of(text: str, attribute: str) -> dict[str, str] | None:
    """Returns the hash of strings that a spec assigns to an attribute.

    None if the attribute is not set to a hash, or if code decides its value.
    """
    start = _value_offset(text, attribute)
    if start is None:
        return None
    literal = _HASH.match(text, start)
    if not literal:
        return None
    values = {}
    for match in re.finditer(rf"(?P<key>{_KEY})\s*(?P<string>{_STRING})|{_COMMENT}", literal[0]):
        if match["key"]:
            name = re.sub(r"\W", "", match["key"])
            values[name] = _string_value(match["string"])
    return values


def _value_offset(text: str, attribute: str) -> int | None:
    """Where the attribute's value starts, if one line sets it and no other changes it."""
    setting = re.search(assignment(attribute), text, re.MULTILINE)
    if not setting:
        return None
    matches = re.finditer(rf"{_ANY_STRING}|{_COMMENT}|(?P<change>\.{attribute}[ \t]*(?:{_CHANGE}))", text)
    change_count = sum(1 for match in matches if match["change"])
    if change_count != 1:
        return None
    return setting.end()


def _string_value(literal: str) -> str:
    in_quotes = literal.removesuffix(".freeze").removeprefix("%q")
    return _ESCAPE.sub(_escaped_character, in_quotes[1:-1])


def _escaped_character(escape: re.Match[str]) -> str:
    if escape["code"]:
        return chr(int(escape["code"], 16))
    return _ESCAPED_CHARACTERS.get(escape["character"], escape["character"])
