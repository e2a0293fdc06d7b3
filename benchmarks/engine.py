"""The bitmask engine, beside sets and npm's spdx-satisfies, and on projects of growing size.

Usage: python -m benchmarks.engine
"""

import json
import subprocess
import timeit
from collections import Counter
from pathlib import Path

from licet.expressions import Vocabulary, category, parse
from licet.expressions.catalog import license_ids
from licet.policy import Engine, Policy, Subject
from licet.policy.entries import ListEntry
from tests.support.tools import npm_tool

IDS = [name for name in license_ids() if category(name) == "permissive"]
NODE = """
const [expression, allowed] = JSON.parse(process.argv[1]), satisfies = require("spdx-satisfies")
const started = performance.now(), answer = satisfies(expression, allowed)
console.log(JSON.stringify([answer, (performance.now() - started) / 1000]))
"""


def seconds(work, number=1):
    return min(timeit.repeat(work, number=number, repeat=7)) / number


def dual_terms(count):
    """An expression with 2^count options, and a list of licenses that allows only the last of them."""
    return " AND ".join(f"({IDS[2 * n]} OR {IDS[2 * n + 1]})" for n in range(count)), IDS[1 : 2 * count : 2]


def beside_sets():
    expression, allowed = dual_terms(12)
    vocabulary = Vocabulary()
    options = vocabulary.compile(parse(expression).tree)
    masks = options.first(2**12)
    sets = [frozenset(term for term in vocabulary.terms if mask & vocabulary.bit(term)) for mask in masks]
    within, allowed_set = sum(map(vocabulary.bit, allowed)), frozenset(allowed)
    outside = ~within
    assert [not mask & outside for mask in masks] == [each <= allowed_set for each in sets]
    by_sets = seconds(lambda: [each <= allowed_set for each in sets], 20)
    by_masks = seconds(lambda: [not mask & outside for mask in masks], 20)
    factored = seconds(lambda: options.exist(within), 200)
    print(f"4,096 options, each tested: sets {by_sets * 1e6:.0f} us, masks {by_masks / by_sets:.2f} of that")
    print(f"the same verdict from the factored masks: {factored / by_sets:.3f} of the sets' time")


def beside_spdx_satisfies():
    expression, allowed = dual_terms(18)
    folder = Path(npm_tool("spdx-satisfies@6.0.0")).parents[2]
    said = subprocess.run(
        ["node", "-e", NODE, json.dumps([expression, allowed])], cwd=folder, capture_output=True, check=True
    )
    answer, theirs = json.loads(said.stdout)
    policy = Policy(entries=tuple(ListEntry(name, "allowed") for name in allowed), unlisted="denied")

    def judge():
        parse.cache_clear()
        subject = Subject(parse(expression).tree)
        return Engine(policy).judge([subject]).by_subject[subject].verdict

    assert (answer, judge()) == (True, "allowed")
    ours = seconds(judge)
    print(
        f"18 dual-license terms: spdx-satisfies {theirs:.1f} s, {theirs / ours:,.0f} times licet's {ours * 1000:.1f} ms"
    )


def many_packages():
    def judge_and_count(subjects):
        engine = Engine(Policy(), parse("GPL-2.0-or-later").tree)
        engine.judge(subjects)
        return engine.count_combinations(Counter(subjects))

    taken = []
    for count in (1_000, 10_000):
        subjects = [Subject(parse(f"{IDS[n % 200]} OR {IDS[200 + n // 200]}").tree) for n in range(count)]
        taken.append(seconds(lambda subjects=subjects: judge_and_count(subjects)))
    print(f"10,000 distinct dual licenses judged and counted: {taken[1]:.2f} s, {taken[1] / taken[0]:.1f} times 1,000")


if __name__ == "__main__":
    beside_sets()
    beside_spdx_satisfies()
    many_packages()
