import pytest

GPL2, GPL3 = "GPL-2.0-only", "GPL-3.0-only"
CLASSPATH = f"{GPL2} WITH Classpath-exception-2.0"


@pytest.mark.parametrize(
    ("keys", "verdicts"),
    [
        ({"allow": ["MIT"]}, {"MIT": "allowed", "ISC": "denied", "OTHER": "denied"}),
        ({"allow": []}, {"MIT": "denied"}),
        ({"deny": [GPL3]}, {"ISC": "allowed", "GPL-2.0+": "allowed", "GPL-3.0+": "denied", "LicenseRef-x": "denied"}),
        ({"allow": ["MIT"], "unlisted": "review"}, {"ISC": "review"}),
        ({"allow": ["category:permissive"], "deny": ["JSON"]}, {"JSON": "denied", "MIT-0": "allowed"}),
        ({"allow": ["MIT"], "deny": ["M*"]}, {"MIT": "allowed", "MIT-0": "denied"}),
        ({"allow": ["lgpl-*"], "deny": ["category:weak-copyleft"]}, {"LGPL-2.1": "allowed", "MPL-2.0": "denied"}),
        ({"allow": ["GPL-*"], "review": ["GPL-3.0-or-later"]}, {GPL2: "allowed", GPL3: "review"}),
        ({"allow": ["GPL-2.0-or-later"]}, {"GPL-1.0": "denied", GPL2: "allowed", GPL3: "allowed"}),
        ({"allow": [CLASSPATH], "deny": ["GPL-*"]}, {CLASSPATH: "allowed", f"{GPL2} WITH LLGPL": "denied"}),
        ({"allow": ["GPL-* WITH Classpath-*"]}, {CLASSPATH: "allowed", GPL2: "denied"}),
        (
            {"allow": ["Apache-*"], "unknown": "review"},
            {"Apache-2.0 WITH LLVM-exception": "allowed", "Apache-2.0 WITH AdditionRef-x": "review"},
        ),
        ({"allow": ["MIT"], "unknown": "allow"}, {f"{GPL2} WITH AdditionRef-x": "denied"}),
        ({"allow": ["LicenseRef-acme-*"]}, {"licenseref-ACME-1": "allowed", "LicenseRef-other": "denied"}),
        ({"allow": ["*"]}, {"BUSL-1.1": "allowed", "UNLICENSED": "denied"}),
        ({"allow": ["BSD-2-Clause", "BSD-3-Clause"], "unknown": "review"}, {"BSD": "allowed", "GPL": "denied"}),
        ({"allow": ["BSD-3-Clause"], "unknown": "review"}, {"BSD": "review"}),
        ({"allow": ["category:public-domain"]}, {"Public Domain": "allowed"}),
        ({"allow": ["CC0-1.0", "Unlicense"], "unknown": "review"}, {"Public Domain": "review"}),
    ],
)
def test_the_most_specific_entry_wins_and_the_stricter_on_a_tie(load, verdict, keys, verdicts):
    policy = load(**keys)
    assert {expression: verdict(policy, expression) for expression in verdicts} == verdicts


def test_a_custom_addition_to_an_excepted_license_is_unknown(load, verdict):
    policy = load(f'[[exceptions]]\npackage = "pkg:npm/chart"\nallow = ["{GPL3}"]', deny=[GPL3], unknown="review")
    assert verdict(policy, f"{GPL3} WITH AdditionRef-x") == "review"
    assert verdict(policy, f"{GPL3} WITH AdditionRef-x", name="other") == "denied"


def test_later_overrides_the_published_versions(load, verdict):
    assert verdict(load(allow=[GPL3]), "GPL-2.0+") == "allowed"
    assert verdict(load(f'[later]\n"GPL-2.0-or-later" = ["{GPL2}"]', allow=[GPL3]), "GPL-2.0+") == "denied"


@pytest.mark.parametrize(
    ("lines", "name", "version", "expected"),
    [
        ('package = "pkg:npm/@zq/plot"', "@zq/plot", "1.0.0", "allowed"),
        ('package = "pkg:npm/%40zq/plot"', "@zq/plot", "1.0.0", "allowed"),
        ('package = "pkg:npm/@zq/plot"', "plot", "1.0.0", "denied"),
        ('package = "pkg:npm/plot"', "Plot", "1.0.0", "denied"),
        ('package = "pkg:cargo/plot"', "plot", "1.0.0", "denied"),
        ('package = "pkg:npm/@zq/*"', "@zq/map", "1.0.0", "allowed"),
        ('package = "pkg:npm/@zq/plot@1.2.0"', "@zq/plot", "1.2.1", "denied"),
        ('package = "pkg:npm/plot@1.*"', "plot", "1.2.1", "allowed"),
        ('package = "pkg:npm/plot"\nversions = ">=1, <3"', "plot", "2.10.0", "allowed"),
        ('package = "pkg:npm/plot"\nversions = ">=1, <3"', "plot", "3.0.0", "denied"),
        ('package = "pkg:npm/plot"\nexpires = 2999-01-01', "plot", "1.0.0", "allowed"),
        ('package = "pkg:npm/plot"\nexpires = "2020-01-01"', "plot", "1.0.0", "denied"),
    ],
)
def test_an_exception_outranks_the_lists_and_compatibility(load, verdict, lines, name, version, expected):
    policy = load(f'[[exceptions]]\nallow = ["{GPL3}"]\n{lines}', deny=[GPL3], outbound="MIT")
    assert verdict(policy, GPL3, name, version) == expected
    assert verdict(policy, f"{GPL3} AND AGPL-3.0-only", name, version) == "denied"


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"allow": ["category:weak-copyleft"]}, "allowed"),
        ({"review": ["category:weak-copyleft"], "deny": ["category:strong-copyleft"]}, "review"),
        ({"deny": ["category:strong-copyleft"]}, "allowed"),
        ({"allow": ["category:permissive"]}, "denied"),
        ({"allow": ["category:weak-copyleft"], "deny": ["GPL-*"]}, "denied"),
        ({"allow": ["category:weak-copyleft"], "review": [GPL2]}, "review"),
        ({"allow": ["category:strong-copyleft"], "deny": ["category:weak-copyleft"]}, "allowed"),
    ],
)
def test_the_gpl_with_a_linking_exception_is_weak_copyleft_unless_the_gpl_is_named(load, verdict, keys, expected):
    assert verdict(load(**keys), CLASSPATH) == expected


def test_an_exception_for_a_tools_output_does_not_weaken_the_gpl(load, verdict):
    assert verdict(load(allow=["category:weak-copyleft"]), f"{GPL3} WITH Bison-exception-2.2") == "denied"
