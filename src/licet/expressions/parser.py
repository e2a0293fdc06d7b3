"""One license field's text, to a tree. What cannot be identified becomes NOASSERTION, with the reason."""

import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from licet import limits
from licet.expressions.catalog import exception_id, license_id
from licet.expressions.families import is_vague
from licet.expressions.tree import (
    NOASSERTION,
    Group,
    Node,
    Operator,
    all_of,
    combine,
    join_term,
    render,
    split_term,
    terms,
)

_OPERATORS = {"and": "AND", "&": "AND", "&&": "AND", "or": "OR", "|": "OR", "||": "OR", "with": "WITH"}
_NO_RIGHTS = ("unlicensed", "none", "proprietary", "commercial", "private", "closed source", "all rights reserved")
_NO_ANSWER = ("", "unknown", "noassertion", "n/a", "null")
# In a longer text, these words may be part of a pasted license that grants every right.
_RESTRICTION = r"(?i)proprietary|confidential|closed.source|non.?commercial|^commercial|^unlicensed|not for commercial"
_LONGEST_RESTRICTION = 200
_LONGEST_LIST = 16

_Operand = tuple[str, str | None]  # a license and its exception, as written


class ParsedLicense(NamedTuple):
    """What a declaration means."""

    tree: Node
    notes: tuple[str, ...] = ()  # why a part is NOASSERTION
    files: tuple[str, ...] = ()  # the files that it points at instead of naming a license
    reserved: bool = False  # it says that no rights, or restricted ones, are granted
    broken: bool = False  # it is an expression, but a malformed one or one over a limit

    @property
    def expression(self) -> str:
        return render(self.tree)

    @property
    def needs_text(self) -> bool:
        """Whether the package's license files could say more."""
        return not self.broken and any(term == NOASSERTION or is_vague(term) for term in terms(self.tree))

    @property
    def stands(self) -> bool:
        """Whether its unidentified part says something that no classifier, link or file may take back."""
        return self.reserved or self.broken


class _MalformedError(Exception):
    pass


class _TooDeepError(_MalformedError):
    pass


def join_parsed(operator: Operator, readings: list[ParsedLicense]) -> ParsedLicense:
    return ParsedLicense(
        combine(operator, [reading.tree for reading in readings]),
        tuple(dict.fromkeys(note for reading in readings for note in reading.notes)),
        tuple(file for reading in readings for file in reading.files),
        any(reading.reserved for reading in readings),
        any(reading.broken for reading in readings),
    )


def unidentified(note: str) -> ParsedLicense:
    return ParsedLicense(NOASSERTION, (note,))


def quoted(text: str) -> str:
    text = " ".join(text[:200].split())
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


@lru_cache(maxsize=4096)
def parse(text: str, slash: Operator = "and") -> ParsedLicense:
    """Never raises. `slash` is what `A/B` and `A, B` mean; AND holds whichever the authors had in mind."""
    if len(text) > limits.EXPRESSION or len(text.encode("utf-8", "replace")) > limits.EXPRESSION:
        note = f"the license field is over the limit of {limits.EXPRESSION // limits.KIB} KiB"
        # A license's whole text, pasted into the field, can still be read as a text.
        return ParsedLicense(NOASSERTION, (note,), broken=not _has_names(_tokens(text[: limits.EXPRESSION])))
    text = " ".join(text.split())
    if known := license_id(text):
        return ParsedLicense(known)
    if text.lower() in _NO_ANSWER:
        return unidentified(f"the license field says {quoted(text)}" if text else "the license field is empty")
    try:
        reading = _read_expression(text, slash)
    except _MalformedError as error:
        reading = ParsedLicense(NOASSERTION, (f"{quoted(text)} {error}",), broken=isinstance(error, _TooDeepError))
    if reading.tree != NOASSERTION:
        return reading
    words = _words(_tokens(text))
    return reading._replace(
        reserved=reading.reserved or (len(text) <= _LONGEST_RESTRICTION and bool(re.search(_RESTRICTION, text))),
        broken=reading.broken or (bool(words) and all(map(_is_id, words))),
    )


