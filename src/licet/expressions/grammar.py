"""The structure of an expression: nesting, precedence and `WITH`, as `license-expression` parses them.

This is the only module that imports that library. Names pass through it as they were written; what they
mean is decided afterwards.
"""

import re
from typing import Any

from licet.expressions.tokens import IncompleteError, OutOfPlaceError, Token
from licet.expressions.tree import Operator
from licet.model.tuples import NamedTuple

# A character that no SPDX id has, such as the space and the star of `New BSD*`.
_NOT_IN_AN_ID = r"[^A-Za-z0-9.+:-]"
_MOST_KNOWN_TREES = 200
_LONGEST_KNOWN_TEXT = 300  # characters


class Operand(NamedTuple):
    """A license and the exception that follows its `WITH`, both as written."""

    license: str
    exception: str | None = None


class Operation(NamedTuple):
    """Two or more parts, joined by one operator."""

    operator: Operator
    parts: tuple["Syntax", ...]


Syntax = Operand | Operation

# The trees that the library gave, by the text that it was given. The store keeps them, so most runs need not import it.
known_trees: dict[str, Syntax] = {}


def parse_tokens(tokens: list[Token]) -> Syntax:
    """Returns the syntax tree of what `tokenize` gave. Raises MalformedError for an unclosed `(` or a stray `WITH`."""
    flat = parse_flat_list(tokens)
    if flat:
        return flat
    text = " ".join(map(_as_word, tokens))
    tree = known_trees.get(text) or parse_with_library(tokens)
    if len(known_trees) < _MOST_KNOWN_TREES and len(text) <= _LONGEST_KNOWN_TEXT:
        known_trees[text] = tree
    return tree


def tree_from_json(value: Any) -> Syntax:
    """Returns a tree that went through JSON. Raises ValueError or TypeError if the value is none."""
    first, second = value
    if first in ("and", "or") and isinstance(second, list) and len(second) > 1:
        return Operation(first, tuple(map(tree_from_json, second)))
    if isinstance(first, str) and isinstance(second, str | None):
        return Operand(first, second)
    raise ValueError("not a syntax tree")


def parse_flat_list(tokens: list[Token]) -> Syntax | None:
    """Returns the syntax tree of `A`, `A OR B OR C` or `(A AND B)`, and None for anything else.

    Most lockfiles have only these forms, and are checked without loading the library.
    """
    if tokens[0].kind == "(" and tokens[-1].kind == ")":
        tokens = tokens[1:-1]
    operands = tuple(Operand(token.text) for token in tokens if token.kind == "name")
    keywords = {token.kind for token in tokens if token.kind != "name"}
    if not keywords:
        return operands[0]
    if keywords == {"and"}:
        return Operation("and", operands)
    if keywords == {"or"}:
        return Operation("or", operands)
    return None


def parse_with_library(tokens: list[Token]) -> Syntax:
    """Returns the syntax tree of any expression. Raises MalformedError for an unclosed `(` or a stray `WITH`."""
    import license_expression  # here, because the import adds a tenth to the time of a plain check

    words = [_as_word(token) for token in tokens]
    names = {word: token.text for word, token in zip(words, tokens, strict=True)}

    def convert(node: Any) -> Syntax:
        if isinstance(node, license_expression.AND):
            return Operation("and", tuple(map(convert, node.args)))
        if isinstance(node, license_expression.OR):
            return Operation("or", tuple(map(convert, node.args)))
        if isinstance(node, license_expression.LicenseWithExceptionSymbol):
            return Operand(names[node.license_symbol.key], names[node.exception_symbol.key])
        return Operand(names[node.key])

    # The library gets no table of licenses: its own rejects `EUPL-1.1+` and custom LicenseRefs, and guesses at "GPL".
    licensing = license_expression.Licensing()
    try:
        return convert(licensing.parse(" ".join(words), simple=True))
    except license_expression.ExpressionParseError as error:
        if error.token_string:
            raise OutOfPlaceError(error.token_string) from error
        raise IncompleteError from error


def _as_word(token: Token) -> str:
    """Escapes what the library refuses in a name. An SPDX id stays as it is, and `BSD*` becomes `BSD_2a_`."""
    if token.kind != "name":
        return token.kind.upper()
    return re.sub(_NOT_IN_AN_ID, lambda character: f"_{ord(character.group()):x}_", token.text)
