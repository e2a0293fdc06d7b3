"""Markers and ranges, against `packaging`."""

import random
from itertools import product

import pytest
from packaging.markers import Marker
from packaging.specifiers import SpecifierSet

from licet.ecosystems import ECOSYSTEMS
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.pypi.builds import Builds
from licet.ecosystems.pypi.markers import can_hold, python_variables
from licet.ecosystems.pypi.platforms import fits_platform, fits_python, platform_variables
from licet.ecosystems.pypi.version_ranges import as_specifiers
from licet.model.shipping import Platform, Targets
from tests.lockfiles.reading import Files

PLATFORMS = [Platform("linux", "x64"), Platform("darwin", "arm64"), Platform("windows", "x64")]
PYTHONS = [(2, 7, 0), *product([3], range(8, 14), range(4)), (4, 0, 0), (4, 1, 0)]
ORDERS = ["<", "<=", "==", "!=", ">=", ">"]


def comparison(rng):
    variable = rng.choice(["python_version", "python_full_version"])
    version = rng.choice(["3", "3.9", "3.10", "3.10.0", "3.10.2", "3.11.0a6", "3.12rc1", "4"])
    return rng.choice(
        [
            f"{variable} {rng.choice(ORDERS)} '{version}'",
            f"{variable}{rng.choice(ORDERS)}'{version}'",
            f"'{version}' {rng.choice(ORDERS)} {variable}",
            f'{variable} {rng.choice(["==", "!="])} "{rng.choice(["3", "3.10", "3.10.0", "3.11.1"])}.*"',
            f"{variable} ~= '3.10.1'",
            f"sys_platform {rng.choice(['==', '!=', 'in', 'not in'])} '{rng.choice(['win32', 'linux darwin'])}'",
            f"platform_machine == '{rng.choice(['x86_64', 'arm64', 'AMD64'])}'",
            "'win' in sys_platform",
        ]
    )


def marker(rng, depth=2):
    if depth == 0 or rng.random() < 0.3:
        return comparison(rng)
    parts = [rng.choice(["{}", "({})"]).format(marker(rng, depth - 1)) for _ in range(2)]
    return rng.choice([" and ", " or "]).join(parts)


def test_with_every_variable_known_a_marker_is_what_packaging_says():
    rng = random.Random(1)
    for _ in range(3000):
        text = marker(rng)
        variables = platform_variables(rng.choice(PLATFORMS)) | python_variables(rng.choice(PYTHONS))
        assert can_hold(text, variables) == Marker(text).evaluate(variables), (text, variables)


def test_a_marker_ships_if_it_holds_for_some_platform_and_python():
    rng = random.Random(2)
    for _ in range(200):
        text = marker(rng)
        platforms = rng.sample(PLATFORMS, rng.randint(1, 2))
        allowed = rng.choice([">=3.10", ">=3.9,<3.12", "==3.10.*", ">3.10.1,!=3.11.*"])
        builds = Builds(LockfileDocument(Files({}), "uv.lock", "", Targets(tuple(platforms))), allowed)
        pythons = [
            each for each in map(python_variables, PYTHONS) if each["python_full_version"] in SpecifierSet(allowed)
        ]
        parsed = Marker(text)
        expected = any(parsed.evaluate(platform_variables(a) | b) for a, b in product(platforms, pythons))
        assert builds.can_ship(text) == expected, (text, platforms, allowed)


@pytest.mark.parametrize(
    "text", ["platform_release >= '20'", "os_name ==", "os_name == 'nt' os_name", "os_name <> 'nt'", "(" * 99, "a == b"]
)
def test_what_cannot_be_decided_holds(text):
    assert can_hold(text, platform_variables(PLATFORMS[0]))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("^1.2.3", ">=1.2.3,<2"),
        ("^0.2.3", ">=0.2.3,<0.3"),
        ("^0.0", ">=0.0,<0.1"),
        ("~1.2.3", ">=1.2.3,<1.3"),
        ("~1", ">=1,<2"),
        ("1.2.*", "==1.2.*"),
        ("*", ""),
        (">= 1 < 2 || 3.0", ">=1,<2||==3.0"),
    ],
)
def test_poetrys_ranges(written, meant):
    assert as_specifiers(written) == meant


@pytest.mark.parametrize(
    ("tags", "platforms", "minors"),
    [
        ("py2.py3-none-any", "linux darwin windows", [10, 11, 12]),
        ("cp311-cp311-manylinux_2_17_x86_64.manylinux2014_x86_64", "linux", [11]),
        ("cp311-abi3-macosx_10_9_universal2", "darwin", [11, 12]),
        ("cp310-cp310-win32", "", [10]),
        ("pp310-pypy310_pp73-win_amd64", "windows", []),
    ],
)
def test_the_tags_of_wheels(tags, platforms, minors):
    name = f"zq-1.0-{tags}.whl"
    assert [platform.os for platform in PLATFORMS if fits_platform(name, platform)] == platforms.split()
    assert [minor for minor in (10, 11, 12) if fits_python(name, (3, minor, 0))] == minors


def test_versions_are_ordered_by_pep_440():
    key = ECOSYSTEMS["pypi"].version_key
    ordered = ["1.0.dev1", "1.0a1", "1.0", "1.0+local", "1.0.post1.dev0", "1.0.post1", "1.10", "1!0.1"]
    assert sorted(set(ordered), key=key) == ordered
    assert key("main") is None
