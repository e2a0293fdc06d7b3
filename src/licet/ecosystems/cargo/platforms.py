"""Decides on which platforms a `[target.'cfg(...)']` or `[target.TRIPLE]` table applies.

A set of platforms is a bitmask, so that one pass over a dependency graph serves them all.
"""

import re
from collections.abc import Iterator, Mapping, Sequence

from licet.model.shipping import Platform
from licet.model.tuples import NamedTuple

# Where Cargo usually runs. They tell which crates an install has, and build for the platforms that cannot build.
DESKTOPS = tuple(Platform(system, cpu) for system in ("linux", "darwin", "windows") for cpu in ("x64", "arm64"))
_RUNS_CARGO = ("linux", "darwin", "windows", "freebsd")

# One word, string or sign of `cfg(all(unix, target_os = "linux"))`.
_TOKEN = re.compile(r'"[^"]*"|[\w#]+|\S')
_MAX_DEPTH = 50


class _System(NamedTuple):
    target_os: str
    family: str
    vendor: str
    environments: tuple[str, ...]
    in_triple: str  # a pattern for the part of a triple after the processor


class _Processor(NamedTuple):
    target_arch: str
    pointer_width: str
    endians: tuple[str, ...]
    in_triple: str  # a pattern for the first part of a triple


_SYSTEMS = {
    "linux": _System("linux", "unix", "unknown", ("gnu", "musl"), r"linux(?!-android)"),  # unknown-linux-gnu
    "darwin": _System("macos", "unix", "apple", ("",), r"darwin"),  # apple-darwin
    "windows": _System("windows", "windows", "pc", ("msvc", "gnu"), r"windows"),  # pc-windows-msvc
    "freebsd": _System("freebsd", "unix", "unknown", ("",), r"freebsd"),  # unknown-freebsd
    "android": _System("android", "unix", "unknown", ("",), r"android"),  # linux-androideabi
    "ios": _System("ios", "unix", "apple", ("", "sim", "macabi"), r"apple-ios"),  # apple-ios-sim
    "wasi": _System("wasi", "wasm", "unknown", ("", "p1", "p2", "p3"), r"wasi"),  # wasip1
}
_PROCESSORS = {
    "x64": _Processor("x86_64", "64", ("little",), r"x86_64h?"),
    "arm64": _Processor("aarch64", "64", ("little",), r"aarch64|arm64e"),
    "x86": _Processor("x86", "32", ("little",), r"i[3-6]86"),
    "arm": _Processor("arm", "32", ("little",), r"arm(?:v\w+)?|thumbv.+"),
    "riscv64": _Processor("riscv64", "64", ("little",), r"riscv64\w*"),
    "ppc64": _Processor("powerpc64", "64", ("little", "big"), r"powerpc64(?:le)?"),
    "s390x": _Processor("s390x", "64", ("big",), r"s390x"),
    "wasm32": _Processor("wasm32", "32", ("little",), r"wasm32\w*"),
}
_ENVIRONMENT_BY_LIBC = {"glibc": "gnu", "musl": "musl"}
_KNOWN_OS_NAMES = frozenset(system.target_os for system in _SYSTEMS.values())


class _Sample:
    """A platform, or a class of them. With no `system` it stands for all systems that `[ships]` has no word for."""

    def __init__(self, system: str | None, cpu: str | None = None, libc: str | None = None) -> None:
        self._system = _SYSTEMS.get(system or "")
        self._processor = _PROCESSORS.get(cpu or "")
        self._environment = _ENVIRONMENT_BY_LIBC.get(libc or "")
        self._values = self._possible_values()

    def _possible_values(self) -> Mapping[str, Sequence[str]]:
        if self._system is None:
            return {}
        values: dict[str, Sequence[str]] = {"target_os": [self._system.target_os]}
        if self._processor is None:
            return values
        values["target_family"] = [self._system.family]
        values["target_vendor"] = [self._system.vendor]
        values["target_env"] = self._system.environments
        if self._environment:
            values["target_env"] = [self._environment]
        values["target_arch"] = [self._processor.target_arch]
        values["target_pointer_width"] = [self._processor.pointer_width]
        values["target_endian"] = self._processor.endians
        return values

    def has(self, key: str, value: str | None) -> bool | None:
        """Returns whether `cfg(key)` or `cfg(key = "value")` holds. None if that depends on more than the platform."""
        if value is None and key in ("true", "false"):
            return key == "true"
        if value is None and key in ("unix", "windows"):
            return self.has("target_family", key)
        if value is None:  # such as `cfg(loom)`, which a flag of the compiler sets
            return None
        if key in self._values:
            possible = self._values[key]
            if value in possible and len(possible) > 1:
                return None
            return value in possible
        if key == "target_family" and self._system and value in ("unix", "windows"):
            return value == self._system.family
        if (key, value) == ("target_family", "windows") or (key == "target_os" and value in _KNOWN_OS_NAMES):
            return False
        if key == "target_has_atomic" and self._processor and value in ("ptr", self._processor.pointer_width):
            return True
        return None

    def may_be(self, triple: str) -> bool:
        """Returns whether a target triple, such as `x86_64-pc-windows-gnu`, may name this platform."""
        if self._system is None:
            return True
        processor, _, rest = triple.partition("-")
        if self._processor and not re.fullmatch(self._processor.in_triple, processor):
            return False
        if self._environment and self._environment not in rest:
            return False
        return re.search(self._system.in_triple, rest) is not None


