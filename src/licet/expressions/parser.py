"""Reads the text of one license field as an expression. What is not identified becomes NOASSERTION, with a note.

The steps are `phrases` (drop the words around the names), `tokens` (split), `grammar` (find the structure) and
`operands` (identify each name). The modules for names are imported only for a text that has more than SPDX ids.
"""

import re
from functools import lru_cache, partial
from itertools import pairwise

from licet import limits
from licet.expressions.catalog import exception_id, license_id
from licet.expressions.families import vague
from licet.expressions.grammar import Operand, Syntax, parse_tokens
from licet.expressions.operands import LONGEST_LIST, comma_items, is_sentence, read_license, read_name_or_file
from licet.expressions.parsed import ParsedLicense, join_list, join_parsed, quoted, unidentified
from licet.expressions.tokens import MalformedError, Token, TooDeepError, has_multiword_names, tokenize, words_of
from licet.expressions.tree import NOASSERTION, Group, Node, Operator, all_of, join_term, split_term

_NO_ANSWER = ("unknown", "noassertion", "n/a", "null")
# "Acme Proprietary Software", or "MIT for non-commercial use".
_RESTRICTION = r"(?i)proprietary|confidential|closed.source|non.?commercial|^commercial|^unlicensed|not for commercial"
# In a longer text, those words may be part of a pasted license that grants every right.
_LONGEST_RESTRICTION = 200
# What follows the "with" of "LGPL with exceptions". An exception to the LGPL only ever adds a permission.
_UNNAMED_EXCEPTION = r"(?i)(?:an? |the )?(?:special |static[ -])?(?:link(?:ing)?[ -]|openssl[ -])?exceptions?"

_Licenses = dict[Operand, ParsedLicense]  # what each operand of an expression was read as, in the order written


class _ProseError(MalformedError):
    """The text is a sentence, whose "or" is no operator: "Not MIT or Apache-2.0" must not pass by Apache-2.0."""

    def __init__(self) -> None:
        super().__init__("is neither an SPDX expression nor the name of a license")


@lru_cache(maxsize=4096)
def parse(text: str, slash: Operator = "and") -> ParsedLicense:
    """Returns what any text states as a license. It never raises.

    `slash` is what `A/B` means. The default, AND, holds whichever the authors had in mind.
    """
    if len(text) > limits.EXPRESSION or len(text.encode("utf-8", "replace")) > limits.EXPRESSION:
        return _over_the_size_limit(text)
    text = " ".join(text.split())
    spdx_id = license_id(text)
    if spdx_id:
        return ParsedLicense(spdx_id)
    if not text:
        return unidentified("the license field is empty")
    if text.lower() in _NO_ANSWER:
        return unidentified(f"the license field says {quoted(text)}")

    try:
        parsed = _read_text(text, slash)
    except MalformedError as error:
        parsed = unidentified(f"{quoted(text)} {error}", invalid=isinstance(error, TooDeepError))

    if parsed.tree == NOASSERTION:
        if len(text) <= _LONGEST_RESTRICTION and re.search(_RESTRICTION, text):
            parsed = parsed._replace(reserved=True)
        if _has_only_ids(text):
            parsed = parsed._replace(invalid=True)
    return parsed


def _over_the_size_limit(text: str) -> ParsedLicense:
    note = f"the license field is over the limit of {limits.EXPRESSION // limits.KIB} KiB"
    # A license's whole text, pasted into the field, is no invalid expression: it can still be matched as a text.
    is_pasted_text = has_multiword_names(text[: limits.EXPRESSION])
    return unidentified(note, invalid=not is_pasted_text)


def _has_only_ids(text: str) -> bool:
    """Whether a text has words, and each is the id of a license or an exception."""
    words = words_of(text)
    return bool(words) and all(license_id(word) or exception_id(word) for word in words)


def _read_text(text: str, slash: Operator) -> ParsedLicense:
    if _has_only_ids(text) and not has_multiword_names(text):
        return _read_expression(tokenize(text), slash)
    # The whole text is tried first, because a name may have an operator in it: "GPL 2 or later".
    whole = read_name_or_file(text)
    if whole is not None:
        return whole
    from licet.expressions.listings import read_choice, read_list
    from licet.expressions.phrases import LONGEST_NAME
    from licet.expressions.trailers import without_trailers

    if len(text) > LONGEST_NAME:
        return _read_phrase(text, slash)
    read = partial(_read_in_full, slash=slash)
    bare = without_trailers(text)
    return read_choice(bare, read) or read(bare) or read_list(bare, read) or _read_phrase(text, slash)


def _read_in_full(text: str, slash: Operator) -> ParsedLicense | None:
    """None unless every part of the text is identified."""
    try:
        parsed = _read_phrase(text, slash)
    except MalformedError:
        return None
    if parsed.notes:
        return None
    return parsed


