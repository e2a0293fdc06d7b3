import random

from licet.model.diagnostics import Location
from licet.model.packages import Package
from licet.policy.packages import PackagePattern, package_set


def test_the_index_finds_what_trying_every_pattern_finds():
    rng, found = random.Random(0), 0

    def name(letters):
        return "".join(rng.choices(letters, k=rng.randint(1, 4)))

    patterns = [PackagePattern(str(n), rng.choice(["npm", "*"]), name("aabb*")) for n in range(60)]
    index = package_set(patterns)
    for _ in range(200):
        package = Package(rng.choice(["npm", "cargo"]), name("ab"), "1.0.0", Location("package-lock.json"))
        assert index.matching(package) == [pattern for pattern in patterns if pattern.matches(package)]
        found += len(index.matching(package))
    assert found
