"""What a product is built for, and the conditions under which it needs a package."""

from typing import Literal

from licet.model.tuples import NamedTuple

OPERATING_SYSTEMS = ("linux", "darwin", "windows", "freebsd", "android", "ios", "wasi")
PROCESSORS = ("x64", "arm64", "x86", "arm", "riscv64", "ppc64", "s390x", "wasm32")
C_LIBRARIES = ("glibc", "musl")


class Platform(NamedTuple):
    """A platform as the policy writes it: `linux-x64`, or `linux-arm64-musl`."""

    os: str  # one of OPERATING_SYSTEMS
    cpu: str  # one of PROCESSORS
    libc: str | None = None  # one of C_LIBRARIES; None stands for any

    def __str__(self) -> str:
        return "-".join(part for part in self if part)


class Targets(NamedTuple):
    """The keys of `[ships]` that say what is built. The default rules nothing out."""

    platforms: tuple[Platform, ...] = ()  # empty for all
    python: tuple[str, ...] = ()  # versions such as `3.12`; empty for all that the project allows
    features: Literal["all", "default"] | tuple[str, ...] = "all"  # a list is on top of the default ones


class Condition(NamedTuple):
    """When a dependency is needed, as a reader has evaluated it. What cannot be decided holds."""

    text: str  # a clause for reports: "it is only for aix-ppc64", "no feature turns it on"
    ships: bool = True  # whether it may hold for some build of the `Targets`
    holds_here: bool = True  # whether it may hold on this machine, so that an install would bring the package
    is_on_request: bool = False  # it is about an extra or a group, which an install here could be asked for
