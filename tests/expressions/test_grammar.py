import random
import subprocess
import sys
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from packaging.licenses import InvalidLicenseExpression, canonicalize_license_expression

from licet.expressions import parse
from licet.expressions.grammar import Operand, Operation, parse_flat_list, parse_tokens, parse_with_library
from licet.expressions.tokens import MalformedError, Token, tokenize
from licet.expressions.tree import render_by_precedence
from tests.support import brute_force


def token_sequences(longest):
    """Every text of up to that many tokens in which no two names meet, as they would be one name."""
    for length in range(1, longest + 1):
        for words in product(["MIT", "AND", "OR", "(", ")"], repeat=length):
            text = " ".join(words)
            if "MIT MIT" not in text and "MIT (" not in text:
                yield text


def is_well_formed(text):
    try:
        parse_tokens(tokenize(text))
    except MalformedError:
        return False
    return True


def is_valid_for_packaging(text):
    try:
        canonicalize_license_expression(text)
    except InvalidLicenseExpression:
        return False
    return True


@given(names=st.lists(st.text(min_size=1), min_size=1), operator=st.sampled_from(["and", "or"]), wrap=st.booleans())
def test_a_flat_list_is_parsed_as_the_library_parses_it(names, operator, wrap):
    # The prefix keeps a name from being an operator.
    tokens = [Token("name", f"x{names[0]}")]
    for name in names[1:]:
        tokens += [Token(operator, operator), Token("name", f"x{name}")]
    if wrap:
        tokens = [Token("(", "("), *tokens, Token(")", ")")]
    assert parse_flat_list(tokens) == parse_with_library(tokens)


def test_the_shortcut_takes_nothing_that_the_library_parses_differently():
    taken = 0
    for text in token_sequences(7):
        try:
            tokens = tokenize(text)
        except MalformedError:
            continue
        if parse_flat_list(tokens) is not None:
            assert parse_flat_list(tokens) == parse_with_library(tokens), text
            taken += 1
    assert taken == 12


def test_the_same_texts_are_well_formed_as_for_packaging():
    assert [text for text in token_sequences(6) if is_well_formed(text) != is_valid_for_packaging(text)] == []


def test_and_binds_tighter_than_or_and_with_tighter_than_both():
    rng = random.Random(0)
    licenses = ["MIT", "EUPL-1.1+", "DocumentRef-a:LicenseRef-b", "Apache-2.0 WITH LLVM-exception"]
    for _ in range(200):
        tree = brute_force.random_tree(rng, licenses)
        assert parse(render_by_precedence(tree)).tree == tree


def test_names_come_back_from_the_library_as_they_were_written():
    syntax = parse_tokens(tokenize("BSD* | The MIT License (MIT or X11) & GPL_2 with the linking exception, v1"))
    both = (Operand("The MIT License (MIT or X11)"), Operand("GPL_2", "the linking exception, v1"))
    assert syntax == Operation("or", (Operand("BSD*"), Operation("and", both)))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("((MIT) GPL-3.0-only)", '"GPL-3.0-only" is out of place'),
        ("MIT AND (ISC) Zlib", '"Zlib" is out of place'),
        ("(OR MIT)", '"OR" is out of place'),
        ("MIT WITH LLVM-exception WITH LLGPL", '"WITH" is out of place'),
        ("MIT WITH (LLVM-exception)", '"WITH" is out of place'),
        ("MIT OR ISC AND Zlib)", '")" is out of place'),
        ("MIT OR (ISC AND Zlib", "it ends too early"),
        ("MIT (see the file", "it ends too early"),
    ],
)
def test_no_part_of_a_malformed_expression_counts(text, reason):
    parsed = parse(text)
    assert (parsed.tree, parsed.notes) == ("NOASSERTION", (f'"{text}" is malformed: {reason}',))


@pytest.mark.parametrize(
    ("texts", "loaded"),
    [
        (["MIT", "(MIT OR CC0-1.0)", "(Apache-2.0 AND BSD-3-Clause)", "BSD License"], False),
        (["Anyone may copy or sell this work, and may link it with other works."], False),
        (["MIT AND (ISC OR Zlib)"], True),
    ],
)
def test_the_library_is_loaded_only_when_it_is_needed(texts, loaded):
    code = "import sys, licet; [*map(licet.normalize, sys.argv[1:])]; print('license_expression' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code, *texts], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == str(loaded)
