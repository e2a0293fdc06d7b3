"""A quick, seeded run of what `tests/fuzz/expressions.py` runs at length."""

import random
import re

import pytest

from tests.policy.properties import POLICY, TEXTS, check_options, check_policy, check_text


def shuffled(rng, text, changes):
    """The text with some of its words and signs dropped, or replaced by others of its own."""
    pieces = re.findall(r"[\w.-]+|\W", text)
    for _ in range(changes):
        at = rng.randrange(len(pieces))
        pieces[at : at + rng.randint(0, 3)] = rng.choices(pieces, k=rng.randint(1, 2))
    return "".join(pieces)


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_damaged_license_texts(text):
    rng = random.Random(0)
    for _ in range(300):
        check_text(shuffled(rng, text, rng.randint(0, 3))[rng.choice([0, rng.randrange(60)]) :].encode())


def test_random_trees():
    for seed in range(100):
        check_options(bytes([seed]))


def test_damaged_policies():
    rng = random.Random(0)
    assert {check_policy(shuffled(rng, POLICY, rng.randint(0, 2)).encode()) for _ in range(300)} == {True, False}