def _read_expression(text: str, slash: Operator) -> ParsedLicense:
    tokens = _tokens(text)
    if _has_names(tokens) or not all(map(_is_id, _words(tokens))):
        # Not plain SPDX, so the names that people write are needed.
        from licet.expressions.names import as_expression, named_license

        if known := named_license(text):
            return ParsedLicense(known)
        if pointer := _file_pointer(text):
            return pointer
        tokens = _tokens(as_expression(text))
    shape, operands = _shape(tokens)
    readings = [_read_operand(license, exception, slash) for license, exception in operands]
    # "Not MIT or Apache-2.0" must not pass by Apache-2.0: among sentences, "or" is no operator.
    if "OR" in shape and any(r.notes and _is_prose(*o) for r, o in zip(readings, operands, strict=True)):
        raise _MalformedError("is neither an SPDX expression nor the name of a license")
    # Nothing says how far the comma of "A or B, and C" reaches. AND holds however far it does.
    if "OR" in shape and _has_list(shape, operands, readings):
        return join_parsed("and", readings)
    return join_parsed("and", readings)._replace(tree=_tree(shape, [reading.tree for reading in readings]))


def _tokens(text: str) -> list[str]:
    return re.findall(r"[()]|&&?|\|\|?|[^\s()&|]+", text)


def _words(tokens: list[str]) -> list[str]:
    return [token for token in tokens if token not in "()" and token.lower() not in _OPERATORS]


def _is_id(word: str) -> bool:
    return bool(license_id(word) or exception_id(word))


def _has_names(tokens: list[str]) -> bool:
    """Whether there are more words than the operators have room for."""
    return len(_words(tokens)) > 1 + sum(token.lower() in _OPERATORS for token in tokens)


def _has_list(shape: list[str], operands: list[_Operand], readings: list[ParsedLicense]) -> bool:
    """Whether a comma or a semicolon stands between licenses, other than before an "or"."""
    following = [after for token, after in zip(shape, [*shape[1:], ""], strict=True) if token[0] == "t"]
    return any(
        ((exception or license).endswith((",", ";")) and after == "AND")
        or (isinstance(reading.tree, Group) and bool(re.search(r"[,;].", f"{license}{exception or ''}")))
        for (license, exception), reading, after in zip(operands, readings, following, strict=True)
    )


def _shape(tokens: list[str]) -> tuple[list[str], list[_Operand]]:
    """The expression with `t0`, `t1`... for its operands, and those operands."""
    shape: list[str] = []
    operands: list[list[list[str]]] = []
    depth = remark = 0  # open parentheses that group, and those that are part of a name
    for token in tokens:
        operator = _OPERATORS.get(token.lower())
        in_operand = bool(shape) and shape[-1][0] == "t"
        complete = (in_operand and bool(operands[-1][-1])) or shape[-1:] == [")"]
        if remark or (token == "(" and in_operand and complete):
            remark += (token == "(") - (token == ")")
            operands[-1][-1].append(token)
        elif operator == "WITH" and in_operand and len(operands[-1]) == 1:
            operands[-1].append([])
        elif operator in ("AND", "OR") and complete:
            shape.append(operator)
        elif (token == ")" and complete and depth) or (token == "(" and not complete and not in_operand):
            depth += 1 if token == "(" else -1
            shape.append(token)
            if depth > limits.EXPRESSION_DEPTH:
                raise _TooDeepError(f"is over the limit of {limits.EXPRESSION_DEPTH} levels")
        elif operator or token in "()" or shape[-1:] == [")"]:
            raise _MalformedError(f"is malformed: {quoted(token)} is out of place")
        elif in_operand:
            operands[-1][-1].append(token)
        else:
            shape.append(f"t{len(operands)}")
            operands.append([[token]])
    if depth or remark or not shape or shape[-1] in ("AND", "OR") or not operands[-1][-1]:
        raise _MalformedError("is malformed: it ends too early")
    written = [[" ".join(words).replace("( ", "(").replace(" )", ")") for words in parts] for parts in operands]
    return shape, [(parts[0], parts[1] if len(parts) > 1 else None) for parts in written]


