"""Splits a license field into names, operators and parentheses.

SPDX has one word between two operators. People write several, with remarks in parentheses, so
`The MIT License (MIT) or New BSD` is three tokens here: a name, an operator and a name.
"""

import re
from typing import Literal

from licet import limits
from licet.expressions.parsed import quoted
from licet.model.tuples import NamedTuple

Kind = Literal["name", "and", "or", "with", "(", ")"]

# A parenthesis, an operator sign or a word: `(MIT||ISC)` has five pieces.
_PIECE = r"[()]|&&?|\|\|?|[^\s()&|]+"
_OPERATORS: dict[str, Kind] = {
    "and": "and",
    "&": "and",
    "&&": "and",
    "or": "or",
    "|": "or",
    "||": "or",
    "with": "with",
}
_KEYWORDS: dict[str, Kind] = {**_OPERATORS, "(": "(", ")": ")"}


class Token(NamedTuple):
    """A whole name, an operator or a parenthesis."""

    kind: Kind
    text: str  # as written


class MalformedError(Exception):
    """A text is no expression. The message continues a sentence that starts with the text."""


class OutOfPlaceError(MalformedError):
    """A token stands where it cannot, as the parenthesis of `MIT)` does."""

    def __init__(self, token: str) -> None:
        super().__init__(f"is malformed: {quoted(token)} is out of place")


class IncompleteError(MalformedError):
    """A name or a closing parenthesis is missing at the end, as in `MIT OR`."""

    def __init__(self) -> None:
        super().__init__("is malformed: it ends too early")


class TooDeepError(MalformedError):
    """Parentheses are nested deeper than the limit."""

    def __init__(self) -> None:
        super().__init__(f"is over the limit of {limits.EXPRESSION_DEPTH} levels")


def words_of(text: str) -> list[str]:
    """Returns the words of a text, without its operators and parentheses."""
    return [piece for piece in re.findall(_PIECE, text) if piece.lower() not in _KEYWORDS]


def has_multiword_names(text: str) -> bool:
    """Whether a text has more words than its operators can separate, as `New BSD or MIT` has."""
    operators = [piece for piece in re.findall(_PIECE, text) if piece.lower() in _OPERATORS]
    return len(words_of(text)) > len(operators) + 1


def tokenize(text: str) -> list[Token]:
    """Returns the tokens of a text. Raises MalformedError unless each operator stands between two operands."""
    tokens: list[Token] = []
    name: list[str] = []  # the pieces of the name that is being read
    open_remarks = 0  # a parenthesis that follows a word opens a remark, which belongs to the name
    for piece in re.findall(_PIECE, text):
        kind = _KEYWORDS.get(piece.lower())
        if kind == "(" and name:
            open_remarks += 1
            name.append(piece)
        elif kind == ")" and open_remarks:
            open_remarks -= 1
            name.append(piece)
        elif kind is None or open_remarks:
            name.append(piece)
        else:
            if name:
                tokens.append(_name_token(name))
                name = []
            tokens.append(Token(kind, piece))
    if name:
        tokens.append(_name_token(name))

    _check_order(tokens)
    if open_remarks:
        raise IncompleteError
    return tokens


def _name_token(pieces: list[str]) -> Token:
    return Token("name", " ".join(pieces).replace("( ", "(").replace(" )", ")"))


def _check_order(tokens: list[Token]) -> None:
    """Requires operands and operators to alternate, and the depth of parentheses to stay within its limit.

    license-expression 30.4 does neither. It accepts `A AND B AND`, drops the B of `((A) B)`, and raises IndexError
    for `()`.
    """
    expects_operand = True
    depth = 0
    for token in tokens:
        starts_operand = token.kind in ("name", "(")
        if starts_operand != expects_operand:
            first_word = token.text.split()[0]
            raise OutOfPlaceError(first_word)
        expects_operand = token.kind not in ("name", ")")

        if token.kind == "(":
            depth += 1
        elif token.kind == ")":
            depth -= 1
        if depth < 0:
            raise OutOfPlaceError(token.text)
        if depth > limits.EXPRESSION_DEPTH:
            raise TooDeepError
    if expects_operand:
        raise IncompleteError
