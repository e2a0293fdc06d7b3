import hashlib

import pytest
import tomli
import xxhash

from licet.init.cargo_deny.crate_specs import read_spec
from licet.policy.document import PolicyTable
from tests.support import shared
from tests.support.exports import cargo, verdicts
from tests.support.registry import Registry


@pytest.fixture
def registry():
    with Registry() as running:
        yield running


def imported(project, registry, deny_toml):
    done = project.write({"deny.toml": deny_toml}).licet("init", env=registry.environment())
    assert done.returncode == 0, done.stderr
    done.policy = tomli.loads((project.root / "licet.toml").read_text())
    return done


def assert_verdicts(project, registry, cases):
    assert verdicts(project, registry=registry) == {label: verdict for label, (_, verdict) in cases.items()}


def publish(project, registry, cases, **more):
    cargo(project, registry, {label: license for label, (license, _) in cases.items()}, **more)


def test_a_real_configuration_gives_the_verdicts_of_cargo_deny(project, registry):
    cases = {
        "zq-choice@1.0.0": ("GPL-3.0-only OR MIT", "allowed"),
        "zq-both@1.0.0": ("GPL-3.0-only AND MIT", "denied"),
        "zq-weak@1.0.0": ("MPL-2.0", "allowed"),
        "zq-unlisted@1.0.0": ("0BSD", "denied"),
        "zq-pair@1.0.0": ("Apache-2.0 WITH LLVM-exception", "allowed"),
        "zq-other-pair@1.0.0": ("Apache-2.0 WITH Swift-exception", "denied"),
        "zq-missing@1.0.0": (None, "denied"),
        "zq-dev@1.0.0": ("AGPL-3.0-only", "skipped"),
    }
    publish(project, registry, cases, dev=["zq-dev"])
    done = imported(project, registry, shared("lockfiles", "cargo-v4-iroh", "deny.toml").read_text())
    assert_verdicts(project, registry, cases)
    assert all(f"[{name}]: not about licenses" in done.stdout for name in ("bans", "advisories", "sources"))
    assert "allowed as imported: MPL-2.0: zq-weak 1.0.0" in done.stdout


def test_gnu_ids_do_not_become_ranges(project, registry):
    cases = {"zq-later@1.0.0": ("GPL-2.0-or-later", "allowed"), "zq-three@1.0.0": ("GPL-3.0-only", "denied")}
    publish(project, registry, cases)
    done = imported(project, registry, '[licenses]\nallow = [\n"GPL-2.0-or-later",\n"LGPL-3.0"]\n')
    assert_verdicts(project, registry, cases)
    assert "deny.toml:3: GPL-2.0-or-later became GPL-2.0-only" in done.stdout
    assert "deny.toml:4: LGPL-3.0-only now also passes" in done.stdout


def test_only_the_first_matching_exception_counts(project, registry):
    cases = {
        "zq-a@1.0.0": ("Zlib", "denied"),
        "zq-a@2.0.0": ("Zlib", "allowed"),
        "zq-b@1.0.0": ("Zlib", "denied"),
        "zq-c@1.4.0": ("ISC", "allowed"),
        "zq-c@2.0.0": ("ISC", "denied"),
        "zq-d@1.0.0": ("ISC", "allowed"),
    }
    publish(project, registry, cases)
    project.write({"deny.exceptions.toml": 'exceptions = [{ crate = "zq-d", allow = ["ISC"] }]'})
    exceptions = """[licenses]
    exceptions = [
      { crate = "zq-a@1.0.0", allow = ["ISC"] }, { crate = "zq-a", allow = ["Zlib"] },
      { crate = "zq-b", allow = ["ISC"] }, { crate = "zq-b:1", allow = ["Zlib"] },
      { name = "zq-c", version = "1.2", allow = ["ISC"] },
    ]"""
    assert "zq-b: an earlier one always matches first" in imported(project, registry, exceptions).stdout
    assert_verdicts(project, registry, cases)


