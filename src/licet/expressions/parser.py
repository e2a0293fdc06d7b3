"""One license field's text, to a tree. What cannot be identified becomes NOASSERTION, with the reason."""

import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from licet import limits
from licet.expressions.catalog import exception_id, license_id
from licet.expressions.families import is_vague
from licet.expressions.tree import NOASSERTION, Node, Operator, all_of, combine, join_term, render, split_term, terms

_OPERATORS = {"and": "AND", "&": "AND", "&&": "AND", "or": "OR", "|": "OR", "||": "OR", "with": "WITH"}
_NO_RIGHTS = ("unlicensed", "none", "proprietary", "commercial", "private", "closed source", "all rights reserved")
_NO_ANSWER = ("", "unknown", "noassertion", "n/a", "null")
# Operator words inside a license's name, which must not split it.
_NAME_WITH_OPERATOR = r"""(?i)library or lesser|development and distribution|notice and disclaimer|new"? or "?revised"""


class Reading(NamedTuple):
    """What a declaration means."""

    tree: Node
    notes: tuple[str, ...] = ()  # why a part is NOASSERTION
    files: tuple[str, ...] = ()  # the files that it points at instead of naming a license
    reserved: bool = False  # it says that no rights are granted

    @property
    def expression(self) -> str:
        return render(self.tree)

    @property
    def needs_text(self) -> bool:
        """Whether the package's license files could say more."""
        return any(term == NOASSERTION or is_vague(term) for term in terms(self.tree))


class _MalformedError(Exception):
    pass


def join_readings(operator: Operator, readings: list[Reading]) -> Reading:
    return Reading(
        combine(operator, [reading.tree for reading in readings]),
        tuple(dict.fromkeys(note for reading in readings for note in reading.notes)),
        tuple(file for reading in readings for file in reading.files),
        any(reading.reserved for reading in readings),
    )


def unidentified(note: str) -> Reading:
    return Reading(NOASSERTION, (note,))


def quoted(text: str) -> str:
    text = " ".join(text[:200].split())
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


@lru_cache(maxsize=4096)
def parse(text: str, slash: Operator = "and") -> Reading:
    """Never raises. `slash` is what `A/B` and `A, B` mean; AND holds whichever the authors had in mind."""
    if len(text) > limits.EXPRESSION or len(text.encode("utf-8", "replace")) > limits.EXPRESSION:
        return unidentified(f"the license field is over the limit of {limits.EXPRESSION // limits.KIB} KiB")
    text = " ".join(text.split())
    if known := license_id(text):
        return Reading(known)
    if text.lower() in _NO_ANSWER:
        return unidentified(f"the license field says {quoted(text)}" if text else "the license field is empty")
    try:
        return _read_expression(text, slash)
    except _MalformedError as error:
        return unidentified(f"{quoted(text)} {error}")


def _read_expression(text: str, slash: Operator) -> Reading:
    tokens = _tokens(text)
    words = [token for token in tokens if token not in "()" and token.lower() not in _OPERATORS]
    if not all(license_id(word) or exception_id(word) for word in words) or len(words) > _operands_allowed(tokens):
        # Not plain SPDX, so the names that people write are needed.
        from licet.expressions.names import OR_LATER, named_license

        if known := named_license(text):
            return Reading(known)
        if pointer := _file_pointer(text):
            return pointer
        text = re.sub(_NAME_WITH_OPERATOR, lambda name: name[0].replace(" ", "_"), re.sub(OR_LATER, "+", text))
        tokens = _tokens(text)
    shape, operands = _shape(tokens)
    readings = [_read_operand(license, exception, slash) for license, exception in operands]
    # "Not MIT or Apache-2.0" must not pass by Apache-2.0: among sentences, "or" is no operator.
    if "OR" in shape and any(r.notes and _is_prose(*o) for r, o in zip(readings, operands, strict=True)):
        raise _MalformedError("is neither an SPDX expression nor the name of a license")
    return join_readings("and", readings)._replace(tree=_tree(shape, [reading.tree for reading in readings]))


def _tokens(text: str) -> list[str]:
    return re.findall(r"[()]|&&?|\|\|?|[^ ()&|]+", text)


def _operands_allowed(tokens: list[str]) -> int:
    return 1 + sum(token.lower() in _OPERATORS for token in tokens)


def _shape(tokens: list[str]) -> tuple[list[str], list[tuple[str, str | None]]]:
    """The expression with `t0`, `t1`... for its operands, and each operand's license and exception as written."""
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
                raise _MalformedError(f"is over the limit of {limits.EXPRESSION_DEPTH} levels")
        elif operator or token in "()" or shape[-1:] == [")"]:
            raise _MalformedError(f"is malformed: {quoted(token)} is out of place")
        elif in_operand:
            operands[-1][-1].append(token)
        else:
            shape.append(f"t{len(operands)}")
            operands.append([[token]])
    if depth or remark or shape[-1] in ("AND", "OR") or not operands[-1][-1]:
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


def _read_operand(license: str, exception: str | None, slash: Operator) -> Reading:
    reading = _read_license(license, slash)
    if exception is None:
        return reading
    addition = exception_id(exception)
    if addition is None:
        from licet.expressions.names import named_exception

        addition = named_exception(exception)
    if addition and isinstance(reading.tree, str) and reading.tree != NOASSERTION and not split_term(reading.tree)[1]:
        return Reading(join_term(reading.tree, addition))
    note = f"{quoted(exception)} is not an SPDX exception to {quoted(license)}"
    return reading._replace(tree=all_of([reading.tree, NOASSERTION]), notes=reading.notes or (note,))


def _read_license(text: str, slash: Operator) -> Reading:
    if known := license_id(text):
        return Reading(known)
    if text.lower().rstrip(".") in _NO_RIGHTS:
        return Reading(NOASSERTION, (f"{quoted(text)} grants no rights",), reserved=True)
    from licet.expressions.names import named_license

    if known := named_license(text):
        return Reading(known)
    if pointer := _file_pointer(text):
        return pointer
    items = [item.strip() for item in re.split(r"[/,;]", text) if item.strip()]
    if 1 < len(items) <= 16 and "://" not in text:
        listed = [_read_license(item, slash) for item in items]
        is_choice = "," not in text and ";" not in text and not any(r.notes for r in listed if " " in text)
        if any(reading.tree != NOASSERTION for reading in listed):
            return join_readings(slash if is_choice else "and", listed)
    return unidentified(f"{quoted(text)} names no license that licet knows")


def _file_pointer(text: str) -> Reading | None:
    match = re.fullmatch(r"(?i)see licen[sc]e in (.+)|(?:see |file:? ?)?((?:\./)?(?:licen[sc]e|copying)[\w.-]*)", text)
    if not match or re.match(r"(?i)licenseref|licensed", match[2] or "") or re.search(r" (?:OR|AND) ", text):
        return None
    return pointing_at((match[1] or match[2]).strip("<>\"'"))


def pointing_at(file: str) -> Reading:
    return Reading(NOASSERTION, (f"the license is only given as the file {quoted(file)}",), (file,))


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