def _read_phrase(text: str, slash: Operator) -> ParsedLicense:
    from licet.expressions.names import named_license
    from licet.expressions.phrases import as_expression, unwrap

    term = named_license(unwrap(text))
    if term:
        return ParsedLicense(term)
    return _read_expression(tokenize(as_expression(text)), slash)


def _read_expression(tokens: list[Token], slash: Operator) -> ParsedLicense:
    offers_choice = any(token.kind == "or" for token in tokens)
    if offers_choice and _has_sentence_for_a_license(tokens, slash):
        raise _ProseError

    syntax = parse_tokens(tokens)
    licenses = {operand: _read_operand(operand, slash) for operand in _operands(syntax)}

    if offers_choice and _has_sentence_around_with(licenses):
        raise _ProseError
    # Nothing says how far the comma of "A or B, and C" reaches. AND holds however far it does.
    if offers_choice and _has_comma_list(tokens, licenses):
        return join_parsed("and", list(licenses.values()))
    return _join(syntax, licenses)


def _operands(syntax: Syntax) -> list[Operand]:
    if isinstance(syntax, Operand):
        return [syntax]
    return [operand for part in syntax.parts for operand in _operands(part)]


def _join(syntax: Syntax, licenses: _Licenses) -> ParsedLicense:
    if isinstance(syntax, Operand):
        return licenses[syntax]
    return join_parsed(syntax.operator, [_join(part, licenses) for part in syntax.parts])


def _read_operand(operand: Operand, slash: Operator) -> ParsedLicense:
    license = read_license(operand.license, slash)
    if operand.exception is None:
        return license

    exception = exception_id(operand.exception)
    if exception is None:
        from licet.expressions.exception_names import named_exception

        exception = named_exception(operand.exception, license.expression)
    if exception and _can_take_an_exception(license.tree):
        return ParsedLicense(join_term(license.expression, exception))

    if _is_lgpl(license.tree) and re.fullmatch(_UNNAMED_EXCEPTION, operand.exception):
        return license

    # In Cargo's "Apache-2.0 WITH LLVM-exception/MIT", the slash binds less tightly than WITH. So does a comma.
    written = f"{operand.license} WITH {operand.exception}"
    items = written.split("/")
    if len(items) == 1 and written.count(",") < LONGEST_LIST:
        items, slash = comma_items(written), "and"
    if 1 < len(items) <= LONGEST_LIST:
        listed = [parse(item) for item in items]
        if all(isinstance(item.tree, str) and not item.notes for item in listed):
            return join_list(slash, listed)

    # "Apache-2.0 with Commons Clause": the license applies, and so does something unknown.
    note = f"{quoted(operand.exception)} is not an SPDX exception to {quoted(operand.license)}"
    is_for_linking = not license.notes and operand.exception.lower().endswith("linking exception")
    tree = all_of([license.tree, NOASSERTION])
    return license._replace(tree=tree, notes=license.notes or (note,), lacks_linking_exception=is_for_linking)


def _is_lgpl(tree: Node) -> bool:
    return isinstance(tree, str) and tree.startswith(("LGPL-", vague("LGPL")))


def _can_take_an_exception(tree: Node) -> bool:
    if isinstance(tree, Group) or tree == NOASSERTION:
        return False
    return split_term(tree).exception is None


def _has_sentence_for_a_license(tokens: list[Token], slash: Operator) -> bool:
    """Whether unidentified words such as "not MIT" stand where a license should.

    This needs no grammar, so a license's whole text that is pasted into the field does not load the library.
    """
    follows_with = False
    for token in tokens:
        is_license = token.kind == "name" and not follows_with
        if is_license and is_sentence(token.text) and read_license(token.text, slash).notes:
            return True
        follows_with = token.kind == "with"
    return False


def _has_sentence_around_with(licenses: _Licenses) -> bool:
    """Whether a "with" is an ordinary word, as in "Apache-2.0 with restrictions"."""
    for operand, license in licenses.items():
        if operand.exception is None or not license.notes:
            continue
        if " " in operand.exception or operand.exception.islower() or is_sentence(operand.license):
            return True
    return False


def _has_comma_list(tokens: list[Token], licenses: _Licenses) -> bool:
    """Whether a comma or a semicolon separates two licenses. That of "A, or B" does not count."""
    # "A, and B"
    for token, following in pairwise(tokens):
        if token.text.endswith((",", ";")) and following.kind == "and":
            return True
    # "A, B"
    for operand, license in licenses.items():
        written = operand.license + (operand.exception or "")
        if isinstance(license.tree, Group) and re.search(r"[,;].", written):
            return True
    return False
