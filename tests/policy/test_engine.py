"""The engine against brute force, on seeded random policies and projects."""

import random
from collections import Counter
from itertools import product

import pytest

from licet.expressions import any_of, expand_later
from licet.policy import BUILT_IN, Engine, Policy, Subject
from licet.policy.compatibility import Compatibility
from licet.policy.entries import ListEntry
from tests.support import brute_force

TIERS = ["allowed", "review", "denied"]
LICENSES = ["MIT", "Apache-2.0", "GPL-2.0-only", "GPL-3.0-only", "LGPL-2.1-only", "EPL-2.0", "MPL-2.0"]


def random_policy(rng, weights):
    tiers = {license: rng.choices(TIERS, weights)[0] for license in LICENSES}
    return tiers, Policy(entries=tuple(ListEntry(*pair) for pair in tiers.items()), dev="review", linking="combined")


def worst(tiers):
    return max(tiers, key=TIERS.index)


@pytest.mark.parametrize("seed", range(4))
def test_verdicts_and_options(seed):
    rng = random.Random(seed)
    for _ in range(150):
        tiers, policy = random_policy(rng, [2, 1, 1])
        subject = Subject(brute_force.random_tree(rng, [*LICENSES, "GPL-2.0-or-later"]))
        result = Engine(policy).judge([subject]).by_subject[subject]
        expected = {option: worst(map(tiers.get, option)) for option in brute_force.options(expand_later(subject.tree))}
        assert {frozenset(option.licenses): option.verdict for option in result.options} == expected
        assert result.verdict == result.options[0].verdict == min(expected.values(), key=TIERS.index)
        for option in result.options:
            assert [v.license for v in option.violations] == [t for t in option.licenses if tiers[t] != "allowed"]


@pytest.mark.parametrize("seed", range(4))
def test_viable_options_and_counts(seed):
    rng, fit = random.Random(seed), Compatibility("combined", {}).fit
    seen = Counter()
    for _ in range(80):
        tiers, policy = random_policy(rng, [8, 1, 1])
        own = rng.sample(LICENSES, rng.randint(1, 3))
        subjects = [Subject(brute_force.random_tree(rng, LICENSES, 1), rng.random() < 0.2) for _ in range(4)]
        subjects.append(subjects[0])

        def tier(subject, option, under, tiers=tiers):
            if subject.dev:
                return min(worst(map(tiers.get, option)), "review", key=TIERS.index)
            return worst([*map(tiers.get, option), *(fit(under, term).tier for term in option)])

        table = [
            {under: worst(tier(s, option, under) for s, option in zip(subjects, picks, strict=True)) for under in own}
            for picks in product(*(brute_force.options(subject.tree) for subject in subjects))
        ]
        best = Counter(min(row.values(), key=TIERS.index) for row in table)
        engine, counts = Engine(policy, any_of(own)), Counter(subjects)
        result = engine.judge(subjects)
        assert result.viable == tuple((under,) for under in own if any(row[under] != "denied" for row in table))
        assert engine.count_all(counts) == len(table)
        assert engine.count_combinations(counts) == best["allowed"] + best["review"]
        assert engine.count_combinations(counts, "allowed") == best["allowed"]
        verdict = worst(each.verdict for each in result.by_subject.values())
        assert verdict == min(best, key=TIERS.index)
        seen[verdict] += 1
    assert set(seen) == set(TIERS)


@pytest.mark.parametrize(
    ("own", "license", "expected"),
    [
        ("MIT", "GPL-2.0-only WITH Classpath-exception-2.0", "review"),
        ("GPL-3.0-only", "AGPL-3.0-only", "review"),
        ("MIT", "GPL-3.0-only", "denied"),
    ],
)
def test_no_verdict_depends_on_how_a_fit_is_worded(monkeypatch, own, license, expected):
    fit = Compatibility.fit
    monkeypatch.setattr(Compatibility, "fit", lambda *arguments: fit(*arguments)._replace(basis="other words"))
    assert Engine(BUILT_IN, own).tier(Subject(license), (own,)) == expected
