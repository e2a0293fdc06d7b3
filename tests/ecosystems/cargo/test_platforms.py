import subprocess

import pytest

from licet.ecosystems.cargo.platforms import Platforms
from licet.ecosystems.cargo.versions import may_accept
from licet.model.shipping import Platform
from tests.support import tool


def may_ship(target, *shipped):
    platforms = Platforms([Platform(*name.split("-")) for name in shipped])
    return bool(platforms.where(target) & platforms.targets)


@pytest.mark.parametrize(
    ("target", "on_linux", "anywhere"),
    [
        ("cfg(unix)", True, True),
        ("cfg(not(unix))", False, True),
        ('cfg(all(target_os="linux", target_env = "musl",))', True, True),
        ('cfg(target_os = "redox")', False, True),
        ('cfg(not(target_has_atomic = "ptr"))', False, True),
        ("cfg(any())", False, False),
        ("cfg(false)", False, False),
        ("cfg(all())", True, True),
        ("cfg(all(unix, windows))", False, False),
        ("cfg(loom)", True, True),
        ("cfg(not(loom))", True, True),
        ("cfg(all(windows, loom))", False, True),
        ("cfg(windows", True, True),
        ("cfg(windows unix)", True, True),
        ("cfg(unheard_of(windows))", True, True),
        ("cfg(" + "not(" * 2000, True, True),
        ("x86_64-unknown-linux-musl", True, True),
        ("x86_64-linux-android", False, True),
        ("i686-unknown-linux-gnu", False, True),
        ("thumbv7em-none-eabi", False, True),
    ],
    ids=lambda value: str(value)[:50],
)
def test_where_a_table_applies(target, on_linux, anywhere):
    assert (may_ship(target, "linux-x64"), may_ship(target)) == (on_linux, anywhere)


def test_a_named_c_library_rules_out_the_other():
    assert not may_ship('cfg(target_env = "musl")', "linux-x64-glibc")
    assert not may_ship("x86_64-unknown-linux-gnu", "linux-x64-musl")


@pytest.mark.parametrize(
    ("platform", "triple"),
    [
        ("linux-arm-glibc", "armv7-unknown-linux-gnueabihf"),
        ("linux-ppc64", "powerpc64le-unknown-linux-gnu"),
        ("linux-riscv64-musl", "riscv64gc-unknown-linux-musl"),
        ("linux-s390x", "s390x-unknown-linux-gnu"),
        ("darwin-arm64", "aarch64-apple-darwin"),
        ("windows-x86", "i686-pc-windows-gnu"),
        ("freebsd-x64", "x86_64-unknown-freebsd"),
        ("android-arm64", "aarch64-linux-android"),
        ("ios-arm64", "aarch64-apple-ios-sim"),
        ("wasi-wasm32", "wasm32-wasip1"),
    ],
)
def test_all_that_rustc_says_of_a_platform_may_hold(platform, triple):
    command = [tool("rustc"), "--print", "cfg", "--target", triple]
    facts = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert may_ship(f"cfg(all({', '.join(facts)}))", platform)
    assert may_ship(triple, platform)


@pytest.mark.parametrize(
    ("requirement", "accepted", "refused"),
    [
        ("1.2", "1.9.0", "1.1.9"),
        ("^1.2.3", "1.2.3+build", "2.0.0"),
        ("0.8", "0.8.5", "0.9.0"),
        ("0", "0.5.1", "1.0.0"),
        ("0.0.3", "0.0.3", "0.0.4"),
        ("~1.2.3", "1.2.9", "1.3.0"),
        ("~1", "1.4.0", "2.0.0"),
        ("= 1.2", "1.2.7", "1.3.0"),
        ("1.2.*", "1.2.7", "1.3.0"),
        (">=0.52, <0.62", "0.61.2", "0.62.0"),
        (">0.52, <=0.59", "0.59.1", "0.52.6"),
        ("1.0.0-rc.1", "1.0.0-rc.2", "0.9.0"),
    ],
)
def test_version_requirements(requirement, accepted, refused):
    assert (may_accept(requirement, accepted), may_accept(requirement, refused)) == (True, False)
