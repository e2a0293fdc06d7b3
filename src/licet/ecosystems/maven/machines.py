"""The JDKs and operating systems that a build may run on, and the profiles that they turn on."""

import os
import re
from functools import cache, lru_cache

from licet.ecosystems.common.this_machine import this_platform
from licet.ecosystems.maven.versions import version_key
from licet.model.shipping import Condition, Platform, Targets
from licet.model.tuples import NamedTuple

# The releases with long-term support, each with a `java.version` that it reports.
_JDKS = {8: "1.8.0", 11: "11.0.20", 17: "17.0.10", 21: "21.0.5", 25: "25.0.1"}
_USUAL_JDK = 17
_PLATFORMS = tuple(Platform(system, cpu) for system in ("linux", "darwin", "windows") for cpu in ("x64", "arm64"))

_OS_NAMES = {"darwin": "mac os x"}  # Java's `os.name`, where it differs
_OS_FAMILIES = {"windows": ("windows", "winnt", "dos"), "darwin": ("mac", "unix")}
_OS_ARCHITECTURES = {"x64": ("amd64", "x86_64"), "arm64": ("aarch64",), "x86": ("x86", "i386"), "ppc64": ("ppc64le",)}
_JDK_RANGE = r"(?P<opening>[\[(])(?P<low>[^,\])]*),?(?P<high>[^,\])]*)(?P<closing>[\])]?)"  # [1.8,11), or [9,
_RELEASE_NUMBER = r"(?:1\.)?(?P<number>[0-9]{1,3})\b"  # 1.8 or 17.0.2


class Machine(NamedTuple):
    """What Maven runs on."""

    platform: Platform
    jdk: int


class MachineTest(NamedTuple):
    """The `<jdk>` and `<os>` of a profile's activation. Each may be empty, or be negated by a `!`."""

    jdk: str
    os_family: str
    os_name: str
    os_arch: str


Decisions = dict[MachineTest, bool]  # the tests that a result depends on, with their outcomes


@lru_cache(maxsize=4096)
def passes(test: MachineTest, machine: Machine) -> bool:
    """Returns whether a machine is one that a profile is for."""
    system = machine.platform.os
    name = _OS_NAMES.get(system, system)
    family = test.os_family.lstrip("!")
    architectures = _OS_ARCHITECTURES.get(machine.platform.cpu, (machine.platform.cpu,))
    outcomes = [
        (test.jdk, _is_jdk(test.jdk.lstrip("!"), _JDKS[machine.jdk])),
        (test.os_family, family in _OS_FAMILIES.get(system, ("unix",)) or family in name),
        (test.os_name, test.os_name.lstrip("!").startswith(name)),  # `windows 11`
        (test.os_arch, test.os_arch.lstrip("!") in architectures),
    ]
    return all(matches != written.startswith("!") for written, matches in outcomes if written)


def decides_alike(decisions: Decisions, machine: Machine) -> bool:
    """Returns whether a result that was worked out for another machine holds for this one too."""
    return all(passes(test, machine) == outcome for test, outcome in decisions.items())


def _is_jdk(wanted: str, version: str) -> bool:
    bounds = re.match(_JDK_RANGE, wanted.replace(" ", ""))
    if bounds is None:
        return version.startswith(wanted)
    key = version_key(version)
    low = version_key(bounds["low"] or "0")
    if key < low or (key == low and bounds["opening"] == "("):
        return False
    if not bounds["high"]:
        return True
    high = version_key(bounds["high"])
    return key < high or (key == high and bounds["closing"] == "]")


def machines_for(targets: Targets, java_release: str) -> list[Machine]:
    """Returns the machines that can build for a Java release, such as `1.8` or `17`. That may be empty."""
    oldest = min(_release_number(java_release) or 0, max(_JDKS))
    platforms = dict.fromkeys([*_PLATFORMS, *(Platform(each.os, each.cpu) for each in targets.platforms)])
    return [Machine(platform, jdk) for platform in platforms for jdk in _JDKS if jdk >= oldest]


class Only(NamedTuple):
    """The platforms and JDKs on which a build needs something. Each is empty for all."""

    platforms: tuple[str, ...] = ()
    jdks: tuple[str, ...] = ()

    def condition(self, targets: Targets) -> Condition | None:
        """Returns the same as a condition for the graph, or None if every machine needs it."""
        if not self.platforms and not self.jdks:
            return None
        words = ["it is only for builds"]
        ships = True
        holds_here = True
        if self.platforms:
            words.append(f"on {' or '.join(self.platforms)}")
            holds_here = _name(this_platform()) in self.platforms
            ships = not targets.platforms or any(_name(each) in self.platforms for each in targets.platforms)
        if self.jdks:
            words.append(f"with JDK {' or '.join(self.jdks)}")
            holds_here = holds_here and str(_this_jdk()) in self.jdks
        return Condition(" ".join(words), ships, holds_here)


def only_on(some: list[Machine], machines: list[Machine]) -> Only:
    """Returns what sets some of the machines apart from the rest."""
    if len(some) == len(machines):
        return Only()
    platforms = tuple(dict.fromkeys(_name(machine.platform) for machine in some))
    jdks = tuple(str(jdk) for jdk in sorted({machine.jdk for machine in some}))
    if len(platforms) == len({machine.platform for machine in machines}):
        platforms = ()
    if len(jdks) == len({machine.jdk for machine in machines}):
        jdks = ()
    return Only(platforms, jdks)


def _name(platform: Platform) -> str:
    return f"{platform.os}-{platform.cpu}"


def _release_number(version: str) -> int | None:
    match = re.match(_RELEASE_NUMBER, version)
    if match is None:
        return None
    return int(match["number"])


@cache
def _this_jdk() -> int:
    """The nearest of `_JDKS` to the one that Maven would use here, by the `release` file in its folder."""
    from shutil import which  # slow to import, and few builds depend on the JDK

    java = os.path.realpath(which("java") or os.devnull)
    folder = os.environ.get("JAVA_HOME") or os.path.dirname(os.path.dirname(java))
    try:
        with open(os.path.join(folder, "release"), encoding="utf-8", errors="replace") as file:
            _, _, version = file.read().partition('JAVA_VERSION="')
    except OSError:
        return _USUAL_JDK
    number = _release_number(version) or _USUAL_JDK
    return max((jdk for jdk in _JDKS if jdk <= number), default=min(_JDKS))