def _tree(shape: list[str], operands: list[Node]) -> Node:
    # With one kind of operator there is no precedence to work out, and the library need not load.
    if "AND" not in shape or "OR" not in shape:
        return combine("or" if "OR" in shape else "and", operands)
    licensing = _licensing()

    def convert(node: Any) -> Node:
        if node.isliteral:
            return operands[int(node.key[1:])]
        return combine("and" if isinstance(node, licensing.AND) else "or", map(convert, node.args))

    return convert(licensing.parse(" ".join(shape), simple=True))


@cache
def _licensing() -> Any:
    # The plain parser: its SPDX table rejects `EUPL-1.1+` and custom LicenseRefs, and guesses at "GPL".
    from license_expression import Licensing

    return Licensing()


def _read_operand(license: str, exception: str | None, slash: Operator) -> ParsedLicense:
    reading = _read_license(license, slash)
    if exception is None:
        return reading
    addition = exception_id(exception)
    if addition is None:
        from licet.expressions.names import named_exception

        addition = named_exception(exception)
    if addition and isinstance(reading.tree, str) and reading.tree != NOASSERTION and not split_term(reading.tree)[1]:
        return ParsedLicense(join_term(reading.tree, addition))
    if 0 < (written := f"{license} WITH {exception}").count("/") < _LONGEST_LIST:
        listed = [parse(item) for item in written.split("/")]
        if all(isinstance(each.tree, str) and not each.notes for each in listed):
            return join_parsed(slash, listed)
    note = f"{quoted(exception)} is not an SPDX exception to {quoted(license)}"
    return reading._replace(tree=all_of([reading.tree, NOASSERTION]), notes=reading.notes or (note,))


def _read_license(text: str, slash: Operator) -> ParsedLicense:
    if known := license_id(text):
        return ParsedLicense(known)
    if text.lower().rstrip(".") in _NO_RIGHTS:
        return ParsedLicense(NOASSERTION, (f"{quoted(text)} grants no rights",), reserved=True)
    from licet.expressions.names import named_license

    if known := named_license(text):
        return ParsedLicense(known)
    if pointer := _file_pointer(text):
        return pointer
    items = [item.strip() for item in re.split(r"[/,;]", text) if item.strip()]
    if 1 < len(items) <= _LONGEST_LIST and "://" not in text:
        listed = [_read_license(item, slash) for item in items]
        is_choice = "," not in text and ";" not in text and not any(r.notes for r in listed if " " in text)
        if any(reading.tree != NOASSERTION for reading in listed):
            return join_parsed(slash if is_choice else "and", listed)
    return unidentified(f"{quoted(text)} names no license that licet knows")


def _file_pointer(text: str) -> ParsedLicense | None:
    match = re.fullmatch(r"(?i)see licen[sc]e in (.+)|(?:see |file:? ?)?((?:\./)?(?:licen[sc]e|copying)[\w.-]*)", text)
    if not match or re.match(r"(?i)licenseref|licensed", match[2] or "") or re.search(r" (?:OR|AND) ", text):
        return None
    return pointing_at((match[1] or match[2]).strip("<>\"'"))


def pointing_at(file: str) -> ParsedLicense:
    return ParsedLicense(NOASSERTION, (f"the license is only given as the file {quoted(file)}",), (file,))


def _is_prose(license: str, exception: str | None) -> bool:
    """Whether an operand that was not identified is part of a sentence, rather than an unknown license's name."""
    if exception is not None:
        return " " in exception or exception.islower() or _is_prose(license, None)
    words = re.split(r"[ ,;:]+", license)
    if len(words) == 1 or _file_pointer(license):
        return False
    return len(words) > 4 or not re.fullmatch(r"(?i)licen[sc]e|[v\d.]+", words[-1]) or any(map(_qualifies, words))


def _qualifies(word: str) -> bool:
    return word.lower() in ("no", "not", "never", "without", "except", "unless", "only") or bool(license_id(word))