class Platforms:
    """The platforms of one resolution, each with its bit. `shipped` are those of `[ships]`; none stands for all."""

    def __init__(self, shipped: Sequence[Platform]) -> None:
        self._samples: list[_Sample] = []
        self._masks: dict[str, int] = {}
        self.desktops = {str(platform): self._add(_Sample(*platform)) for platform in DESKTOPS}
        self.all_desktops = sum(self.desktops.values())
        self.targets = 0  # what the product is built for
        self.hosts = 0  # what it may be built on
        for platform in shipped:
            bit = self._add(_Sample(*platform))
            self.targets |= bit
            if platform.os in _RUNS_CARGO:
                self.hosts |= bit
        if not shipped:
            self.targets = sum(self._add(_Sample(system)) for system in (*_SYSTEMS, None))
            self.hosts = self.targets
        if not self.hosts:
            self.hosts = sum(self._add(_Sample(*platform)) for platform in DESKTOPS)
        self.shipping = self.targets | self.hosts
        # No platform. This bit stays set as long as no missing manifest had to be made up for on the way.
        self.certain = 1 << len(self._samples)
        self.everywhere = self.shipping | self.all_desktops | self.certain

    def _add(self, sample: _Sample) -> int:
        self._samples.append(sample)
        return 1 << (len(self._samples) - 1)

    def hosts_of(self, mask: int) -> int:
        """Returns the platforms that may run the build scripts and macros of a build for these platforms."""
        if not mask & self.shipping:
            return 0
        return self.hosts | (mask & ~self.shipping)

    def where(self, target: str) -> int:
        """Returns the platforms on which a `cfg` expression or a triple may hold. An empty text holds on all."""
        if not target:
            return self.everywhere
        if target not in self._masks:
            self._masks[target] = self._evaluate(target) | self.certain
        return self._masks[target]

    def _evaluate(self, target: str) -> int:
        tokens = _TOKEN.findall(target)
        if tokens[:2] != ["cfg", "("]:
            return sum(1 << bit for bit, sample in enumerate(self._samples) if sample.may_be(target.strip()))
        try:
            expression = _parse(tokens)
        except (ValueError, IndexError):
            return self.everywhere
        return sum(1 << bit for bit, sample in enumerate(self._samples) if _holds(expression, sample) is not False)


class _Cfg(NamedTuple):
    """`name`, `name = "value"` or `name(operands)`."""

    name: str
    value: str | None = None
    operands: "tuple[_Cfg, ...] | None" = None


def _parse(tokens: list[str]) -> _Cfg:
    """Raises ValueError or IndexError for a malformed expression."""
    stack = ["", *reversed(tokens)]
    expression = _parse_one(stack, 0)
    if stack != [""]:
        raise ValueError("text follows the expression")
    return expression


def _parse_one(stack: list[str], depth: int) -> _Cfg:
    name = stack.pop().removeprefix("r#")
    if not name.isidentifier() or depth > _MAX_DEPTH:
        raise ValueError("a name is missing")
    if stack[-1] == "=":
        stack.pop()
        value = stack.pop()
        if not value.startswith('"'):
            raise ValueError("a string is missing")
        return _Cfg(name, value.strip('"'))
    if stack[-1] == "(":
        stack.pop()
        return _Cfg(name, operands=tuple(_parse_operands(stack, depth + 1)))
    return _Cfg(name)


def _parse_operands(stack: list[str], depth: int) -> Iterator[_Cfg]:
    while stack[-1] != ")":
        yield _parse_one(stack, depth)
        if stack[-1] == ",":
            stack.pop()
        elif stack[-1] != ")":
            raise ValueError("a comma is missing")
    stack.pop()


def _holds(expression: _Cfg, sample: _Sample) -> bool | None:
    """Returns None where it cannot be decided."""
    if expression.operands is None:
        return sample.has(expression.name, expression.value)
    results = [_holds(operand, sample) for operand in expression.operands]
    if expression.name == "all" and False in results:
        return False
    if expression.name == "any" and True in results:
        return True
    if None in results:
        return None
    if expression.name in ("all", "any"):
        return expression.name == "all"
    if expression.name == "not" and len(results) == 1:
        return not results[0]
    if expression.name == "cfg" and len(results) == 1:
        return results[0]
    return None
