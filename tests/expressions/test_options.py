import random

import pytest

from licet.expressions import Vocabulary, equivalent, options, parse, render
from tests.support import brute_force

LICENSES = [f"LicenseRef-{letter}" for letter in "abcdefgh"]
PAIRS = " AND ".join(f"(LicenseRef-a{n} OR LicenseRef-b{n})" for n in range(40))


def as_sets(vocabulary, masks):
    return [frozenset(term for bit, term in enumerate(vocabulary.terms) if mask >> bit & 1) for mask in masks]


@pytest.mark.parametrize("seed", range(4))
def test_options_equal_brute_force(seed):
    rng, vocabulary = random.Random(seed), Vocabulary(LICENSES)
    for _ in range(150):
        tree = brute_force.random_tree(rng, LICENSES)
        assert parse(render(tree)).tree == tree
        compiled, within = vocabulary.compile(tree), rng.getrandbits(8)
        expected = {option for option in brute_force.options(tree) if option <= as_sets(vocabulary, [within])[0]}
        assert set(as_sets(vocabulary, compiled.first(1000, within))) == expected
        assert compiled.count(within) == len(expected)
        assert compiled.exist(within) == bool(expected)


def test_options_found_by_search_are_real_ones(monkeypatch):
    monkeypatch.setattr(options, "_EXPANSION_BUDGET", 0)
    rng, vocabulary = random.Random(0), Vocabulary(LICENSES)
    for _ in range(200):
        tree, within = brute_force.random_tree(rng, LICENSES), rng.getrandbits(8)
        compiled = vocabulary.compile(tree)
        expected = {option for option in brute_force.options(tree) if option <= as_sets(vocabulary, [within])[0]}
        found = set(as_sets(vocabulary, compiled.first(64, within)))
        assert found <= expected
        assert bool(found) == bool(expected) == compiled.exist(within)


def test_a_trillion_options_are_counted_without_being_built():
    vocabulary = Vocabulary()
    compiled = vocabulary.compile(parse(f"{PAIRS} AND (LicenseRef-a0 OR MIT)").tree)
    assert compiled.count() == 2**40
    assert compiled.count(~vocabulary.bit("LicenseRef-b7")) == 2**39


def test_a_huge_expression_with_shared_terms_keeps_an_exact_verdict():
    vocabulary = Vocabulary()
    compiled = vocabulary.compile(parse(f"({PAIRS}) OR (LicenseRef-a0 AND MIT)").tree)
    only_b = sum(vocabulary.bit(f"LicenseRef-b{n}") for n in range(40))
    assert compiled.count() is None
    assert compiled.first(5, only_b) == [only_b]
    assert not compiled.exist(only_b & ~vocabulary.bit("LicenseRef-b39"))


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("MIT OR Apache-2.0", "Apache-2.0 OR MIT", True),
        ("MIT AND (ISC OR Zlib)", "MIT AND ISC OR Zlib AND MIT", True),
        ("MIT OR ISC", "MIT AND ISC", False),
        ("GPL-2.0-only", "GPL-2.0-or-later", False),
        (PAIRS, f"{PAIRS} AND MIT", False),
    ],
    ids=lambda value: str(value)[:24],
)
def test_equivalence(one, other, same):
    assert equivalent(parse(one).tree, parse(other).tree) is same
