"""The slow, obvious way to work out options, for the engine to be compared with."""

from itertools import combinations

from licet.expressions import all_of, any_of, terms


def random_tree(rng, licenses, depth=3):
    if depth == 0 or rng.random() < 0.25:
        return rng.choice(licenses)
    return rng.choice([all_of, any_of])([random_tree(rng, licenses, depth - 1) for _ in range(rng.randint(2, 3))])


def holds(tree, chosen):
    if isinstance(tree, str):
        return tree in chosen
    return (all if tree.operator == "and" else any)(holds(part, chosen) for part in tree.parts)


def options(tree):
    """Every set of terms that satisfies the tree, and does not once any one is taken away."""
    own = terms(tree)
    sets = (frozenset(each) for size in range(1, len(own) + 1) for each in combinations(own, size))
    return {each for each in sets if holds(tree, each) and not any(holds(tree, each - {term}) for term in each)}