@pytest.mark.parametrize(
    ("crate", "inside", "outside"),
    [
        ("zq@1.2.3", "1.2.3", "1.2.4"),
        ("zq:1.2.3", "1.9.0", "2.0.0"),
        ("zq:0.2", "0.2.9", "0.3.0"),
        ("zq:=1.2", "1.2.9", "1.3.0"),
        ("zq:>1.2", "1.3.0", "1.2.9"),
        ("zq:<=1", "1.9.0", "2.0.0"),
        ("zq:1.*", "1.9.0", "2.0.0"),
        ("zq:~1.2, <1.2.5", "1.2.4", "1.2.5"),
    ],
)
def test_requirements_keep_the_meaning_that_cargo_gives_them(crate, inside, outside):
    spec = read_spec(PolicyTable({"crate": crate}, "deny.toml", {}))
    assert (spec.matches(inside), spec.matches(outside)) == (True, False)


def clarify(name, text):
    files = f'[{{ path = "TERMS", hash = {xxhash.xxh32_intdigest(text.encode()):#x} }}]'
    return f'[[licenses.clarify]]\ncrate = "{name}"\nexpression = "ISC"\nlicense-files = {files}\n'


def test_a_clarification_is_pinned_to_the_text_that_its_hash_stands_for(project, registry):
    cases = {"zq-same@1.0.0": (None, "allowed"), "zq-changed@1.0.0": (None, "denied")}
    publish(project, registry, cases, files={label: {"TERMS": "Own\r\nterms"} for label in cases})
    clarifications = clarify("zq-same", "Own\nterms\n") + clarify("zq-changed", "Older terms\n")
    done = imported(project, registry, f'[licenses]\nallow = ["ISC"]\n{clarifications}')
    pin = {"file": "TERMS", "sha256": hashlib.sha256(b"Own\r\nterms").hexdigest()}
    assert done.policy["clarifications"] == [{"package": "pkg:cargo/zq-same", "license": "ISC", **pin}]
    assert "zq-changed@1.0.0: its files do not have the hashes given" in done.stdout
    assert_verdicts(project, registry, cases)


def test_a_clarification_that_cannot_be_checked_holds_for_the_locked_version_and_says_so(project, registry):
    cargo(project, registry, {"zq-a@1.0.0": None})
    done = project.write({"deny.toml": clarify("zq-a", "") + clarify("zq-gone", "")}).licet("init", "--offline")
    assert 'package = "pkg:cargo/zq-a@1.0.0"' in (project.root / "licet.toml").read_text()
    assert "zq-a@1.0.0 with its hash unchecked" in done.stdout
    assert "zq-gone now holds whatever its files say" in done.stdout


def test_each_setting_is_carried_or_named(project, registry):
    settings = """
    graph = { all-features = true }
    [licenses]
    allow = ["MIT", "*", "category:permissive", "MIT OR ISC", "Apache2"]
    include-dev = true
    include-build = false
    confidence-threshold = 0.93
    private = { ignore = true, registries = ["zq"] }
    copyleft = "allow"
    clarify = [{ crate = "zq", expression = "Our own" }]
    """
    done = imported(project, registry, settings)
    carried = {"allow": ["MIT"], "deny": ["* WITH *"], "unknown": "deny", "dev": "check", "confidence-threshold": 0.93}
    assert done.policy == carried | {"standard-texts": True, "ships": {"features": "all"}}
    named = ("'*'", "category:", "MIT OR ISC", "Apache2", "include-build", "registries", "copyleft", "Our")
    assert [name for name in named if name not in done.stdout] == []


@pytest.mark.parametrize(
    "fault", ['allow = ["MIT"', 'allow = "MIT"', 'include-dev = "no"', 'exceptions = [{ crate = "*", allow = [] }]']
)
def test_a_faulty_configuration_is_named_and_nothing_written(project, fault):
    done = project.write({".cargo/deny.toml": f"[licenses]\n{fault}"}).licet("init")
    assert done.returncode == 2
    assert ".cargo/deny.toml:2: " in done.stderr
    assert not (project.root / "licet.toml").exists()
    assert project.licet("init", "--fresh").returncode == 0


def test_a_file_without_licenses_is_not_imported(project, registry):
    done = imported(project, registry, "[bans]\n")
    assert done.policy["allow"] == ["category:permissive", "category:public-domain"]
    assert "deny.toml: all of it" in done.stdout
